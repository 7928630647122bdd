//! Arguments that the premises force to be integers.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::meaning::logic::{Formula, IntegerArguments, Key, Predicate, Quantifier, Sort, Variable, forces_integer};
use crate::meaning::plan::Premise;

#[derive(Default)]
pub struct Narrowing {
    pub integers: IntegerArguments,
    /// For each narrowed predicate, the premises from which all its narrowing follows.
    reasons: BTreeMap<Predicate, BTreeSet<Key>>,
}

/// `∀ arguments (predicate(arguments) → consequence)`, as a premise has it.
struct Bound<'a> {
    predicate: &'a Predicate,
    arguments: Vec<&'a Variable>,
    consequence: &'a Formula,
    premise: Key,
}

fn bounds<'a>(formula: &'a Formula, universal: &[&'a Variable], premise: Key, found: &mut Vec<Bound<'a>>) {
    let mut implication = |atom: &'a Formula, consequence: &'a Formula| {
        let Formula::Atom(predicate, terms) = atom else { return };
        let free = |variable: &&Variable| variable.sort == Sort::General && universal.contains(variable);
        let arguments = terms.iter().filter_map(|term| term.as_variable().filter(free)).unique().collect_vec();
        if arguments.len() == terms.len() {
            found.push(Bound { predicate, arguments, consequence, premise });
        }
    };
    match formula {
        Formula::Implies(left, right) => implication(left, right),
        Formula::Iff(left, right) => {
            implication(left, right);
            implication(right, left);
        }
        Formula::And(parts) => parts.iter().for_each(|part| bounds(part, universal, premise, found)),
        Formula::Quantified(Quantifier::Forall, variables, body) => {
            bounds(body, &universal.iter().copied().chain(variables).collect_vec(), premise, found)
        }
        // Only the variables quantified further in are sure to range freely.
        Formula::Quantified(Quantifier::Exists, _, body) => bounds(body, &[], premise, found),
        _ => {}
    }
}

impl Narrowing {
    pub fn of<'a>(premises: impl Iterator<Item = &'a Premise>) -> Self {
        let (mut narrowing, mut all) = (Self::default(), Vec::new());
        premises
            .filter(|premise| premise.part().is_none())
            .for_each(|premise| bounds(premise.formula(), &[], premise.key(), &mut all));
        // Stopping early only narrows less.
        for _ in 0..32 {
            let before = narrowing.integers.len();
            all.iter().for_each(|bound| narrowing.learn(bound));
            if narrowing.integers.len() == before {
                break;
            }
        }
        narrowing
    }

    fn learn(&mut self, bound: &Bound<'_>) {
        for (position, variable) in bound.arguments.iter().enumerate() {
            let place = (bound.predicate.clone(), position);
            if !self.integers.contains(&place) && forces_integer(bound.consequence, variable, &self.integers) {
                let alone = forces_integer(bound.consequence, variable, &IntegerArguments::new());
                let borrowed = if alone { BTreeSet::new() } else { self.reasons_for(bound.consequence) };
                self.reasons
                    .entry(bound.predicate.clone())
                    .or_default()
                    .extend(borrowed.into_iter().chain([bound.premise]));
                self.integers.insert(place);
            }
        }
    }

    pub fn reasons_for(&self, formula: &Formula) -> BTreeSet<Key> {
        formula
            .predicates()
            .into_iter()
            .filter_map(|predicate| self.reasons.get(predicate))
            .flatten()
            .copied()
            .collect()
    }

    /// Writes `p(t)` as `∃N (t = N ∧ p(N))`.
    pub fn apply(&self, formula: Formula) -> Formula {
        formula.rewrite(&mut |formula| {
            let Formula::Atom(predicate, mut terms) = formula else { return formula };
            let (mut integers, mut parts) = (Vec::new(), Vec::new());
            for (position, term) in terms.iter_mut().enumerate() {
                if !term.is_integer() && self.integers.contains(&(predicate.clone(), position)) {
                    let integer = Variable::fresh(Sort::Integer);
                    parts.push(Formula::equal(std::mem::replace(term, integer.term()), integer.term()));
                    integers.push(integer);
                }
            }
            parts.push(Formula::Atom(predicate, terms));
            Formula::exists(integers, Formula::and(parts))
        })
    }
}
