//! In a large plan, a goal mostly follows from the few premises that share its rare predicates.
//! The idea is that of SInE (Hoder and Voronkov, 2011).

use itertools::Itertools;

use crate::meaning::logic::Predicate;
use crate::meaning::plan::Premise;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::Situation;
use crate::search::portfolio;
use crate::search::strategy::ProverKind;
use crate::search::tactic::{Ideas, Tactic};

/// With fewer premises, choosing the near ones takes no time to speak of.
const LARGE: usize = 128;
/// A predicate is rare if no more premises than this mention it.
const RARE: usize = 8;
const DEPTH: usize = 2;

pub struct RareSymbols;

impl Tactic for RareSymbols {
    fn attempts(&self, situation: &Situation<'_>, _: &Ideas) -> Vec<Attempt> {
        let goal = &situation.goal;
        if goal.step.reach < LARGE || goal.step.is_check() || goal.wishes.strategy.is_some() {
            return Vec::new();
        }
        let rare = |predicate: &Predicate| Some(goal.theory.mentioning(predicate)).filter(|all| all.len() <= RARE);
        let mut chosen: Vec<&Premise> = Vec::new();
        for _ in 0..DEPTH {
            let formulas = chosen.iter().map(|premise| premise.formula()).chain([goal.step.goal.formula()]);
            let reached = formulas.flat_map(|formula| formula.predicates()).filter_map(rare).flatten();
            chosen = reached.unique_by(|premise| premise.key()).collect();
        }
        let aids = Aids { only: Some(chosen.into_iter().map(Premise::key).collect()), ..Aids::default() };
        let first = portfolio::attempts(portfolio::first(ProverKind::Z3), situation.provers, Cost::FIRST, 0);
        first.take(1).map(|attempt| attempt.aided("rare symbols", aids.clone())).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    fn offered(pairs: usize) -> Vec<usize> {
        let rules = (0..pairs).map(|own| format!("a{own}(X) :- e(X). b{own}(X) :- a{own}(X).")).join("\n");
        let outputs = (0..pairs).map(|own| format!("output: b{own}/1.")).join("\n");
        let bench = Bench::of_spec(&rules, &format!("input: e/1. {outputs} spec: forall X (b7(X) -> e(X))."));
        bench.attempts(&RareSymbols).iter().map(|attempt| attempt.aids().only.as_ref().unwrap().len()).collect()
    }

    #[test]
    fn a_common_input_leads_to_no_premise() {
        assert_eq!(offered(100), [2]);
        assert!(offered(10).is_empty());
    }
}
