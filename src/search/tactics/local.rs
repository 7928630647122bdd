//! An edit is mostly local: a changed part follows from its old version and the helpers of the two.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::plan::{Kind, Premise, Purpose};
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::tactic::{Bundle, Ideas, Tactic};

/// With no more premises than this, the provers get them all anyway.
const FEW: usize = 6;
/// How many of the most similar premises to try, at first and then.
const BREADTHS: [usize; 2] = [2, 6];

pub struct Local;

impl Tactic for Local {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let Goal { plan, step, wishes, .. } = situation.goal;
        let is_edit = plan.claim.sides.len() > 1 && step.purpose == Purpose::Goal && step.kind != Kind::Minimality;
        (is_edit && wishes.strategy.is_none() && step.reach > FEW).then_some(Cost::SECOND)
    }

    fn study(&self, goal: &Goal<'_>, _: &Arc<AtomicBool>) -> Ideas {
        let (claim, shared) = (&goal.plan.claim, &goal.plan.routes[goal.step.route].guessed);
        let shared: BTreeSet<_> = shared.iter().flat_map(|witness| witness.body.predicates()).collect();
        let is_helper =
            |own: &Predicate| !shared.contains(own) && claim.sides.iter().any(|side| side.private.contains(own));
        let helpers =
            goal.premises().iter().filter(|premise| premise.definition().is_some_and(|own| is_helper(&own.predicate)));
        let helpers = helpers.collect_vec();

        let (needed, wanted) = with_helpers(goal.step.goal.formula(), &helpers);
        let others = goal.premises().iter().filter(|premise| premise.part().is_none() && premise.needs().is_empty());
        let distance = |premise: &&Premise| {
            let is_its_own = premise
                .definition()
                .is_some_and(|own| wanted.contains(&own.predicate) && is_head(goal, &own.predicate));
            let mut own = with_helpers(premise.formula(), &helpers).1;
            own.retain(|own| !is_helper(own));
            let differences = own.symmetric_difference(&wanted).filter(|own| !is_helper(own)).count();
            (!is_its_own, differences, premise.formula().size().abs_diff(goal.step.goal.formula().size()))
        };
        let similar = others.sorted_by_cached_key(distance).collect_vec();
        let bundle = |breadth: usize| {
            let chosen = similar
                .iter()
                .take(breadth)
                .flat_map(|premise| with_helpers(premise.formula(), &helpers).0.into_iter().chain([*premise]));
            let only = chosen.chain(needed.iter().copied()).map(Premise::key).unique().collect();
            Bundle { only: Some(only), ..Bundle::new(Vec::new(), breadth == BREADTHS[0]) }
        };
        Ideas { bundles: BREADTHS.map(bundle).into(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        for bundle in &ideas.bundles {
            let cost = if bundle.is_promising { Cost::PROMISING } else { Cost::SHORT.times(2) };
            // The user's lemmas are left out here, and were written for a reason.
            let cost = if situation.goal.cost_of_guessing() > Cost::GUESS { cost.times(4) } else { cost };
            let aids = Aids { only: bundle.only.clone(), ..Aids::default() };
            let brief = portfolio::attempts(portfolio::AS_WRITTEN, situation.provers, cost.times(4), 0);
            for (rank, attempt) in brief.map(|attempt| attempt.aided("local", aids.clone())).enumerate() {
                attempts.push(if rank == 0 { attempt.costing(cost) } else { attempt });
            }
        }
        attempts
    }
}

fn is_head(goal: &Goal<'_>, predicate: &Predicate) -> bool {
    let mut first = None;
    goal.step.goal.formula().walk(&mut |part| {
        if let Formula::Atom(own, _) = part {
            first.get_or_insert(own);
        }
    });
    goal.step.predicate.is_some() && first == Some(predicate)
}

/// The definitions of the helpers that a formula leads to, and all the predicates on the way.
fn with_helpers<'a>(formula: &'a Formula, helpers: &[&'a Premise]) -> (Vec<&'a Premise>, BTreeSet<&'a Predicate>) {
    let (mut used, mut predicates, mut left) = (Vec::new(), formula.predicates(), helpers.to_vec());
    while let Some(place) =
        left.iter().position(|helper| helper.definition().is_some_and(|own| predicates.contains(&own.predicate)))
    {
        let helper = left.swap_remove(place);
        predicates.extend(helper.formula().predicates());
        used.push(helper);
    }
    (used, predicates)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn a_changed_rule_gets_its_old_version_and_its_helper() {
        let rest = "a(X) :- e(X,_). b(X) :- a(X). c(X) :- b(X). d(X) :- c(X). :- d(1). :- c(2). :- b(3).";
        let (first, second) = (
            format!("o(X) :- d(X), X > 1. {rest}"),
            format!("o(X) :- h(X). h(X) :- d(X), not X <= 1. {rest} h(0) :- d(1)."),
        );
        let mut bench = Bench::of_programs(&first, &second, "input: e/2. output: o/1.");
        bench.step = bench.plan.steps.iter().position(|step| !step.parts.is_empty()).unwrap();
        let (goal, only) = (bench.goal(), bench.ideas(&Local).bundles.remove(0).only.unwrap());
        let labels = goal
            .premises()
            .iter()
            .filter(|premise| only.contains(&premise.key()))
            .map(|premise| &premise.label)
            .collect_vec();
        assert!(
            labels.len() <= 3 && ["o/1", "h/1"].iter().all(|name| labels.iter().any(|label| label.ends_with(name))),
            "{labels:?}"
        );
    }
}
