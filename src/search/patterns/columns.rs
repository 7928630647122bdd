//! Which arguments of predicates hold the same kind of thing, going by the variables that rules share.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;

use crate::meaning::logic::{Name, Predicate};
use crate::meaning::syntax::program::Rule;
use crate::meaning::syntax::term::Kind;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Column {
    pub predicate: Predicate,
    /// From 0.
    pub place: usize,
}

impl Column {
    pub fn all(predicate: &Predicate) -> impl Iterator<Item = Self> + Clone {
        (0..predicate.arity).map(|place| Self { predicate: predicate.clone(), place })
    }
}

pub struct Kinship(BTreeMap<Column, usize>);

impl Kinship {
    pub fn of<'a>(rules: impl Iterator<Item = &'a Rule>) -> Self {
        let (mut numbers, mut links) = (BTreeMap::new(), Vec::new());
        for rule in rules {
            let mut first: BTreeMap<&Name, usize> = BTreeMap::new();
            for atom in rule.atoms() {
                for (column, term) in Column::all(&atom.predicate).zip(&atom.arguments) {
                    let next = numbers.len();
                    let number = *numbers.entry(column).or_insert(next);
                    // The parts of a compound term are other things than the whole.
                    let variables = term.variables().into_iter().filter(|_| !matches!(term.kind, Kind::Function(..)));
                    links.extend(variables.map(|(name, _)| (*first.entry(name).or_insert(number), number)));
                }
            }
        }
        let mut classes = UnionFind::new(numbers.len());
        for (one, other) in links {
            classes.union(one, other);
        }
        Self(numbers.into_iter().map(|(column, number)| (column, classes.find(number))).collect())
    }

    pub fn are_akin(&self, one: &Column, other: &Column) -> bool {
        self.0.get(one).is_some_and(|class| self.0.get(other) == Some(class))
    }
}
