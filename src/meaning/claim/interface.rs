//! Placeholders, constants, inputs and outputs.

use std::collections::{BTreeMap, BTreeSet};

use super::{Checked, Files, Kind};
use crate::meaning::logic::{Name, Predicate, Sort};
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::spec::{self, Content, Declaration, Role};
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
}

impl Interface {
    pub(super) fn of(files: &Files) -> Checked<Self> {
        let (mut interface, mut placeholders) = (Self::default(), BTreeMap::new());
        for statement in files.texts.iter().flat_map(|(_, _, text)| &text.statements) {
            match &statement.content {
                Content::Input(items) => {
                    items.iter().try_for_each(|item| interface.declare(item, true, &mut placeholders))?
                }
                Content::Output(items) => {
                    items.iter().try_for_each(|item| interface.declare(item, false, &mut placeholders))?
                }
                Content::Sentence(_) => {}
            }
        }
        interface.names = constants(files, &placeholders)?;
        if interface.outputs.is_empty() {
            interface.infer_outputs(files)?;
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

    fn infer_outputs(&mut self, files: &Files) -> Checked<()> {
        let shown = |program: &Program| {
            let predicates =
                program.shows.iter().filter_map(|(predicate, span)| Some((predicate.clone()?, span.clone())));
            predicates.filter(|(predicate, _)| !self.inputs.contains_key(predicate)).collect::<BTreeMap<_, _>>()
        };
        let programs = || files.programs.iter().map(|(_, program)| program);
        if let Some((_, span)) = programs().find_map(|program| program.shows.first()) {
            let outputs = shown(&files.programs[0].1);
            if programs().any(|program| program.shows.is_empty() || !shown(program).keys().eq(outputs.keys())) {
                let help = "make their `#show` statements the same, or declare the outputs in a `.ug` file";
                return Err(Diagnostic::error(span, "the two programs show different predicates").help(help));
            }
            (self.outputs, self.inferred_from) = (outputs, Some("#show"));
        } else if files.kind == Kind::Specification {
            (self.outputs, self.inferred_from) = (self.mentioned_by_specs(files), Some("the specs"));
        }
        Ok(())
    }

    fn mentioned_by_specs(&self, files: &Files) -> BTreeMap<Predicate, Span> {
        let of_program: BTreeSet<_> =
            files.programs[0].1.rules.iter().flat_map(|rule| rule.atoms()).map(|atom| &atom.predicate).collect();
        let mut outputs = BTreeMap::new();
        for (kind, _, text) in &files.texts {
            let claims = |sentence: &&spec::Sentence| {
                sentence.role == Role::Spec || (sentence.role == Role::Definition && *kind == super::FileKind::Spec)
            };
            for atom in text
                .statements
                .iter()
                .filter_map(|statement| statement.sentence())
                .filter(claims)
                .flat_map(|sentence| sentence.formula.atoms())
            {
                if of_program.contains(&atom.predicate) && !self.inputs.contains_key(&atom.predicate) {
                    outputs.entry(atom.predicate.clone()).or_insert_with(|| atom.span.clone());
                }
            }
        }
        outputs
    }
}

/// A `#const` holds everywhere in a claim, so two programs must agree on it.
fn constants(files: &Files, placeholders: &BTreeMap<Name, Sort>) -> Checked<Names> {
    let mut all = Vec::new();
    for (_, program) in &files.programs {
        all.push(Names::new(placeholders.clone(), &program.constants)?);
    }
    for constant in files.programs.iter().flat_map(|(_, program)| &program.constants) {
        let meaning = |names: &Names| {
            let value = names.constant_named(&constant.name)?;
            Some(names.fixed_value(value).ok_or_else(|| value.span.text().split_whitespace().collect::<String>()))
        };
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
