//! Atoms as a grid, or as a table by step, where they have that shape.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use itertools::Itertools;
use num_traits::ToPrimitive;

use super::fact::Fact;
use crate::meaning::logic::{Operator, Predicate, Value};
use crate::meaning::syntax::program::{Program, Rule};
use crate::meaning::syntax::term::{Atom, Kind};

const LONGEST_SIDE: i64 = 16;
const MOST_STEPS: i64 = 40;

#[derive(Clone, Debug, Default)]
pub struct Cell {
    pub text: String,
    /// The counterexample turns on one of its atoms.
    pub is_marked: bool,
}

/// The first row and the first column hold the labels.
#[derive(Clone, Debug)]
pub struct Picture {
    pub title: String,
    pub rows: Vec<Vec<Cell>>,
}

impl Cell {
    fn label(text: impl ToString) -> Self {
        Self { text: text.to_string(), is_marked: false }
    }

    /// The true atoms that `belongs` here, each by the arguments that its place does not give.
    fn of(facts: &[&Fact], marked: &[Fact], belongs: impl Fn(&Fact) -> bool, rest: fn(&[Value]) -> &[Value]) -> Self {
        let name = |fact: &&&Fact| match rest(&fact.arguments) {
            [] => "●".to_owned(),
            [only] => only.to_string(),
            all => format!("({})", all.iter().join(",")),
        };
        let text = facts.iter().filter(|fact| belongs(fact)).map(|fact| name(&fact)).join(" ");
        Self { text: if text.is_empty() { "·".to_owned() } else { text }, is_marked: marked.iter().any(belongs) }
    }
}

fn integer(value: Option<&Value>) -> Option<i64> {
    value?.as_integer()?.to_i32().map(i64::from)
}

/// The integers from the least to the greatest, if each value is one and they are few.
fn range(values: impl Iterator<Item = Option<i64>>, most: i64) -> Option<RangeInclusive<i64>> {
    let (low, high) = values.collect::<Option<Vec<_>>>()?.into_iter().minmax().into_option()?;
    (high - low < most).then_some(low..=high)
}

/// A variable in last place, and whether something is added to it.
fn clock(atom: &Atom) -> Option<(&str, bool)> {
    match &atom.arguments.last()?.kind {
        Kind::Variable(name, _) => Some((name, false)),
        Kind::Binary(Operator::Add | Operator::Subtract, left, right) => match (&left.kind, &right.kind) {
            (Kind::Variable(name, _), Kind::Numeral(_)) => Some((name, true)),
            _ => None,
        },
        _ => None,
    }
}

/// The predicates whose last argument is a time step: a rule derives one of them from itself at another step.
pub fn timed(program: &Program) -> BTreeSet<Predicate> {
    fn of_rule(rule: &Rule) -> Option<Vec<Predicate>> {
        let (head, _) = *rule.heads().first()?;
        let (time, is_shifted) = clock(head)?;
        let is_earlier = |atom: &Atom| atom.predicate == head.predicate && clock(atom) == Some((time, !is_shifted));
        let sharing = rule.atoms().into_iter().filter(|atom| clock(atom).is_some_and(|(name, _)| name == time));
        let is_inertia = rule.uses().iter().any(|used| is_earlier(used.atom));
        is_inertia.then(|| sharing.map(|atom| atom.predicate.clone()).collect())
    }
    program.rules.iter().filter_map(of_rule).flatten().collect()
}

fn by_step(facts: &[&Fact], marked: &[Fact]) -> Option<Picture> {
    let time = |fact: &Fact| integer(fact.arguments.last());
    let steps = range(facts.iter().map(|fact| time(fact)), MOST_STEPS)?;
    let predicates = facts.iter().map(|fact| &fact.predicate).unique().collect_vec();
    let row = |step: i64| {
        let cell = |predicate: &&Predicate| {
            let belongs = |fact: &Fact| fact.predicate == **predicate && time(fact) == Some(step);
            Cell::of(facts, marked, belongs, |arguments| &arguments[..arguments.len() - 1])
        };
        [Cell::label(step)].into_iter().chain(predicates.iter().map(cell)).collect()
    };
    let heading = ["step"].into_iter().chain(predicates.iter().map(|own| &*own.name)).map(Cell::label).collect();
    Some(Picture { title: "by step".to_owned(), rows: [heading].into_iter().chain(steps.map(row)).collect() })
}

/// `size` is the side of the board, if the input gives one.
fn grid(facts: &[&Fact], marked: &[Fact], size: Option<i64>) -> Option<Picture> {
    let predicate = &facts.first().filter(|fact| (2..=3).contains(&fact.arguments.len()))?.predicate;
    let at = |fact: &Fact, place: usize| integer(fact.arguments.get(place));
    let side = |place: usize| {
        let own = range(facts.iter().map(|fact| at(fact, place)), LONGEST_SIDE)?;
        let board = size.filter(|size| *own.start() >= 1 && own.end() <= size && *size <= LONGEST_SIDE);
        Some(board.map_or(own, |size| 1..=size))
    };
    let (rows, columns) = (side(0)?, side(1)?);
    let row = |row: i64| {
        let cell = |column: i64| {
            let place = (Some(row), Some(column));
            let belongs = |fact: &Fact| fact.predicate == *predicate && (at(fact, 0), at(fact, 1)) == place;
            Cell::of(facts, marked, belongs, |arguments| &arguments[2..])
        };
        [Cell::label(row)].into_iter().chain(columns.clone().map(cell)).collect()
    };
    let heading = [Cell::default()].into_iter().chain(columns.clone().map(Cell::label)).collect();
    let title = format!("{}(row,column{})", predicate.name, if predicate.arity == 3 { ",cell" } else { "" });
    let is_worth_it = facts.len() > 1 || rows.clone().count() * columns.clone().count() > 1;
    is_worth_it.then(|| Picture { title, rows: [heading].into_iter().chain(rows.map(row)).collect() })
}

/// `facts` are sorted, and `values` are those of the placeholders.
pub fn pictures(facts: &[Fact], marked: &[Fact], timed: &BTreeSet<Predicate>, values: &[Value]) -> Vec<Picture> {
    let (stepped, others): (Vec<_>, Vec<_>) = facts.iter().partition(|fact| timed.contains(&fact.predicate));
    let size = integer(values.iter().exactly_one().ok());
    let grids = others.chunk_by(|a, b| a.predicate == b.predicate).filter_map(|own| grid(own, marked, size));
    by_step(&stepped, marked).into_iter().chain(grids).collect()
}
