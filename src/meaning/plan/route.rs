//! One way to prove a direction. It is enough that all the goals of one route are proved.

use std::collections::{BTreeMap, BTreeSet};

use crate::meaning::claim::Direction;
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::translate::Definition;

/// A formula that grows beyond this is not spelled out.
const LARGEST: usize = 20_000;

#[derive(Clone, Debug)]
pub struct Route {
    pub direction: Direction,
    /// The search's witnesses, the renamed predicates among them.
    pub guessed: Vec<Definition>,
    /// The goal side's private predicates have their values by a witness, so a goal may fail although the claim holds.
    pub has_witness: bool,
    /// The predicates whose values depend on the route, and the plain definitions of those that have one.
    pub(super) own: BTreeSet<Predicate>,
    pub(super) explicit: BTreeMap<Predicate, Definition>,
}

impl Route {
    /// The formula in terms of what is the same on every route; none if that takes recursion or too much room.
    pub fn spelled_out(&self, mut formula: Formula) -> Option<Formula> {
        let next = |formula: &Formula| formula.predicates().into_iter().find(|used| self.own.contains(used)).cloned();
        while let Some(predicate) = next(&formula) {
            let definition = self.explicit.get(&predicate).filter(|_| formula.size() <= LARGEST)?;
            formula = formula.rewrite(&mut |part| match part {
                Formula::Atom(own, terms) if own == predicate => {
                    definition.body.instantiate(&definition.arguments, terms)
                }
                other => other,
            });
        }
        Some(formula)
    }
}
