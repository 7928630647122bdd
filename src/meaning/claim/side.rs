//! One program of a claim, translated and completed.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use super::files::Checked;
use super::{Files, Interface, Kind, costs, reading, shared_heads, shown, unmodelled};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::syntax::program::{Program, Rule, Unmodelled, shown_term};
use crate::meaning::syntax::{Diagnostic, Source, Span};
use crate::meaning::translate::{Completion, Constraint, Definition, Dependencies, Derivation, Remarks, Translation};

pub struct Side {
    pub source: Arc<Source>,
    pub translation: Translation,
    /// The predicates that it completes, in the order in which its rules first derive them.
    pub completed: Vec<Predicate>,
    pub private: BTreeSet<Predicate>,
    /// Simplified; empty in a claim of strong equivalence.
    pub completion: Completion,
    pub dependencies: Dependencies,
    /// The `#external` statements, as rules that derive every atom that they declare.
    pub(super) externals: Vec<Derivation>,
}

impl Side {
    /// Inductive definitions as the program whose one answer set they describe.
    pub(super) fn of_definitions(source: Arc<Source>, definitions: &[&Definition]) -> Self {
        let translation = Translation::of_definitions(definitions.iter().copied());
        let completed = definitions.iter().map(|definition| definition.predicate.clone()).collect_vec();
        let private = completed.iter().cloned().collect();
        let completion = Completion::raw(&translation, &completed).simplified();
        Self {
            source,
            dependencies: Dependencies::of(&translation, &private),
            translation,
            completed,
            private,
            completion,
            externals: Vec::new(),
        }
    }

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
    let priced = files.programs.iter().flat_map(|(_, program)| program.costs.iter().flatten()).flat_map(Rule::atoms);
    priced.for_each(|atom| _ = all.entry(&atom.predicate).or_insert(&atom.span));
    let constraint = |(negative, span): (&&Predicate, &&Span)| {
        let positive =
            negative.positive_twin().filter(|positive| all.contains_key(positive) && wanted([positive, negative]))?;
        let arguments = positive.fresh_arguments();
        let both = Formula::and([positive.of(&arguments), negative.of(&arguments)]);
        Some(Constraint { formula: Formula::forall(arguments, both.negate()), span: (*span).clone() })
    };
    all.iter().filter_map(constraint).collect()
}

/// The programs, and the statements of the last that are not modelled. The interface gains what their directives need.
pub(super) fn sides(
    files: &Files,
    interface: &mut Interface,
    with_costs: bool,
    remarks: &mut Remarks,
) -> Checked<(Vec<Side>, Vec<Unmodelled>)> {
    let strong = files.kind == Kind::StrongEquivalence;
    let (mut translations, mut externals, mut statements) = (Vec::new(), Vec::new(), Vec::new());
    let mut heads = Vec::new();
    for (_, program) in &files.programs {
        if strong {
            refuse_derived_input(program, interface)?;
        }
        let reading = reading::read(program, interface, strong, remarks)?;
        translations.push(reading.translation);
        externals.push(reading.externals);
        statements.push(reading.unmodelled);
        heads.push(std::mem::take(&mut remarks.heads));
    }
    // What is left in `remarks.heads` is taken on trust.
    let is_all_translated = !strong && externals.iter().all(Vec::is_empty) && statements.iter().all(Vec::is_empty);
    let are_alike = is_all_translated && shared_heads::are_alike(&heads, &translations, interface);
    if are_alike {
        remarks.heads = heads.swap_remove(0)
    } else {
        remarks.doubts.extend(heads.concat())
    }
    for rule in externals.iter().flatten() {
        if !interface.inputs.contains_key(&rule.predicate) {
            interface.inputs.insert(rule.predicate.clone(), rule.span.clone());
            interface.externals.insert(rule.predicate.clone());
        }
    }
    let difference = unmodelled::difference(&statements);
    let statements = statements.pop().unwrap_or_default();
    let needs_bridge = difference.is_none() && !statements.is_empty() && !strong;
    remarks.doubts.extend(
        difference.or_else(|| needs_bridge.then(|| unmodelled::bridge(&statements, &mut translations, interface))?),
    );

    let (interface, mut sides) = (&*interface, Vec::<Side>::new());
    for (((source, program), mut translation), externals) in files.programs.iter().zip(translations).zip(externals) {
        let own = occurrences(program);
        if with_costs {
            let is_known = |used: &Predicate| strong || own.contains_key(used) || interface.inputs.contains_key(used);
            translation.costs = costs::derivations(program, &interface.names, is_known, remarks)?;
        }
        let derived: BTreeSet<_> = translation.derivations.iter().map(|rule| rule.predicate.clone()).collect();
        // A pair of plain inputs is an assumption. A private predicate of the other program is false here.
        translation.constraints.extend(consistency(files, interface, |pair| {
            let known =
                |predicate: &&Predicate| strong || own.contains_key(predicate) || interface.is_public(predicate);
            let is_given = |predicate: &&Predicate| {
                interface.inputs.contains_key(predicate)
                    && !derived.contains(predicate)
                    && !interface.externals.contains(predicate)
            };
            pair.iter().all(known) && !pair.iter().all(is_given)
        }));
        let apart = set_apart(&mut translation, externals.clone(), program, interface, strong);
        let heads = translation.derivations.iter().map(|rule| &rule.predicate);
        let read = own.keys().copied().filter(|predicate| **predicate != shown_term());
        let priced = translation.costs.iter().filter(|_| strong).flat_map(|cost| cost.body.predicates());
        let all = heads
            .chain(read)
            .chain(priced)
            .chain(apart.values())
            .chain(interface.outputs.keys().filter(|own| !strong || **own != shown_term()));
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
        sides.push(Side {
            source: source.clone(),
            translation,
            completed,
            private,
            completion,
            dependencies,
            externals,
        });
    }
    Ok((sides, statements))
}

/// Gives a private name to the program's own version of each input that it derives or declares external, and of each
/// output that it prints as a term. Returns those names.
fn set_apart(
    translation: &mut Translation,
    externals: Vec<Derivation>,
    program: &Program,
    interface: &Interface,
    strong: bool,
) -> BTreeMap<Predicate, Predicate> {
    let mut added = shown::take_shown(translation, program, &interface.names, &interface.inputs, &interface.outputs);
    if strong {
        return BTreeMap::new();
    }
    let own = occurrences(program);
    let constrained: BTreeSet<_> = translation.constraints.iter().flat_map(|each| each.formula.predicates()).collect();
    let printed = added.iter().map(|rule| &rule.predicate).filter(|output| **output != shown_term());
    let printed = printed.filter(|output| own.contains_key(output) || constrained.contains(output));
    let inputs =
        translation.derivations.iter().map(|rule| &rule.predicate).filter(|head| interface.inputs.contains_key(head));
    let is_taken =
        |name: &Predicate| own.contains_key(name) || interface.is_public(name) || interface.helpers.contains_key(name);
    let apart = shown::primed(inputs.chain(printed).chain(&interface.externals), is_taken);
    let rename = |predicate: Predicate| apart.get(&predicate).cloned().unwrap_or(predicate);
    if !apart.is_empty() {
        translation.rename(&rename);
    }
    // The bodies of shown terms speak of the program's own predicates, and their heads of the outputs.
    for rule in &mut added {
        rule.rename_body(&rename);
    }
    // An external atom holds if it is declared here and set from outside.
    for mut rule in externals.into_iter().filter(|rule| interface.externals.contains(&rule.predicate)) {
        rule.rename_body(&rename);
        rule.body = Formula::and([rule.head(), rule.body]);
        added.push(Derivation { predicate: rename(rule.predicate.clone()), ..rule });
    }
    for (public, private) in apart.iter().filter(|(public, _)| !interface.externals.contains(public)) {
        if let Some(span) = interface.inputs.get(public) {
            added.push(Derivation::copying(public, private, span));
        } else if let Some(span) = own.get(public).filter(|_| program.shows(public)) {
            added.push(Derivation::copying(private, public, span));
        }
    }
    translation.derivations.append(&mut added);
    apart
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
            let help = format!("strong equivalence has no inputs; remove the declaration at {declared}");
            return Err(Diagnostic::error(
                &atom.span,
                format!("the input {} stands in the head of a rule", atom.predicate),
            )
            .help(help));
        }
    }
    Ok(())
}
