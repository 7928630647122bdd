//! Ground atoms as values.

use std::fmt;

use itertools::Itertools;

use crate::meaning::logic::{Predicate, Value};
use crate::meaning::model::{Atoms, Tuple};
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Source, parse_program};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Fact {
    pub predicate: Predicate,
    pub arguments: Tuple,
}

impl fmt::Display for Fact {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.arguments[..] {
            [] => write!(out, "{}", self.predicate.name),
            [term] if self.predicate == shown_term() => write!(out, "{term}"),
            all => write!(out, "{}({})", self.predicate.name, all.iter().join(",")),
        }
    }
}

impl Fact {
    /// A value that is no atom can only have been printed by `#show`.
    fn of(value: Value) -> Self {
        match value {
            Value::Function { negative, name, arguments } if !name.is_empty() => {
                let sign = if negative { "-" } else { "" };
                Self { predicate: Predicate::new(format!("{sign}{name}"), arguments.len()), arguments }
            }
            term => Self { predicate: shown_term(), arguments: vec![term] },
        }
    }

    pub fn is_in(&self, atoms: &Atoms) -> bool {
        atoms.get(&self.predicate).is_some_and(|tuples| tuples.contains(&self.arguments))
    }
}

fn value(term: &Term) -> Option<Value> {
    Some(match &term.kind {
        Kind::Numeral(number) => Value::Integer(number.clone()),
        Kind::Inf => Value::Inf,
        Kind::Sup => Value::Sup,
        Kind::Text(text) => Value::Text(text.clone()),
        Kind::Name(name, _) => Value::function(name.clone(), Vec::new()),
        Kind::Function(name, parts) => Value::function(name.clone(), parts.iter().map(value).collect::<Option<_>>()?),
        Kind::Minus(operand) => value(operand)?.minus(),
        _ => return None,
    })
}

/// Terms in clingo's syntax.
pub fn values<'a>(texts: impl IntoIterator<Item = &'a String>) -> Option<Vec<Value>> {
    let text: String = texts.into_iter().map(|text| format!("value({text}).\n")).collect();
    let program = parse_program(&Source::named("the counterexample", &text)).ok()?;
    program.rules.iter().map(|rule| value(rule.heads().first()?.0.arguments.first()?)).collect()
}

pub fn facts(texts: &[String]) -> Option<Vec<Fact>> {
    Some(values(texts)?.into_iter().map(Fact::of).sorted().collect())
}

pub fn tables<'a>(facts: impl IntoIterator<Item = &'a Fact>) -> Atoms {
    let mut atoms = Atoms::new();
    for fact in facts {
        atoms.entry(fact.predicate.clone()).or_default().insert(fact.arguments.clone());
    }
    atoms
}

pub fn listed(atoms: &Atoms) -> impl Iterator<Item = Fact> {
    atoms.iter().flat_map(|(predicate, tuples)| {
        tuples.iter().map(|tuple| Fact { predicate: predicate.clone(), arguments: tuple.clone() })
    })
}
