//! Building a program from its statements.

use std::sync::Arc;

use super::literals::{condition, literal};
use super::rules::{refuse_sorts, rule, with_body};
use super::run::each_statement;
use super::tree::{Node, Parsed, Rule};
use super::{spelling, terms};
use crate::meaning::syntax::program::{
    self, BodyPart, Constant, Core, Head, Literal, Part, Program, Sign, Start, Unmodelled,
};
use crate::meaning::syntax::scan::Language;
use crate::meaning::syntax::term::{Atom, Kind, Term};
use crate::meaning::syntax::{Diagnostic, Source, Span};

pub fn parse_program(source: &Arc<Source>) -> Result<Program, Diagnostic> {
    let mut reader = Reader::default();
    each_statement(source, &source.text, 0, Language::Program, |node| {
        let statement = node.first()?;
        let Err(error) = reader.statement(&statement) else { return Ok(()) };
        reader.program.unmodelled.push(Unmodelled::of(error, &statement.span(), reader.heading.as_ref())?);
        Ok(())
    })?;
    reader.program.warnings = spelling::of_program(source, &reader.program.rules);
    Ok(reader.program)
}

#[derive(Default)]
struct Reader {
    program: Program,
    /// The last `#program` statement, unless that was `base`, and the part if it is `step` or `check`.
    heading: Option<Span>,
    part: Option<Part>,
}

impl Reader {
    fn statement(&mut self, node: &Node<'_>) -> Parsed<()> {
        let (span, program) = (node.span(), &mut self.program);
        let refuse = |what: &str, help: &str| Err(Diagnostic::unsupported(&span, what, help));
        match node.rule() {
            Rule::part => self.enter(node)?,
            Rule::constant => program.constants.push(constant(node)?),
            Rule::defined => program.defined.push(terms::signature(&node.get(Rule::signature)?)?),
            Rule::show if node.find(Rule::shown_term).is_none() => {
                program.shows.push((node.find(Rule::signature).as_ref().map(terms::signature).transpose()?, span));
            }
            // `#heuristic` and `#project` change no answer set.
            Rule::advice => {}
            Rule::script => return refuse("a script", "give what it computes as an input predicate"),
            Rule::theory_definition => return refuse("`#theory`", "express the theory with ordinary atoms"),
            Rule::refused => {
                return Err(Diagnostic::error(&span, format!("`{}` is no part of clingo 5", node.text()))
                    .help("express it with rules and `#show`"));
            }
            Rule::include => self.include(node)?,
            _ if self.heading.is_some() && self.part.is_none() => {
                return refuse(
                    "a program part other than `base`, `step(t)` and `check(t)`",
                    "move its rules to one of those",
                );
            }
            Rule::optimize => {
                let is_gain = node.text().starts_with("#max");
                program.costs.extend(node.all(Rule::priced).map(|element| cost(&element, is_gain)));
                program.optimizations.push(span);
            }
            Rule::weak => {
                program.costs.push(cost(node, false));
                program.optimizations.push(span);
            }
            kind => {
                let rule = match kind {
                    Rule::show => show(node)?,
                    Rule::declared => external(node)?,
                    Rule::edge => edge(node)?,
                    _ => rule(node)?,
                };
                program.rules.push(program::Rule { part: self.part.clone(), ..rule });
            }
        }
        Ok(())
    }

    fn enter(&mut self, node: &Node<'_>) -> Parsed<()> {
        let function = node.get(Rule::function)?;
        let parameters = function.find(Rule::list).map(|list| terms::list(&list, 0)).transpose()?.unwrap_or_default();
        let name = function.get(Rule::name)?.text();
        self.heading = (name != "base" || !parameters.is_empty()).then(|| node.span());
        self.part = match (name, &parameters[..]) {
            ("step" | "check", [Term { kind: Kind::Name(parameter, None), .. }]) => {
                Some(Part { first: u8::from(name == "step"), parameter: parameter.clone(), span: node.span() })
            }
            _ => None,
        };
        Ok(())
    }

    fn include(&mut self, node: &Node<'_>) -> Parsed<()> {
        match (node.find(Rule::text), node.find(Rule::library)) {
            (_, Some(library)) if library.get(Rule::name)?.text() == "incmode" => self.program.has_incmode = true,
            (Some(path), _) if self.heading.is_none() => {
                self.program.includes.push((terms::unquote(path.text()), node.span()))
            }
            // Its text could be anything, so it cannot even match itself.
            (Some(_), _) => {
                let message = "`#include` inside a program part other than `base`";
                return Err(Diagnostic::error(&node.span(), message)
                    .help("move it above the part, and start the file with that `#program`"));
            }
            _ => {
                return Err(
                    Diagnostic::error(&node.span(), "clingo has no such library").help("its only one is `<incmode>`")
                );
            }
        }
        Ok(())
    }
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

fn show(node: &Node<'_>) -> Parsed<program::Rule> {
    let shown = node.get(Rule::shown_term)?;
    let term = terms::term(&shown.get(Rule::term)?, 0)?;
    let atom = Atom { predicate: program::shown_term(), span: term.span.clone(), arguments: vec![term] };
    with_body(&shown, program::Rule::new(Head::Basic(vec![atom]), Vec::new(), node.span()))
}

/// A weak constraint, or one element of `#minimize` or `#maximize`.
fn cost(node: &Node<'_>, is_gain: bool) -> Parsed<program::Rule> {
    let written = node.get(Rule::cost)?;
    let made = |kind| Term { kind, span: written.span() };
    let mut others = terms::list(&written, 0)?;
    let weight = others.remove(0);
    let weight = if is_gain { made(Kind::Minus(Box::new(weight))) } else { weight };
    let priority = match written.find(Rule::level) {
        Some(level) => terms::term(&level.get(Rule::term)?, 0)?,
        None => made(Kind::Numeral(0.into())),
    };
    let arguments = vec![weight, priority, made(Kind::Function("".into(), others))];
    let head = Head::Basic(vec![Atom { predicate: program::cost_tuple(), arguments, span: written.span() }]);
    let body = condition(node)?.into_iter().map(BodyPart::Literal).collect();
    with_body(node, program::Rule::new(head, body, node.span()))
}

fn external(node: &Node<'_>) -> Parsed<program::Rule> {
    let Literal { sign: Sign::Positive, core: Core::Atoms(atoms), .. } = literal(&node.get(Rule::literal)?)? else {
        return Err(Diagnostic::error(&node.span(), "`#external` declares an atom"));
    };
    let start = match node.find(Rule::term).as_ref().map(|value| value.text().trim()) {
        None | Some("false") => Start::False,
        Some("true") => Start::True,
        Some("free") => Start::Free,
        Some(_) => {
            let what = "an `#external` that may be released";
            return Err(Diagnostic::unsupported(&node.span(), what, "leave out its value"));
        }
    };
    let declaration = program::Rule::new(Head::Basic(atoms), Vec::new(), node.span());
    with_body(node, program::Rule { is_external: true, start, ..declaration })
}

fn edge(node: &Node<'_>) -> Parsed<program::Rule> {
    let atom = |ends: Node<'_>| match terms::list(&ends, 0)? {
        arguments if arguments.len() == 2 => {
            Ok(Atom { predicate: program::graph_edge(), arguments, span: ends.span() })
        }
        _ => Err(Diagnostic::error(&ends.span(), "an edge has two ends").help("write `#edge (U, V) : body.`")),
    };
    let atoms = node.all(Rule::list).map(atom).collect::<Parsed<_>>()?;
    with_body(node, program::Rule::new(Head::Basic(atoms), Vec::new(), node.span()))
}
