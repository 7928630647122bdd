//! Has clingo run the counterexamples of our own search, before the engine hears of them.

use std::sync::Arc;

use crate::meaning::model::{Counterexample, Replay, Stake};
use crate::search::model::{Findings, Question};
use crate::shell::clingo::Referee;

/// Marks those that clingo confirms, and drops those that it denies. Returns one of the latter.
pub fn replay(referee: &Referee, question: &Question, findings: &mut Findings) -> Option<Arc<Counterexample>> {
    let mut denied = None;
    let mut judge = |example: &Arc<Counterexample>, refutes: bool| match referee.replay(example, refutes) {
        Replay::Confirmed(replayed) => Some(Arc::from(replayed)),
        Replay::Unknown => Some(example.clone()),
        Replay::Denied => {
            denied.get_or_insert_with(|| example.clone());
            None
        }
    };

    let proposed = findings.refutation.take();
    findings.refutation = proposed.as_ref().and_then(|example| judge(example, true));
    for (step, example) in std::mem::take(&mut findings.falsified) {
        let refutes = question.targets.iter().any(|target| target.id == step && target.stake == Stake::Claim);
        let is_proposed = proposed.as_ref().is_some_and(|own| Arc::ptr_eq(own, &example));
        let Some(example) = (if is_proposed { findings.refutation.clone() } else { judge(&example, refutes) }) else {
            continue;
        };
        if refutes {
            findings.refutation.get_or_insert_with(|| example.clone());
        }
        findings.falsified.push((step, example));
    }
    denied
}
