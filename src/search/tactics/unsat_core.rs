//! Proving a goal again from just the premises that a prover says it used.
//!
//! A proof rests on all that its prover was offered. Where the step lacks one of those premises, or
//! one is not proved, the core is the likeliest way to a proof that does without it.

use crate::meaning::plan::Proof;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::Situation;
use crate::search::portfolio;
use crate::search::tactic::{Ideas, Tactic};

const NEWEST: usize = 3;

pub struct UnsatCore;

impl Tactic for UnsatCore {
    fn attempts(&self, situation: &Situation<'_>, _: &Ideas) -> Vec<Attempt> {
        let goal = situation.goal;
        let is_premise = |key| goal.plan.premises_with(goal.step, key).next().is_some();
        let from_core = |proof: &Proof| {
            let is_whole = proof.instances.len() == proof.citations.len() && proof.used.iter().copied().all(is_premise);
            let aids = Aids { only: Some(proof.used.clone()), ..Aids::instances(proof.instances.clone()) };
            let attempt = portfolio::like(&proof.credit, Cost::FIRST)?.aided("core", aids);
            (is_whole && proof.used.len() < proof.offered().len()).then_some(attempt)
        };
        situation.proofs.iter().take(NEWEST).filter_map(|proof| from_core(proof)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn only_a_smaller_core_is_tried_alone() {
        let mut bench = Bench::of_spec("q(X) :- p(X). r.", "input: p/1. output: q/1, r/0. spec: r.");
        bench.proofs = vec![bench.proof_using(vec![0, 1])];
        assert!(bench.attempts(&UnsatCore).is_empty());
        bench.proofs = vec![bench.proof_using(vec![1])];
        let attempts = bench.attempts(&UnsatCore);
        assert_eq!(attempts[0].aids().only, Some(vec![bench.goal().premises()[1].key()]));
    }
}
