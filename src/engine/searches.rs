//! The work that runs inside the workbench, beside the provers: small models and hints.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::board::Board;
use crate::claim::Direction;
use crate::hints::{Candidate, Context};
use crate::logic::induction::Induction;
use crate::logic::simplify::{Logic, simplify};
use crate::logic::{Formula, Key};
use crate::model::{self, Counterexample, Findings, Question, Target};
use crate::plan::{Found, Judgement, Plan, Purpose, Standing, Step};
use crate::prover::encode::Theory;

/// Levels up to this one are cheap. They run at once, and on proved steps too where trust is at stake.
const BRIEF: usize = 3;
/// An easy claim is proved within this time, and no search need slow it.
const HEAD_START: Duration = Duration::from_millis(60);
const WITNESSING: Duration = Duration::from_millis(40);
const SIFTING: Duration = Duration::from_millis(400);
const MOST_FOUND: usize = 32;

#[derive(Default)]
pub struct Searches {
    /// The checks that a small model has made needless; none until that has been looked for.
    witnessed: Option<BTreeSet<Key>>,
    /// The next level of each direction.
    levels: BTreeMap<Direction, usize>,
    pub examples: FxHashMap<Key, Arc<Counterexample>>,
    pub refutation: Option<Arc<Counterexample>>,
    /// The files before the last change had a counterexample.
    pub eager: bool,
    pub spent: Duration,
    cancelled: Arc<AtomicBool>,
    /// When the search for witnesses began, and the flag that ends it.
    witnessing: Option<(Instant, Arc<AtomicBool>)>,
}

impl Drop for Searches {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

impl Searches {
    pub fn lacks_witness(&self, check: &Step) -> bool {
        self.witnessed.as_ref().is_some_and(|witnessed| !witnessed.contains(&check.id))
    }

    pub fn has_looked_for_witnesses(&self) -> bool {
        self.witnessed.is_some()
    }

    /// A witness that does not turn up at once is left to the provers.
    pub fn limit_witnessing(&self) {
        self.witnessing
            .iter()
            .for_each(|(since, cancelled)| cancelled.store(since.elapsed() > WITNESSING, Ordering::Relaxed));
    }

    pub fn skip(&mut self, plan: &Plan) {
        self.witnessed = Some(BTreeSet::new());
        self.levels = plan.directions().map(|direction| (direction, model::LEVELS)).collect();
    }
}

pub enum Task {
    Witnesses(Arc<Plan>, Arc<AtomicBool>),
    Counterexamples(Question),
    Hints { plan: Arc<Plan>, theory: Arc<Theory>, step: usize, with_lemmas: bool, cancelled: Arc<AtomicBool> },
}

pub enum Finding {
    Witnesses(BTreeSet<Key>),
    Counterexamples(Direction, Findings, Duration),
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
                Finding::Counterexamples(question.direction, model::search(&question), started.elapsed())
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
        cancelled: cancelled.clone(),
    };
    let standing = model::sift(&question, SIFTING);
    new.into_iter().filter(|(key, _)| standing.contains(key)).map(|(_, candidate)| candidate).take(MOST_FOUND).collect()
}

impl Board {
    pub fn witness_task(&mut self) -> Option<Task> {
        let (_, cancelled) = self.searches.witnessing.get_or_insert_with(|| (Instant::now(), Arc::default()));
        self.searches.witnessed.is_none().then(|| Task::Witnesses(self.plan.clone(), cancelled.clone()))
    }

    pub fn hints_task(&self, place: usize) -> Task {
        let step = &self.plan.steps[place];
        let with_lemmas =
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma) && !self.efforts[&step.id].has_lemma_hints;
        Task::Hints {
            plan: self.plan.clone(),
            theory: self.theories[step.chain].clone(),
            step: place,
            with_lemmas,
            cancelled: self.searches.cancelled.clone(),
        }
    }

    /// An axiom or a bypass can give a proof of what is false, so the verdict waits for a brief search.
    fn doubts_proofs(&self) -> bool {
        let has_axiom = self.plan.steps.iter().any(|step| step.purpose == Purpose::Axiom && step.detail.is_none());
        has_axiom
            || (self.plan.options.bypass_tightness
                && self.plan.claim.sides.iter().any(|side| !side.dependencies.is_tight()))
    }

    pub fn awaits_search(&self, cross_check: bool) -> bool {
        let brief_left = self.plan.directions().any(|direction| self.level(direction) <= BRIEF);
        (cross_check || self.doubts_proofs()) && brief_left && self.searches.refutation.is_none()
    }

    /// Some step is unproved, and the cheap levels have not all been tried on it.
    pub fn owes_brief_search(&self) -> bool {
        self.plan
            .directions()
            .any(|direction| self.level(direction) <= BRIEF && !self.targets(direction, false).is_empty())
    }

    fn level(&self, direction: Direction) -> usize {
        self.searches.levels.get(&direction).copied().unwrap_or(0)
    }

    fn targets(&self, direction: Direction, with_proved: bool) -> Vec<Target> {
        let open = self.plan.steps.iter().zip(&self.judged).filter(|(step, judgement)| {
            match (step.purpose, judgement.standing) {
                (_, Standing::False) => false,
                (Purpose::Axiom, _) => with_proved && step.detail.is_none(),
                (Purpose::Goal | Purpose::Lemma, standing) => with_proved || standing != Standing::Proved,
                _ => false,
            }
        });
        let target = |(step, _): (&Step, _)| Target {
            id: step.id,
            formula: step.shown.clone(),
            spans: step.spans.clone(),
            predicate: step.predicate.clone(),
            is_goal: step.purpose == Purpose::Goal,
        };
        open.filter(|(step, _)| step.direction == direction).map(target).collect()
    }

    /// The next search for counterexamples, if any is left, and whether it is due. While provers are
    /// at work, the costly levels get about a tenth of the time.
    pub fn counterexample_task(&mut self, cross_check: bool, provers_busy: bool) -> Option<(Task, bool)> {
        loop {
            let (level, direction) =
                self.plan.directions().map(|direction| (self.level(direction), direction)).min()?;
            if level >= model::LEVELS || (level > BRIEF && self.searches.refutation.is_some()) {
                return None;
            }
            let targets = self.targets(direction, level <= BRIEF && (cross_check || self.doubts_proofs()));
            let in_doubt = |(step, judgement): (&Step, &Judgement)| {
                step.direction == direction
                    && (step.blocked.is_some()
                        || (step.purpose == Purpose::Ranking && judgement.standing != Standing::Proved))
            };
            let beyond_completion = targets.iter().any(|target| target.is_goal)
                && (self.plan.options.bypass_tightness || self.plan.steps.iter().zip(&self.judged).any(in_doubt));
            if targets.is_empty() {
                self.searches.levels.insert(direction, level + 1);
                continue;
            }
            let elapsed = self.started.elapsed();
            let waited = if level <= BRIEF {
                self.searches.eager || elapsed >= HEAD_START
            } else {
                elapsed >= 5 * self.searches.spent
            };
            let question = Question {
                claim: self.plan.claim.clone(),
                direction,
                targets,
                beyond_completion,
                level,
                cancelled: self.searches.cancelled.clone(),
            };
            return Some((Task::Counterexamples(question), waited || !provers_busy));
        }
    }

    pub fn learn(&mut self, finding: Finding) {
        match finding {
            Finding::Witnesses(checks) => self.searches.witnessed = Some(checks),
            Finding::Counterexamples(direction, findings, time) => {
                *self.searches.levels.entry(direction).or_default() += 1;
                self.searches.spent += time;
                self.searches.refutation = self.searches.refutation.take().or(findings.refutation);
                self.evidence.falsified.extend(findings.falsified.iter().map(|(step, _)| *step));
                self.searches.examples.extend(findings.falsified);
            }
            Finding::Hints { step, inductions, lemmas } => {
                let Some(effort) = self.efforts.get_mut(&step) else { return };
                (effort.inductions, effort.has_lemma_hints) = (Some(inductions), true);
                if let Some(lemmas) = lemmas {
                    self.found.extend(lemmas.into_iter().map(|candidate| Found { for_step: step, candidate }));
                    self.replan();
                }
            }
        }
    }
}
