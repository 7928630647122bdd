//! Fingerprints of formulas.

use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use super::{Formula, Term, Variable};

/// Equal for two sentences exactly when they differ only in the names of their variables.
/// Sorts count, and so does the difference between a symbol and a placeholder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Key(u128);

impl Key {
    pub fn of(formula: &Formula) -> Self {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _ = write_formula(&mut text, formula, &mut Vec::new());
        Self::of_text(&text)
    }

    pub fn of_text(text: &str) -> Self {
        let mut bytes = [0; 16];
        blake3::Hasher::new().update(text.as_bytes()).finalize_xof().fill(&mut bytes);
        Self(u128::from_le_bytes(bytes))
    }

    /// The fingerprint of a collection with one more member; their order plays no part.
    pub fn with(self, member: Self) -> Self {
        Self(self.0.wrapping_add(member.0))
    }
}

fn write_formula<'a>(out: &mut String, formula: &'a Formula, bound: &mut Vec<&'a Variable>) -> fmt::Result {
    let depth = bound.len();
    match formula {
        Formula::Truth(value) => write!(out, "{value}(")?,
        Formula::Atom(predicate, _) => write!(out, "atom{:?}{:?}(", predicate.name, predicate.world)?,
        Formula::Compare(relation, ..) => write!(out, "{relation:?}(")?,
        Formula::Not(_) => out.push_str("not("),
        Formula::And(_) => out.push_str("and("),
        Formula::Or(_) => out.push_str("or("),
        Formula::Implies(..) => out.push_str("implies("),
        Formula::Iff(..) => out.push_str("iff("),
        Formula::Quantified(quantifier, variables, _) => {
            write!(out, "{quantifier:?}")?;
            variables.iter().try_for_each(|variable| write!(out, "{:?}", variable.sort))?;
            out.push('(');
        }
        Formula::Aggregate(total, tuples, relation, _) => {
            write!(out, "{total:?}{relation:?}")?;
            tuples.variables.iter().try_for_each(|variable| write!(out, "{:?}", variable.sort))?;
            out.push('(');
        }
    }
    bound.extend(formula.binds());
    let mut result = Ok(());
    for term in formula.terms() {
        term.walk(&mut |term| result = result.and(write_head(out, term, bound)));
    }
    formula.children().try_for_each(|child| write_formula(out, child, bound))?;
    bound.truncate(depth);
    out.push(')');
    result
}

/// Each head fixes the number of its operands, so prefix order is unambiguous.
fn write_head(out: &mut String, term: &Term, bound: &[&Variable]) -> fmt::Result {
    match term {
        Term::Variable(variable) => match bound.iter().rposition(|binder| *binder == variable) {
            Some(level) => write!(out, "${level} "),
            None => write!(out, "{variable:?} "),
        },
        Term::Function(name, arguments) => write!(out, "{name:?}/{} ", arguments.len()),
        Term::Named(name, _, arguments) => write!(out, "named{name:?}/{} ", arguments.len()),
        Term::Minus(_) => out.write_str("minus "),
        Term::Abs(_) => out.write_str("abs "),
        Term::Binary(operator, ..) => write!(out, "{operator:?} "),
        leaf => write!(out, "{leaf:?} "),
    }
}

impl From<Key> for String {
    fn from(key: Key) -> Self {
        format!("{:032x}", key.0)
    }
}

impl TryFrom<String> for Key {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        u128::from_str_radix(&text, 16).map(Self)
    }
}
