//! One order for what has none: conjuncts, disjuncts, the variables of a quantifier, and the sides of `=`.
//!
//! Only `Node::arrange` is trusted, and it only reorders. The hashes choose the order: they colour each
//! variable by where it occurs, again and again, so that formulas that differ in order alone mostly get the same.

use std::hash::{BuildHasher, Hash};

use itertools::Itertools;
use rustc_hash::FxBuildHasher;

use super::{Formula, Key, Predicate, Relation, Term, Tuples, Variable};

/// Variables that nothing tells apart are told apart by force, this many times at most.
const MOST_TIES: usize = 24;

fn hash(value: impl Hash) -> u64 {
    // The last steps of SplitMix64, so that sums of hashes do not cancel.
    let mixed = FxBuildHasher.hash_one(value);
    let mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb)
}

/// A formula or a term, with what its order depends on.
#[derive(Default)]
struct Node {
    label: u64,
    children: Vec<Node>,
    is_unordered: bool,
    /// The number of the bound variable that it is.
    variable: Option<usize>,
    /// The numbers of the variables that it binds.
    binds: std::ops::Range<usize>,
    hash: u64,
}

struct Reader<'a> {
    label: &'a dyn Fn(&Predicate) -> u64,
    scope: Vec<(&'a Variable, usize)>,
    /// The first colour of each variable.
    colours: Vec<u64>,
}

impl<'a> Reader<'a> {
    fn formula(&mut self, formula: &'a Formula) -> Node {
        let (depth, mut node) = (self.scope.len(), Node::default());
        node.label = match formula {
            Formula::Truth(value) => hash(value),
            Formula::Atom(predicate, _) => hash(((self.label)(predicate), predicate.world)),
            Formula::Compare(relation, ..) => hash(relation),
            Formula::Quantified(quantifier, variables, _) => hash((quantifier, variables.len())),
            Formula::Aggregate(total, tuples, relation, _) => hash((total, relation, tuples.variables.len())),
            other => hash(std::mem::discriminant(other)),
        };
        let variables = formula.binds();
        node.binds = self.colours.len()..self.colours.len() + variables.len();
        self.scope.extend(variables.iter().zip(node.binds.clone()));
        self.colours.extend(variables.iter().map(|variable| hash((variable.sort, depth))));
        node.is_unordered = is_unordered(formula);
        node.children.extend(formula.terms().map(|term| self.term(term)));
        node.children.extend(formula.children().map(|child| self.formula(child)));
        self.scope.truncate(depth);
        node
    }

    fn term(&self, term: &Term) -> Node {
        let (label, children) = match term {
            Term::Variable(variable) => {
                let binder = self.scope.iter().rev().find(|(bound, _)| *bound == variable);
                return Node { variable: binder.map(|(_, number)| *number), ..Node::default() };
            }
            Term::Function(name, arguments) => (hash(name), arguments.iter().collect()),
            Term::Binary(operator, left, right) => (hash(operator), vec![&**left, right]),
            Term::Minus(operand) | Term::Abs(operand) => (hash(std::mem::discriminant(term)), vec![&**operand]),
            leaf => (hash(leaf), Vec::new()),
        };
        Node { label, children: children.into_iter().map(|child| self.term(child)).collect(), ..Node::default() }
    }
}

fn is_unordered(formula: &Formula) -> bool {
    matches!(formula, Formula::And(_) | Formula::Or(_) | Formula::Compare(Relation::Equal | Relation::NotEqual, ..))
}

impl Node {
    fn place(&self, position: usize) -> usize {
        if self.is_unordered { 0 } else { position + 1 }
    }

    /// Hashes each node from its children.
    fn gather(&mut self, colours: &[u64]) {
        let mut sum = self.variable.map_or(0, |number| colours[number]);
        for position in 0..self.children.len() {
            self.children[position].gather(colours);
            sum = sum.wrapping_add(hash((self.place(position), self.children[position].hash)));
        }
        self.hash = hash((self.label, sum));
    }

    /// Adds to each variable's colour the path to each of its occurrences.
    fn scatter(&self, path: u64, colours: &mut [u64]) {
        if let Some(number) = self.variable {
            colours[number] = colours[number].wrapping_add(path);
        }
        for (position, child) in self.children.iter().enumerate() {
            child.scatter(hash((path, self.hash, self.place(position))), colours);
        }
    }

    fn refine(&mut self, colours: &mut [u64]) {
        let mut classes = 0;
        loop {
            self.gather(colours);
            let count = colours.iter().unique().count();
            if std::mem::replace(&mut classes, count) >= count {
                return;
            }
            self.scatter(0, colours);
        }
    }

    /// Of the variables that share their colour with another of the same quantifier, one with the least.
    fn tie(&self, colours: &[u64]) -> Option<usize> {
        let own = self.binds.clone().duplicates_by(|number| colours[*number]);
        own.chain(self.children.iter().filter_map(|child| child.tie(colours))).min_by_key(|number| colours[*number])
    }

    /// The formula that the node was read from, reordered.
    fn arrange(&self, formula: &Formula, colours: &[u64]) -> Formula {
        let arranged =
            || formula.children().zip(&self.children).map(|(part, node)| (node.hash, node.arrange(part, colours)));
        let sorted = || arranged().sorted_by_key(|(hash, _)| *hash).map(|(_, part)| part).collect();
        let variables = || {
            let numbered = formula.binds().iter().zip(self.binds.clone());
            numbered.sorted_by_key(|(_, number)| colours[*number]).map(|(variable, _)| variable.clone()).collect()
        };
        match formula {
            Formula::And(_) => Formula::And(sorted()),
            Formula::Or(_) => Formula::Or(sorted()),
            Formula::Compare(relation, left, right)
                if self.is_unordered && self.children[0].hash > self.children[1].hash =>
            {
                relation.of(right.clone(), left.clone())
            }
            Formula::Quantified(kind, _, body) => {
                Formula::Quantified(*kind, variables(), Box::new(self.children[0].arrange(body, colours)))
            }
            Formula::Aggregate(total, tuples, relation, bound) => {
                // The weight and the bound come before the body.
                let body = self.children[2].arrange(&tuples.body, colours);
                let tuples = Tuples { variables: variables(), body, weight: tuples.weight.clone() };
                Formula::Aggregate(*total, Box::new(tuples), *relation, bound.clone())
            }
            _ => {
                let mut parts = arranged().map(|(_, part)| part).collect_vec().into_iter();
                formula.clone().map_children(|part| parts.next().unwrap_or(part))
            }
        }
    }
}

fn coloured(formula: &Formula, label: &dyn Fn(&Predicate) -> u64) -> (Node, Vec<u64>) {
    let mut reader = Reader { label, scope: Vec::new(), colours: Vec::new() };
    let (mut root, mut colours) = (reader.formula(formula), reader.colours);
    root.refine(&mut colours);
    (root, colours)
}

/// Equal only for sentences that differ in nothing but order and the names of variables.
pub fn key(formula: &Formula) -> Key {
    let (mut root, mut colours) = coloured(formula, &|predicate| hash(predicate));
    for turn in 0..MOST_TIES {
        let Some(number) = root.tie(&colours) else { break };
        colours[number] = hash((colours[number], turn));
        root.refine(&mut colours);
    }
    Key::of(&root.arrange(formula, &colours))
}

/// A hash that order does not change, with `label` for the names of predicates. It proves nothing.
pub fn shape(formula: &Formula, label: &dyn Fn(&Predicate) -> u64) -> u64 {
    coloured(formula, label).0.hash
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::logic::Quantifier;
    use crate::meaning::logic::arbitrary::Arbitrary;
    use crate::meaning::logic::reference::Interpretation;

    fn reversed(formula: Formula) -> Formula {
        formula.rewrite(&mut |part| match part {
            Formula::And(parts) => Formula::And(parts.into_iter().rev().collect()),
            Formula::Or(parts) => Formula::Or(parts.into_iter().rev().collect()),
            Formula::Quantified(kind @ (Quantifier::Forall | Quantifier::Exists), variables, body) => {
                Formula::Quantified(kind, variables.into_iter().rev().collect(), body)
            }
            other => other,
        })
    }

    #[test]
    fn arranging_keeps_the_meaning_and_forgets_the_order() {
        for seed in 0..1_000 {
            let mut arbitrary = Arbitrary::new(seed);
            let (formula, mut interpretation) = (arbitrary.sentence(), Interpretation::random(&mut arbitrary.random));
            let (root, colours) = coloured(&formula, &|predicate| hash(predicate));
            assert_eq!(
                interpretation.truth(&root.arrange(&formula, &colours)),
                interpretation.truth(&formula),
                "{seed}"
            );
            assert_eq!(key(&reversed(formula.clone())), key(&formula), "{seed}");
        }
    }
}
