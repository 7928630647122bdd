//! Terms. Every term has exactly one value: arithmetic takes integer terms only.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use num_bigint::BigInt;

pub type Name = Arc<str>;

/// `Integer` and `Symbol` are disjoint subsorts of `General`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    General,
    Integer,
    Symbol,
}

impl Sort {
    pub fn includes(self, other: Self) -> bool {
        self == Self::General || self == other
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable {
    /// The user's name for it; empty if the translation made it up.
    pub name: Name,
    pub sort: Sort,
    /// Zero for a variable as written, and unique for a fresh one.
    serial: u64,
}

impl Variable {
    pub fn new(name: impl Into<Name>, sort: Sort) -> Self {
        Self { name: name.into(), sort, serial: 0 }
    }

    /// A variable that differs from every other.
    pub fn fresh(sort: Sort) -> Self {
        Self::new("", sort).copy_as(sort)
    }

    /// A variable with this one's name that differs from every other.
    pub fn copy_as(&self, sort: Sort) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Self { name: self.name.clone(), sort, serial: NEXT.fetch_add(1, Ordering::Relaxed) }
    }

    pub fn copy(&self) -> Self {
        self.copy_as(self.sort)
    }

    pub fn term(&self) -> Term {
        Term::Variable(self.clone())
    }
}

/// Division rounds toward zero, as in clingo. To make it total, `N / 0` is 0 and `N \ 0` is `N`;
/// the translation of programs never relies on that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// With a negative exponent it is 0.
    Power,
    /// These three are bitwise, in two's complement.
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Numeral(BigInt),
    Inf,
    Sup,
    Text(Name),
    /// A symbol if it has no arguments, and a tuple if its name is empty.
    Function(Name, Vec<Term>),
    Placeholder(Name, Sort),
    Variable(Variable),
    /// Negates an integer, flips the sign of a symbol or compound term, and keeps any other value.
    Minus(Box<Term>),
    Abs(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    /// The value of an aggregate, by the name that the encoding gives it, for these values of its parameters.
    Named(Name, Sort, Vec<Term>),
}

impl Term {
    pub fn numeral(value: impl Into<BigInt>) -> Self {
        Self::Numeral(value.into())
    }

    pub fn symbol(name: impl Into<Name>) -> Self {
        Self::Function(name.into(), Vec::new())
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    pub fn plus(self, amount: i64) -> Self {
        match amount {
            0 => self,
            1.. => Self::binary(Operator::Add, self, Self::numeral(amount)),
            _ => Self::binary(Operator::Subtract, self, Self::numeral(-amount)),
        }
    }

    pub fn times(self, other: Self) -> Self {
        Self::binary(Operator::Multiply, self, other)
    }

    pub fn power(&self, exponent: u32) -> Self {
        (0..exponent).map(|_| self.clone()).reduce(Self::times).unwrap_or_else(|| Self::numeral(1))
    }

    pub fn minus(self) -> Self {
        match self {
            Self::Numeral(value) => Self::Numeral(-value),
            other => Self::Minus(Box::new(other)),
        }
    }

    pub fn sort(&self) -> Sort {
        match self {
            Self::Numeral(_) | Self::Abs(_) | Self::Binary(..) => Sort::Integer,
            Self::Function(name, arguments) if arguments.is_empty() && !name.is_empty() => Sort::Symbol,
            Self::Placeholder(_, sort) | Self::Named(_, sort, _) | Self::Variable(Variable { sort, .. }) => *sort,
            Self::Minus(operand) if operand.is_integer() => Sort::Integer,
            _ => Sort::General,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.sort() == Sort::Integer
    }

    /// Whether no value of its variables and placeholders makes it an integer.
    pub fn is_never_integer(&self) -> bool {
        match self {
            Self::Inf | Self::Sup | Self::Text(_) | Self::Function(..) => true,
            Self::Minus(operand) => operand.is_never_integer(),
            _ => self.sort() == Sort::Symbol,
        }
    }

    pub fn as_variable(&self) -> Option<&Variable> {
        match self {
            Self::Variable(variable) => Some(variable),
            _ => None,
        }
    }

    /// Visits this term and every term inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        match self {
            Self::Function(_, arguments) | Self::Named(_, _, arguments) => {
                arguments.iter().for_each(|term| term.walk(visit))
            }
            Self::Minus(operand) | Self::Abs(operand) => operand.walk(visit),
            Self::Binary(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            _ => {}
        }
    }

    /// Rebuilds the term, innermost parts first.
    pub fn rewrite(self, rule: &mut impl FnMut(Self) -> Self) -> Self {
        let rebuilt = match self {
            Self::Function(name, arguments) => {
                Self::Function(name, arguments.into_iter().map(|term| term.rewrite(rule)).collect())
            }
            Self::Named(name, sort, arguments) => {
                Self::Named(name, sort, arguments.into_iter().map(|term| term.rewrite(rule)).collect())
            }
            Self::Minus(operand) => Self::Minus(Box::new(operand.rewrite(rule))),
            Self::Abs(operand) => Self::Abs(Box::new(operand.rewrite(rule))),
            Self::Binary(operator, left, right) => Self::binary(operator, left.rewrite(rule), right.rewrite(rule)),
            leaf => leaf,
        };
        rule(rebuilt)
    }

    pub fn any(&self, test: impl Fn(&Self) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |term| found = found || test(term));
        found
    }

    pub fn mentions(&self, variable: &Variable) -> bool {
        self.any(|term| term.as_variable() == Some(variable))
    }

    pub fn has_variables(&self) -> bool {
        self.any(|term| term.as_variable().is_some())
    }

    pub fn variables(&self) -> Vec<&Variable> {
        let mut found = Vec::new();
        self.walk(&mut |term| found.extend(term.as_variable()));
        found
    }

    /// The variables whose values follow from the term's, given those of the known ones.
    pub fn determines(&self, is_known: &impl Fn(&Variable) -> bool) -> Vec<&Variable> {
        let is_given = |term: &Self| term.variables().into_iter().all(is_known);
        let is_factor = |term: &Self| matches!(term, Self::Numeral(factor) if *factor != 0.into());
        match self {
            Self::Variable(variable) => vec![variable],
            Self::Function(_, arguments) => arguments.iter().flat_map(|term| term.determines(is_known)).collect(),
            Self::Minus(operand) => operand.determines(is_known),
            Self::Binary(operator, left, right) => {
                let can_be_undone = |other: &Self| match operator {
                    Operator::Add | Operator::Subtract => is_given(other),
                    Operator::Multiply => is_factor(other),
                    _ => false,
                };
                let sides = [(left, right), (right, left)].into_iter().filter(|(_, other)| can_be_undone(other));
                sides.flat_map(|(side, _)| side.determines(is_known)).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.walk(&mut |_| size += 1);
        size
    }
}
