//! Building rules from the parse tree.

use super::aggregates::{Place, aggregate};
use super::literals::{condition, literal, sign};
use super::tree::{Node, Parsed, Rule, too_wide};
use crate::meaning::limits;
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{self, BodyPart, Core, Disjunct, Head, Literal, Sign};
use crate::meaning::syntax::term::{Kind, Term};

pub(super) fn refuse_sorts(term: &Term) -> Parsed<()> {
    match term.find(|kind| matches!(kind, Kind::Variable(_, Some(_)) | Kind::Name(_, Some(_)))) {
        Some(sorted) => {
            Err(Diagnostic::error(&sorted.span, "a program has no `$` sorts").help("they belong in specifications"))
        }
        None => Ok(()),
    }
}

pub(super) fn rule(node: &Node<'_>) -> Parsed<program::Rule> {
    let mut rule = program::Rule::new(Head::Constraint, Vec::new(), node.span());
    if let Some(head) = node.find(Rule::head) {
        set_head(&head, &mut rule)?;
    }
    with_body(node, rule)
}

pub(super) fn with_body(node: &Node<'_>, mut rule: program::Rule) -> Parsed<program::Rule> {
    if let Some(body) = node.find(Rule::body) {
        if body.children().count() > limits::WIDTH {
            return Err(too_wide(&body.span()));
        }
        rule.body.extend(body.children().map(|part| body_part(&part)).collect::<Parsed<Vec<_>>>()?);
    }
    rule.terms().into_iter().try_for_each(refuse_sorts)?;
    if let Some(anonymous) = rule.heads().into_iter().flat_map(|(atom, _)| &atom.arguments).find_map(Term::anonymous) {
        return Err(Diagnostic::error(&anonymous.span, "`_` cannot stand in a head")
            .help("use a variable that the body gives a value"));
    }
    Ok(rule)
}

fn set_head(node: &Node<'_>, rule: &mut program::Rule) -> Parsed<()> {
    let first = node.first()?;
    let disjunction = || {
        let disjunct = |part: &Node<'_>| {
            Ok(Disjunct { literal: literal(&part.get(Rule::literal)?)?, condition: condition(part)? })
        };
        node.few(Rule::conditional)?.iter().map(disjunct).collect::<Parsed<_>>().map(Head::Disjunction)
    };
    if node.children().count() > 1 || first.find(Rule::condition).is_some() {
        rule.head = disjunction()?;
        return Ok(());
    }
    if first.rule() == Rule::aggregate {
        rule.head = Head::Choice(aggregate(&first, Place::Head)?);
        return Ok(());
    }
    match body_part(&first)? {
        BodyPart::Literal(Literal { sign: Sign::Positive, core: Core::Atoms(atoms), .. }) => {
            rule.head = Head::Basic(atoms)
        }
        BodyPart::Literal(Literal { sign: Sign::Positive, core: Core::Truth(false), .. }) => {}
        _ => rule.head = disjunction()?,
    }
    Ok(())
}

fn body_part(node: &Node<'_>) -> Parsed<BodyPart> {
    match node.rule() {
        Rule::theory => {
            Err(Diagnostic::unsupported(&node.span(), "a theory atom", "express it with ordinary atoms and arithmetic"))
        }
        Rule::signed_aggregate => {
            Ok(BodyPart::Aggregate(sign(node)?, aggregate(&node.get(Rule::aggregate)?, Place::Body)?))
        }
        _ => {
            let literal = literal(&node.get(Rule::literal)?)?;
            Ok(match node.find(Rule::condition) {
                Some(_) => BodyPart::Conditional(literal, condition(node)?),
                None => BodyPart::Literal(literal),
            })
        }
    }
}
