//! The values that terms stand for, ordered and printed as in clingo.

use std::cmp::Ordering;
use std::fmt;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Name, Operator, Sort, Term};

/// Products beyond this many bits are not computed, so that repeated squaring cannot exhaust memory.
const MAX_BITS: u64 = 1 << 14;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Inf,
    Integer(BigInt),
    Text(Name),
    Function { negative: bool, name: Name, arguments: Vec<Value> },
    Sup,
}

impl Value {
    pub fn integer(value: impl Into<BigInt>) -> Self {
        Self::Integer(value.into())
    }

    pub fn function(name: impl Into<Name>, arguments: Vec<Self>) -> Self {
        Self::Function { negative: false, name: name.into(), arguments }
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        match self {
            Self::Integer(value) => Some(value),
            _ => None,
        }
    }

    pub fn has_sort(&self, sort: Sort) -> bool {
        match (sort, self) {
            (Sort::General, _) | (Sort::Integer, Self::Integer(_)) => true,
            (Sort::Symbol, Self::Function { negative, name, arguments }) => {
                !negative && !name.is_empty() && arguments.is_empty()
            }
            _ => false,
        }
    }

    pub fn minus(self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(-value),
            Self::Function { negative, name, arguments } => Self::Function { negative: !negative, name, arguments },
            other => other,
        }
    }

    pub fn term(&self) -> Term {
        match self {
            Self::Inf => Term::Inf,
            Self::Sup => Term::Sup,
            Self::Integer(value) => Term::Numeral(value.clone()),
            Self::Text(text) => Term::Text(text.clone()),
            Self::Function { negative, name, arguments } => {
                let term = Term::Function(name.clone(), arguments.iter().map(Self::term).collect());
                if *negative { term.minus() } else { term }
            }
        }
    }

    /// Levels of compound terms, zero for a value without arguments.
    pub fn depth(&self) -> usize {
        match self {
            Self::Function { arguments, .. } => arguments.iter().map(|value| value.depth() + 1).max().unwrap_or(0),
            _ => 0,
        }
    }

    /// All that clingo compares before it looks at an integer's size or a term's arguments.
    fn head(&self) -> (u8, bool, usize, &str) {
        match self {
            Self::Inf => (0, false, 0, ""),
            Self::Integer(_) => (1, false, 0, ""),
            Self::Function { negative, name, arguments } if arguments.is_empty() => (2, *negative, 0, name),
            Self::Text(text) => (3, false, 0, text),
            Self::Function { negative, name, arguments } => (4, *negative, arguments.len(), name),
            Self::Sup => (5, false, 0, ""),
        }
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        self.head().cmp(&other.head()).then_with(|| match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.cmp(right),
            (Self::Function { arguments: left, .. }, Self::Function { arguments: right, .. }) => left.cmp(right),
            _ => Ordering::Equal,
        })
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Inf => out.write_str("#inf"),
            Self::Sup => out.write_str("#sup"),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Text(text) => {
                write!(out, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
            }
            Self::Function { negative, name, arguments } => {
                write!(out, "{}{name}", if *negative { "-" } else { "" })?;
                match (name.is_empty(), arguments.as_slice()) {
                    (false, []) => Ok(()),
                    (true, [only]) => write!(out, "({only},)"),
                    _ => write!(out, "({})", arguments.iter().join(",")),
                }
            }
        }
    }
}

impl Operator {
    /// The result, unless it is too large to hold.
    pub fn apply(self, left: &BigInt, right: &BigInt) -> Option<BigInt> {
        Some(match self {
            Self::Add => left + right,
            Self::Subtract => left - right,
            Self::Multiply if left.bits() + right.bits() > MAX_BITS => return None,
            Self::Multiply => left * right,
            Self::Divide if right.is_zero() => BigInt::zero(),
            Self::Divide => left / right,
            Self::Remainder if right.is_zero() => left.clone(),
            Self::Remainder => left % right,
            Self::Power if right.is_negative() => BigInt::zero(),
            Self::Power => {
                left.pow(u32::try_from(right).ok().filter(|times| left.bits() * u64::from(*times) <= MAX_BITS)?)
            }
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
        })
    }
}

impl Term {
    /// The term's value, if `lookup` knows all of its variables and placeholders.
    pub fn evaluate(&self, lookup: &impl Fn(&Term) -> Option<Value>) -> Option<Value> {
        Some(match self {
            Self::Numeral(value) => Value::Integer(value.clone()),
            Self::Inf => Value::Inf,
            Self::Sup => Value::Sup,
            Self::Text(text) => Value::Text(text.clone()),
            Self::Function(name, arguments) => Value::function(
                name.clone(),
                arguments.iter().map(|term| term.evaluate(lookup)).collect::<Option<_>>()?,
            ),
            Self::Placeholder(..) | Self::Variable(_) => lookup(self)?,
            Self::Named(..) => return None,
            Self::Minus(operand) => operand.evaluate(lookup)?.minus(),
            Self::Abs(operand) => Value::Integer(operand.evaluate(lookup)?.as_integer()?.abs()),
            Self::Binary(operator, left, right) => Value::Integer(
                operator.apply(left.evaluate(lookup)?.as_integer()?, right.evaluate(lookup)?.as_integer()?)?,
            ),
        })
    }

    /// The value of a term without variables and placeholders.
    pub fn value(&self) -> Option<Value> {
        self.evaluate(&|_| None)
    }
}
