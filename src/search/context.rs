//! The formulas around a goal, and what their shapes say about its integers.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::goal::Goal;
use crate::meaning::encode::{Encoding, Prepared};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::simplify::fold;
use crate::meaning::logic::{
    Formula, IntegerArguments, Operator, Predicate, Quantifier, Relation, Sort, Term, Variable,
};

/// Only this many predicates, the nearest to the goal, are looked at.
const MOST_PREDICATES: usize = 10;
/// How many premises may lie between the goal and one of those.
const DISTANCE: usize = 4;

struct Nearby {
    defines: Option<Predicate>,
    prepared: Arc<Prepared>,
}

/// All its formulas have their arguments narrowed.
pub struct Context {
    pub goal: Arc<Prepared>,
    pub parts: Vec<Arc<Prepared>>,
    pub predicates: Vec<Predicate>,
    /// The given premises that are about those predicates.
    premises: Vec<Nearby>,
    integers: IntegerArguments,
}

impl Context {
    pub fn new(goal: &Goal<'_>) -> Self {
        let prepare = |content| goal.theory.prepare(content, Encoding::Narrowed);
        let mut premises = Vec::new();
        for premise in goal.premises().iter().filter(|premise| premise.needs().is_empty() && premise.part().is_none()) {
            let defines = premise.definition().map(|definition| definition.predicate.clone());
            premises.push(Nearby { defines, prepared: prepare(premise.content()) });
        }
        let whole = prepare(&goal.step.goal);
        let mut predicates = whole.predicates.clone();
        for _ in 0..DISTANCE {
            let mentioned = premises.iter().map(|premise| &premise.prepared.predicates);
            let near = mentioned.filter(|own| own.iter().any(|predicate| predicates.contains(predicate))).flatten();
            predicates = predicates.iter().chain(near).unique().take(MOST_PREDICATES).cloned().collect();
        }
        premises.retain(|premise| premise.prepared.predicates.iter().all(|predicate| predicates.contains(predicate)));
        let parts = goal.step.parts.iter().map(prepare).collect();
        Self { goal: whole, parts, predicates, premises, integers: goal.theory.integer_arguments().clone() }
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        std::iter::once(&self.goal)
            .chain(self.premises.iter().map(|premise| &premise.prepared))
            .map(|prepared| &*prepared.formula)
    }

    pub fn definition(&self, predicate: &Predicate) -> Option<&Prepared> {
        self.premises
            .iter()
            .find(|premise| premise.defines.as_ref() == Some(predicate))
            .map(|premise| &*premise.prepared)
    }

    /// Whether a predicate's definition leads back to it.
    pub fn is_recursive(&self, predicate: &Predicate) -> bool {
        let used = |head: &Predicate| {
            let mut atoms = Vec::new();
            self.definition(head).into_iter().for_each(|definition| {
                definition.formula.walk(&mut |part| atoms.extend(matches!(part, Formula::Atom(..)).then_some(part)))
            });
            atoms.iter().filter(|atom| **atom != atoms[0]).flat_map(|atom| atom.predicates()).cloned().collect_vec()
        };
        let mut reached: BTreeSet<_> = used(predicate).into_iter().collect();
        for _ in 0..MOST_PREDICATES {
            reached.extend(reached.iter().flat_map(used).collect_vec());
        }
        reached.contains(predicate)
    }

    /// The positions at which a predicate is narrowed or is given an integer term, the last first.
    pub fn integer_positions(&self, predicate: &Predicate) -> Vec<usize> {
        let mut positions: BTreeSet<_> =
            (0..predicate.arity).filter(|position| self.is_integer(predicate, *position)).collect();
        for formula in self.formulas() {
            formula.walk(&mut |part| match part {
                Formula::Atom(own, terms) if own == predicate => {
                    positions.extend(terms.iter().positions(Term::is_integer))
                }
                _ => {}
            });
        }
        positions.into_iter().rev().collect()
    }

    pub fn is_integer(&self, predicate: &Predicate, position: usize) -> bool {
        self.integers.contains(&(predicate.clone(), position))
    }

    /// Variables for a predicate's arguments: integers where it is narrowed, and at `counter`.
    pub fn arguments(&self, predicate: &Predicate, counter: usize) -> Vec<Variable> {
        let sort = |position| {
            if position == counter || self.is_integer(predicate, position) { Sort::Integer } else { Sort::General }
        };
        (0..predicate.arity).map(|position| Variable::fresh(sort(position))).collect()
    }

    /// Each integer variable of the goal in turn, with the others quantified inside.
    pub fn inductions_on(&self, goal: &Formula) -> Vec<Induction> {
        let (variables, body) = goal.strip(Quantifier::Forall);
        let mut found = Vec::new();
        for variable in variables.iter().rev().filter(|variable| variable.sort == Sort::Integer) {
            let others = variables.iter().filter(|other| *other != variable).cloned().collect();
            let property = Formula::forall(others, body.clone());
            let stated = lower_bounds(body, |term| term.as_variable() == Some(variable));
            let defined = body.predicates().into_iter().flat_map(|predicate| self.starts(predicate));
            let starts = stated.into_iter().chain(defined).chain([Term::numeral(0)]).unique().take(2);
            let inductions = starts.filter_map(|start| Induction::new(variable.clone(), start, property.clone()));
            found.extend(inductions.enumerate());
        }
        found.into_iter().sorted_by_key(|(rank, _)| *rank).map(|(_, induction)| induction).collect()
    }

    /// Where counting might start for a predicate: at a bound in its definition, or at zero.
    pub fn starts(&self, predicate: &Predicate) -> Vec<Term> {
        let own = self
            .definition(predicate)
            .map(|definition| lower_bounds(&definition.formula, |term| term.as_variable().is_some()));
        own.into_iter().flatten().chain([Term::numeral(0)]).unique().take(2).collect()
    }
}

/// The terms without variables that the formula puts at or just below a term that `fits`.
pub fn lower_bounds(formula: &Formula, fits: impl Fn(&Term) -> bool) -> Vec<Term> {
    bounds(formula, fits, |relation, bound| match relation {
        Relation::Equal | Relation::GreaterEqual => Some(bound.clone()),
        Relation::Greater => Some(fold(bound.clone().plus(1))),
        _ => None,
    })
}

/// Those that it puts above one.
pub fn upper_bounds(formula: &Formula, fits: impl Fn(&Term) -> bool) -> Vec<Term> {
    bounds(formula, fits, |relation, bound| match relation {
        Relation::LessEqual | Relation::Less => Some(bound.clone()),
        _ => None,
    })
}

fn bounds(formula: &Formula, fits: impl Fn(&Term) -> bool, read: fn(Relation, &Term) -> Option<Term>) -> Vec<Term> {
    let mut bounds = Vec::new();
    formula.walk(&mut |part| {
        let Formula::Compare(relation, left, right) = part else { return };
        for (relation, term, bound) in [(*relation, left, right), (relation.mirrored(), right, left)] {
            if fits(term) && bound.is_integer() && !bound.has_variables() {
                bounds.extend(read(relation, bound));
            }
        }
    });
    bounds.into_iter().unique().collect()
}

pub fn is_product(term: &Term) -> bool {
    matches!(term, Term::Binary(Operator::Multiply, left, right) if left.value().is_none() && right.value().is_none())
}
