//! What inference reads, and what it has to say.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::meaning::logic::Predicate;
use crate::meaning::syntax::program::{Program, Rule, cost_tuple, graph_edge, shown_term};
use crate::meaning::syntax::{Doubt, Source, Span};

/// A program with its main file.
pub type Version = (Arc<Source>, Program);

/// Each with its first occurrence.
pub type Predicates = BTreeMap<Predicate, Span>;

#[derive(Default)]
pub struct Remarks {
    pub notes: Vec<String>,
    /// Differences that the claim cannot see, so that a proof would say too little.
    pub doubts: Vec<Doubt>,
}

impl Remarks {
    pub fn doubt(&mut self, span: &Span, reason: String) {
        self.doubts.push(Doubt { reason, spans: vec![span.clone()] });
    }
}

impl Rule {
    pub fn is_directive(&self) -> bool {
        self.is_external
            || self.heads().iter().any(|(atom, _)| [shown_term(), graph_edge(), cost_tuple()].contains(&atom.predicate))
    }
}

pub fn rules(versions: &[Version]) -> impl Iterator<Item = &Rule> {
    versions.iter().flat_map(|(_, program)| &program.rules)
}

/// By rules, and not by `#external`, `#show`, `#edge` or a cost.
pub fn derived(program: &Program) -> Predicates {
    let heads = program.rules.iter().filter(|rule| !rule.is_directive()).flat_map(Rule::heads).rev();
    heads.map(|(atom, _)| (atom.predicate.clone(), atom.span.clone())).collect()
}

/// Whether a statement that is not modelled may derive it.
pub fn is_in_unmodelled_head(program: &Program, predicate: &Predicate) -> bool {
    program.unmodelled.iter().any(|own| own.names().get(predicate.name.trim_start_matches('-')) == Some(&true))
}

/// The given predicates that can change what a version prints: through its rules, by clashing with an atom
/// of the opposite sign, or by being shown.
pub fn given_and_used(versions: &[Version], given: &BTreeSet<Predicate>) -> Predicates {
    let read = versions.iter().flat_map(|(_, program)| program.rules.iter().chain(program.costs.iter().flatten()));
    let atoms = read.flat_map(Rule::atoms).map(|atom| (&atom.predicate, &atom.span));
    let shows = versions.iter().flat_map(|(_, program)| &program.shows);
    let used: Vec<_> = atoms.chain(shows.filter_map(|(own, span)| Some((own.as_ref()?, span)))).collect();
    let unsigned = |own: &Predicate| own.positive_twin().unwrap_or_else(|| own.clone());
    let first_use = |own: &Predicate| used.iter().find(|(other, _)| unsigned(other) == unsigned(own));
    given.iter().filter_map(|own| Some((own.clone(), first_use(own)?.1.clone()))).collect()
}
