//! The walk over formulas and terms that both formats share. A [`Syntax`] says how each piece is spelled.

use std::marker::PhantomData;

use itertools::Itertools;
use num_bigint::BigInt;

use super::problem::Problem;
use super::signature::{construction, placeholder_name, predicate_name, total_name};
use crate::meaning::logic::{Formula, Operator, Quantifier, Relation, Sort, Term, Variable};

#[derive(Clone, Copy)]
pub enum Connective {
    Not,
    And,
    Or,
    Implies,
    Iff,
}

#[derive(Clone, Copy)]
pub enum Binder {
    Forall,
    Exists,
}

/// A term, written in its own sort.
pub struct Operand {
    pub text: String,
    pub is_integer: bool,
}

/// A variable where it is bound.
pub struct Declaration {
    pub name: String,
    pub sort: &'static str,
}

pub trait Syntax {
    const INTEGER_SORT: &str;
    const VALUE_SORT: &str;
    /// Unary minus on integers.
    const NEGATIVE: &str;

    fn truth(value: bool) -> String;
    fn numeral(number: &BigInt) -> String;
    fn operator(operator: Operator) -> &'static str;
    /// Also of a constant, which has no arguments.
    fn apply(head: &str, arguments: impl IntoIterator<Item = String>) -> String;
    fn compare(relation: Relation, left: &Operand, right: &Operand) -> String;
    fn connect(connective: Connective, parts: impl IntoIterator<Item = String>) -> String;
    /// There is at least one variable.
    fn bind(binder: Binder, variables: &[Declaration], body: &str) -> String;

    /// Symbols are values, of which `symbol` is true.
    fn sort(sort: Sort) -> &'static str {
        if sort == Sort::Integer { Self::INTEGER_SORT } else { Self::VALUE_SORT }
    }

    /// The operand in the sort of all values.
    fn value(operand: &Operand) -> String {
        if operand.is_integer { Self::apply("num", [operand.text.clone()]) } else { operand.text.clone() }
    }
}

pub struct Writer<'a, S> {
    problem: &'a Problem,
    /// The bound variables, outermost first. Each is named after its place here.
    scope: Vec<&'a Variable>,
    syntax: PhantomData<S>,
}

impl<'a, S: Syntax> Writer<'a, S> {
    fn new(problem: &'a Problem) -> Self {
        Self { problem, scope: Vec::new(), syntax: PhantomData }
    }

    pub fn sentence(problem: &'a Problem, formula: &'a Formula) -> String {
        Self::new(problem).formula(formula)
    }

    /// What `claim` says of the term's text, for all values of the term's variables.
    pub fn for_every(problem: &'a Problem, term: &'a Term, claim: impl FnOnce(&str) -> String) -> String {
        Self::new(problem).within(Binder::Forall, term.variables(), |writer| claim(&writer.value(term)))
    }

    fn formula(&mut self, formula: &'a Formula) -> String {
        let connective = match formula {
            Formula::Truth(value) => return S::truth(*value),
            Formula::Atom(predicate, terms) => {
                let argument = |(term, sort)| if sort == Sort::Integer { self.term(term) } else { self.value(term) };
                let arguments = terms.iter().zip(self.problem.sorts_of(predicate)).map(argument);
                return S::apply(&predicate_name(predicate), arguments);
            }
            Formula::Compare(relation, left, right) => {
                return S::compare(*relation, &self.operand(left), &self.operand(right));
            }
            Formula::Quantified(quantifier, variables, body) => return self.quantified(*quantifier, variables, body),
            Formula::Aggregate(..) => unreachable!("aggregates are named before a problem is written"),
            Formula::Not(_) => Connective::Not,
            Formula::And(_) => Connective::And,
            Formula::Or(_) => Connective::Or,
            Formula::Implies(..) => Connective::Implies,
            Formula::Iff(..) => Connective::Iff,
        };
        S::connect(connective, formula.children().map(|child| self.formula(child)))
    }

    /// A variable for symbols ranges over all values, behind a guard.
    fn quantified(&mut self, quantifier: Quantifier, variables: &'a [Variable], body: &'a Formula) -> String {
        let (binder, joint) = match quantifier {
            Quantifier::Forall => (Binder::Forall, Connective::Implies),
            Quantifier::Exists => (Binder::Exists, Connective::And),
            Quantifier::Count(..) | Quantifier::Finite => {
                unreachable!("these are expanded or named before a problem is written")
            }
        };
        self.within(binder, variables, |writer| {
            let body = writer.formula(body);
            let symbols = variables.iter().filter(|variable| variable.sort == Sort::Symbol);
            let guards = symbols.map(|variable| S::apply("symbol", [writer.name(variable)]));
            guards.fold(body, |body, guard| S::connect(joint, [guard, body]))
        })
    }

    fn within(
        &mut self,
        binder: Binder,
        variables: impl IntoIterator<Item = &'a Variable>,
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let depth = self.scope.len();
        self.scope.extend(variables);
        let body = body(self);

        let declare =
            |(variable, level): (&Variable, _)| Declaration { name: name_at(level), sort: S::sort(variable.sort) };
        let declarations = self.scope.drain(depth..).zip(depth..).map(declare).collect_vec();
        if declarations.is_empty() { body } else { S::bind(binder, &declarations, &body) }
    }

    /// The formulas of a problem are closed, so `unbound` shows a fault of ours.
    fn name(&self, variable: &Variable) -> String {
        self.scope.iter().rposition(|bound| *bound == variable).map_or_else(|| "unbound".to_owned(), name_at)
    }

    fn operand(&self, term: &Term) -> Operand {
        Operand { text: self.term(term), is_integer: term.is_integer() }
    }

    fn value(&self, term: &Term) -> String {
        S::value(&self.operand(term))
    }

    /// Of the term's own sort.
    fn term(&self, term: &Term) -> String {
        match term {
            Term::Numeral(number) => S::numeral(number),
            Term::Variable(variable) => self.name(variable),
            Term::Placeholder(name, _) => placeholder_name(name),
            Term::Named(name, _, arguments) => {
                S::apply(&total_name(name), arguments.iter().map(|argument| self.value(argument)))
            }
            Term::Minus(operand) if operand.is_integer() => S::apply(S::NEGATIVE, [self.term(operand)]),
            Term::Minus(operand) => S::apply("minus", [self.term(operand)]),
            Term::Abs(operand) => S::apply("abs", [self.term(operand)]),
            Term::Binary(operator, left, right) => {
                S::apply(S::operator(*operator), [self.term(left), self.term(right)])
            }
            _ => construction(term)
                .map(|(name, arguments)| S::apply(&name, arguments.iter().map(|argument| self.value(argument))))
                .unwrap_or_default(),
        }
    }
}

fn name_at(level: usize) -> String {
    format!("X{level}")
}
