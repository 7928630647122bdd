//! Specification files as written, in either dialect.

use super::program::{Function, Rule};
use super::term::{Atom, Term};
use super::{Diagnostic, Span};
use crate::meaning::logic::{Name, Predicate, Quantifier, Relation, Sort};

#[derive(Clone, Debug, Default)]
pub struct SpecFile {
    pub statements: Vec<Statement>,
    pub warnings: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub content: Content,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Content {
    Input(Vec<Declaration>),
    /// Empty if it says that there are no outputs.
    Output(Vec<Declaration>),
    Sentence(Sentence),
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Predicate(Predicate, Span),
    Placeholder(Name, Sort, Span),
}

#[derive(Clone, Debug)]
pub struct Sentence {
    pub role: Role,
    /// The word that gives the role.
    pub role_span: Span,
    /// The direction and its parentheses. Its meaning depends on the dialect.
    pub way: Option<(Way, Span)>,
    pub name: Option<String>,
    pub formula: Formula,
    /// Commented out with the mark that the workbench uses to switch a lemma off.
    pub off: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Assumption,
    Axiom,
    Spec,
    Lemma,
    InductiveLemma,
    Definition,
    InductiveDefinition,
    /// Holds in every answer set, and promises no more.
    Property,
    /// A value for a private predicate.
    Witness,
}

impl Role {
    pub fn is_lemma(self) -> bool {
        matches!(self, Self::Lemma | Self::InductiveLemma)
    }

    pub fn is_definition(self) -> bool {
        matches!(self, Self::Definition | Self::InductiveDefinition)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Assumption => "assumption",
            Self::Axiom => "axiom",
            Self::Spec => "spec",
            Self::Lemma => "lemma",
            Self::InductiveLemma => "inductive-lemma",
            Self::Definition => "definition",
            Self::InductiveDefinition => "inductive-definition",
            Self::Property => "property",
            Self::Witness => "witness",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Forward,
    Backward,
    Both,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Truth(bool),
    Atom(Atom),
    Chain(Term, Vec<(Relation, Term)>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<Formula>, Box<Formula>),
    Iff(Box<Formula>, Box<Formula>),
    Quantified(Quantifier, Vec<Term>, Box<Formula>),
    /// `:- body`, read as clingo reads a constraint.
    Denial(Box<Rule>),
    /// An atom or a chain, after the aggregates that its terms refer to.
    With(Vec<Aggregate>, Box<Formula>),
}

/// `function{items : body}`
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: Function,
    /// Variables, except that the first may be any weight.
    pub items: Vec<Term>,
    pub body: Formula,
    pub span: Span,
}

impl Statement {
    pub fn sentence(&self) -> Option<&Sentence> {
        match &self.content {
            Content::Sentence(sentence) => Some(sentence),
            _ => None,
        }
    }
}

impl Formula {
    /// In the order in which they are written, except around `<-`.
    pub fn atoms(&self) -> Vec<&Atom> {
        match self {
            Self::Truth(_) | Self::Chain(..) => Vec::new(),
            Self::Atom(atom) => vec![atom],
            Self::With(aggregates, body) => {
                aggregates.iter().map(|own| &own.body).chain([&**body]).flat_map(Self::atoms).collect()
            }
            Self::Denial(rule) => rule.atoms(),
            Self::Not(body) | Self::Quantified(_, _, body) => body.atoms(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Self::Implies(left, right) | Self::Iff(left, right) => [left.atoms(), right.atoms()].concat(),
        }
    }
}
