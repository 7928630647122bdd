//! Programs as written.

use std::collections::BTreeMap;

use super::scan::{self, Class, Language};
use super::term::{Atom, Term};
use super::{Diagnostic, Span};
use crate::meaning::logic::{Name, Predicate, Relation};

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub rules: Vec<Rule>,
    /// `#show p/n.`; no predicate for `#show.`
    pub shows: Vec<(Option<Predicate>, Span)>,
    pub constants: Vec<Constant>,
    pub defined: Vec<Predicate>,
    pub includes: Vec<(String, Span)>,
    /// `#minimize`, `#maximize` and weak constraints, which do not change the answer sets.
    pub optimizations: Vec<Span>,
    pub unmodelled: Vec<Unmodelled>,
    /// `#include <incmode>.`
    pub has_incmode: bool,
    /// Their elements, as rules for [`cost_tuple`]. A fault in one matters only where costs are compared.
    pub costs: Vec<Result<Rule, Diagnostic>>,
    pub warnings: Vec<Diagnostic>,
}

/// A statement that clingo accepts and the translation does not cover. It can only match itself.
#[derive(Clone, Debug)]
pub struct Unmodelled {
    /// The construct, in words.
    pub what: String,
    /// A way to do without it.
    pub help: Option<String>,
    pub span: Span,
    /// The `#program` statement that it stands under, unless that is `base`.
    pub part: Option<Span>,
}

impl Unmodelled {
    /// Gives the error back unless it only says that a construct is not supported.
    pub fn of(error: Diagnostic, statement: &Span, part: Option<&Span>) -> Result<Self, Diagnostic> {
        let Some(what) = error.unsupported_construct().map(str::to_owned) else { return Err(error) };
        Ok(Self { what, help: error.help, span: statement.clone(), part: part.cloned() })
    }

    /// The names in it, each with whether it may stand in the head.
    pub fn names(&self) -> BTreeMap<&str, bool> {
        let (text, mut all) = (self.span.text(), BTreeMap::new());
        let mut in_head = !text.starts_with(['&', ':']) && !text.starts_with("#theory");
        for token in scan::tokens(text, Language::Program) {
            in_head &= token.class == Class::Comment || &text[token.range.clone()] != ":-";
            if token.class == Class::Name {
                *all.entry(&text[token.range]).or_default() |= in_head;
            }
        }
        all
    }
}

/// `#program step(t).` or `#program check(t).`
#[derive(Clone, Debug)]
pub struct Part {
    /// The first step at which it is grounded.
    pub first: u8,
    pub parameter: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub value: Term,
    pub overrides: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub head: Head,
    pub body: Vec<BodyPart>,
    /// None in `base`.
    pub part: Option<Part>,
    /// It is `#external head : body.`
    pub is_external: bool,
    /// The value that such atoms have until they are set.
    pub start: Start,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    False,
    True,
    Free,
}

/// `literal : condition`
#[derive(Clone, Debug)]
pub struct Disjunct {
    pub literal: Literal,
    pub condition: Vec<Literal>,
}

impl Disjunct {
    /// The atoms that it can derive.
    pub fn atoms(&self) -> &[Atom] {
        if self.literal.sign == Sign::Positive { self.literal.atoms() } else { &[] }
    }

    pub fn terms(&self) -> Vec<&Term> {
        std::iter::once(&self.literal).chain(&self.condition).flat_map(Literal::terms).collect()
    }
}

#[derive(Clone, Debug)]
pub enum Head {
    /// More than one atom if the arguments are pooled.
    Basic(Vec<Atom>),
    /// Any aggregate, with its bounds as guards. The positive atoms of its elements are chosen.
    Choice(Aggregate),
    /// Also a lone literal that is no plain atom.
    Disjunction(Vec<Disjunct>),
    Constraint,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    Positive,
    Negative,
    DoubleNegative,
}

#[derive(Clone, Debug)]
pub struct Literal {
    pub sign: Sign,
    pub core: Core,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Core {
    Truth(bool),
    /// More than one atom if the arguments are pooled.
    Atoms(Vec<Atom>),
    Chain(Term, Vec<(Relation, Term)>),
}

#[derive(Clone, Debug)]
pub enum BodyPart {
    Literal(Literal),
    Conditional(Literal, Vec<Literal>),
    Aggregate(Sign, Aggregate),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

impl Function {
    /// By its word, with or without `#`.
    pub fn named(word: &str) -> Self {
        match word.trim_start_matches('#') {
            "sum" => Self::Sum,
            "sum+" => Self::SumPlus,
            "min" => Self::Min,
            "max" => Self::Max,
            _ => Self::Count,
        }
    }

    pub fn adds_weights(self) -> bool {
        matches!(self, Self::Sum | Self::SumPlus)
    }
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub function: Function,
    pub elements: Vec<Element>,
    /// Each reads `aggregate relation term`.
    pub guards: Vec<(Relation, Term)>,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub subject: Subject,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub enum Subject {
    Tuple(Vec<Term>),
    /// In `{ … }`: the literal counts if it holds.
    Literal(Sign, Vec<Atom>),
    /// In a head: the tuple counts if the atom is chosen.
    Chosen(Vec<Term>, Vec<Atom>),
}

/// Holds of the weight, the priority and the other terms of each tuple that has a cost.
pub fn cost_tuple() -> Predicate {
    Predicate::new("#cost", 3)
}

/// `#show t : body.` is read as a rule for this predicate of `t`. No program can write its name.
pub fn shown_term() -> Predicate {
    Predicate::new("#show", 1)
}

/// `#edge (u, v) : body.` is read as a rule for this one.
pub fn graph_edge() -> Predicate {
    Predicate::new("#edge", 2)
}

impl Program {
    /// The terms of its `#show t : body.` statements.
    pub fn shown_terms(&self) -> impl Iterator<Item = &Term> {
        let heads = self.rules.iter().flat_map(Rule::heads);
        heads.filter(|(atom, _)| atom.predicate == shown_term()).map(|(atom, _)| &atom.arguments[0])
    }

    /// Whether clingo prints the atoms of the predicate.
    pub fn shows(&self, predicate: &Predicate) -> bool {
        self.shows.is_empty() || self.shows.iter().any(|(shown, _)| shown.as_ref() == Some(predicate))
    }

    pub fn append(&mut self, other: Self) {
        self.rules.extend(other.rules);
        self.shows.extend(other.shows);
        self.constants.extend(other.constants);
        self.defined.extend(other.defined);
        self.includes.extend(other.includes);
        self.optimizations.extend(other.optimizations);
        self.unmodelled.extend(other.unmodelled);
        self.has_incmode |= other.has_incmode;
        self.costs.extend(other.costs);
        self.warnings.extend(other.warnings);
    }
}

pub fn arguments(atoms: &[Atom]) -> Vec<&Term> {
    atoms.iter().flat_map(|atom| &atom.arguments).collect()
}

impl Literal {
    pub fn atoms(&self) -> &[Atom] {
        match &self.core {
            Core::Atoms(atoms) => atoms,
            _ => &[],
        }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match &self.core {
            Core::Chain(first, links) => std::iter::once(first).chain(links.iter().map(|(_, term)| term)).collect(),
            _ => arguments(self.atoms()),
        }
    }

    /// Whether clingo makes several literals of it, each in a copy of what holds it.
    pub fn has_alternatives(&self) -> bool {
        let is_negated_chain =
            matches!(&self.core, Core::Chain(_, links) if self.sign == Sign::Negative && links.len() > 1);
        is_negated_chain || self.atoms().len() > 1 || self.terms().into_iter().any(Term::has_pool)
    }
}

impl Element {
    pub fn atoms(&self) -> &[Atom] {
        match &self.subject {
            Subject::Literal(_, atoms) | Subject::Chosen(_, atoms) => atoms,
            Subject::Tuple(_) => &[],
        }
    }

    fn is_negated(&self) -> bool {
        matches!(self.subject, Subject::Literal(Sign::Negative | Sign::DoubleNegative, _))
    }

    /// The atoms that it chooses, if it stands in a head.
    pub fn chosen(&self) -> &[Atom] {
        if self.is_negated() { &[] } else { self.atoms() }
    }

    pub fn terms(&self) -> Vec<&Term> {
        let mut terms = match &self.subject {
            Subject::Tuple(terms) => terms.iter().collect(),
            Subject::Literal(_, atoms) => arguments(atoms),
            Subject::Chosen(terms, atoms) => terms.iter().chain(arguments(atoms)).collect(),
        };
        terms.extend(self.condition.iter().flat_map(Literal::terms));
        terms
    }
}

impl Aggregate {
    pub fn terms(&self) -> Vec<&Term> {
        self.guards.iter().map(|(_, term)| term).chain(self.elements.iter().flat_map(Element::terms)).collect()
    }
}

/// An atom that a rule's outcome depends on.
#[derive(Clone, Copy)]
pub struct Use<'a> {
    pub atom: &'a Atom,
    /// No `not` stands over it.
    pub positive: bool,
    /// It stands inside an aggregate or a conditional literal.
    pub nested: bool,
}

pub fn uses_of(literals: &[Literal], unnegated: bool, nested: bool) -> impl Iterator<Item = Use<'_>> {
    literals.iter().flat_map(move |literal| {
        let positive = unnegated && literal.sign == Sign::Positive;
        literal.atoms().iter().map(move |atom| Use { atom, positive, nested })
    })
}

impl BodyPart {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Literal(literal) => literal.terms(),
            Self::Conditional(literal, condition) => {
                std::iter::once(literal).chain(condition).flat_map(Literal::terms).collect()
            }
            Self::Aggregate(_, aggregate) => aggregate.terms(),
        }
    }

    pub fn uses(&self) -> Vec<Use<'_>> {
        match self {
            Self::Literal(literal) => uses_of(std::slice::from_ref(literal), true, false).collect(),
            Self::Conditional(literal, condition) => {
                uses_of(std::slice::from_ref(literal), true, true).chain(uses_of(condition, true, true)).collect()
            }
            Self::Aggregate(sign, aggregate) => {
                let unnegated = *sign == Sign::Positive;
                let mut uses = Vec::new();
                for element in &aggregate.elements {
                    let positive = unnegated && matches!(element.subject, Subject::Literal(Sign::Positive, _));
                    uses.extend(element.atoms().iter().map(|atom| Use { atom, positive, nested: true }));
                    uses.extend(uses_of(&element.condition, unnegated, true));
                }
                uses
            }
        }
    }
}

impl Literal {
    fn terms_mut(&mut self) -> Vec<&mut Term> {
        match &mut self.core {
            Core::Truth(_) => Vec::new(),
            Core::Atoms(atoms) => atoms.iter_mut().flat_map(|atom| &mut atom.arguments).collect(),
            Core::Chain(first, links) => std::iter::once(first).chain(links.iter_mut().map(|(_, term)| term)).collect(),
        }
    }
}

impl Aggregate {
    fn terms_mut(&mut self) -> Vec<&mut Term> {
        let mut terms: Vec<_> = self.guards.iter_mut().map(|(_, term)| term).collect();
        for Element { subject, condition } in &mut self.elements {
            match subject {
                Subject::Tuple(tuple) => terms.extend(tuple),
                Subject::Chosen(tuple, atoms) => {
                    terms.extend(tuple.iter_mut().chain(atoms.iter_mut().flat_map(|atom| &mut atom.arguments)))
                }
                Subject::Literal(_, atoms) => terms.extend(atoms.iter_mut().flat_map(|atom| &mut atom.arguments)),
            }
            terms.extend(condition.iter_mut().flat_map(Literal::terms_mut));
        }
        terms
    }
}

impl Rule {
    pub fn new(head: Head, body: Vec<BodyPart>, span: Span) -> Self {
        Self { head, body, part: None, is_external: false, start: Start::False, span }
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        fn conditional<'a>(literal: &'a mut Literal, condition: &'a mut [Literal]) -> Vec<&'a mut Term> {
            std::iter::once(literal).chain(condition).flat_map(Literal::terms_mut).collect()
        }
        let mut terms = match &mut self.head {
            Head::Basic(atoms) => atoms.iter_mut().flat_map(|atom| &mut atom.arguments).collect(),
            Head::Choice(choice) => choice.terms_mut(),
            Head::Disjunction(all) => {
                all.iter_mut().flat_map(|own| conditional(&mut own.literal, &mut own.condition)).collect()
            }
            Head::Constraint => Vec::new(),
        };
        terms.extend(self.body.iter_mut().flat_map(|part| match part {
            BodyPart::Literal(literal) => literal.terms_mut(),
            BodyPart::Conditional(literal, condition) => conditional(literal, condition),
            BodyPart::Aggregate(_, aggregate) => aggregate.terms_mut(),
        }));
        terms
    }

    /// Each atom that the rule can derive, with the condition of its element in a choice.
    pub fn heads(&self) -> Vec<(&Atom, &[Literal])> {
        match &self.head {
            Head::Basic(atoms) => atoms.iter().map(|atom| (atom, &[][..])).collect(),
            Head::Disjunction(disjuncts) => {
                disjuncts.iter().flat_map(|own| own.atoms().iter().map(|atom| (atom, &own.condition[..]))).collect()
            }
            Head::Choice(choice) => {
                let elements = choice.elements.iter();
                elements
                    .flat_map(|element| element.chosen().iter().map(|atom| (atom, &element.condition[..])))
                    .collect()
            }
            Head::Constraint => Vec::new(),
        }
    }

    /// The atoms of the body and of the head's conditions.
    pub fn uses(&self) -> Vec<Use<'_>> {
        let mut uses: Vec<_> = self.body.iter().flat_map(BodyPart::uses).collect();
        if let Head::Disjunction(disjuncts) = &self.head {
            for Disjunct { literal, condition } in disjuncts {
                uses.extend(uses_of(condition, true, true));
                uses.extend(uses_of(std::slice::from_ref(literal), true, true).filter(|used| !used.positive));
            }
        }
        if let Head::Choice(choice) = &self.head {
            uses.extend(choice.elements.iter().flat_map(|element| uses_of(&element.condition, true, false)));
            let negated = choice.elements.iter().filter(|element| element.is_negated()).flat_map(Element::atoms);
            uses.extend(negated.map(|atom| Use { atom, positive: false, nested: true }));
        }
        uses
    }

    pub fn atoms(&self) -> Vec<&Atom> {
        self.heads().into_iter().map(|(atom, _)| atom).chain(self.uses().into_iter().map(|used| used.atom)).collect()
    }

    pub fn terms(&self) -> Vec<&Term> {
        let mut terms = match &self.head {
            Head::Basic(atoms) => arguments(atoms),
            Head::Disjunction(disjuncts) => disjuncts.iter().flat_map(Disjunct::terms).collect(),
            Head::Choice(choice) => choice.terms(),
            Head::Constraint => Vec::new(),
        };
        terms.extend(self.body.iter().flat_map(BodyPart::terms));
        terms
    }
}
