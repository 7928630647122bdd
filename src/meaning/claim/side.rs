//! One program of a claim, translated and completed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use super::files::Checked;
use super::{Files, Interface, Kind};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::{Diagnostic, Source, Span};
use crate::meaning::translate::{
    Completion, Constraint, Definition, Dependencies, Grounder, Remarks, Translation, translate,
};

pub struct Side {
    pub source: Arc<Source>,
    pub translation: Translation,
    /// The predicates that it completes, in the order in which its rules first derive them.
    pub completed: Vec<Predicate>,
    pub private: BTreeSet<Predicate>,
    /// Simplified; empty in a claim of strong equivalence.
    pub completion: Completion,
    pub dependencies: Dependencies,
}

impl Side {
    pub fn private_definitions(&self) -> impl Iterator<Item = &Definition> {
        self.completion.definitions.iter().filter(|definition| self.private.contains(&definition.predicate))
    }

    pub fn public_definitions(&self) -> impl Iterator<Item = &Definition> {
        self.completion.definitions.iter().filter(|definition| !self.private.contains(&definition.predicate))
    }

    /// Whether the private definitions hold of exactly one choice of the private predicates.
    pub fn determines_private(&self) -> bool {
        self.dependencies.private_recursion().is_none()
    }
}

/// Each predicate of a program with its first occurrence.
pub fn occurrences(program: &Program) -> BTreeMap<&Predicate, &Span> {
    program.rules.iter().flat_map(|rule| rule.atoms()).rev().map(|atom| (&atom.predicate, &atom.span)).collect()
}

/// `:- p(X), -p(X).` for each pair of which `wanted` is true.
pub fn consistency(files: &Files, interface: &Interface, wanted: impl Fn([&Predicate; 2]) -> bool) -> Vec<Constraint> {
    let mut all: BTreeMap<_, _> = interface.inputs.iter().chain(&interface.outputs).collect();
    all.extend(files.programs.iter().flat_map(|(_, program)| occurrences(program)));
    let constraint = |(negative, span): (&&Predicate, &&Span)| {
        let positive =
            negative.positive_twin().filter(|positive| all.contains_key(positive) && wanted([positive, negative]))?;
        let arguments = positive.fresh_arguments();
        let both = Formula::and([positive.of(&arguments), negative.of(&arguments)]);
        Some(Constraint { formula: Formula::forall(arguments, both.negate()), span: (*span).clone() })
    };
    all.iter().filter_map(constraint).collect()
}

pub(super) fn sides(files: &Files, interface: &Interface) -> Checked<(Vec<Side>, Remarks)> {
    let strong = files.kind == Kind::StrongEquivalence;
    let mut sides: Vec<Side> = Vec::new();
    let mut remarks = Remarks::default();
    for (source, program) in &files.programs {
        refuse_derived_input(program, interface)?;
        let own = occurrences(program);
        let grounder = Grounder { names: &interface.names, rules: &program.rules, is_closed: !strong };
        let mut translation = translate(&grounder.rewrite(&mut remarks), &interface.names)?;
        // A pair of inputs is an assumption. A private predicate of the other program is false here.
        translation.constraints.extend(consistency(files, interface, |pair| {
            let known =
                |predicate: &&Predicate| strong || own.contains_key(predicate) || interface.is_public(predicate);
            pair.iter().all(known) && !pair.iter().all(|predicate| interface.inputs.contains_key(predicate))
        }));
        let heads = translation.derivations.iter().map(|rule| &rule.predicate);
        let all = heads.chain(own.keys().copied()).chain(interface.outputs.keys());
        let mut completed =
            all.filter(|predicate| !interface.inputs.contains_key(predicate)).unique().cloned().collect_vec();
        let renamed = renaming(sides.first().filter(|_| !strong), &completed, interface);
        if !renamed.is_empty() {
            let rename = |predicate: Predicate| renamed.get(&predicate).cloned().unwrap_or(predicate);
            translation.rename(&rename);
            completed = completed.into_iter().map(rename).collect();
        }
        let all_public = strong || (files.kind == Kind::Nothing && interface.outputs.is_empty());
        let private =
            completed.iter().filter(|predicate| !all_public && !interface.is_public(predicate)).cloned().collect();
        let completion =
            if strong { Completion::default() } else { Completion::raw(&translation, &completed).simplified() };
        let dependencies = Dependencies::of(&translation, &private);
        sides.push(Side { source: source.clone(), translation, completed, private, completion, dependencies });
    }
    Ok((sides, remarks))
}

/// `aux_p` for a program's private `aux` where the first program has one too, or a spec defines its
/// own; `aux_p_p` if that name is taken.
fn renaming(first: Option<&Side>, own: &[Predicate], interface: &Interface) -> BTreeMap<Predicate, Predicate> {
    let earlier = first.into_iter().flat_map(|side| &side.completed);
    let mut taken: BTreeSet<_> =
        earlier.chain(own).chain(interface.inputs.keys()).chain(interface.helpers.keys()).cloned().collect();
    let clashes = |predicate: &&Predicate| {
        interface.helpers.contains_key(predicate) || first.is_some_and(|side| side.private.contains(predicate))
    };
    let mut renamed = BTreeMap::new();
    for predicate in own.iter().filter(clashes).sorted() {
        let mut fresh = predicate.clone();
        while !taken.insert(fresh.clone()) {
            fresh.name = format!("{}_p", fresh.name).into();
        }
        renamed.insert(predicate.clone(), fresh);
    }
    renamed
}

fn refuse_derived_input(program: &Program, interface: &Interface) -> Checked<()> {
    for (atom, _) in program.rules.iter().flat_map(|rule| rule.heads()) {
        if let Some(declared) = interface.inputs.get(&atom.predicate) {
            let help = format!("remove the rule, or the declaration at {declared}");
            return Err(Diagnostic::error(
                &atom.span,
                format!("the input {} stands in the head of a rule", atom.predicate),
            )
            .help(help));
        }
    }
    Ok(())
}
