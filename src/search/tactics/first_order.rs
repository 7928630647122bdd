//! The provers alone: a first attempt in a warm process, short ones with other encodings, then ever longer ones.

use std::time::Duration;

use crate::search::attempt::Attempt;
use crate::search::cost::Cost;
use crate::search::goal::Situation;
use crate::search::portfolio::{self, attempts};
use crate::search::tactic::{Ideas, Tactic};

/// With one strategy alone, a check, which mostly has no proof, gets this time; a step gets all that it has.
const CHECK_ALONE: Duration = Duration::from_millis(400);

pub struct FirstOrder;

impl Tactic for FirstOrder {
    fn attempts(&self, situation: &Situation<'_>, _: &Ideas) -> Vec<Attempt> {
        let Situation { goal, provers, has_model, .. } = *situation;
        let is_check = goal.step.is_check();
        if has_model && (is_check || goal.is_conjecture()) {
            return Vec::new();
        }
        if let Some(strategy) = goal.wishes.strategy {
            return vec![Attempt::new(Cost::FIRST, strategy, if is_check { CHECK_ALONE } else { Duration::MAX })];
        }
        let first =
            provers.first().into_iter().flat_map(|own| attempts(portfolio::first(*own), provers, Cost::FIRST, 0));
        let short = attempts(portfolio::SHORT, provers, Cost::SHORT, 1);
        // A model may be non-standard, so the step still gets one long look.
        let long = attempts(portfolio::LONG, provers, Cost::LONG, 3);
        let long = long.map(|attempt| if has_model { attempt } else { attempt.repeating() });
        situation.favourite.cloned().into_iter().chain(first).chain(short).chain(long).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::strategy::ProverKind;
    use crate::search::testing::Bench;

    fn bench() -> Bench {
        Bench::of_spec("q(X) :- p(X).", "input: p/1. output: q/1. spec: forall X (q(X) -> p(X)).")
    }

    #[test]
    fn the_first_prover_at_hand_gets_the_first_attempt() {
        let attempts = Bench { provers: vec![ProverKind::Vampire, ProverKind::Cvc5], ..bench() }.attempts(&FirstOrder);
        assert_eq!((attempts[0].cost, attempts[0].strategy.prover), (Cost::FIRST, ProverKind::Vampire));
        assert!(attempts.iter().all(|attempt| attempt.strategy.prover != ProverKind::Z3));
    }

    #[test]
    fn a_model_ends_the_repeats() {
        let repeats = |has_model| Bench { has_model, ..bench() }.attempts(&FirstOrder).iter().any(|each| each.repeats);
        assert_eq!([repeats(false), repeats(true)], [true, false]);
    }
}
