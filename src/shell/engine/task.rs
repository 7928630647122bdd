//! The work that runs inside the workbench, beside the provers: small models and hints.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::searches::BRIEF;
use crate::meaning::encode::Theory;
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key};
use crate::meaning::plan::{Plan, Purpose, Step};
use crate::search::hints::{Candidate, Context};
use crate::search::model::{self, Findings, Question, Target};
use crate::shell::prover::Lead;

const SIFTING: Duration = Duration::from_millis(400);
const MOST_FOUND: usize = 32;

pub enum Task {
    Witnesses(Arc<Plan>, Arc<AtomicBool>),
    Counterexamples(Question),
    Hints { plan: Arc<Plan>, theory: Arc<Theory>, step: usize, with_lemmas: bool, cancelled: Arc<AtomicBool> },
}

pub enum Finding {
    Witnesses(BTreeSet<Key>),
    Counterexamples(Question, Findings, Duration),
    Hints { step: Key, inductions: Vec<Induction>, lemmas: Option<Vec<Candidate>> },
}

impl Task {
    /// How far below the screen's its priority is.
    pub fn niceness(&self) -> i32 {
        if matches!(self, Self::Counterexamples(question) if question.level > BRIEF) { 12 } else { 3 }
    }

    pub fn run(self) -> Finding {
        match self {
            Self::Witnesses(plan, cancelled) => {
                let has_witness = |check: &&Step| {
                    let question = |level| Question {
                        claim: plan.claim.clone(),
                        direction: check.direction,
                        targets: Vec::new(),
                        beyond_completion: false,
                        level,
                        lead: Lead::new(),
                        cancelled: cancelled.clone(),
                    };
                    (0..2).any(|level| match check.purpose {
                        Purpose::Clash => model::is_consistent(
                            &plan.claim,
                            check.direction,
                            !plan.options.no_lemmas,
                            level,
                            &cancelled,
                        ),
                        _ => model::search(&question(level)).has_model,
                    })
                };
                Finding::Witnesses(
                    plan.steps
                        .iter()
                        .filter(|step| step.is_check())
                        .filter(has_witness)
                        .map(|check| check.id)
                        .collect(),
                )
            }
            Self::Counterexamples(question) => {
                let started = Instant::now();
                let findings = model::search(&question);
                Finding::Counterexamples(question, findings, started.elapsed())
            }
            Self::Hints { plan, theory, step, with_lemmas, cancelled } => {
                let step = &plan.steps[step];
                let context = Context::new(&theory, plan.premises(step), step);
                let lemmas = with_lemmas.then(|| plausible(&plan, step, context.lemmas(), &cancelled));
                Finding::Hints { step: step.id, inductions: context.inductions(), lemmas }
            }
        }
    }
}

/// The candidates that are new to the step, and that no small model falsifies.
fn plausible(plan: &Plan, step: &Step, candidates: Vec<Candidate>, cancelled: &Arc<AtomicBool>) -> Vec<Candidate> {
    let key =
        |candidate: &Candidate| Key::of(&simplify(plan.claim.classical(candidate.formula.clone()), Logic::Classical));
    let old = |key: &Key| {
        *key == Key::of(&Formula::Truth(true))
            || *key == step.goal.key
            || plan.chains[step.chain].find(*key, step.reach).next().is_some()
    };
    let new = candidates
        .into_iter()
        .map(|candidate| (key(&candidate), candidate))
        .filter(|(key, _)| !old(key))
        .unique_by(|(key, _)| *key)
        .collect_vec();
    let target = |(id, candidate): &(Key, Candidate)| Target {
        id: *id,
        formula: Arc::new(candidate.formula.clone()),
        spans: Vec::new(),
        predicate: None,
        is_goal: false,
    };
    let question = Question {
        claim: plan.claim.clone(),
        direction: step.direction,
        targets: new.iter().map(target).collect(),
        beyond_completion: false,
        level: BRIEF,
        lead: Lead::new(),
        cancelled: cancelled.clone(),
    };
    let standing = model::sift(&question, SIFTING);
    new.into_iter().filter(|(key, _)| standing.contains(key)).map(|(_, candidate)| candidate).take(MOST_FOUND).collect()
}
