//! Ways in which a claim can be true and say less than its author thinks.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::shapes::Shapes;
use super::side::occurrences;
use super::{Claim, FileKind, Files, Kind};
use crate::meaning::logic::{Dialect, Formula, Predicate, Sort, Term};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::program::{Program, Rule};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::term::Atom;

pub(super) fn all(claim: &Claim, files: &Files) -> Vec<String> {
    [empty_predicates(claim, files), idle_variables(claim), only_helpers(claim, files)].concat()
}

fn provided(program: &Program) -> impl Iterator<Item = &Predicate> {
    program.rules.iter().flat_map(Rule::heads).map(|(atom, _)| &atom.predicate).chain(&program.defined)
}

/// In each program, the first use of each predicate that has no rule, no `#defined` and is no input.
pub(super) fn without_rule<'a>(claim: &Claim, files: &'a Files) -> Vec<&'a Atom> {
    let mut atoms = Vec::new();
    for (_, program) in files.programs.iter().filter(|_| claim.kind != Kind::StrongEquivalence) {
        let mut known: BTreeSet<_> = provided(program).chain(claim.interface.inputs.keys()).collect();
        atoms.extend(program.rules.iter().flat_map(Rule::atoms).filter(|atom| known.insert(&atom.predicate)));
    }
    atoms
}

fn empty_predicates(claim: &Claim, files: &Files) -> Vec<String> {
    let read = without_rule(claim, files).into_iter().map(|atom| &atom.predicate).unique().collect_vec();
    let known: BTreeSet<_> =
        files.programs.iter().flat_map(|(_, program)| provided(program)).chain(read.iter().copied()).collect();
    let printed: BTreeSet<_> =
        claim.sides.iter().flat_map(|side| &side.translation.derivations).map(|rule| &rule.predicate).collect();
    let outputs =
        claim.interface.outputs.keys().filter(|own| claim.kind != Kind::StrongEquivalence && !printed.contains(own));
    let never_derived = outputs.filter(|output| !known.contains(output)).map(|output| {
        format!("the output {output} has no rule and is taken as empty (check its name, or write `#defined {output}.`)")
    });
    let read = read.into_iter().map(|predicate| {
        let remedy = format!("declare `input: {predicate}.`, or write `#defined {predicate}.`");
        format!("{predicate} has no rule and is taken as empty ({remedy})")
    });
    read.chain(never_derived).collect()
}

/// Integer variables of the specs that stand where a predicate has only other values.
fn idle_variables(claim: &Claim) -> Vec<String> {
    let specs =
        claim.with_role(Role::Spec).chain(claim.with_role(Role::Property)).map(|spec| (&spec.formula, &spec.span));
    let definitions = claim.definitions.iter().filter(|(file, _)| *file != FileKind::Lemmas);
    let definitions = definitions.filter_map(|(_, definition)| Some((&definition.body, definition.spans.first()?)));
    let mut atoms: Vec<(&Predicate, &[Term], &Span)> = Vec::new();
    for (formula, span) in specs.chain(definitions) {
        formula.walk(&mut |part| {
            if let Formula::Atom(predicate, terms) = part
                && !claim.interface.inputs.contains_key(predicate)
                && terms.iter().flat_map(Term::variables).any(|variable| variable.sort == Sort::Integer)
            {
                atoms.push((predicate, terms, span));
            }
        });
    }
    let Some(shapes) = (!atoms.is_empty()).then(|| Shapes::of(claim)).flatten() else { return Vec::new() };
    let remedy = match claim.dialect {
        Dialect::Paper => "a variable for any value starts with a letter from U to Z",
        Dialect::Anthem2 => "a variable for any value has no `$`",
    };
    let remarks = atoms.into_iter().filter_map(|(predicate, terms, span)| {
        let name = &shapes.idle_variable(predicate, terms)?.name;
        Some(format!("`{name}` at {span} is an integer, but {predicate} never has one there ({remedy})"))
    });
    remarks.unique().collect()
}

/// With no outputs declared, a spec's own predicates may hide all that it was meant to be about.
fn only_helpers(claim: &Claim, files: &Files) -> Vec<String> {
    let interface = &claim.interface;
    if claim.kind != Kind::Specification || interface.no_outputs || !interface.outputs.is_empty() {
        return Vec::new();
    }
    let own = occurrences(&files.programs[0].1);
    let hidden = interface.helpers.keys().filter(|helper| own.contains_key(helper));
    hidden.map(|helper| format!("the specs are about their own {helper} and no output (declare `output:`)")).collect()
}
