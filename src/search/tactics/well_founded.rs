//! Induction over a finite order: if there were a counterexample to the goal, there would be a minimal one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Term, Tuples, World};
use crate::meaning::plan::{Instance, Kind, Premise};
use crate::meaning::schema::minimality::Part;
use crate::meaning::schema::pairing::minimal_member;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::sets::FiniteSets;
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "a minimal counterexample";
const MOST_ORDERS: usize = 2;

pub struct WellFounded;

/// The recursive relations, of which a transitive closure is the usual one.
fn orders<'a>(goal: &'a Goal<'_>) -> impl Iterator<Item = &'a Predicate> {
    let looping = goal.premises().iter().filter_map(Premise::part).flat_map(Part::predicates);
    looping.filter(|own| own.arity == 2 && own.world == World::Only).take(MOST_ORDERS)
}

/// The values for which a claim about one variable fails.
fn counterexamples(claim: &Formula) -> Option<Tuples> {
    let (variables, body) = claim.strip(Quantifier::Forall);
    let failure = match body {
        Formula::Implies(given, wanted) => Formula::and([Formula::clone(given), wanted.clone().negate()]),
        other => other.clone().negate(),
    };
    (variables.len() == 1).then(|| Tuples::counted(variables, simplify(failure, Logic::Classical)))
}

impl Tactic for WellFounded {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = &situation.goal;
        let is_ours = goal.is_conjecture() || matches!(goal.step.kind, Kind::Ranking | Kind::Minimality);
        (goal.takes_guesses() && !is_ours && orders(goal).next().is_some()).then_some(Cost::SHORT.times(2))
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let sets = goal.step.parts.iter().filter_map(|part| counterexamples(part.formula())).collect_vec();
        let finite = FiniteSets::new(goal, &sets.iter().collect_vec(), hurry);
        let mut bundles = Vec::new();
        for (set, finite) in sets.iter().zip(finite.0).filter_map(|(set, finite)| Some((set, finite?))) {
            for order in orders(goal) {
                let forward = |x: &[Term], y: &[Term]| Formula::Atom(order.clone(), [x, y].concat());
                let laws = [minimal_member(set, &forward), minimal_member(set, &|x, y| forward(y, x))];
                bundles.push(Bundle::new(laws.iter().map(Instance::law).chain([finite.clone()]).collect(), false));
            }
        }
        Ideas { bundles, ..Ideas::default() }
    }

    /// That the relation is transitive must come from a lemma.
    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let aids =
            |bundle: &Bundle| Aids { lemmas: situation.shared_lemmas(), ..Aids::instances(bundle.instances.clone()) };
        ideas.bundles.iter().flat_map(|bundle| portfolio::with_a_law(LABEL, aids(bundle), situation.provers)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn only_a_finite_set_has_a_minimal_counterexample() {
        let has_attempts = |claim: &str| {
            let program = "t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), e(Y,Z). :- t(X,X).";
            let spec = format!("input: e/2, q/1. output: t/2. property: forall X ({claim}).");
            !Bench::of_spec(program, &spec).attempts(&WellFounded).is_empty()
        };
        assert!(has_attempts("q(X) -> not t(X, 1)"));
        assert!(!has_attempts("not q(X) -> not e(1, 1)"));
    }
}
