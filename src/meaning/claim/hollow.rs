//! Ways in which a claim can be true and say less than its author thinks.

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use super::shapes::Shapes;
use super::side::occurrences;
use super::{Claim, FileKind, Files, Kind, horizon};
use crate::meaning::logic::{Dialect, Formula, Predicate, Sort, Term};
use crate::meaning::syntax::program::{Program, Rule, Unmodelled};
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::term::Atom;
use crate::meaning::syntax::{Source, Span};

pub(super) fn all(claim: &Claim, files: &Files) -> Vec<String> {
    [
        empty_predicates(claim, files),
        empty_loops(claim, files),
        idle_variables(claim),
        only_helpers(claim, files),
        same_statements(claim),
        shared_heads(claim),
        lone_incmode(claim, files),
    ]
    .concat()
}

fn same_statements(claim: &Claim) -> Vec<String> {
    let statements = claim.unmodelled.iter().filter(|_| claim.doubts.is_empty()).unique_by(|own| &own.what);
    let line = |own: &Unmodelled| {
        format!(
            "{} at {} is not modelled, and is taken to act alike in both programs, on no more than it mentions",
            own.what, own.span
        )
    };
    statements.map(line).collect()
}

fn shared_heads(claim: &Claim) -> Vec<String> {
    let line =
        |span| format!("clingo may drop a part of the head at {span}, and is taken to do so alike in both programs");
    claim.shared_heads.iter().filter(|_| claim.doubts.is_empty()).map(line).collect()
}

fn lone_incmode(claim: &Claim, files: &Files) -> Vec<String> {
    let line = |source: &Arc<Source>| {
        format!("{} lacks `#include <incmode>.`, and is taken to be grounded step by step like the other", source.name)
    };
    horizon::lacking_incmode(&claim.interface, files).map(line).into_iter().collect()
}

fn provided(program: &Program) -> impl Iterator<Item = &Predicate> {
    program.rules.iter().flat_map(Rule::heads).map(|(atom, _)| &atom.predicate).chain(&program.defined)
}

/// In each program, the first use of each predicate that has no rule, no `#defined` and is no input.
pub(super) fn without_rule<'a>(claim: &Claim, files: &'a Files) -> Vec<&'a Atom> {
    let mut atoms = Vec::new();
    for (_, program) in files.programs.iter().filter(|_| claim.kind != Kind::StrongEquivalence) {
        let mut known: BTreeSet<_> = provided(program).chain(claim.interface.inputs.keys()).collect();
        let may_be_derived = |atom: &&Atom| {
            claim.unmodelled.iter().any(|own| own.span.text().contains(atom.predicate.name.trim_start_matches('-')))
        };
        let costs = program.costs.iter().flatten().filter(|_| claim.costs.is_some());
        let priced = costs.flat_map(Rule::uses).map(|used| used.atom);
        atoms.extend(
            program
                .rules
                .iter()
                .flat_map(Rule::atoms)
                .chain(priced)
                .filter(|atom| known.insert(&atom.predicate) && !may_be_derived(atom)),
        );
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
        claim.interface.outputs.keys().filter(|own| {
            claim.kind != Kind::StrongEquivalence && !printed.contains(own) && claim.unmodelled.is_empty()
        });
    let never_derived = outputs.filter(|output| !known.contains(output)).map(|output| {
        format!("the output {output} has no rule and is taken as empty (check its name, or write `#defined {output}.`)")
    });
    let read = read.into_iter().map(|predicate| {
        let remedy = format!("declare `input: {predicate}.`, or write `#defined {predicate}.`");
        format!("{predicate} has no rule and is taken as empty ({remedy})")
    });
    read.chain(never_derived).collect()
}

/// Predicates whose rules all need one of them to hold already, as when a rule adds to a forgotten input.
fn empty_loops(claim: &Claim, files: &Files) -> Vec<String> {
    let mut remarks = Vec::new();
    let sides = claim.sides.iter().zip(&files.programs).filter(|_| claim.kind != Kind::StrongEquivalence);
    for (side, (_, program)) in sides {
        for cycle in &side.dependencies.positive_cycles {
            let is_inside = |predicate: &Predicate| cycle.component.contains(predicate);
            let mut rules = side.translation.derivations.iter().filter(|rule| is_inside(&rule.predicate));
            let has_start = rules.any(|rule| {
                rule.needs.iter().all(|need| !(need.positive && need.values.is_some() && is_inside(&need.predicate)))
            });
            // The name as the program has it, without the `_p` of a second program.
            let is_its = |own: &&Predicate| {
                cycle.component.iter().any(|member| {
                    member.arity == own.arity && member.name.trim_end_matches("_p") == own.name.trim_end_matches("_p")
                })
            };
            if let Some(first) =
                provided(program).find(is_its).filter(|_| !has_start && !program.defined.iter().any(|own| is_its(&own)))
            {
                let remedy = format!("declare `input: {first}.`, or write `#defined {first}.`");
                remarks
                    .push(format!("no rule for {first} can be the first to apply, so it is taken as empty ({remedy})"));
            }
        }
    }
    remarks.into_iter().unique().collect()
}

/// Integer variables of the specs that stand where a predicate has only other values.
fn idle_variables(claim: &Claim) -> Vec<String> {
    let specs =
        claim.with_role(Role::Spec).chain(claim.with_role(Role::Property)).map(|spec| (&spec.formula, &spec.span));
    let definitions = claim.definitions.iter().filter(|(file, _)| *file != FileKind::Lemmas);
    let inductive =
        claim.inductive.iter().filter(|block| block.file != FileKind::Lemmas).flat_map(|block| &block.definitions);
    let definitions = definitions.map(|(_, definition)| definition).chain(inductive);
    let definitions = definitions.filter_map(|definition| Some((&definition.body, definition.spans.first()?)));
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
