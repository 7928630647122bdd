//! Counts and sums: instances of their laws, found by comparing the aggregates around a goal.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use itertools::Itertools;

use crate::meaning::logic::Formula;
use crate::meaning::plan::Instance;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::sets::{FiniteSets, Lister, Pool, Reach, Surroundings, is_symbolic, needs_laws, offers};
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "laws";
/// With one strategy alone, each group of laws gets this time.
const ALONE: Duration = Duration::from_millis(400);

pub struct Laws;

fn has(formula: &Formula, test: fn(&Formula) -> bool) -> bool {
    test(formula) || formula.children().any(|child| has(child, test))
}

fn is_finite(bundle: &Bundle) -> bool {
    bundle.instances.iter().any(Instance::rests_on_finite_inputs)
}

/// A goal with an aggregate seldom has a proof without laws, while a count against a numeral often has.
fn first_cost(goal: &Goal<'_>) -> Option<Cost> {
    let premises = if goal.theory.has_counts() { goal.premises() } else { &[] };
    let is_near = |test| has(goal.step.goal.formula(), test) || premises.iter().any(|own| has(own.formula(), test));
    match () {
        () if has(goal.step.goal.formula(), is_symbolic) => Some(Cost::FIRST),
        () if is_near(is_symbolic) => Some(Cost::SECOND),
        () => is_near(needs_laws).then_some(Cost::PROMISING),
    }
}

impl Tactic for Laws {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = &situation.goal;
        // A check gets only its first attempts.
        first_cost(goal).map(|cost| if goal.step.is_check() && cost == Cost::SECOND { Cost::FIRST } else { cost })
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let surroundings = Surroundings::new(goal);
        let pool = Pool::new(goal, &surroundings);
        let lister = Lister::new(goal, &surroundings);
        let all = Reach::ALL.into_iter().filter_map(|reach| offers(&pool, &surroundings, &lister, reach)).collect_vec();
        let finite = FiniteSets::new(goal, &all.iter().flat_map(|offer| &offer.sets).unique().collect_vec(), hurry);
        let (of_inputs, anyway): (Vec<_>, Vec<_>) =
            finite.0.into_iter().flatten().partition(Instance::rests_on_finite_inputs);

        let laws = all.iter().map(|offer| offer.laws.iter().map(Instance::law).chain(anyway.iter().cloned()));
        let plain = laws.map(|own| own.unique_by(|instance| instance.content().key()).collect_vec()).collect_vec();
        let with_inputs = plain.iter().filter(|_| !of_inputs.is_empty()).map(|own| [&own[..], &of_inputs].concat());
        let bundles = plain.iter().cloned().chain(with_inputs).enumerate();
        Ideas { bundles: bundles.map(|(rank, own)| Bundle::new(own, rank == 0)).collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let (goal, mut attempts) = (&situation.goal, Vec::new());
        let Some(first) = ideas.bundles.first().and_then(|_| first_cost(goal)) else { return attempts };
        let last_of_each = |finite: bool| ideas.bundles.iter().rposition(|own| is_finite(own) == finite);
        for (place, bundle) in ideas.bundles.iter().enumerate() {
            let (is_finite, is_everything) = (is_finite(bundle), Some(place) == last_of_each(is_finite(bundle)));
            // Finite inputs come only after the same laws have had their turn without them.
            let soonest = match (is_finite, first >= Cost::PROMISING) {
                _ if goal.step.is_check() => Cost::FIRST,
                (false, _) if bundle.is_promising => first,
                (_, false) if is_everything => Cost::SHORT,
                (false, false) => Cost::SECOND,
                (true, false) => Cost::SECOND.times(2),
                (false, true) => Cost::GUESS,
                (true, true) => Cost::LONG,
            };
            let aids = Aids::instances(bundle.instances.clone());
            if let Some(strategy) = goal.wishes.strategy {
                attempts.push(Attempt::new(soonest, strategy, ALONE).aided(LABEL, aids));
                continue;
            }
            let brief = portfolio::attempts(portfolio::WITH_LAWS, situation.provers, soonest, 0);
            for (rank, attempt) in brief.map(|attempt| attempt.aided(LABEL, aids.clone())).enumerate() {
                let later = soonest.max(Cost::SHORT).times(1 + u64::from(is_finite) + 2 * rank as u64);
                attempts.extend(attempt.clone().costing(later).repeating().again());
                attempts.push(if rank == 0 { attempt } else { attempt.costing(later) });
            }
        }
        attempts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    const PROGRAM: &str = "t(N) :- N = #count{ X : p(X) }.";
    const SPEC: &str = "input: p/1. output: t/1. spec: forall X (t(X) -> X = sum{1, Y : p(Y)}).";

    fn rests_on_inputs(attempt: &Attempt) -> bool {
        attempt.aids().instances.iter().any(Instance::rests_on_finite_inputs)
    }

    #[test]
    fn laws_come_first_and_finite_inputs_after_them() {
        let attempts = Bench::of_spec(PROGRAM, SPEC).attempts(&Laws);
        let cheapest = |finite| attempts.iter().filter(|own| rests_on_inputs(own) == finite).map(|own| own.cost).min();
        assert_eq!(cheapest(false), Some(Cost::FIRST));
        assert!(cheapest(true) > Some(Cost::SECOND));
    }

    #[test]
    fn inputs_that_cannot_be_finite_are_not_taken_to_be() {
        let attempts = Bench::of_spec(PROGRAM, &format!("{SPEC} assume: forall N p(N).")).attempts(&Laws);
        assert!(!attempts.is_empty() && !attempts.iter().any(rests_on_inputs));
    }

    #[test]
    fn a_small_count_needs_no_laws() {
        let bench = Bench::of_spec("q :- 2 { p(X) }.", "input: p/1. output: q/0. spec: q -> count{X : p(X)} > 1.");
        assert!(bench.attempts(&Laws).is_empty());
    }
}
