//! What inference reads, and what it has to say.

use std::collections::BTreeMap;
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
