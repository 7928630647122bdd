//! The steps that stand between a claim and `verified`.

use itertools::Itertools;

use crate::meaning::plan::Purpose;
use crate::search::model::Counterexample;
use crate::shell::engine::{Progress, Results, Status};

/// The most pressing first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trouble {
    /// Its counterexample is the claim's.
    Refuting,
    False,
    Blocked,
    Error,
    /// A goal is proved if this lemma is.
    AwaitedLemma,
    OpenGoal,
    OpenLemma,
}

/// Whether the step fails where the claim's counterexample does.
pub fn refutes(results: &Results, progress: &Progress) -> bool {
    let place = |example: &Counterexample| (example.direction, example.fault.spans.first().map(ToString::to_string));
    let examples = progress.counterexample.as_ref().zip(results.counterexample.as_ref());
    examples.is_some_and(|(own, claims)| place(own) == place(claims))
}

pub fn trouble(results: &Results, place: usize) -> Option<Trouble> {
    let (step, progress) = (&results.plan.steps[place], &results.progress[place]);
    Some(match (&progress.status, step.purpose) {
        (Status::False, Purpose::Goal) if refutes(results, progress) => Trouble::Refuting,
        (Status::False, _) => Trouble::False,
        (Status::Blocked(_), _) => Trouble::Blocked,
        (Status::Error(_), _) => Trouble::Error,
        (Status::Open(_), Purpose::Lemma) if progress.needed => Trouble::AwaitedLemma,
        (Status::Open(_), Purpose::Goal) => Trouble::OpenGoal,
        (Status::Open(_), _) => Trouble::OpenLemma,
        _ => return None,
    })
}

/// The rows in trouble, the most pressing first. `rows` are places in the plan.
pub fn ranked(results: &Results, rows: &[usize]) -> Vec<usize> {
    let troubled = rows.iter().enumerate().filter_map(|(row, place)| Some((trouble(results, *place)?, row)));
    troubled.sorted().map(|(_, row)| row).collect()
}

/// A goal whose proof is an induction from the cache. Nothing shows that it would be found again.
pub fn remembered_induction(results: &Results) -> Option<String> {
    let mut goals = results
        .listed()
        .filter(|(_, step, progress)| progress.needed && matches!(step.purpose, Purpose::Goal | Purpose::Found(_)));
    let remembered = goals.find(|(.., own)| own.proofs().any(|proof| proof.cached && proof.induction().is_some()));
    remembered.map(|(_, step, _)| step.title())
}
