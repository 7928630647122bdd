//! Formulas as text, broken and indented by structure. The ASCII and Unicode forms parse back.

mod names;
mod spelling;

use itertools::Itertools;
use pretty::RcDoc;

use self::names::Names;
pub use self::spelling::Notation;
use self::spelling::Spelling;
use super::{Dialect, Formula, Operator, Quantifier, Relation, Term, Variable};

type Doc = RcDoc<'static>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Printer {
    pub dialect: Dialect,
    pub notation: Notation,
}

impl Printer {
    pub fn ascii(dialect: Dialect) -> Self {
        Self { dialect, notation: Notation::Ascii }
    }

    pub fn line(self, formula: &Formula) -> String {
        self.lines(formula, usize::MAX / 4).concat()
    }

    pub fn lines(self, formula: &Formula, width: usize) -> Vec<String> {
        let mut layout = Layout {
            spelling: self.notation.spelling(self.dialect),
            names: Names::new(formula, self.dialect),
            printer: self,
        };
        layout.formula(formula, Level::Arrow).pretty(width).to_string().lines().map(str::to_owned).collect()
    }

    /// The names under which the variables of the outermost quantifier are printed.
    pub fn names_of(self, formula: &Formula, variables: &[Variable]) -> Vec<String> {
        let mut names = Names::new(formula, self.dialect);
        variables.iter().map(|variable| names.bind(variable)).collect()
    }
}

/// How tightly a formula binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Arrow,
    Or,
    And,
    Comparison,
    Prefix,
}

struct Layout {
    printer: Printer,
    spelling: Spelling,
    names: Names,
}

fn bracket(open: &'static str, inner: Doc, close: &'static str) -> Doc {
    Doc::text(open).append(inner.nest(2)).append(close).group()
}

/// Joins in halves, so that a long list does not make a deep document.
fn concat(mut docs: Vec<Doc>) -> Doc {
    if docs.len() <= 1 {
        return docs.pop().unwrap_or_else(Doc::nil);
    }
    let second = docs.split_off(docs.len() / 2);
    concat(docs).append(concat(second))
}

impl Layout {
    fn formula(&mut self, formula: &Formula, context: Level) -> Doc {
        let (level, doc) = match formula {
            Formula::Truth(value) => (Level::Prefix, Doc::text(self.spelling.truth[usize::from(*value)])),
            Formula::Atom(predicate, arguments) => {
                let name = self.printer.notation.predicate(predicate);
                // `forall X -p(X)` would read as a subtraction.
                let level = if predicate.name.starts_with('-') { Level::Comparison } else { Level::Prefix };
                (level, Doc::text(name + &self.arguments(arguments)))
            }
            Formula::Compare(..) => (Level::Comparison, self.conjuncts(std::slice::from_ref(formula)).remove(0)),
            Formula::Not(body) => {
                (Level::Prefix, Doc::text(self.spelling.not).append(self.formula(body, Level::Prefix)))
            }
            Formula::And(parts) => {
                let parts = self.conjuncts(parts);
                (Level::And, infix(parts, self.spelling.and, true))
            }
            Formula::Or(parts) => {
                let parts = parts.iter().map(|part| self.formula(part, Level::And)).collect();
                (Level::Or, infix(parts, self.spelling.or, false))
            }
            Formula::Implies(left, right) => (Level::Arrow, self.arrow(left, self.spelling.implies, right)),
            Formula::Iff(left, right) => (Level::Arrow, self.arrow(left, self.spelling.iff, right)),
            Formula::Quantified(quantifier, variables, body) => self.quantified(*quantifier, variables, body),
        };
        if level < context { bracket("(", doc, ")") } else { doc }
    }

    fn arrow(&mut self, left: &Formula, arrow: &'static str, right: &Formula) -> Doc {
        infix(vec![self.formula(left, Level::Or), self.formula(right, Level::Or)], arrow, false)
    }

    fn quantified(&mut self, quantifier: Quantifier, variables: &[Variable], body: &Formula) -> (Level, Doc) {
        let names =
            variables.iter().map(|variable| self.printer.notation.variable(&self.names.bind(variable))).collect_vec();
        let names = names.join(self.spelling.between_variables);
        let result = match quantifier {
            Quantifier::Count(relation, bound) => {
                let [open, close] = self.spelling.count;
                let inner = Doc::text(format!("{names} : ")).append(self.formula(body, Level::Arrow));
                (
                    Level::Comparison,
                    bracket(open, inner, close).append(format!(" {} {bound}", self.spelling.relation(relation))),
                )
            }
            _ => {
                let word = if quantifier == Quantifier::Forall { self.spelling.forall } else { self.spelling.exists };
                (
                    Level::Prefix,
                    Doc::text(format!("{word}{names}{}", self.spelling.after_variables))
                        .append(self.formula(body, Level::Prefix)),
                )
            }
        };
        self.names.release(variables.len());
        result
    }

    /// `a ≤ N` followed by `N ≤ b` is one chain.
    fn conjuncts(&mut self, parts: &[Formula]) -> Vec<Doc> {
        let mut docs: Vec<Doc> = Vec::new();
        let mut chain_end = None;
        for part in parts {
            let Formula::Compare(relation, left, right) = part else {
                chain_end = None;
                docs.push(self.formula(part, Level::Comparison));
                continue;
            };
            let ascends = matches!(relation, Relation::Less | Relation::LessEqual);
            let link = format!(" {} {}", self.spelling.relation(*relation), self.term(right, 0));
            let start = if ascends && chain_end == Some(left) { docs.pop() } else { None };
            docs.push(start.unwrap_or_else(|| Doc::text(self.term(left, 0))).append(link));
            chain_end = ascends.then_some(right);
        }
        docs
    }

    fn arguments(&self, arguments: &[Term]) -> String {
        if arguments.is_empty() { String::new() } else { format!("({})", self.list(arguments)) }
    }

    fn list(&self, terms: &[Term]) -> String {
        terms.iter().map(|term| self.term(term, 0)).join(", ")
    }

    /// `context` is 1 for an operand of `+`, 2 of `×`, and 3 of a sign.
    fn term(&self, term: &Term, context: u8) -> String {
        let notation = self.printer.notation;
        let (level, text) = match term {
            Term::Numeral(value) => (if value < &0.into() { 2 } else { 3 }, value.to_string()),
            Term::Inf | Term::Sup | Term::Text(_) => (3, notation.literal(term)),
            Term::Function(name, arguments) if name.is_empty() => {
                (3, format!("({}{})", self.list(arguments), if arguments.len() == 1 { "," } else { "" }))
            }
            Term::Function(name, arguments) => (3, notation.name(name) + &self.arguments(arguments)),
            Term::Placeholder(name, _) => (3, notation.name(name)),
            Term::Variable(variable) => (3, notation.variable(self.names.get(variable))),
            Term::Minus(operand) => (2, format!("-{}", self.term(operand, 3))),
            Term::Abs(operand) => (3, format!("|{}|", self.term(operand, 0))),
            // Few people know how tightly these bind.
            Term::Binary(operator @ (Operator::Power | Operator::And | Operator::Or | Operator::Xor), left, right) => {
                (0, format!("{} {} {}", self.term(left, 3), self.spelling.operator(*operator), self.term(right, 3)))
            }
            Term::Binary(operator, left, right) => {
                let level = if matches!(operator, Operator::Add | Operator::Subtract) { 1 } else { 2 };
                (
                    level,
                    format!(
                        "{} {} {}",
                        self.term(left, level),
                        self.spelling.operator(*operator),
                        self.term(right, level + 1)
                    ),
                )
            }
        };
        if level < context { format!("({text})") } else { text }
    }
}

/// A broken line starts with the connective. With `fill`, each line takes as many parts as fit.
fn infix(parts: Vec<Doc>, connective: &'static str, fill: bool) -> Doc {
    let mut parts = parts.into_iter();
    let first = parts.next();
    let rest = parts.map(|part| {
        let doc = Doc::line().append(connective).append(" ").append(part.nest(2));
        if fill { doc.group() } else { doc }
    });
    concat(first.into_iter().chain(rest).collect()).group()
}
