//! Building a program's aggregates from the parse tree.

use itertools::Itertools;

use super::literals::{condition, literal, literals};
use super::terms;
use super::tree::{Node, Parsed, Rule};
use crate::meaning::logic::Relation;
use crate::meaning::syntax::program::{self, Aggregate, Core, Element, Function, Literal, Sign, Subject};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub enum Place {
    Head,
    Body,
}

pub fn aggregate(node: &Node<'_>, place: Place) -> Parsed<Aggregate> {
    let mut guards = Vec::new();
    for (rule, mirrored) in [(Rule::guard_before, true), (Rule::guard_after, false)] {
        if let Some(guard) = node.find(rule) {
            let relation = guard.find(Rule::relation).map_or(Relation::LessEqual, |symbol| terms::relation(&symbol));
            let bound = terms::term(&guard.get(Rule::term)?, 0)?;
            guards.push((if mirrored { relation.mirrored() } else { relation }, bound));
        }
    }
    let Some(fold) = node.find(Rule::fold) else {
        let elements = node.get(Rule::set)?.few(Rule::conditional)?;
        let elements = elements.iter().enumerate().map(|(number, element)| set_element(element, number));
        return Ok(Aggregate { function: Function::Count, elements: elements.try_collect()?, guards });
    };
    let read = match place {
        Place::Head => head_element,
        Place::Body => body_element,
    };
    let elements = fold.few(Rule::element)?.iter().map(read).try_collect()?;
    Ok(Aggregate { function: Function::named(fold.get(Rule::fold_name)?.text()), elements, guards })
}

fn body_element(node: &Node<'_>) -> Parsed<Element> {
    if let Some(second) = node.all(Rule::condition).nth(1) {
        return Err(Diagnostic::error(&second.span(), "an element in a body has one condition")
            .help("join its literals with commas"));
    }
    Ok(Element { subject: Subject::Tuple(terms::list(&node.get(Rule::list)?, 0)?), condition: condition(node)? })
}

/// `tuple : literal : condition`. Any literal but a plain atom is one more condition.
fn head_element(node: &Node<'_>) -> Parsed<Element> {
    let tuple = terms::list(&node.get(Rule::list)?, 0)?;
    let mut parts = node.all(Rule::condition).map(|part| literals(&part));
    let own = parts.next().transpose()?.unwrap_or_default().into_iter().exactly_one().map_err(|_| {
        Diagnostic::error(&node.span(), "an element in a head chooses one literal")
            .help("write it as in `W,I : take(I) : weight(I,W)`")
    })?;
    let mut condition = parts.next().transpose()?.unwrap_or_default();
    Ok(match own {
        Literal { sign: Sign::Positive, core: Core::Atoms(atoms), .. } => {
            Element { subject: Subject::Chosen(tuple, atoms), condition }
        }
        other => {
            condition.push(other);
            Element { subject: Subject::Tuple(tuple), condition }
        }
    })
}

fn set_element(node: &Node<'_>, number: usize) -> Parsed<Element> {
    let (own, condition) = (literal(&node.get(Rule::literal)?)?, condition(node)?);
    let Core::Atoms(atoms) = own.core else { return test_element(own, condition, number) };
    if own.sign != Sign::Positive && program::arguments(&atoms).into_iter().any(|term| term.anonymous().is_some()) {
        return Err(refusal(&own.span, "`_` under `not` in an element of `{ … }`"));
    }
    Ok(Element { subject: Subject::Literal(own.sign, atoms), condition })
}

/// A comparison or a truth constant counts once for each value of its variables, apart from every other element.
fn test_element(test: Literal, mut condition: Vec<Literal>, number: usize) -> Parsed<Element> {
    // clingo counts each alternative as an element, and gives an interval or `_` a variable.
    let has_hidden_variable =
        |term: &Term| term.find(|kind| matches!(kind, Kind::Interval(..) | Kind::Anonymous)).is_some();
    if test.terms().into_iter().any(has_hidden_variable)
        || condition.iter().chain([&test]).any(Literal::has_alternatives)
    {
        return Err(refusal(&test.span, "a comparison with a pool or an interval as an element of `{ … }`"));
    }
    let variables = test.terms().into_iter().flat_map(Term::variables).unique_by(|(name, _)| *name);
    let variables = variables.map(|(name, span)| Term { kind: Kind::Variable(name.clone(), None), span: span.clone() });
    let tuple =
        [Term { kind: Kind::Numeral(number.into()), span: test.span.clone() }].into_iter().chain(variables).collect();
    condition.push(test);
    Ok(Element { subject: Subject::Tuple(tuple), condition })
}

fn refusal(span: &Span, what: &str) -> Diagnostic {
    Diagnostic::unsupported(span, what, "write the aggregate with `#count` and a tuple")
}
