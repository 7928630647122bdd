//! The kinds of pattern, and whether some facts have one.

use itertools::Itertools;
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::columns::Column;
use super::facts::{Facts, Row};
use crate::meaning::logic::{Name, Predicate, Value};

/// Listed from the one that an author is the likeliest to take for granted.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Pattern {
    /// Each value of the first column is one of the second.
    Within(Column, Column),
    Integer(Column),
    /// An integer from 0 up.
    Natural(Column),
    NaturalPlaceholder(Name),
    PositivePlaceholder(Name),
    /// The first two arguments differ.
    NoLoops(Predicate),
    /// The arguments at these places settle the others.
    Key(Predicate, Vec<usize>),
    /// The first two arguments can be swapped.
    Symmetric(Predicate),
    Inhabited(Predicate),
    Single(Predicate),
    /// Each thing of a unary predicate stands in exactly one row, in this column.
    OnePer(Predicate, Column),
    /// Every row of the first is one of the second.
    Subset(Predicate, Predicate),
    Disjoint(Predicate, Predicate),
}

fn column<'a>(facts: &'a Facts, column: &'a Column) -> impl Iterator<Item = &'a Value> {
    facts.rows(&column.predicate).map(|row| &row[column.place])
}

impl Pattern {
    /// A placeholder without a value fits.
    pub fn holds_in(&self, facts: &Facts) -> bool {
        let is_natural = |value: &Value| value.as_integer().is_some_and(|number| !number.is_negative());
        match self {
            Self::Within(part, whole) => {
                let known: FxHashSet<_> = column(facts, whole).collect();
                column(facts, part).all(|value| known.contains(value))
            }
            Self::Integer(own) => column(facts, own).all(|value| value.as_integer().is_some()),
            Self::Natural(own) => column(facts, own).all(is_natural),
            Self::NaturalPlaceholder(name) => facts.constants.get(name).is_none_or(is_natural),
            Self::PositivePlaceholder(name) => {
                facts.constants.get(name).is_none_or(|value| value.as_integer().is_some_and(Signed::is_positive))
            }
            Self::NoLoops(own) => facts.rows(own).all(|row| row[0] != row[1]),
            Self::Key(own, places) => {
                facts.rows(own).map(|row| places.iter().map(|place| &row[*place]).collect_vec()).all_unique()
            }
            Self::Symmetric(own) => facts.rows(own).all(|row| {
                let swapped: Row = [&row[1], &row[0]].into_iter().chain(&row[2..]).cloned().collect();
                facts.has(own, &swapped)
            }),
            Self::Inhabited(own) => facts.count(own) > 0,
            Self::Single(own) => facts.count(own) == 1,
            Self::OnePer(things, own) => {
                let counts = column(facts, own).counts();
                facts.rows(things).all(|thing| counts.get(&thing[0]) == Some(&1))
            }
            Self::Subset(part, whole) => facts.rows(part).all(|row| facts.has(whole, row)),
            Self::Disjoint(one, other) => !facts.rows(one).any(|row| facts.has(other, row)),
        }
    }

    pub fn predicates(&self) -> Vec<&Predicate> {
        match self {
            Self::Within(part, whole) => vec![&part.predicate, &whole.predicate],
            Self::Integer(own) | Self::Natural(own) => vec![&own.predicate],
            Self::NaturalPlaceholder(_) | Self::PositivePlaceholder(_) => Vec::new(),
            Self::NoLoops(own)
            | Self::Key(own, _)
            | Self::Symmetric(own)
            | Self::Inhabited(own)
            | Self::Single(own) => {
                vec![own]
            }
            Self::OnePer(things, own) => vec![things, &own.predicate],
            Self::Subset(one, other) | Self::Disjoint(one, other) => vec![one, other],
        }
    }

    /// Whether the other would add little beside it, going by their forms alone.
    pub fn covers(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Natural(own), Self::Integer(other)) => own == other,
            (Self::Single(own), Self::Inhabited(other) | Self::Key(other, _)) => own == other,
            (Self::OnePer(_, own), Self::Inhabited(other)) => own.predicate == *other,
            (Self::Key(own, few), Self::Key(other, many)) => own == other && few.iter().all(|own| many.contains(own)),
            (Self::OnePer(things, own), Self::Within(part, whole)) => part.predicate == *things && whole == own,
            (Self::OnePer(_, own), Self::Key(other, places)) => own.predicate == *other && places.contains(&own.place),
            _ => false,
        }
    }
}
