//! Formulas as text, broken and indented by structure. The ASCII and Unicode forms parse back.

mod names;
mod spelling;

use itertools::Itertools;
use pretty::RcDoc;

use self::names::Names;
pub use self::spelling::Notation;
use self::spelling::Spelling;
use super::{Dialect, Formula, Operator, Quantifier, Relation, Sort, Term, Total, Tuples, Variable};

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

fn bracket(open: impl Into<String>, inner: Doc, close: &'static str) -> Doc {
    Doc::text(open.into()).append(inner.nest(2)).append(close).group()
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
        if let Some((values, rest)) = with_aggregate_terms(formula) {
            return self.with_terms(&values, rest, context);
        }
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
            Formula::Aggregate(total, tuples, relation, bound) => {
                let comparison = format!(" {} {}", self.spelling.relation(*relation), self.term(bound, 0));
                (Level::Comparison, self.aggregate(*total, tuples).append(comparison))
            }
        };
        if level < context { bracket("(", doc, ")") } else { doc }
    }

    fn arrow(&mut self, left: &Formula, arrow: &'static str, right: &Formula) -> Doc {
        infix(vec![self.formula(left, Level::Or), self.formula(right, Level::Or)], arrow, false)
    }

    fn bind(&mut self, variables: &[Variable]) -> Vec<String> {
        variables.iter().map(|variable| self.printer.notation.variable(&self.names.bind(variable))).collect()
    }

    /// `word{items : body}`
    fn set(&mut self, word: &str, items: &str, body: &Formula) -> Doc {
        let [open, close] = self.spelling.braces;
        let inner = Doc::text(format!("{items} : ")).append(self.formula(body, Level::Arrow));
        bracket(format!("{word}{open}"), inner, close)
    }

    fn quantified(&mut self, quantifier: Quantifier, variables: &[Variable], body: &Formula) -> (Level, Doc) {
        let names = self.bind(variables).join(self.spelling.between_variables);
        let result = match quantifier {
            Quantifier::Count(relation, bound) => {
                let comparison = format!(" {} {bound}", self.spelling.relation(relation));
                (Level::Comparison, self.set(self.spelling.count, &names, body).append(comparison))
            }
            Quantifier::Finite => (Level::Prefix, self.set(&self.printer.notation.name("finite"), &names, body)),
            Quantifier::Forall | Quantifier::Exists => {
                let word = if quantifier == Quantifier::Forall { self.spelling.forall } else { self.spelling.exists };
                let start = Doc::text(format!("{word}{names}{}", self.spelling.after_variables));
                (Level::Prefix, start.append(self.formula(body, Level::Prefix)))
            }
        };
        self.names.release(variables.len());
        result
    }

    /// A weight that is not just the first variable stands before the variables.
    fn aggregate(&mut self, total: Total, tuples: &Tuples) -> Doc {
        let mut items = self.bind(&tuples.variables);
        let word = match total {
            Total::SumPlus if tuples.is_counted() => self.spelling.count.to_owned(),
            _ => {
                match tuples.weight.as_variable() {
                    Some(own) if tuples.variables.first() == Some(own) => {}
                    // Alone, it would be read as a variable of the tuples.
                    Some(_) => items.insert(0, format!("({})", self.term(&tuples.weight, 0))),
                    None => items.insert(0, self.term(&tuples.weight, 0)),
                }
                self.printer.notation.name("sum") + if total == Total::SumPlus { "+" } else { "" }
            }
        };
        let doc = self.set(&word, &items.join(", "), &tuples.body);
        self.names.release(tuples.variables.len());
        doc
    }

    /// Each aggregate stands in the place of its variable.
    fn with_terms(&mut self, values: &[Valued<'_>], rest: &Formula, context: Level) -> Doc {
        let text = |value: &Valued<'_>| self.aggregate(value.total, value.tuples).pretty(usize::MAX / 4).to_string();
        let texts = values.iter().map(text).collect_vec();
        values.iter().zip(texts).for_each(|(value, text)| self.names.bind_to(value.variable, text));
        let doc = self.formula(rest, context);
        self.names.release(values.len());
        doc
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
            Term::Named(name, _, arguments) => (3, notation.name(name) + &self.arguments(arguments)),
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

/// `aggregate = variable`
struct Valued<'a> {
    total: Total,
    tuples: &'a Tuples,
    variable: &'a Variable,
}

/// Reads `∃V (aggregate = V ∧ F)` as the atom or comparison `F` with the aggregate for `V`, where that
/// is what `F` would be read back as.
fn with_aggregate_terms(formula: &Formula) -> Option<(Vec<Valued<'_>>, &Formula)> {
    let Formula::Quantified(Quantifier::Exists, variables, body) = formula else { return None };
    let (rest, equations) = body.conjuncts().split_last()?;
    let is_plain = matches!(rest, Formula::Atom(..) | Formula::Compare(..) | Formula::Aggregate(..));
    if !is_plain || equations.len() != variables.len() {
        return None;
    }
    let mut values = Vec::new();
    for (variable, equation) in variables.iter().zip(equations) {
        let Formula::Aggregate(total, tuples, Relation::Equal, value) = equation else { return None };
        let mut occurrences = 0;
        body.walk_terms(&mut |term| occurrences += usize::from(term.as_variable() == Some(variable)));
        let own_terms = || rest.terms().skip(usize::from(matches!(rest, Formula::Aggregate(..))));
        let is_bare = own_terms().any(|term| term.as_variable() == Some(variable));
        let keeps_sort = variable.sort != Sort::Integer || *total == Total::Sum || !is_bare;
        let is_term = value.as_variable() == Some(variable) && own_terms().any(|term| term.mentions(variable));
        if !(variable.name.is_empty() && is_term && occurrences == 2 && keeps_sort) {
            return None;
        }
        values.push(Valued { total: *total, tuples, variable });
    }
    Some((values, rest))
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
