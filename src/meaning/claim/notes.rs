//! What a verdict is about, where the files leave that to a default.

use itertools::Itertools;

use super::side::occurrences;
use super::{Claim, Files, Kind};
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::spec::Role;

pub(super) fn all(claim: &Claim, files: &Files) -> Vec<String> {
    let (interface, mut notes) = (&claim.interface, Vec::new());
    let mut stated = files.texts.iter().flat_map(|(.., text)| &text.statements).filter_map(|own| own.sentence());
    let has_assumptions = stated.any(|sentence| sentence.role == Role::Assumption);
    let kind = match (claim.kind, interface.no_outputs) {
        (Kind::StrongEquivalence, _) => Some("strong equivalence: whatever rules are added to both"),
        (Kind::ExternalEquivalence, false) if has_assumptions => {
            Some("external equivalence: the same outputs for every input that meets the assumptions")
        }
        (Kind::ExternalEquivalence, false) => Some("external equivalence: the same outputs for every input"),
        (Kind::ExternalEquivalence, true) => {
            Some("external equivalence with no outputs: only whether there is an answer set")
        }
        (Kind::Specification, true) => Some("no outputs: only whether there is an answer set"),
        _ => None,
    };
    notes.extend(kind.map(str::to_owned));

    let names = &interface.names;
    let values = names.constants().map(|(name, term)| match names.fixed_value(term) {
        Some(value) => format!("{name} = {value}"),
        None => format!("{name} = {}", term.span.text()),
    });
    let values = values.collect_vec();
    if !values.is_empty() {
        notes.push(format!("only for #const {}", values.join(", ")));
    }
    if let Some(span) = files.programs.iter().find_map(|(_, program)| program.optimizations.first()) {
        notes.push(match claim.costs {
            Some(_) => "matching answer sets are to have the same costs too".to_owned(),
            None => format!("optimality ({span}) is not part of the claim"),
        });
    }
    if let Some(origin) = interface.inferred_from
        && claim.kind != Kind::StrongEquivalence
        && !interface.outputs.is_empty()
    {
        notes.push(format!("outputs taken from {origin}: {}", interface.outputs.keys().join(", ")));
    }
    notes.extend(
        interface.horizon.iter().map(|(name, _)| format!("for every `{name}`, the last step that is grounded")),
    );
    let heads = files.programs.iter().flat_map(|(_, program)| &program.rules).flat_map(|rule| rule.heads());
    for predicate in heads.map(|(atom, _)| &atom.predicate).unique() {
        if interface.externals.contains(predicate) {
            notes.push(format!("for every setting of the external {predicate}"));
        } else if interface.inputs.contains_key(predicate) {
            notes
                .push(format!("{predicate} is the input as given; with what the rules add, it is {}'", predicate.name));
        } else if *predicate == shown_term() && claim.kind == Kind::StrongEquivalence {
            notes.push("the terms that `#show` prints are not part of the claim".to_owned());
        }
    }
    let of_programs = files.programs.iter().map(|(_, program)| occurrences(program)).collect_vec();
    for (helper, span) in &interface.helpers {
        if of_programs.iter().any(|own| own.contains_key(helper)) {
            notes.push(format!("{helper}, defined at {span}, is not the program's {helper}"));
        }
    }
    notes
}
