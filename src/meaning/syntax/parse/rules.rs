//! Building rules from the parse tree.

use itertools::Itertools;

use super::terms;
use super::tree::{Node, Parsed, Rule, too_wide};
use crate::meaning::limits;
use crate::meaning::logic::Relation;
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::program::{
    self, Aggregate, BodyPart, Core, Disjunct, Element, Function, Head, Literal, Sign, Subject,
};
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
    let refuse = |what: &str, help: &str| Err(Diagnostic::unsupported(&node.span(), what, help));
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
    match body_part(&first)? {
        BodyPart::Aggregate(_, _) if first.find(Rule::fold).is_some() => {
            return refuse(
                "an aggregate other than `{ … }` in a head",
                "write a choice rule, and a constraint with the aggregate in its body",
            );
        }
        BodyPart::Aggregate(_, choice) => {
            if choice.elements.iter().any(|element| !matches!(element.subject, Subject::Literal(Sign::Positive, _))) {
                return refuse(
                    "`not` before an element of a choice",
                    "choose the atoms only, and count the rest in a constraint",
                );
            }
            rule.head = Head::Choice(choice);
        }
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
        Rule::aggregate => Ok(BodyPart::Aggregate(Sign::Positive, aggregate(node)?)),
        Rule::signed_aggregate => Ok(BodyPart::Aggregate(sign(node)?, aggregate(&node.get(Rule::aggregate)?)?)),
        _ => {
            let literal = literal(&node.get(Rule::literal)?)?;
            Ok(match node.find(Rule::condition) {
                Some(_) => BodyPart::Conditional(literal, condition(node)?),
                None => BodyPart::Literal(literal),
            })
        }
    }
}

fn sign(node: &Node<'_>) -> Parsed<Sign> {
    match node.all(Rule::not).count() {
        0 => Ok(Sign::Positive),
        1 => Ok(Sign::Negative),
        2 => Ok(Sign::DoubleNegative),
        _ => {
            Err(Diagnostic::error(&node.span(), "a literal takes `not` at most twice")
                .help("three are the same as one"))
        }
    }
}

pub(super) fn literal(node: &Node<'_>) -> Parsed<Literal> {
    let core = match node.find(Rule::truth) {
        Some(truth) => Core::Truth(terms::truth(&truth)),
        None => match terms::chain(node, 0)? {
            (term, links) if links.is_empty() => Core::Atoms(term.into_atoms("an atom or a comparison")?),
            (first, links) => Core::Chain(first, links),
        },
    };
    Ok(Literal { sign: sign(node)?, core, span: node.span() })
}

fn condition(owner: &Node<'_>) -> Parsed<Vec<Literal>> {
    owner.find(Rule::condition).map_or(Ok(Vec::new()), |node| node.few(Rule::literal)?.iter().map(literal).collect())
}

fn aggregate(node: &Node<'_>) -> Parsed<Aggregate> {
    let mut guards = Vec::new();
    for (rule, mirrored) in [(Rule::guard_before, true), (Rule::guard_after, false)] {
        if let Some(guard) = node.find(rule) {
            let relation = guard.find(Rule::relation).map_or(Relation::LessEqual, |symbol| terms::relation(&symbol));
            guards.push((
                if mirrored { relation.mirrored() } else { relation },
                terms::term(&guard.get(Rule::term)?, 0)?,
            ));
        }
    }
    let (function, elements) = match node.find(Rule::fold) {
        Some(fold) => (
            function(&fold.get(Rule::fold_name)?)?,
            fold.few(Rule::element)?.iter().map(tuple_element).collect::<Parsed<_>>()?,
        ),
        None => (
            Function::Count,
            node.get(Rule::set)?
                .few(Rule::conditional)?
                .iter()
                .enumerate()
                .map(|(place, own)| set_element(own, place))
                .collect::<Parsed<_>>()?,
        ),
    };
    Ok(Aggregate { function, elements, guards })
}

fn function(name: &Node<'_>) -> Parsed<Function> {
    match name.text() {
        "#count" => Ok(Function::Count),
        "#min" => Ok(Function::Min),
        "#max" => Ok(Function::Max),
        sum => Err(Diagnostic::unsupported(
            &name.span(),
            &format!("`{sum}`"),
            "if every weight is 1, use `#count`; else add up along an index with a recursive predicate",
        )),
    }
}

fn tuple_element(node: &Node<'_>) -> Parsed<Element> {
    Ok(Element { subject: Subject::Tuple(terms::list(&node.get(Rule::list)?, 0)?), condition: condition(node)? })
}

/// clingo counts a comparison once for each element and each choice of its variables.
fn compared(literal: Literal, mut condition: Vec<Literal>, place: usize) -> Parsed<Element> {
    let has = |literal: &Literal, test: fn(&Kind) -> bool| literal.terms().iter().any(|term| term.find(test).is_some());
    let is_split = |own: &Literal| {
        let is_negated_chain =
            own.sign == Sign::Negative && matches!(&own.core, Core::Chain(_, links) if links.len() > 1);
        is_negated_chain || own.atoms().len() > 1 || has(own, |kind| matches!(kind, Kind::Pool(_)))
    };
    if condition.iter().chain([&literal]).any(is_split)
        || has(&literal, |kind| matches!(kind, Kind::Interval(..) | Kind::Anonymous))
    {
        let what = "a comparison with several values as an element of `{ … }`";
        return Err(Diagnostic::unsupported(&literal.span, what, "write the aggregate with `#count` and a tuple"));
    }
    let term = |kind| Term { kind, span: literal.span.clone() };
    let variables = literal.terms().into_iter().flat_map(Term::variables).map(|(name, _)| name.clone()).unique();
    let tuple = [Kind::Numeral(place.into())]
        .into_iter()
        .chain(variables.map(|name| Kind::Variable(name, None)))
        .map(term)
        .collect();
    condition.push(literal);
    Ok(Element { subject: Subject::Tuple(tuple), condition })
}

fn set_element(node: &Node<'_>, place: usize) -> Parsed<Element> {
    let (literal, help) = (literal(&node.get(Rule::literal)?)?, "write the aggregate with `#count` and a tuple");
    let Literal { sign, core: Core::Atoms(atoms), span } = literal else {
        return compared(literal, condition(node)?, place);
    };
    if sign != Sign::Positive && program::arguments(&atoms).into_iter().any(|term| term.anonymous().is_some()) {
        return Err(Diagnostic::unsupported(&span, "`_` under `not` in an element of `{ … }`", help));
    }
    Ok(Element { subject: Subject::Literal(sign, atoms), condition: condition(node)? })
}
