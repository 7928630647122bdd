//! Guesses at which tuple of one set goes with which tuple of another.

use std::cmp::Reverse;

use itertools::Itertools;

use super::pool::Set;
use super::surroundings::overlap;
use crate::meaning::logic::{Formula, Predicate, Term, Tuples};

/// Ways to match columns that are looked at for one pair of sets.
const MOST_MATCHINGS: usize = 720;

/// Each pair is a column of the first set and one of the second.
type Matching = Vec<(usize, usize)>;

#[derive(Clone, PartialEq)]
pub enum Link {
    /// These columns are equal.
    Columns(Matching),
    /// So are the weights.
    ColumnsAndWeights(Matching),
    /// A predicate holds of the only column of each, the first set's first unless `is_reversed`.
    Related { predicate: Predicate, is_reversed: bool },
}

impl Link {
    pub fn reversed(&self) -> Self {
        let swapped = |matching: &Matching| matching.iter().map(|(from, to)| (*to, *from)).collect();
        match self {
            Self::Columns(matching) => Self::Columns(swapped(matching)),
            Self::ColumnsAndWeights(matching) => Self::ColumnsAndWeights(swapped(matching)),
            Self::Related { predicate, is_reversed } => {
                Self::Related { predicate: predicate.clone(), is_reversed: !is_reversed }
            }
        }
    }

    pub fn between<'a>(&'a self, from: &'a Tuples, to: &'a Tuples) -> impl Fn(&[Term], &[Term]) -> Formula + 'a {
        move |xs, ys| {
            let equal = |matching: &Matching| {
                matching.iter().map(|(x, y)| Formula::equal(xs[*x].clone(), ys[*y].clone())).collect_vec()
            };
            let weight = |set: &Tuples, terms: &[Term]| {
                set.weight.clone().substitute(&set.variables.iter().cloned().zip(terms.iter().cloned()).collect_vec())
            };
            match self {
                Self::Columns(matching) => Formula::and(equal(matching)),
                Self::ColumnsAndWeights(matching) => {
                    Formula::and(equal(matching).into_iter().chain([Formula::equal(weight(from, xs), weight(to, ys))]))
                }
                Self::Related { predicate, is_reversed } => {
                    Formula::Atom(predicate.clone(), if *is_reversed { [ys, xs] } else { [xs, ys] }.concat())
                }
            }
        }
    }
}

pub fn weight_column(set: &Set) -> Option<usize> {
    set.tuples.variables.iter().position(|variable| set.tuples.weight.as_variable() == Some(variable))
}

/// Each column of the narrower set gets one of the wider, the likeliest way first.
fn matchings(from: &Set, to: &Set) -> Vec<Matching> {
    let (wide, narrow) = (from.columns.len(), to.columns.len());
    if wide < narrow {
        return matchings(to, from).into_iter().map(|own| own.into_iter().map(|(x, y)| (y, x)).collect()).collect();
    }
    let fit = |&(x, y): &(usize, usize)| {
        let (first, second) = (&from.tuples.variables[x], &to.tuples.variables[y]);
        let are_weights = from.tuples.weight.mentions(first) == to.tuples.weight.mentions(second);
        let is_namesake = !first.name.is_empty() && first.name == second.name;
        overlap(&from.columns[x], &to.columns[y])
            + 60 * usize::from(are_weights)
            + 8 * usize::from(is_namesake)
            + usize::from(x == y)
    };
    let all = (0..wide).permutations(narrow).take(MOST_MATCHINGS).map(|xs| xs.into_iter().zip(0..).collect_vec());
    all.sorted_by_key(|matching| Reverse(matching.iter().map(fit).sum::<usize>())).collect()
}

/// The likeliest first; there is at least one.
pub fn links(from: &Set, to: &Set) -> Vec<Link> {
    let all = matchings(from, to);
    let (best, weights) = (&all[0], [from, to].map(weight_column));
    let mut links = Vec::new();
    // A weight that is a variable on one side and a term on the other is no column to match.
    if weights[0].is_some() != weights[1].is_some() && !from.tuples.is_counted() && !to.tuples.is_counted() {
        let others = best.iter().filter(|(x, y)| Some(*x) != weights[0] && Some(*y) != weights[1]);
        links.push(Link::ColumnsAndWeights(others.copied().collect()));
    }
    links.push(Link::Columns(best.clone()));
    // The columns that have nothing in common may each be a function of those that have.
    let shared = best.iter().filter(|(x, y)| !from.columns[*x].is_disjoint(&to.columns[*y])).copied().collect_vec();
    links.extend((!shared.is_empty() && shared.len() < best.len()).then_some(Link::Columns(shared)));
    links.extend(all.into_iter().skip(1).take(2).map(Link::Columns));
    links
}

/// The link that leaves out the weights, for sets whose weights differ.
pub fn without_weights(from: &Set, to: &Set) -> Link {
    Link::Columns(shared_keys(from, to))
}

/// The likeliest matching of the columns that are no weights.
pub fn shared_keys(from: &Set, to: &Set) -> Matching {
    let is_weight = |(x, y): &(usize, usize)| weight_column(from) == Some(*x) || weight_column(to) == Some(*y);
    matchings(from, to).remove(0).into_iter().filter(|pair| !is_weight(pair)).collect()
}

/// Links through the binary predicates, for sets of single values.
pub fn relations<'a>(from: &Set, to: &Set, predicates: impl Iterator<Item = &'a Predicate>) -> Vec<Link> {
    let binary =
        predicates.filter(|predicate| predicate.arity == 2 && from.columns.len() == 1 && to.columns.len() == 1);
    let both_ways = binary.cartesian_product([false, true]);
    both_ways.map(|(predicate, is_reversed)| Link::Related { predicate: predicate.clone(), is_reversed }).collect()
}
