//! Where values are compared with the members of a finite set, that set has a least and a greatest.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::{Formula, Key, Quantifier, Term, Tuples, Variable};
use crate::meaning::plan::{Instance, Kind};
use crate::meaning::schema::laws;
use crate::meaning::schema::well_order::End;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::sets::{FiniteSets, Surroundings};
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "least and greatest";
const MOST_SETS: usize = 4;

pub struct Extremes;

/// A set, and the term by which its members are compared.
struct Ordered {
    set: Tuples,
    key: Term,
}

impl Tactic for Extremes {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = situation.goal;
        let is_ours = goal.step.is_check() || goal.is_conjecture() || goal.step.kind == Kind::Ranking;
        (goal.wishes.strategy.is_none() && !is_ours).then_some(Cost::SHORT)
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let surroundings = Surroundings::new(goal);
        let footprint = surroundings.footprint(goal.step.goal.formula());
        let premises = surroundings.premises.iter().filter(|premise| premise.part().is_none()).map(|own| own.formula());
        let near = premises.filter(|premise| premise.predicates().iter().any(|own| footprint.contains(own)));
        let mut found = Vec::new();
        for formula in [goal.step.goal.formula()].into_iter().chain(near) {
            formula.walk(&mut |part| found.extend(ordered_sets(part)));
        }
        let laws_of = |own: &Ordered| [End::Least, End::Greatest].map(|end| laws::extreme(&own.set, &own.key, end));
        let found = found.into_iter().unique_by(|own| Key::of(laws_of(own)[0].formula())).take(MOST_SETS).collect_vec();

        let finite = FiniteSets::new(goal, &found.iter().map(|own| &own.set).collect_vec(), hurry);
        let groups = found.iter().zip(finite.0).filter_map(|(own, finite)| {
            Some([finite?].into_iter().chain(laws_of(own).iter().map(Instance::law)).collect_vec())
        });
        let groups = groups.collect_vec();
        let anyway = groups.iter().filter(|group| !group[0].rests_on_finite_inputs()).flatten().cloned().collect_vec();
        let bundles =
            [anyway, groups.concat()].into_iter().dedup_by(|a, b| a.len() == b.len()).filter(|own| !own.is_empty());
        Ideas { bundles: bundles.map(|own| Bundle::new(own, false)).collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let aids = ideas.bundles.iter().map(|bundle| Aids::instances(bundle.instances.clone()));
        aids.flat_map(|aids| portfolio::with_a_law(LABEL, aids, situation.provers)).collect()
    }
}

/// What a quantifier says together, whichever way round.
fn literals(quantifier: Quantifier, body: &Formula) -> Vec<&Formula> {
    match (quantifier, body) {
        (Quantifier::Exists, _) => body.conjuncts().iter().collect(),
        (Quantifier::Forall, Formula::Not(conditions)) => conditions.conjuncts().iter().collect(),
        (Quantifier::Forall, Formula::Implies(conditions, consequence)) => {
            let comparisons = consequence.disjuncts().iter().filter(|part| matches!(part, Formula::Compare(..)));
            conditions.conjuncts().iter().chain(comparisons).collect()
        }
        _ => Vec::new(),
    }
}

/// In `∃ Y B (age(Y, B) ∧ A < B)`, the set of `age(Y, B)`, ordered by `B`.
fn ordered_sets(formula: &Formula) -> Vec<Ordered> {
    let Formula::Quantified(quantifier, variables, body) = formula else { return Vec::new() };
    let (literals, mut found) = (literals(*quantifier, body), Vec::new());
    for literal in &literals {
        let Formula::Compare(relation, left, right) = literal else { continue };
        for (key, other) in [(left, right), (right, left)] {
            let is_bound = variables.iter().any(|variable| key.mentions(variable));
            if relation.is_order() && is_bound && other.has_variables() {
                let others = literals.iter().filter(|own| own != &literal).copied().collect_vec();
                found.extend(set_around(key, other, variables, &others).map(|set| Ordered { set, key: key.clone() }));
            }
        }
    }
    found
}

/// The literals that lead to the key. What those of the other side mention stays a parameter.
fn set_around(key: &Term, other: &Term, bound: &[Variable], literals: &[&Formula]) -> Option<Tuples> {
    let is_of_other = |literal: &Formula| other.variables().into_iter().any(|variable| literal.mentions(variable));
    let (of_other, mut rest): (Vec<&Formula>, Vec<&Formula>) =
        literals.iter().partition(|literal| is_of_other(literal));
    let is_own =
        |variable: &&Variable| key.mentions(variable) || !of_other.iter().any(|literal| literal.mentions(variable));
    let (mut variables, mut parts) = (bound.iter().filter(|variable| key.mentions(variable)).collect_vec(), Vec::new());
    while let Some(next) = rest.iter().position(|literal| variables.iter().any(|variable| literal.mentions(variable))) {
        let literal = rest.remove(next);
        variables = variables
            .into_iter()
            .chain(bound.iter().filter(is_own).filter(|own| literal.mentions(own)))
            .unique()
            .collect();
        parts.push(literal.clone());
    }
    let body = Formula::and(parts);
    (!body.predicates().is_empty()).then(|| Tuples::counted(variables.into_iter().cloned().collect(), body))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn only_a_set_that_is_compared_with_another_value_gets_its_extremes() {
        let has_attempts = |program| {
            !Bench::of_spec(program, "input: p/1. output: q/1. spec: exists X q(X).").attempts(&Extremes).is_empty()
        };
        assert!(has_attempts("low(X) :- p(X), p(Y), X < Y. q(X) :- p(X), not low(X)."));
        assert!(!has_attempts("q(X) :- p(X), X < 3."));
    }
}
