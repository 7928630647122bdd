//! Building programs from the parse tree, and refusing by name what they may not hold.

use std::sync::Arc;

use super::run::each_statement;
use super::tree::{Node, Parsed, Rule, too_wide};
use super::{spelling, terms};
use crate::meaning::limits;
use crate::meaning::logic::Relation;
use crate::meaning::syntax::program::{
    self, Aggregate, BodyPart, Constant, Core, Element, Function, Head, Literal, Program, Sign, Subject,
};
use crate::meaning::syntax::scan::Language;
use crate::meaning::syntax::term::{Atom, Kind, Term};
use crate::meaning::syntax::{Diagnostic, Source};

pub fn parse_program(source: &Arc<Source>) -> Result<Program, Diagnostic> {
    let mut program = Program::default();
    each_statement(source, &source.text, 0, Language::Program, |node| statement(&node.first()?, &mut program))?;
    program.warnings = spelling::of_program(source, &program.rules);
    Ok(program)
}

fn statement(node: &Node<'_>, program: &mut Program) -> Parsed<()> {
    let span = node.span();
    let refuse = |what: &str, help: &str| Err(Diagnostic::unsupported(&span, what, help));
    match node.rule() {
        Rule::clause => program.rules.push(rule(node)?),
        Rule::show if node.find(Rule::shown_term).is_some() => program.rules.push(show(node)?),
        Rule::show => {
            program.shows.push((node.find(Rule::signature).as_ref().map(terms::signature).transpose()?, span))
        }
        Rule::constant => program.constants.push(constant(node)?),
        Rule::defined => program.defined.push(terms::signature(&node.get(Rule::signature)?)?),
        Rule::include => match node.find(Rule::text) {
            Some(path) => program.includes.push((terms::unquote(path.text()), span)),
            None => {
                return refuse(
                    "`#include` of a built-in library",
                    "write the program for a fixed horizon, and make that a placeholder",
                );
            }
        },
        Rule::part if matches!(node.get(Rule::function)?.text().trim_end(), "base" | "base()") => {}
        Rule::part => {
            return refuse(
                "a program part other than `base`",
                "make the part's parameter a variable over an interval, as in `T = 1..n`",
            );
        }
        Rule::optimize | Rule::weak => program.optimizations.push(span),
        _ => {
            let help = match node.text() {
                "#external" => "declare the predicate with `input:` instead",
                "#script" => "give what the script computes as an input predicate",
                "#heuristic" => "it does not change the answer sets, so verify the program without it",
                "#project" | "#hide" => "name the outputs with `#show` or `output:`",
                _ => "express it with ordinary rules",
            };
            return refuse(&format!("`{}`", node.text()), help);
        }
    }
    Ok(())
}

fn constant(node: &Node<'_>) -> Parsed<Constant> {
    let value = terms::term(&node.get(Rule::term)?, 0)?;
    if let Some(part) =
        value.find(|kind| matches!(kind, Kind::Variable(..) | Kind::Anonymous | Kind::Interval(..) | Kind::Pool(_)))
    {
        return Err(Diagnostic::error(&part.span, "a constant has one value")
            .help("clingo allows no variable, interval or pool in `#const`"));
    }
    refuse_sorts(&value)?;
    let overrides = node.find(Rule::priority).is_some_and(|priority| priority.text() == "override");
    Ok(Constant { name: node.get(Rule::name)?.text().into(), value, overrides, span: node.span() })
}

fn refuse_sorts(term: &Term) -> Parsed<()> {
    match term.find(|kind| matches!(kind, Kind::Variable(_, Some(_)) | Kind::Name(_, Some(_)))) {
        Some(sorted) => {
            Err(Diagnostic::error(&sorted.span, "a program has no `$` sorts").help("they belong in specifications"))
        }
        None => Ok(()),
    }
}

fn show(node: &Node<'_>) -> Parsed<program::Rule> {
    let shown = node.get(Rule::shown_term)?;
    let term = terms::term(&shown.get(Rule::term)?, 0)?;
    let atom = Atom { predicate: program::shown_term(), span: term.span.clone(), arguments: vec![term] };
    with_body(&shown, program::Rule { head: Head::Basic(vec![atom]), body: Vec::new(), span: node.span() })
}

pub(super) fn rule(node: &Node<'_>) -> Parsed<program::Rule> {
    let mut rule = program::Rule { head: Head::Constraint, body: Vec::new(), span: node.span() };
    if let Some(head) = node.find(Rule::head) {
        set_head(&head, &mut rule)?;
    }
    with_body(node, rule)
}

fn with_body(node: &Node<'_>, mut rule: program::Rule) -> Parsed<program::Rule> {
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
    if node.children().any(|part| part.find(Rule::condition).is_some()) {
        return refuse("a condition in a head outside `{ … }`", "write a choice rule with a lower bound of 1");
    }
    if node.children().count() > 1 {
        let disjunct = |part: &Node<'_>| match literal(&part.get(Rule::literal)?)? {
            Literal { sign: Sign::Positive, core: Core::Atoms(atoms), .. } => Ok(atoms),
            other => Err(Diagnostic::unsupported(
                &other.span,
                "`not` or a comparison in a head",
                "move its opposite to the body",
            )),
        };
        rule.head = Head::Disjunction(node.few(Rule::conditional)?.iter().map(disjunct).collect::<Parsed<_>>()?);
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
        // `#true :- B` says nothing, and `#false :- B` is a constraint.
        BodyPart::Literal(Literal { sign: Sign::Positive, core: Core::Truth(value), span }) => {
            rule.body.push(BodyPart::Literal(Literal { sign: Sign::Positive, core: Core::Truth(!value), span }));
        }
        _ => return refuse("`not` or a comparison in a head", "write a constraint with the opposite in its body"),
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

fn literal(node: &Node<'_>) -> Parsed<Literal> {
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
            node.get(Rule::set)?.few(Rule::conditional)?.iter().map(set_element).collect::<Parsed<_>>()?,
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

fn set_element(node: &Node<'_>) -> Parsed<Element> {
    let Literal { sign, core, span } = literal(&node.get(Rule::literal)?)?;
    let help = "write the aggregate with `#count` and a tuple";
    let Core::Atoms(atoms) = core else {
        return Err(Diagnostic::unsupported(&span, "a comparison or constant as an element of `{ … }`", help));
    };
    if sign != Sign::Positive && program::arguments(&atoms).into_iter().any(|term| term.anonymous().is_some()) {
        return Err(Diagnostic::unsupported(&span, "`_` under `not` in an element of `{ … }`", help));
    }
    Ok(Element { subject: Subject::Literal(sign, atoms), condition: condition(node)? })
}
