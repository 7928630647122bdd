//! Instances: files of facts. They may be large, so plain facts are read without the grammar.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use crate::meaning::limits;
use crate::meaning::logic::{Name, Operator, Predicate, Value};
use crate::meaning::syntax::program::{Constant, Head, Program, Rule};
use crate::meaning::syntax::scan::{self, Class, Language, Token};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Diagnostic, Source, Span, parse_program};
use crate::search::patterns::Facts;

pub const INSTANCE_BYTES: u64 = 256 << 20;
/// In one instance, once its intervals and pools are expanded.
const MOST_FACTS: usize = 5_000_000;

pub struct Instance {
    /// With the values of the encoding's constants, where it has none of its own.
    pub facts: Facts,
    /// The names that it has a `#const` for.
    pub sets: Vec<Name>,
    /// Why some of its facts are missing.
    pub gap: Option<Diagnostic>,
}

/// A file of facts, before its terms are evaluated.
pub struct Statements {
    pub predicates: BTreeSet<Predicate>,
    plain: Facts,
    others: Vec<(Program, Span)>,
}

impl Statements {
    /// An error says why the file is no instance.
    pub fn read(source: &Arc<Source>) -> Result<Self, Diagnostic> {
        let text = source.text.as_str();
        let spelling = |token: &Token| &text[token.range.clone()];
        let mut tokens = scan::tokens(text, Language::Program).filter(|token| token.class != Class::Comment).peekable();
        let (mut plain, mut others) = (Facts::default(), Vec::new());
        while tokens.peek().is_some() {
            let mut statement = tokens.by_ref().take_while_inclusive(|token| spelling(token) != ".").collect_vec();
            // The priority of a `#const` follows its full stop.
            if tokens.peek().is_some_and(|token| spelling(token) == "[") {
                statement.extend(tokens.by_ref().take_while_inclusive(|token| spelling(token) != "]"));
            }
            match (Plain { text, rest: &statement }).fact() {
                Some(atom) => plain.add(atom),
                None => {
                    let span = source.span(statement[0].range.start..statement[statement.len() - 1].range.end);
                    others.push((parsed(&span)?, span));
                }
            }
        }
        let heads = others.iter().flat_map(|(program, _)| &program.rules).flat_map(Rule::heads);
        let predicates = plain.tables.keys().chain(heads.map(|(atom, _)| &atom.predicate)).cloned().collect();
        Ok(Self { predicates, plain, others })
    }

    /// The encoding's constants count where the file has none of the name.
    pub fn evaluate(self, of_encoding: &[&Constant]) -> Instance {
        let own = self.others.iter().flat_map(|(program, _)| &program.constants).collect_vec();
        let mut facts = Facts { constants: evaluated(own.iter().chain(of_encoding).copied()), ..Facts::default() };
        facts.tables.extend(self.predicates.into_iter().map(|predicate| (predicate, Default::default())));
        for (predicate, rows) in self.plain.tables {
            let rows = rows.into_iter().map(|row| with_constants(row, &facts.constants));
            facts.tables.insert(predicate, rows.collect());
        }

        let (mut room, mut gap) = (MOST_FACTS, None);
        for (program, span) in &self.others {
            for (atom, _) in program.rules.iter().flat_map(Rule::heads) {
                match tuples(&atom.arguments, &facts.constants).filter(|rows| rows.len() <= room) {
                    Some(rows) => {
                        room -= rows.len();
                        facts.tables.entry(atom.predicate.clone()).or_default().extend(rows);
                    }
                    None => gap = gap.or(Some(span)),
                }
            }
        }
        let gap = gap.map(|span| {
            Diagnostic::warning(span, "these facts cannot be listed, so this instance only names inputs")
                .help(format!("give each name in arithmetic a `#const`, and stay within {MOST_FACTS} facts"))
        });
        Instance { facts, sets: own.iter().map(|constant| constant.name.clone()).collect(), gap }
    }
}

/// The facts and `#const` statements of a text; none if it holds anything else.
pub fn read_facts(text: &str) -> Option<Facts> {
    let instance = Statements::read(&Source::named("", text)).ok()?.evaluate(&[]);
    instance.gap.is_none().then_some(instance.facts)
}

/// The first of each name counts, and one may use another that stands after it.
fn evaluated<'a>(constants: impl Iterator<Item = &'a Constant>) -> BTreeMap<Name, Value> {
    let (mut waiting, mut known) = (constants.unique_by(|own| &own.name).collect_vec(), BTreeMap::new());
    loop {
        let is_waiting =
            |kind: &Kind| matches!(kind, Kind::Name(name, _) if waiting.iter().any(|own| own.name == *name));
        let Some(ready) = waiting.iter().position(|own| own.value.find(is_waiting).is_none()) else { return known };
        let Constant { name, value, .. } = waiting.remove(ready);
        let value = values(value, &known).and_then(|all| all.into_iter().exactly_one().ok());
        known.extend(value.map(|value| (name.clone(), value)));
    }
}

/// One statement, which must be a fact or a `#const`.
fn parsed(span: &Span) -> Result<Program, Diagnostic> {
    let refusal = || Diagnostic::error(span, "an instance holds only facts and `#const`");
    let program = parse_program(&Source::named(&span.source.name, span.text()))
        .map_err(|error| Diagnostic { span: Some(span.clone()), ..error })?;
    let is_open = |term: &Term| term.find(|kind| matches!(kind, Kind::Variable(..) | Kind::Anonymous)).is_some();
    let is_fact = match &program.rules[..] {
        [] => !program.constants.is_empty() || span.text().split_whitespace().eq(["#program", "base."]),
        [rule] => {
            matches!(rule.head, Head::Basic(_))
                && rule.body.is_empty()
                && !rule.is_directive()
                && !rule.terms().into_iter().any(is_open)
        }
        _ => false,
    };
    if is_fact { Ok(program) } else { Err(refusal().help("move this to the encoding")) }
}

/// Reads a fact that is made of names, numerals and strings without escapes.
struct Plain<'a> {
    text: &'a str,
    rest: &'a [Token],
}

impl<'a> Plain<'a> {
    fn fact(mut self) -> Option<Value> {
        let atom = self.value(0)?;
        let is_atom = matches!(&atom, Value::Function { name, .. } if !name.is_empty());
        (is_atom && self.takes(".") && self.rest.is_empty()).then_some(atom)
    }

    fn takes(&mut self, wanted: &str) -> bool {
        let is_next = self.rest.first().is_some_and(|token| &self.text[token.range.clone()] == wanted);
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn value(&mut self, depth: usize) -> Option<Value> {
        let is_negative = self.takes("-");
        let token = self.rest.split_off_first().filter(|_| depth < limits::NESTING)?;
        let word: &'a str = &self.text[token.range.clone()];
        let value = match token.class {
            Class::Number => Value::integer(word.parse::<i64>().ok()?),
            Class::Text if !is_negative && !word.contains('\\') => Value::Text(word[1..].strip_suffix('"')?.into()),
            Class::Name if word.contains('$') => return None,
            Class::Name if self.takes("(") => Value::function(word, self.arguments(depth)?),
            Class::Name => Value::function(word, Vec::new()),
            Class::Open if word == "(" => Value::function("", self.arguments(depth).filter(|all| all.len() > 1)?),
            _ => return None,
        };
        Some(if is_negative { value.minus() } else { value })
    }

    fn arguments(&mut self, depth: usize) -> Option<Vec<Value>> {
        let mut all = vec![self.value(depth + 1)?];
        while self.takes(",") {
            all.push(self.value(depth + 1)?);
        }
        self.takes(")").then_some(all)
    }
}

fn with_constants(row: Vec<Value>, constants: &BTreeMap<Name, Value>) -> Vec<Value> {
    let replace = |value: Value| match value {
        Value::Function { negative, name, arguments } => match constants.get(&name).filter(|_| arguments.is_empty()) {
            Some(value) if negative => value.clone().minus(),
            Some(value) => value.clone(),
            None => Value::Function { negative, name, arguments: with_constants(arguments, constants) },
        },
        other => other,
    };
    row.into_iter().map(replace).collect()
}

/// None if there are too many, or if arithmetic meets a symbol.
fn tuples<'t>(terms: impl IntoIterator<Item = &'t Term>, constants: &BTreeMap<Name, Value>) -> Option<Vec<Vec<Value>>> {
    let columns: Vec<_> = terms.into_iter().map(|term| values(term, constants)).collect::<Option<_>>()?;
    let count = columns.iter().try_fold(1usize, |count, column| count.checked_mul(column.len()))?;
    (count <= MOST_FACTS).then(|| columns.into_iter().multi_cartesian_product().collect())
}

fn values(term: &Term, constants: &BTreeMap<Name, Value>) -> Option<Vec<Value>> {
    if let Kind::Pool(terms) = &term.kind {
        return terms.iter().try_fold(Vec::new(), |mut all, term| {
            all.extend(values(term, constants)?);
            (all.len() <= MOST_FACTS).then_some(all)
        });
    }
    let mut all = Vec::new();
    for mut operands in tuples(term.children(), constants)? {
        let integer = |place: usize| operands[place].as_integer();
        match &term.kind {
            Kind::Numeral(number) => all.push(Value::Integer(number.clone())),
            Kind::Inf => all.push(Value::Inf),
            Kind::Sup => all.push(Value::Sup),
            Kind::Text(text) => all.push(Value::Text(text.clone())),
            Kind::Name(name, _) => {
                all.push(constants.get(name).cloned().unwrap_or_else(|| Value::function(name.clone(), Vec::new())));
            }
            Kind::Function(name, _) => all.push(Value::function(name.clone(), operands)),
            Kind::Minus(_) => all.push(operands.pop()?.minus()),
            Kind::Abs(_) => all.push(Value::Integer(integer(0)?.abs())),
            Kind::Binary(Operator::Divide | Operator::Remainder, ..) if integer(1)?.is_zero() => {}
            Kind::Binary(operator, ..) => all.push(Value::Integer(operator.apply(integer(0)?, integer(1)?)?)),
            Kind::Power(..) => {
                let power = i64::try_from(integer(0)?).ok()?.checked_pow(u32::try_from(integer(1)?).ok()?)?;
                all.push(Value::integer(power));
            }
            Kind::Interval(..) => {
                let (low, high) = (i64::try_from(integer(0)?).ok()?, i64::try_from(integer(1)?).ok()?);
                if BigInt::from(high) - low + all.len() > BigInt::from(MOST_FACTS) {
                    return None;
                }
                all.extend((low..=high).map(Value::integer));
            }
            _ => return None,
        }
    }
    Some(all)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        let facts = read_facts(text)?;
        Some(facts.tables.keys().flat_map(|own| facts.atoms_of(own)).map(|atom| atom.to_string()).sorted().join(" "))
    }

    #[test]
    fn facts_are_listed_as_clingo_grounds_them() {
        for (text, atoms) in [
            ("p(1,-2). % q.\n-r(\"a.b\",f(x),(1,2)). s.", "-r(\"a.b\",f(x),(1,2)) p(1,-2) s"),
            ("p(n). #const n = 1+1. [default]\np(0..n-1). n.", "n p(0) p(1) p(2)"),
            ("e(1,2;2,(3;4)). p((1)). p(2**3, |-1|, 7/2). p(1/0).", "e(1,2) e(2,3) e(2,4) p(1) p(8,1,3)"),
        ] {
            assert_eq!(read(text).as_deref(), Some(atoms), "{text}");
        }
    }

    #[test]
    fn other_statements_make_it_no_instance() {
        for text in
            ["p :- q.", "{p}.", "p; q.", "p(X).", "#show p/1.", "#show 1.", "p(1)", "p(1..m).", "p(1..9999999999)."]
        {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
