//! A loop through an aggregate: induction along its rules, with the laws of the aggregates in that induction.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use super::laws::Laws;
use super::rule_induction::RuleInduction;
use crate::meaning::logic::Formula;
use crate::meaning::plan::{Instance, Kind, Step};
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::sets::Aggregate;
use crate::search::tactic::{Bundle, Ideas, Tactic};

const MOST_BUNDLES: usize = 4;

pub struct InductionWithLaws;

impl Tactic for InductionWithLaws {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = &situation.goal;
        let is_ours = goal.step.kind == Kind::Minimality && goal.theory.has_loops() && goal.theory.has_counts();
        (is_ours && goal.wishes.strategy.is_none()).then_some(Cost::SHORT)
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let plainest = RuleInduction.study(goal, hurry).bundles.into_iter().find(|bundle| bundle.only.is_none());
        let inductions = plainest.map(|bundle| bundle.instances).unwrap_or_default();
        let formulas = || inductions.iter().map(|instance| instance.content().formula());
        if Aggregate::all_in(formulas()).is_empty() {
            return Ideas::default();
        }
        // Laws are chosen by the aggregates of a goal, so they are asked for one that has those of the induction too.
        let widened = Formula::and([goal.step.goal.formula()].into_iter().chain(formulas()).cloned());
        let step = Step { goal: widened.clone().into(), parts: vec![widened.into()], ..goal.step.clone() };
        let laws = Laws.study(&Goal { step: &step, ..*goal }, hurry).bundles.into_iter().map(|bundle| bundle.instances);
        let for_any_input = laws.filter(|own| !own.iter().any(Instance::rests_on_finite_inputs)).take(MOST_BUNDLES);
        let bundles = for_any_input.map(|own| Bundle::new([inductions.clone(), own].concat(), false));
        Ideas { bundles: bundles.collect_vec(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let aids = ideas.bundles.iter().map(|bundle| Aids::instances(bundle.instances.clone()));
        aids.flat_map(|aids| portfolio::with_a_law("induction with laws", aids, situation.provers)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn only_a_loop_through_a_sum_gets_both() {
        let has_attempts = |second: &str| {
            let mut bench = Bench::of_programs("a :- a, b. a :- c.", second, "input: b/0. input: c/0. output: a/0.");
            bench.step = bench.plan.steps.iter().position(|step| step.kind == Kind::Minimality).unwrap();
            !bench.attempts(&InductionWithLaws).is_empty()
        };
        assert!(has_attempts("a :- #sum{ 1,x : a; 1,y : b; 5,z : c } >= 2."));
        assert!(!has_attempts("a :- b, a, not c. a :- c."));
    }
}
