//! The work that runs inside the workbench, beside the provers: small models, questions to clingo, and the tactics' studies.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::replay::replay;
use crate::meaning::encode::Theory;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Plan, Purpose, Step};
use crate::search::model::{self, Counterexample, Findings, Question};
use crate::search::{Goal, Ideas, TACTICS, Wishes};
use crate::shell::clingo::{Coverage, Goals, NICENESS, Outcome, Referee, Round};

/// Levels of the search for models up to this one are cheap.
pub const BRIEF: usize = 3;
/// The levels at which a model that makes a check needless is looked for.
const CONSISTENCY_LEVELS: std::ops::Range<usize> = 0..2;

/// Each lane holds one task at a time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Models,
    Clingo,
    Study { step: Key, tactic: usize },
}

pub enum Task {
    /// Looks for the models that make the plan's checks needless.
    Consistency {
        plan: Arc<Plan>,
        hurry: Arc<AtomicBool>,
    },
    /// With clingo, if there is one, to replay them.
    Counterexamples(Question, Option<Arc<Referee>>),
    Clingo {
        referee: Arc<Referee>,
        round: Round,
        goals: Goals,
        coverage: Coverage,
    },
    Study {
        plan: Arc<Plan>,
        theory: Arc<Theory>,
        step: usize,
        tactic: usize,
        wishes: Wishes,
        hurry: Arc<AtomicBool>,
    },
}

pub enum Finding {
    /// The checks whose premises have a model.
    Consistent(BTreeSet<Key>),
    Counterexamples {
        question: Question,
        findings: Findings,
        /// One that clingo has denied, and that is not among the findings.
        denied: Option<Arc<Counterexample>>,
        time: Duration,
    },
    Clingo(Outcome, Duration),
    Ideas {
        step: Key,
        tactic: usize,
        ideas: Ideas,
    },
}

fn has_model(plan: &Plan, check: &Step, hurry: &Arc<AtomicBool>) -> bool {
    let question = |level| Question {
        claim: plan.claim.clone(),
        direction: check.direction,
        targets: Vec::new(),
        beyond_completion: false,
        level,
        lead: Vec::new(),
        cancelled: hurry.clone(),
    };
    CONSISTENCY_LEVELS.into_iter().any(|level| match check.purpose {
        Purpose::Clash => model::is_consistent(&plan.claim, check.direction, !plan.options.no_lemmas, level, hurry),
        _ => model::search(&question(level)).has_model,
    })
}

impl Task {
    /// How far below the screen's its priority is.
    pub fn niceness(&self) -> i32 {
        match self {
            Self::Counterexamples(question, _) if question.level > BRIEF => 12,
            // A process that it starts cannot rise above it.
            Self::Clingo { .. } => NICENESS,
            _ => 3,
        }
    }

    pub fn run(self) -> Finding {
        match self {
            Self::Consistency { plan, hurry } => {
                let checks = plan.steps.iter().filter(|step| step.is_check() && has_model(&plan, step, &hurry));
                Finding::Consistent(checks.map(|check| check.id).collect())
            }
            Self::Counterexamples(question, referee) => {
                let started = Instant::now();
                let mut findings = model::search(&question);
                let denied = referee.and_then(|referee| replay(&referee, &question, &mut findings));
                Finding::Counterexamples { question, findings, denied, time: started.elapsed() }
            }
            Self::Clingo { referee, round, goals, coverage } => {
                let started = Instant::now();
                Finding::Clingo(round.run(&referee, &goals, coverage), started.elapsed())
            }
            Self::Study { plan, theory, step, tactic, wishes, hurry } => {
                let goal = Goal { plan: &plan, step: &plan.steps[step], theory: &theory, wishes };
                Finding::Ideas { step: goal.step.id, tactic, ideas: TACTICS[tactic].study(&goal, &hurry) }
            }
        }
    }
}
