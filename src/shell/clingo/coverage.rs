//! How far clingo has found no difference.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::meaning::claim::{Claim, Kind};
use crate::meaning::logic::{Key, Value};
use crate::search::model::Pool;

const LISTED_VALUES: usize = 8;

/// Inputs on which the programs have all their outputs in common.
#[derive(Clone)]
struct Reach {
    facts: usize,
    values: BTreeSet<Value>,
    /// Choices of the placeholders.
    settings: usize,
}

#[derive(Clone, Default)]
pub struct Coverage {
    /// The effort that each question was asked with; the greatest number if it ran to its end.
    efforts: BTreeMap<Key, usize>,
    /// For each question, the outputs of one side that the other was seen to have.
    matched: BTreeMap<Key, usize>,
    reach: Option<Reach>,
    has_taken_instances: bool,
}

impl Coverage {
    pub(super) fn has_tried(&self, question: Key, effort: usize) -> bool {
        self.efforts.get(&question).is_some_and(|earlier| *earlier >= effort)
    }

    pub(super) fn is_complete(&self, question: Key) -> bool {
        self.has_tried(question, usize::MAX)
    }

    /// With no effort if the search ran to its end.
    pub(super) fn note(&mut self, question: Key, effort: Option<usize>, matched: usize) {
        self.efforts.insert(question, effort.unwrap_or(usize::MAX));
        let most = self.matched.entry(question).or_default();
        *most = matched.max(*most);
    }

    /// True the first time.
    pub(super) fn takes_instances(&mut self) -> bool {
        !std::mem::replace(&mut self.has_taken_instances, true)
    }

    pub(super) fn note_instance(&mut self, matched: usize) {
        *self.matched.entry(Key::of_text("instances")).or_default() += matched;
    }

    /// Each of the pools was searched to its end.
    pub(super) fn note_exhausted(&mut self, pools: &[&Pool]) {
        let Some(facts) = pools.iter().map(|pool| &pool.facts).min_by_key(|facts| facts.len()) else { return };
        let arguments = facts.iter().flat_map(|fact| match fact {
            Value::Function { arguments, .. } => &arguments[..],
            _ => &[],
        });
        let reach = Reach { facts: facts.len(), values: arguments.cloned().collect(), settings: pools.len() };
        if self.reach.as_ref().is_none_or(|old| (old.facts, old.settings) < (reach.facts, reach.settings)) {
            self.reach = Some(reach);
        }
    }

    pub fn words(&self, claim: &Claim) -> Option<String> {
        let Some(Reach { facts, values, settings }) = &self.reach else {
            let matched: usize = self.matched.values().sum();
            let outputs = if matched == 1 { "output" } else { "outputs" };
            return (matched > 0).then(|| format!("clingo found no difference in a sample of {matched} {outputs}"));
        };
        let is_strong = claim.kind == Kind::StrongEquivalence;
        let plural = if *facts == 1 { "" } else { "s" };
        let inputs = match facts {
            0 if is_strong => "with nothing added".to_owned(),
            0 if claim.interface.inputs.is_empty() => "in any answer set".to_owned(),
            0 => "on the empty input".to_owned(),
            _ if is_strong => format!("with any subset of {facts} fact{plural} added"),
            _ => format!("on any input drawn from {facts} fact{plural}"),
        };
        let over = match values.len() {
            0 => String::new(),
            1..=LISTED_VALUES => format!(" over {}", values.iter().join(", ")),
            count => format!(" over {count} values"),
        };
        let names = claim.interface.names.placeholders.keys().join(", ");
        let settings = if names.is_empty() { names } else { format!(", for {settings} of the choices of {names}") };
        Some(format!("clingo found no difference {inputs}{over}{settings}"))
    }
}
