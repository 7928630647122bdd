//! Rules taken apart, so that each literal can be evaluated by itself and quoted as it was written.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Sort, Variable};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{BodyPart, Head, Literal, Rule, Sign, shown_term};
use crate::meaning::syntax::program::{Core, arguments};
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::term::{Atom, Kind, Term};
use crate::meaning::translate::{Derivation, Names, translate};

/// The ground atoms that an atom of a rule stands for, once the rule's variables have values.
pub struct Pattern {
    pub predicate: Predicate,
    pub arguments: Vec<Variable>,
    /// Gives the arguments their values.
    pub formula: Formula,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Atom,
    NegatedAtom,
    Comparison,
    /// An aggregate or a conditional literal.
    Nested,
    /// The bounds of a choice. It holds where they are broken.
    Bounds,
}

/// A part of a body.
pub struct Part {
    pub form: Form,
    pub span: Span,
    pub formula: Formula,
    pub patterns: Vec<Pattern>,
}

/// One way to derive an atom, or one constraint.
pub struct Clause {
    pub span: Span,
    pub head: Option<Pattern>,
    /// A true body allows the head, and does not force it.
    pub is_guess: bool,
    pub variables: Vec<Variable>,
    pub parts: Vec<Part>,
}

impl Clause {
    pub fn derives(&self, predicate: &Predicate) -> bool {
        self.head.as_ref().is_some_and(|head| head.predicate == *predicate)
    }

    pub fn reads(&self) -> BTreeSet<&Predicate> {
        self.parts.iter().flat_map(|part| part.formula.predicates()).collect()
    }
}

/// The atom that a `#show` statement prints, if its term is one.
pub fn printed(atom: &Atom) -> Option<Atom> {
    let term = atom.arguments.first().filter(|_| atom.predicate == shown_term())?;
    term.clone().into_atoms("").ok()?.into_iter().exactly_one().ok()
}

fn variables_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<Variable> {
    let names = terms.into_iter().flat_map(Term::variables).map(|(name, _)| name).unique();
    names.map(|name| Variable::new(name.clone(), Sort::General)).collect()
}

/// The places of a rule's head, and of each part of its body. Aggregates have no spans of their own.
fn layout(rule: &Rule) -> (Span, Vec<Span>) {
    let (text, mut pieces) = (rule.span.text(), vec![Vec::new()]);
    let (mut depth, mut has_condition) = (0_usize, false);
    for token in scan::tokens(text, Language::Program).filter(|token| token.class != Class::Comment) {
        let is_in_body = pieces.len() > 1;
        let separates = depth == 0
            && match &text[token.range.clone()] {
                ":-" | "." => true,
                ":" => !is_in_body && text.starts_with("#show"),
                ";" => is_in_body,
                "," => is_in_body && !has_condition,
                _ => false,
            };
        has_condition = !separates && (has_condition || (depth == 0 && &text[token.range.clone()] == ":"));
        depth = (depth + usize::from(token.class == Class::Open)).saturating_sub((token.class == Class::Close).into());
        match pieces.last_mut() {
            Some(piece) if !separates => piece.push(token.range),
            _ => pieces.push(Vec::new()),
        }
    }
    let mut spans = pieces.iter().map(|piece| {
        let (first, last) = piece.first().zip(piece.last())?;
        Some(rule.span.source.span(rule.span.start + first.start..rule.span.start + last.end))
    });
    let head = spans.next().flatten().unwrap_or_else(|| rule.span.clone());
    let body = spans.flatten().collect_vec();
    (head, if body.len() == rule.body.len() { body } else { vec![rule.span.clone(); rule.body.len()] })
}

/// Translates pieces of one rule, with its variables left free.
struct Splitter<'a> {
    names: &'a Names,
    span: &'a Span,
    variables: Vec<Variable>,
}

impl Splitter<'_> {
    fn marker(&self) -> Atom {
        let term =
            |variable: &Variable| Term { kind: Kind::Variable(variable.name.clone(), None), span: self.span.clone() };
        let arguments = self.variables.iter().map(term).collect_vec();
        Atom { predicate: Predicate::new("#global", arguments.len()), arguments, span: self.span.clone() }
    }

    /// An atom with all the variables keeps them global in the piece, and is then taken out again.
    fn derivation(&self, head: Atom, body: impl IntoIterator<Item = BodyPart>) -> Option<Derivation> {
        let marker = self.marker();
        let core = Core::Atoms(vec![marker.clone()]);
        let keeper = BodyPart::Literal(Literal { sign: Sign::Positive, core, span: self.span.clone() });
        let body = [keeper].into_iter().chain(body).collect();
        let rule = Rule::new(Head::Basic(vec![head]), body, self.span.clone());
        let mut derivation = translate(&[rule], self.names).ok()?.derivations.pop()?;

        let locals = derivation.variables.iter().filter(|own| !self.variables.contains(own)).cloned().collect();
        let unmarked = derivation.body.rewrite(&mut |part| match &part {
            Formula::Atom(predicate, _) if *predicate == marker.predicate => Formula::Truth(true),
            _ => part,
        });
        derivation.body = simplify(Formula::exists(locals, unmarked), Logic::Classical);
        Some(derivation)
    }

    fn pattern(&self, atom: &Atom, condition: &[Literal]) -> Option<Pattern> {
        let Derivation { predicate, arguments, body, .. } =
            self.derivation(atom.clone(), condition.iter().cloned().map(BodyPart::Literal))?;
        Some(Pattern { predicate, arguments, formula: body })
    }

    fn part(&self, part: &BodyPart, span: Span) -> Option<Part> {
        let within = |atoms: &[Atom], condition: &[Literal]| {
            let positive = condition.iter().filter(|literal| literal.sign == Sign::Positive).flat_map(Literal::atoms);
            let counted = if atoms.is_empty() { positive.collect_vec() } else { atoms.iter().collect() };
            counted.into_iter().filter_map(|atom| self.pattern(atom, condition)).collect_vec()
        };
        let (form, patterns) = match part {
            BodyPart::Literal(literal) if literal.atoms().is_empty() => (Form::Comparison, Vec::new()),
            BodyPart::Literal(literal) => {
                let form = if literal.sign == Sign::Negative { Form::NegatedAtom } else { Form::Atom };
                (form, within(literal.atoms(), &[]))
            }
            BodyPart::Conditional(literal, condition) => (Form::Nested, within(literal.atoms(), condition)),
            BodyPart::Aggregate(_, aggregate) => {
                let elements = aggregate.elements.iter();
                (Form::Nested, elements.flat_map(|element| within(element.atoms(), &element.condition)).collect())
            }
        };
        let head = Atom { predicate: Predicate::new("#part", 0), arguments: Vec::new(), span: span.clone() };
        Some(Part { form, span, formula: self.derivation(head, [part.clone()])?.body, patterns })
    }
}

/// `is_printed` says which `#show` statements count as rules for the atom that they print.
pub fn clauses(rule: &Rule, names: &Names, is_printed: impl Fn(&Predicate) -> bool) -> Option<Vec<Clause>> {
    let choice = if let Head::Choice(choice) = &rule.head { Some(choice) } else { None };
    let outer = rule.body.iter().flat_map(|part| match part {
        BodyPart::Literal(literal) => literal.terms(),
        BodyPart::Aggregate(_, aggregate) => aggregate.guards.iter().map(|(_, term)| term).collect(),
        BodyPart::Conditional(..) => Vec::new(),
    });
    let global = Splitter { names, span: &rule.span, variables: variables_of(outer) };
    let (head_span, spans) = layout(rule);
    let body = || -> Option<Vec<Part>> {
        rule.body.iter().zip(&spans).map(|(part, span)| global.part(part, span.clone())).collect()
    };
    let constraint = |parts| Clause {
        span: rule.span.clone(),
        head: None,
        is_guess: false,
        variables: global.variables.clone(),
        parts,
    };

    let mut clauses = Vec::new();
    for (atom, condition) in rule.heads() {
        let atom = printed(atom).filter(|atom| is_printed(&atom.predicate)).unwrap_or_else(|| atom.clone());
        let own = arguments(std::slice::from_ref(&atom)).into_iter().chain(condition.iter().flat_map(Literal::terms));
        let variables = global.variables.iter().cloned().chain(variables_of(own)).unique().collect();
        let element = Splitter { variables, ..global };
        let mut parts = body()?;
        for literal in condition {
            parts.push(element.part(&BodyPart::Literal(literal.clone()), literal.span.clone())?);
        }
        let (head, is_guess) = (element.pattern(&atom, &[])?, !matches!(rule.head, Head::Basic(_)));
        let span = rule.span.clone();
        clauses.push(Clause { span, head: Some(head), is_guess, variables: element.variables, parts });
    }
    if let Some(choice) = choice.filter(|choice| !choice.guards.is_empty()) {
        let bounds = global.part(&BodyPart::Aggregate(Sign::Negative, choice.clone()), head_span)?;
        clauses.push(constraint(body()?.into_iter().chain([Part { form: Form::Bounds, ..bounds }]).collect()));
    }
    if matches!(rule.head, Head::Constraint) {
        clauses.push(constraint(body()?));
    }
    Some(clauses)
}
