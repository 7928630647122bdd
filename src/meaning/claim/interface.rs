//! Placeholders, constants, inputs and outputs.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::files::Checked;
use super::shown::looks_like;
use super::{FileKind, Files, Kind};
use crate::meaning::logic::{Name, Predicate, Quantifier, Sort};
use crate::meaning::syntax::program::{Program, shown_term};
use crate::meaning::syntax::spec::{self, Content, Declaration, Role};
use crate::meaning::syntax::term::{self, Atom};
use crate::meaning::syntax::{Diagnostic, Span};
use crate::meaning::translate::Names;

#[derive(Default)]
pub struct Interface {
    pub names: Names,
    pub placeholder_spans: BTreeMap<Name, Span>,
    pub inputs: BTreeMap<Predicate, Span>,
    pub outputs: BTreeMap<Predicate, Span>,
    /// Where the outputs were taken from, if they are not declared.
    pub inferred_from: Option<&'static str>,
    /// The files say that there are none, so the claim is about having an answer set.
    pub no_outputs: bool,
    /// The predicates that a spec or guide defines for itself, each with the statement that does.
    pub helpers: BTreeMap<Predicate, Span>,
    /// The inputs that only `#external` declares.
    pub externals: BTreeSet<Predicate>,
    /// The placeholder for the last step, if a program has parts, and the first of those.
    pub horizon: Option<(Name, Span)>,
}

impl Interface {
    pub(super) fn of(files: &Files, horizon: Option<(Name, Span)>) -> Checked<Self> {
        let (mut interface, mut placeholders) = (Self::default(), BTreeMap::new());
        let mut denial = None;
        for (_, statement) in files.statements() {
            match &statement.content {
                Content::Output(items) if items.is_empty() => denial = Some(&statement.span),
                Content::Input(items) => {
                    items.iter().try_for_each(|item| interface.declare(item, true, &mut placeholders))?
                }
                Content::Output(items) => {
                    items.iter().try_for_each(|item| interface.declare(item, false, &mut placeholders))?
                }
                Content::Sentence(_) => {}
            }
        }
        if let Some((name, span)) = &horizon {
            interface.declare(
                &Declaration::Placeholder(name.clone(), Sort::Integer, span.clone()),
                true,
                &mut placeholders,
            )?;
        }
        interface.horizon = horizon;
        interface.names = constants(files, &placeholders)?;
        match (denial, interface.outputs.first_key_value()) {
            (Some(span), Some((output, declared))) => {
                let message = format!("this says that there are no outputs, but {declared} declares {output}");
                return Err(Diagnostic::error(span, message).help("remove one of the two"));
            }
            (Some(_), None) => interface.no_outputs = true,
            (None, None) => interface.take_shown(files)?,
            (None, Some(_)) => {}
        }
        interface.helpers = interface.find_helpers(files);
        let is_settled = interface.no_outputs || interface.inferred_from.is_some() || !interface.outputs.is_empty();
        if !is_settled && files.kind == Kind::Specification {
            (interface.outputs, interface.inferred_from) = (interface.mentioned_by_specs(files), Some("the specs"));
        }
        Ok(interface)
    }

    pub fn is_public(&self, predicate: &Predicate) -> bool {
        self.inputs.contains_key(predicate) || self.outputs.contains_key(predicate)
    }

    fn declare(&mut self, item: &Declaration, input: bool, placeholders: &mut BTreeMap<Name, Sort>) -> Checked<()> {
        match item {
            Declaration::Placeholder(name, _, span) if !input => {
                Err(Diagnostic::error(span, "only a predicate can be an output")
                    .help(format!("give its arity, as in `{name}/1`")))
            }
            Declaration::Placeholder(name, sort, span) => {
                let earlier = self.placeholder_spans.entry(name.clone()).or_insert_with(|| span.clone());
                if placeholders.entry(name.clone()).or_insert(*sort) != sort {
                    return Err(Diagnostic::error(
                        span,
                        format!("`{name}` is declared with another sort at {earlier}"),
                    )
                    .help("keep one"));
                }
                Ok(())
            }
            Declaration::Predicate(predicate, span) => {
                let (own, other) =
                    if input { (&mut self.inputs, &self.outputs) } else { (&mut self.outputs, &self.inputs) };
                if let Some(earlier) = other.get(predicate) {
                    let help = format!("remove this declaration or the one at {earlier}");
                    return Err(
                        Diagnostic::error(span, format!("{predicate} is both an input and an output")).help(help)
                    );
                }
                own.entry(predicate.clone()).or_insert_with(|| span.clone());
                Ok(())
            }
        }
    }

    fn take_shown(&mut self, files: &Files) -> Checked<()> {
        let rules = files.programs.iter().flat_map(|(_, program)| &program.rules).filter(|rule| !rule.is_external);
        let derived: BTreeSet<_> = rules.flat_map(|rule| rule.heads()).map(|(atom, _)| &atom.predicate).collect();
        let shown = |program: &Program| {
            let predicates =
                program.shows.iter().filter_map(|(predicate, span)| Some((predicate.clone()?, span.clone())));
            let printed = program.shown_terms().flat_map(|term| {
                let as_output = |own: Predicate| if self.inputs.contains_key(&own) { shown_term() } else { own };
                looks_like(term, &self.names).into_iter().map(as_output).map(|own| (own, term.span.clone()))
            });
            // An input that a rule adds to is printed with more than was given.
            let predicates = predicates.filter_map(|(own, span)| match self.inputs.contains_key(&own) {
                true => derived.contains(&own).then(|| (shown_term(), span)),
                false => Some((own, span)),
            });
            let is_comparable = |(own, _): &(Predicate, Span)| files.programs.len() > 1 || *own != shown_term();
            predicates.chain(printed).filter(is_comparable).collect::<BTreeMap<_, _>>()
        };
        let programs = || files.programs.iter().map(|(_, program)| program);
        if let Some((_, span)) = programs().find_map(|program| program.shows.first()) {
            let outputs = shown(&files.programs[0].1);
            if programs().any(|program| program.shows.is_empty() || !shown(program).keys().eq(outputs.keys())) {
                let help = "make their `#show` statements the same, or declare the outputs in a `.ug` file";
                return Err(Diagnostic::error(span, "the two programs show different predicates").help(help));
            }
            let hides_all = programs().flat_map(|program| &program.shows).all(|(predicate, _)| predicate.is_none());
            self.no_outputs = hides_all && outputs.is_empty();
            (self.outputs, self.inferred_from) = (outputs, Some("#show"));
        }
        Ok(())
    }

    /// An assumption counts only if no `definition` defines its predicate. One that a program reads
    /// and no rule derives is a forgotten input, not a helper.
    fn find_helpers(&self, files: &Files) -> BTreeMap<Predicate, Span> {
        let rules = || files.programs.iter().flat_map(|(_, program)| &program.rules);
        let derived: BTreeSet<_> = rules().flat_map(|rule| rule.heads()).map(|(atom, _)| &atom.predicate).collect();
        let read: BTreeSet<_> = rules().flat_map(|rule| rule.uses()).map(|used| &used.atom.predicate).collect();
        let mut helpers = BTreeMap::new();
        for role in [Role::Definition, Role::InductiveDefinition, Role::Assumption] {
            for (_, statement) in files.statements().filter(|(file, _)| *file != FileKind::Lemmas) {
                let Some(sentence) = statement.sentence().filter(|sentence| sentence.role == role) else { continue };
                let Some(Atom { predicate, .. }) = defined_atom(&sentence.formula, role) else { continue };
                let is_forgotten = read.contains(predicate) && !derived.contains(predicate);
                let is_directed = sentence.way.as_ref().is_some_and(|(way, _)| *way != spec::Way::Both);
                if !self.is_public(predicate) && !is_forgotten && (role.is_definition() || !is_directed) {
                    helpers.entry(predicate.clone()).or_insert_with(|| statement.span.clone());
                }
            }
        }
        helpers
    }

    fn mentioned_by_specs(&self, files: &Files) -> BTreeMap<Predicate, Span> {
        let program = &files.programs[0].1;
        let written = program.rules.iter().flat_map(|rule| rule.atoms()).map(|atom| atom.predicate.clone());
        let of_program: BTreeSet<_> =
            written.chain(program.shown_terms().flat_map(|term| looks_like(term, &self.names))).collect();
        let mut outputs = BTreeMap::new();
        for (kind, _, text) in &files.texts {
            let claims = |sentence: &&spec::Sentence| {
                sentence.role == Role::Spec || (sentence.role.is_definition() && *kind == FileKind::Spec)
            };
            for atom in text
                .statements
                .iter()
                .filter_map(|statement| statement.sentence())
                .filter(claims)
                .flat_map(|sentence| sentence.formula.atoms())
            {
                let is_taken = self.inputs.contains_key(&atom.predicate) || self.helpers.contains_key(&atom.predicate);
                if of_program.contains(&atom.predicate) && !is_taken {
                    outputs.entry(atom.predicate.clone()).or_insert_with(|| atom.span.clone());
                }
            }
        }
        outputs
    }
}

/// `d(X, Y)` in `forall X Y (d(X, Y) <-> F)`, where `F` mentions `d` only in an inductive definition.
fn defined_atom(formula: &spec::Formula, role: Role) -> Option<&Atom> {
    match formula {
        spec::Formula::Quantified(Quantifier::Forall, _, body) => defined_atom(body, role),
        spec::Formula::Iff(head, body) => {
            let spec::Formula::Atom(atom) = &**head else { return None };
            let variables = atom.arguments.iter().filter_map(|term| match &term.kind {
                term::Kind::Variable(name, sort) => Some((name, sort)),
                _ => None,
            });
            let is_circular =
                role != Role::InductiveDefinition && body.atoms().iter().any(|other| other.predicate == atom.predicate);
            let is_truth = atom.arguments.is_empty() && atom.predicate.name.parse::<bool>().is_ok();
            (variables.unique().count() == atom.arguments.len() && !is_circular && !is_truth).then_some(atom)
        }
        _ => None,
    }
}

/// A `#const` holds everywhere in a claim, so two programs must agree on it.
fn constants(files: &Files, placeholders: &BTreeMap<Name, Sort>) -> Checked<Names> {
    let mut all = Vec::new();
    for (_, program) in &files.programs {
        all.push(Names::new(placeholders.clone(), &program.constants)?);
    }
    for constant in files.programs.iter().flat_map(|(_, program)| &program.constants) {
        let meaning = |names: &Names| names.constant_named(&constant.name).map(|value| names.fingerprint(value));
        if all.iter().any(|names| meaning(names) != meaning(&all[0])) {
            let help = format!(
                "give both the same `#const`, or declare `input: {} -> integer.` in a `.ug` file",
                constant.name
            );
            return Err(Diagnostic::error(
                &constant.span,
                format!("the two programs differ in the constant `{}`", constant.name),
            )
            .help(help));
        }
    }
    Ok(all.swap_remove(0))
}
