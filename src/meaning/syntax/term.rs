//! Terms as written, in programs and in specifications alike.

use num_bigint::BigInt;

use super::{Diagnostic, Span};
use crate::meaning::logic::{Name, Operator, Predicate, Sort};

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Numeral(BigInt),
    Inf,
    Sup,
    Text(Name),
    /// A symbol, constant or placeholder, with its `$` sort if it has one.
    Name(Name, Option<Sort>),
    Variable(Name, Option<Sort>),
    Anonymous,
    /// A tuple if the name is empty.
    Function(Name, Vec<Term>),
    Minus(Box<Term>),
    Abs(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    Power(Box<Term>, Box<Term>),
    Interval(Box<Term>, Box<Term>),
    Pool(Vec<Term>),
    /// In a formula: the aggregate that starts at this place in the file.
    Aggregate(usize),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub predicate: Predicate,
    pub arguments: Vec<Term>,
    pub span: Span,
}

impl Term {
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Function(_, terms) | Kind::Pool(terms) => terms.iter().collect(),
            Kind::Minus(operand) | Kind::Abs(operand) => vec![operand],
            Kind::Binary(_, left, right) | Kind::Power(left, right) | Kind::Interval(left, right) => vec![left, right],
            _ => Vec::new(),
        }
    }

    /// Visits this term and every term inside it, outermost first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Self)) {
        visit(self);
        self.children().into_iter().for_each(|child| child.walk(visit));
    }

    /// The same, for changing them.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        match &mut self.kind {
            Kind::Function(_, terms) | Kind::Pool(terms) => terms.iter_mut().for_each(|term| term.walk_mut(visit)),
            Kind::Minus(operand) | Kind::Abs(operand) => operand.walk_mut(visit),
            Kind::Binary(_, left, right) | Kind::Power(left, right) | Kind::Interval(left, right) => {
                [left, right].into_iter().for_each(|side| side.walk_mut(visit));
            }
            _ => {}
        }
    }

    pub fn find(&self, test: impl Fn(&Kind) -> bool) -> Option<&Self> {
        let mut found = None;
        self.walk(&mut |term| found = found.or(test(&term.kind).then_some(term)));
        found
    }

    /// A variable, with no parentheses around it.
    pub fn is_bare_variable(&self) -> bool {
        matches!(self.kind, Kind::Variable(..)) && !self.span.text().starts_with('(')
    }

    pub fn has_pool(&self) -> bool {
        self.find(|kind| matches!(kind, Kind::Pool(_))).is_some()
    }

    pub fn anonymous(&self) -> Option<&Self> {
        self.find(|kind| matches!(kind, Kind::Anonymous))
    }

    /// Each occurrence of a named variable.
    pub fn variables(&self) -> Vec<(&Name, &Span)> {
        let mut found = Vec::new();
        self.walk(&mut |term| {
            if let Kind::Variable(name, _) = &term.kind {
                found.push((name, &term.span));
            }
        });
        found
    }

    /// Reads the term as an atom, or as a pool of them: `p(1;2,3)` is `p(1)` and `p(2,3)`.
    pub fn into_atoms(self, expected: &str) -> Result<Vec<Atom>, Diagnostic> {
        fn collect(term: Term, sign: &str, span: &Span, atoms: &mut Vec<Atom>) -> Option<()> {
            let (name, arguments) = match term.kind {
                Kind::Name(name, None) => (name, Vec::new()),
                Kind::Function(name, arguments) if !name.is_empty() => (name, arguments),
                Kind::Minus(operand) if sign.is_empty() => return collect(*operand, "-", span, atoms),
                Kind::Pool(terms) => return terms.into_iter().try_for_each(|term| collect(term, sign, span, atoms)),
                _ => return None,
            };
            atoms.push(Atom {
                predicate: Predicate::new(format!("{sign}{name}"), arguments.len()),
                arguments,
                span: span.clone(),
            });
            Some(())
        }
        let (span, mut atoms) = (self.span.clone(), Vec::new());
        let help = match self.kind {
            Kind::Variable(..) => {
                "a name that starts with a capital letter is a variable; predicates start with a small letter"
            }
            Kind::Binary(Operator::And | Operator::Or | Operator::Xor, ..) => "between formulas, write `and` or `or`",
            _ => "compare the term with another, as in `X + 1 < Y`",
        };
        match collect(self, "", &span, &mut atoms) {
            Some(()) => Ok(atoms),
            None => Err(Diagnostic::error(&span, format!("expected {expected}, found a term")).help(help)),
        }
    }
}
