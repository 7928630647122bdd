//! The linear inequalities that clingo reads from a rule, and which bounds follow from them.
//! Only whether a variable has a bound matters here, not its value.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::meaning::logic::{Name, Operator, Relation, Sort};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{Core, Literal, Sign};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::translate::Names;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unknown {
    Named(Name),
    /// The value of the interval or `_` between these offsets.
    Unnamed(usize, usize),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    Lower,
    Upper,
}

pub type Bounds = BTreeSet<(Unknown, End)>;

pub fn is_bounded(bounds: &Bounds, unknown: &Unknown) -> bool {
    [End::Lower, End::Upper].into_iter().all(|end| bounds.contains(&(unknown.clone(), end)))
}

/// A term as clingo's search for bounds reads it.
#[derive(Clone)]
enum Linear {
    /// The coefficients of a sum, without its constant.
    Sum(BTreeMap<Unknown, BigInt>),
    Not,
    /// It depends on a placeholder's value, on a pool, or on what cancels.
    Unclear,
}

impl Linear {
    fn constant() -> Self {
        Self::Sum(BTreeMap::new())
    }

    fn of(unknown: Unknown) -> Self {
        Self::Sum(BTreeMap::from([(unknown, 1.into())]))
    }

    fn plus(self, factor: &BigInt, other: Self) -> Self {
        match (self, other) {
            (Self::Not, _) | (_, Self::Not) => Self::Not,
            (Self::Sum(mut sum), Self::Sum(added)) => {
                added.into_iter().for_each(|(unknown, times)| *sum.entry(unknown).or_default() += factor * times);
                if sum.values().any(Zero::is_zero) { Self::Unclear } else { Self::Sum(sum) }
            }
            _ => Self::Unclear,
        }
    }
}

/// A sum that is at least a constant, as the end at which it can bound each of its unknowns.
#[derive(Clone)]
struct Inequality {
    ends: Vec<(Unknown, End)>,
    is_certain: bool,
}

/// The inequalities of a body or of one element.
#[derive(Clone)]
pub struct System<'a> {
    names: &'a Names,
    inequalities: Vec<Inequality>,
    /// The variables under a minus sign that would flip a symbol, were it not for their bounds.
    pub flipped: BTreeMap<Name, Span>,
}

impl<'a> System<'a> {
    pub fn new(names: &'a Names) -> Self {
        Self { names, inequalities: Vec::new(), flipped: BTreeMap::new() }
    }

    pub fn with(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.inequalities.extend(other.inequalities.iter().cloned());
        both.flipped.extend(other.flipped.clone());
        both
    }

    pub fn mentions(&self, unknown: &Unknown) -> bool {
        self.inequalities.iter().flat_map(|inequality| &inequality.ends).any(|(own, _)| own == unknown)
    }

    /// The bounds that clingo surely finds, given these.
    pub fn certain_bounds(&self, given: Bounds) -> Bounds {
        self.close(given, true)
    }

    /// All that it might find.
    pub fn possible_bounds(&self) -> Bounds {
        self.close(Bounds::new(), false)
    }

    /// An inequality bounds one unknown once all its others are bounded at the opposite end.
    fn close(&self, mut bounds: Bounds, only_certain: bool) -> Bounds {
        loop {
            let before = bounds.len();
            for Inequality { ends, .. } in self.inequalities.iter().filter(|own| own.is_certain || !only_certain) {
                let opposite = |end: &End| if *end == End::Lower { End::Upper } else { End::Lower };
                let open: Vec<_> =
                    ends.iter().filter(|(unknown, end)| !bounds.contains(&(unknown.clone(), opposite(end)))).collect();
                match open[..] {
                    [] => bounds.extend(ends.iter().cloned()),
                    [only] => drop(bounds.insert(only.clone())),
                    _ => {}
                }
            }
            if bounds.len() == before {
                return bounds;
            }
        }
    }

    pub fn add_literal(&mut self, literal: &Literal, is_certain: bool) {
        let is_certain = is_certain && !literal.has_alternatives();
        self.add_comparisons(literal, literal.sign == Sign::Negative, is_certain);
        self.add_intervals(literal.terms(), is_certain);
    }

    /// What stands before the colon of a conditional literal matters only where it is false.
    pub fn add_consequent(&mut self, literal: &Literal) {
        self.add_comparisons(literal, literal.sign != Sign::Negative, false);
        self.add_intervals(literal.terms(), false);
    }

    pub fn add_intervals(&mut self, terms: Vec<&Term>, is_certain: bool) {
        for whole in terms {
            let is_certain = is_certain && !whole.has_pool();
            whole.walk(&mut |term| {
                if let Kind::Interval(low, high) = &term.kind {
                    self.add_at_least(term, low, is_certain);
                    self.add_at_least(high, term, is_certain);
                }
            });
        }
    }

    fn add_comparisons(&mut self, literal: &Literal, negated: bool, is_certain: bool) {
        let Core::Chain(_, links) = &literal.core else { return };
        for (sides, (relation, _)) in literal.terms().windows(2).zip(links) {
            let is_certain = is_certain && !sides.iter().any(|side| self.may_be_no_number(side));
            let orders: &[_] = match if negated { relation.negated() } else { *relation } {
                Relation::NotEqual => continue,
                Relation::Equal => &[(sides[0], sides[1]), (sides[1], sides[0])],
                Relation::Greater | Relation::GreaterEqual => &[(sides[0], sides[1])],
                Relation::Less | Relation::LessEqual => &[(sides[1], sides[0])],
            };
            orders.iter().for_each(|(high, low)| self.add_at_least(high, low, is_certain));
            for side in sides {
                self.flipped.extend(flipped(side, false).into_iter().map(|name| (name.clone(), side.span.clone())));
            }
        }
    }

    fn add_at_least(&mut self, high: &Term, low: &Term, is_certain: bool) {
        match self.linear(high).plus(&(-1).into(), self.linear(low)) {
            Linear::Sum(sum) => {
                let end = |times: BigInt| if times.is_positive() { End::Lower } else { End::Upper };
                let ends = sum.into_iter().map(|(unknown, times)| (unknown, end(times))).collect();
                self.inequalities.push(Inequality { ends, is_certain });
            }
            Linear::Not => {}
            Linear::Unclear => {
                for unknown in unknowns(high).into_iter().chain(unknowns(low)) {
                    let alone = |end| Inequality { ends: vec![(unknown.clone(), end)], is_certain: false };
                    self.inequalities.extend([End::Lower, End::Upper].map(alone));
                }
            }
        }
    }

    /// A placeholder for any value. Inside arithmetic it is a number, or the instance is dropped.
    fn may_be_no_number(&self, term: &Term) -> bool {
        match (&term.kind, self.names.constant(term)) {
            (_, Some(value)) => self.may_be_no_number(value),
            (Kind::Name(name, _), _) => self.names.placeholders.get(name) == Some(&Sort::General),
            (Kind::Minus(operand), _) => self.may_be_no_number(operand),
            _ => false,
        }
    }

    fn linear(&self, term: &Term) -> Linear {
        if let Some(value) = self.names.constant(term) {
            return self.linear(value);
        }
        match &term.kind {
            Kind::Numeral(_) => Linear::constant(),
            Kind::Name(name, _) => match self.names.placeholders.get(name) {
                Some(Sort::Integer | Sort::General) => Linear::constant(),
                _ => Linear::Not,
            },
            Kind::Aggregate(_) | Kind::Inf | Kind::Sup | Kind::Text(_) | Kind::Function(..) => Linear::Not,
            Kind::Variable(..) | Kind::Anonymous | Kind::Interval(..) => unknown(term).map_or(Linear::Not, Linear::of),
            Kind::Pool(_) => Linear::Unclear,
            Kind::Minus(operand) => Linear::constant().plus(&(-1).into(), self.linear(operand)),
            Kind::Binary(Operator::Add, left, right) => self.linear(left).plus(&1.into(), self.linear(right)),
            Kind::Binary(Operator::Subtract, left, right) => self.linear(left).plus(&(-1).into(), self.linear(right)),
            Kind::Binary(..) | Kind::Abs(_) | Kind::Power(..) => self.product(term),
        }
    }

    /// Of the other operations, only a product with a constant is linear in an unknown.
    fn product(&self, term: &Term) -> Linear {
        let operands = term.children();
        let parts: Vec<_> = operands.iter().map(|operand| self.linear(operand)).collect();
        let is_constant = |part: &Linear| matches!(part, Linear::Sum(sum) if sum.is_empty());
        match (&term.kind, parts.iter().position(is_constant)) {
            _ if parts.iter().all(is_constant) => Linear::constant(),
            _ if parts.iter().any(|part| matches!(part, Linear::Unclear)) => Linear::Unclear,
            (Kind::Binary(Operator::Multiply, ..), Some(place)) => match self.names.numeral(operands[place]) {
                Some(factor) if !factor.is_zero() => Linear::constant().plus(&factor, parts[1 - place].clone()),
                _ => Linear::Unclear,
            },
            _ => Linear::Not,
        }
    }
}

fn unknown(term: &Term) -> Option<Unknown> {
    match &term.kind {
        Kind::Variable(name, _) => Some(Unknown::Named(name.clone())),
        Kind::Anonymous | Kind::Interval(..) => Some(Unknown::Unnamed(term.span.start, term.span.end)),
        _ => None,
    }
}

fn unknowns(term: &Term) -> Vec<Unknown> {
    let mut found = Vec::new();
    term.walk(&mut |part| found.extend(unknown(part)));
    found
}

/// The variables that have an odd number of minus signs over them, and no other operator.
pub fn flipped(term: &Term, is_odd: bool) -> Vec<&Name> {
    match &term.kind {
        Kind::Variable(name, _) if is_odd => vec![name],
        Kind::Minus(operand) => flipped(operand, !is_odd),
        Kind::Pool(terms) => terms.iter().flat_map(|term| flipped(term, is_odd)).collect(),
        _ => Vec::new(),
    }
}
