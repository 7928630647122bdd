//! Variables that clingo would call unsafe.

use std::collections::BTreeSet;

use crate::meaning::logic::{Name, Operator, Relation};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{self, Aggregate, BodyPart, Core, Head, Literal, Rule, Sign, Subject};
use crate::meaning::syntax::term::{Kind, Term};

type Safe<'a> = BTreeSet<&'a Name>;

/// The first occurrence of a variable to which nothing in the rule gives finitely many values.
pub fn unsafe_variable(rule: &Rule) -> Option<(&Name, &Span)> {
    let (mut outer, mut literals, mut aggregates) = (Vec::new(), Vec::new(), Vec::new());
    let mut inner: Vec<(Vec<&Term>, Vec<&Literal>, Vec<&Term>)> = Vec::new();
    match &rule.head {
        Head::Basic(atoms) => outer.extend(program::arguments(atoms)),
        Head::Disjunction(disjuncts) => {
            inner.extend(disjuncts.iter().map(|own| (own.terms(), own.condition.iter().collect(), Vec::new())));
        }
        Head::Choice(choice) => aggregates.push((choice, false)),
        Head::Constraint => {}
    }
    for part in &rule.body {
        match part {
            BodyPart::Literal(literal) => literals.push(literal),
            BodyPart::Conditional(literal, condition) => {
                inner.push((part.terms(), condition.iter().chain([literal]).collect(), Vec::new()))
            }
            BodyPart::Aggregate(_, aggregate) => aggregates.push((aggregate, true)),
        }
    }
    let mut safe = Safe::new();
    for (Aggregate { guards, elements, .. }, in_body) in aggregates {
        for (relation, term) in guards {
            outer.push(term);
            safe.extend(matched(term).into_iter().filter(|_| in_body && *relation == Relation::Equal));
        }
        for element in elements {
            let binds = in_body && matches!(element.subject, Subject::Literal(Sign::Positive, _));
            inner.push((
                element.terms(),
                element.condition.iter().collect(),
                if binds { program::arguments(element.atoms()) } else { Vec::new() },
            ));
        }
    }
    outer.extend(literals.iter().flat_map(|literal| literal.terms()));
    let safe = close(safe, &literals);
    first_outside(outer, &safe).or_else(|| {
        inner.into_iter().find_map(|(terms, condition, given)| {
            first_outside(
                terms,
                &close(safe.iter().copied().chain(given.into_iter().flat_map(matched)).collect(), &condition),
            )
        })
    })
}

fn first_outside<'a>(terms: Vec<&'a Term>, safe: &Safe<'_>) -> Option<(&'a Name, &'a Span)> {
    terms.into_iter().flat_map(Term::variables).find(|(name, _)| !safe.contains(name))
}

fn close<'a>(mut safe: Safe<'a>, literals: &[&'a Literal]) -> Safe<'a> {
    let (mut from_below, mut from_above) = (Safe::new(), Safe::new());
    loop {
        let before = safe.len() + from_below.len() + from_above.len();
        for literal in literals.iter().filter(|literal| literal.sign == Sign::Positive) {
            let Core::Chain(_, links) = &literal.core else {
                safe.extend(literal.terms().into_iter().flat_map(matched));
                continue;
            };
            for (sides, (relation, _)) in literal.terms().windows(2).zip(links) {
                for (known, relation, other) in
                    [(sides[0], *relation, sides[1]), (sides[1], relation.mirrored(), sides[0])]
                {
                    let within = |set: &Safe<'_>| first_outside(vec![known], set).is_none();
                    match relation {
                        Relation::Equal if within(&safe) => safe.extend(matched(other)),
                        Relation::Less | Relation::LessEqual if within(&from_below) => {
                            from_below.extend(matched(other))
                        }
                        Relation::Greater | Relation::GreaterEqual if within(&from_above) => {
                            from_above.extend(matched(other))
                        }
                        _ => {}
                    }
                }
            }
        }
        safe.extend(&from_below & &from_above);
        if safe.len() + from_below.len() + from_above.len() == before {
            return safe;
        }
    }
}

/// The variables that get their values when the term is matched against a value.
fn matched(term: &Term) -> Vec<&Name> {
    match &term.kind {
        Kind::Variable(name, _) => vec![name],
        Kind::Function(..) | Kind::Minus(_) | Kind::Pool(_) => term.children().into_iter().flat_map(matched).collect(),
        Kind::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, ..) if term.variables().len() == 1 => {
            term.children().into_iter().flat_map(matched).collect()
        }
        _ => Vec::new(),
    }
}
