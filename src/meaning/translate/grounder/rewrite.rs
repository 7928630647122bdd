//! A program's rules as clingo grounds them.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};

use super::{bounds, conditions, lone, shared_names};
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::program::{Head, Rule, Unmodelled};
use crate::meaning::syntax::{Diagnostic, Doubt};
use crate::meaning::translate::Names;

#[derive(Default)]
pub struct Remarks {
    pub warnings: Vec<Diagnostic>,
    pub doubts: Vec<Doubt>,
    /// About heads that may not be grounded in full.
    pub heads: Vec<Doubt>,
}

pub struct Grounder<'a> {
    pub names: &'a Names,
    pub rules: &'a [Rule],
    pub unmodelled: &'a [Unmodelled],
    /// Nothing but facts of input predicates is ever added to the rules.
    pub is_closed: bool,
}

impl Grounder<'_> {
    pub fn rewrite(&self, remarks: &mut Remarks) -> Vec<Rule> {
        let unsettled = LazyCell::new(|| self.unsettled());
        let is_settled = |predicate: &Predicate| self.is_closed && !unsettled.contains(predicate);
        let mut rules = self.rules.to_vec();
        for rule in &mut rules {
            remarks.doubts.extend(bounds::follow(rule, self.names).err());
            remarks.doubts.extend(lone::doubt_about_tuples(rule, self.names));
            remarks.heads.extend(conditions::doubt(rule, self.rules, self.names, self.is_closed));
            match shared_names::follow(rule, self.names, &is_settled) {
                Ok(warning) => remarks.warnings.extend(warning),
                Err(doubt) => remarks.doubts.push(doubt),
            }
        }
        rules
    }

    /// The predicates that rest on a choice, a loop or a statement that is not modelled. All others are facts once they are grounded.
    pub fn unsettled(&self) -> BTreeSet<&Predicate> {
        let mut waits_for: BTreeMap<&Predicate, BTreeSet<&Predicate>> = BTreeMap::new();
        for rule in self.rules {
            for (atom, _) in rule.heads() {
                let needs = waits_for.entry(&atom.predicate).or_default();
                needs.extend(rule.uses().iter().map(|used| &used.atom.predicate));
                needs.extend(
                    (rule.is_external || matches!(rule.head, Head::Choice(_) | Head::Disjunction(_)))
                        .then_some(&atom.predicate),
                );
            }
        }
        let mentions = self.unmodelled.iter().flat_map(Unmodelled::names);
        let in_heads: BTreeSet<_> = mentions.filter_map(|(name, in_head)| in_head.then_some(name)).collect();
        for atom in self.rules.iter().flat_map(Rule::atoms) {
            if in_heads.contains(atom.predicate.name.trim_start_matches('-')) {
                waits_for.entry(&atom.predicate).or_default().insert(&atom.predicate);
            }
        }
        loop {
            let waiting: BTreeSet<_> = waits_for.keys().copied().collect();
            waits_for.retain(|_, needs| needs.iter().any(|need| waiting.contains(need)));
            if waits_for.len() == waiting.len() {
                return waiting;
            }
        }
    }
}
