//! Sets that grow with a parameter, such as the items up to `I`, and the laws by which their sums grow.

use itertools::Itertools;

use super::links::links;
use super::offers::Offer;
use super::pool::{Set, is_symbolic};
use super::surroundings::Surroundings;
use crate::meaning::logic::{Formula, Key, Relation, Term, Total, Tuples};
use crate::meaning::schema::laws::{self, Law};
use crate::meaning::schema::pairing::Pairing;

#[derive(Clone)]
pub struct Aggregate {
    pub total: Total,
    pub tuples: Tuples,
}

impl Aggregate {
    /// Each once, in the order in which they occur.
    pub fn all_in<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Self> {
        let mut found = Vec::new();
        for formula in formulas {
            formula.walk(&mut |part| found.extend(is_symbolic(part).then(|| Tuples::of(part)).flatten()));
        }
        let all = found.into_iter().map(|(total, tuples)| Self { total, tuples });
        all.unique_by(|own| Key::of(&own.compared(Relation::Equal, Term::Inf).closed())).collect()
    }

    pub fn compared(&self, relation: Relation, bound: Term) -> Formula {
        self.tuples.compared(self.total, relation, bound)
    }

    /// Whether it holds one of its variables below, or above, a parameter.
    pub fn is_prefix(&self) -> bool {
        let is_own = |term: &Term| self.tuples.variables.iter().any(|variable| term.mentions(variable));
        let is_limit = |own: &Term, other: &Term| is_own(own) && !is_own(other) && other.has_variables();
        self.tuples.body.conjuncts().iter().any(|part| match part {
            Formula::Compare(relation, left, right) => {
                relation.is_order() && (is_limit(left, right) || is_limit(right, left))
            }
            _ => false,
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.tuples.variables.len() == other.tuples.variables.len()
            && self.tuples.body.predicates() == other.tuples.body.predicates()
    }

    /// The set whose sum it is.
    fn summed(&self, laws: &mut Vec<Law>, surroundings: &Surroundings<'_>) -> Set {
        if self.total == Total::Sum {
            return Set::new(self.tuples.clone(), surroundings);
        }
        let mut reduction = laws::total(&self.tuples);
        laws.push(reduction.law);
        Set::new(reduction.sets.remove(0), surroundings)
    }
}

fn pairing(from: &Set, to: &Set) -> Pairing {
    let (link, from, to) = (links(from, to).remove(0), from.apart(), to.apart());
    Pairing::new(&from, &to, &link.between(&from, &to))
}

/// Where a prefix starts: with no tuple, or with one.
pub fn at_the_start(aggregates: &[Aggregate], surroundings: &Surroundings<'_>) -> Offer {
    let (mut laws, mut sets) = (Vec::new(), Vec::new());
    for aggregate in aggregates {
        let tuples = aggregate.summed(&mut laws, surroundings).tuples;
        laws.extend([laws::empty(&tuples), laws::single(&tuples)]);
        sets.push(tuples);
    }
    Offer { laws, sets }
}

/// From one prefix to the next: the same tuples, or one more.
pub fn on_the_way(prefix: &Aggregate, surroundings: &Surroundings<'_>) -> Offer {
    let mut laws = Vec::new();
    let set = prefix.summed(&mut laws, surroundings);
    let growth = pairing(&set, &set);
    laws.extend([growth.bijection(), growth.one_more(), laws::empty(&set.tuples)]);
    Offer { laws, sets: vec![set.tuples] }
}

/// A prefix lies within the sets that are like it, and the last is all of them. None if there is no such set.
pub fn at_the_end(prefix: &Aggregate, others: &[Aggregate], surroundings: &Surroundings<'_>) -> Option<Offer> {
    let mut laws = Vec::new();
    let part = prefix.summed(&mut laws, surroundings);
    let mut sets = vec![part.tuples.clone()];
    for other in others.iter().filter(|other| !other.is_prefix() && other.is_like(prefix)) {
        let whole = other.summed(&mut laws, surroundings);
        let within = pairing(&part, &whole);
        laws.push(within.bijection());
        laws.push(if whole.tuples.is_counted() { within.injection() } else { within.domination() });
        sets.push(whole.tuples);
    }
    (sets.len() > 1).then_some(Offer { laws, sets })
}
