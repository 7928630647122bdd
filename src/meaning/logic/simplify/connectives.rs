//! Rules for connectives, given operands that are already simple.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::Logic;
use crate::meaning::logic::{Formula, Quantifier};

pub fn not(body: Formula, logic: Logic) -> Formula {
    match body {
        Formula::Truth(value) => Formula::Truth(!value),
        Formula::Compare(relation, left, right) => relation.negated().of(left, right),
        // Here-and-there drops two negations only in front of a third.
        Formula::Not(inner) if logic == Logic::Classical || matches!(*inner, Formula::Not(_)) => *inner,
        Formula::Quantified(Quantifier::Count(relation, bound), variables, body) if logic == Logic::Classical => {
            Formula::Quantified(Quantifier::Count(relation.negated(), bound), variables, body)
        }
        Formula::Aggregate(total, tuples, relation, bound) if logic == Logic::Classical => {
            Formula::Aggregate(total, tuples, relation.negated(), bound)
        }
        other => other.negate(),
    }
}

pub fn and(parts: Vec<Formula>) -> Formula {
    let parts = without_repeats(parts.into_iter().flat_map(Formula::into_conjuncts), true);
    if parts.contains(&Formula::Truth(false)) || has_opposites(&parts, true) {
        return Formula::Truth(false);
    }
    Formula::and(parts)
}

pub fn or(parts: Vec<Formula>, logic: Logic) -> Formula {
    let parts = without_repeats(parts.into_iter().flat_map(Formula::into_disjuncts), false);
    // The excluded middle is classical, except for comparisons.
    if parts.contains(&Formula::Truth(true)) || has_opposites(&parts, logic == Logic::Classical) {
        return Formula::Truth(true);
    }
    Formula::or(parts)
}

fn without_repeats(parts: impl Iterator<Item = Formula>, unit: bool) -> Vec<Formula> {
    let parts: Vec<_> = parts.filter(|part| *part != Formula::Truth(unit)).collect();
    let mut seen = FxHashSet::default();
    let first: Vec<_> = parts.iter().map(|part| seen.insert(part)).collect();
    parts.into_iter().zip(first).filter_map(|(part, first)| first.then_some(part)).collect_vec()
}

fn has_opposites(parts: &[Formula], negations_count: bool) -> bool {
    let present: FxHashSet<_> = parts.iter().collect();
    parts.iter().any(|part| match part {
        Formula::Not(body) => negations_count && present.contains(&**body),
        Formula::Compare(relation, left, right) => {
            present.contains(&relation.negated().of(left.clone(), right.clone()))
        }
        _ => false,
    })
}

pub fn implies(antecedent: Formula, consequent: Formula, logic: Logic) -> Formula {
    match (antecedent, consequent) {
        (Formula::Truth(true), consequent) => consequent,
        (Formula::Truth(false), _) | (_, Formula::Truth(true)) => Formula::Truth(true),
        (antecedent, Formula::Truth(false)) => not(antecedent, logic),
        (antecedent, consequent) if antecedent.conjuncts().contains(&consequent) || antecedent == consequent => {
            Formula::Truth(true)
        }
        (first, Formula::Implies(second, consequent)) => implies(and(vec![first, *second]), *consequent, logic),
        (antecedent, consequent) => antecedent.implies(consequent),
    }
}

pub fn iff(left: Formula, right: Formula, logic: Logic) -> Formula {
    match (left, right) {
        (Formula::Truth(true), other) | (other, Formula::Truth(true)) => other,
        (Formula::Truth(false), other) | (other, Formula::Truth(false)) => not(other, logic),
        (left, right) if left == right => Formula::Truth(true),
        (left, right) => left.iff(right),
    }
}
