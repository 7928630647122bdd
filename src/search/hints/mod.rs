//! Guesses at what would help a stalled step: instances of induction, and lemmas. They come from
//! the shape of the formulas alone. Nothing here is trusted: an instance is valid by its schema,
//! and a lemma must be proved.

mod arithmetic;
mod inductions;
mod lemmas;

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use crate::meaning::encode::{Encoding, Prepared, Theory};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::{Formula, IntegerArguments, Predicate, Relation, Term, World};
use crate::meaning::plan::{Premise, Step};

/// Only this many predicates, the nearest to the goal, are looked at.
const MOST_PREDICATES: usize = 10;

/// How a lemma is offered to provers, once it is proved. Too many at once bury a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Offer {
    /// With all others of this kind.
    Together,
    /// One at a time, beside those.
    Singly,
    /// Provers see it for themselves, so it is only suggested.
    Never,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Candidate {
    pub offer: Offer,
    pub formula: Formula,
    pub inductive: bool,
    /// A value of its first variable that provers would seldom guess. They are given that case alone.
    pub likeliest_case: Option<Term>,
    /// What sort of lemma it is, in a few words.
    pub idea: &'static str,
}

/// The formulas around a step, with their arguments narrowed.
pub struct Context {
    goal: Arc<Prepared>,
    parts: Vec<Arc<Prepared>>,
    /// The premises that are about the predicates, each with the predicate that it defines.
    premises: Vec<(Option<Predicate>, Arc<Prepared>)>,
    predicates: Vec<Predicate>,
    integers: IntegerArguments,
}

impl Context {
    pub fn new(theory: &Theory, premises: &[Premise], step: &Step) -> Self {
        let prepare = |content| theory.prepare(content, Encoding::Narrowed);
        let given = premises.iter().filter(|premise| premise.needs.is_empty());
        let mut premises = given
            .map(|premise| {
                (premise.definition.as_ref().map(|definition| definition.predicate.clone()), prepare(&premise.content))
            })
            .collect_vec();
        let goal = prepare(&step.goal);
        let mut predicates = goal.predicates.clone();
        for _ in 0..4 {
            let near = premises
                .iter()
                .filter(|(_, premise)| premise.predicates.iter().any(|predicate| predicates.contains(predicate)));
            predicates = predicates
                .iter()
                .chain(near.flat_map(|(_, premise)| &premise.predicates))
                .unique()
                .take(MOST_PREDICATES)
                .cloned()
                .collect();
        }
        premises.retain(|(_, premise)| premise.predicates.iter().all(|predicate| predicates.contains(predicate)));
        Self {
            goal,
            parts: step.parts.iter().map(prepare).collect(),
            premises,
            predicates,
            integers: theory.integer_arguments().clone(),
        }
    }

    pub fn inductions(&self) -> Vec<Induction> {
        inductions::all(self)
    }

    /// A lemma is written without worlds, so for strong equivalence only arithmetic is proposed.
    pub fn lemmas(&self) -> Vec<Candidate> {
        let has_worlds = self.predicates.iter().any(|predicate| predicate.world != World::Only);
        let about_predicates = if has_worlds { Vec::new() } else { lemmas::all(self) };
        let on_goal = inductions::on_goal(self, &self.goal.formula).into_iter().filter(|_| !has_worlds).take(3).map(
            |induction| Candidate {
                offer: Offer::Never,
                formula: induction.conclusion().closed(),
                inductive: true,
                likeliest_case: None,
                idea: "the goal, by induction",
            },
        );
        let others = arithmetic::all(self).into_iter().chain(about_predicates).sorted_by_key(|candidate| {
            (
                candidate.offer,
                candidate.formula.predicates().iter().any(|predicate| self.definition(predicate).is_some()),
            )
        });
        on_goal.chain(others).collect()
    }

    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        std::iter::once(&self.goal)
            .chain(self.premises.iter().map(|(_, premise)| premise))
            .map(|prepared| &*prepared.formula)
    }

    fn definition(&self, predicate: &Predicate) -> Option<&Prepared> {
        self.premises.iter().find(|(defined, _)| defined.as_ref() == Some(predicate)).map(|(_, premise)| &**premise)
    }

    /// Whether a predicate's definition leads back to it.
    fn is_recursive(&self, predicate: &Predicate) -> bool {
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
    fn integer_positions(&self, predicate: &Predicate) -> Vec<usize> {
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

    fn is_integer(&self, predicate: &Predicate, position: usize) -> bool {
        self.integers.contains(&(predicate.clone(), position))
    }

    /// Where counting might start for a predicate: at a bound in its definition, or at zero.
    fn starts(&self, predicate: &Predicate) -> Vec<Term> {
        let own = self
            .definition(predicate)
            .map(|definition| lower_bounds(&definition.formula, |term| term.as_variable().is_some()));
        own.into_iter().flatten().chain([Term::numeral(0)]).unique().take(2).collect()
    }
}

/// The terms without variables that the formula puts at or just below a term that `fits`.
fn lower_bounds(formula: &Formula, fits: impl Fn(&Term) -> bool) -> Vec<Term> {
    let mut bounds = Vec::new();
    formula.walk(&mut |part| {
        let Formula::Compare(relation, left, right) = part else { return };
        for (relation, term, bound) in [(*relation, left, right), (relation.mirrored(), right, left)] {
            if fits(term) && bound.is_integer() && !bound.has_variables() {
                match relation {
                    Relation::Equal | Relation::GreaterEqual => bounds.push(bound.clone()),
                    Relation::Greater => bounds.push(crate::meaning::logic::simplify::fold(bound.clone().plus(1))),
                    _ => {}
                }
            }
        }
    });
    bounds.into_iter().unique().collect()
}
