//! The predicates whose atoms can only come from an instance.

use std::collections::BTreeSet;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::versions::{Predicates, Version, given_and_used, is_in_unmodelled_head, rules};
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::program::{BodyPart, Rule, uses_of};

/// A way to derive an atom of `head`, which takes an atom of each of `needs`.
struct Support<'a> {
    head: &'a Predicate,
    needs: Vec<&'a Predicate>,
}

fn supports(rule: &Rule) -> impl Iterator<Item = Support<'_>> {
    rule.heads().into_iter().map(|(atom, condition)| {
        let uses = rule.body.iter().flat_map(BodyPart::uses).chain(uses_of(condition, true, false));
        let needs = uses.filter(|used| used.positive && !used.nested).map(|used| &used.atom.predicate);
        Support { head: &atom.predicate, needs: needs.collect() }
    })
}

/// Those that are `given`, those that no version has a rule for, and those that only feed themselves, as in
/// `edge(X,Y) :- edge(Y,X).` Taken as empty, any of them would make a claim hollow.
pub fn inputs(versions: &[Version], given: &BTreeSet<Predicate>) -> Predicates {
    let atoms = rules(versions).flat_map(Rule::atoms).unique_by(|atom| &atom.predicate).collect_vec();
    let supports = rules(versions).flat_map(supports).collect_vec();
    // The last step is no input: it follows from the horizon.
    let query = rules(versions).any(|rule| rule.part.is_some()).then(|| Predicate::new("query", 1));
    let written = atoms.iter().map(|atom| &atom.predicate);
    let is_opaque = |own: &&Predicate| versions.iter().any(|(_, program)| is_in_unmodelled_head(program, own));
    let from_elsewhere = written.clone().filter(is_opaque).chain(&query).collect_vec();
    let derived: BTreeSet<_> = supports.iter().map(|support| support.head).chain(from_elsewhere.clone()).collect();
    let mut inputs: BTreeSet<_> = written.filter(|own| given.contains(own) || !derived.contains(own)).collect();

    let mut possible: BTreeSet<_> = inputs.iter().copied().chain(from_elsewhere).collect();
    loop {
        let (usable, stuck): (Vec<_>, Vec<_>) = supports
            .iter()
            .filter(|support| !possible.contains(support.head))
            .partition(|support| support.needs.iter().all(|need| possible.contains(need)));
        if !usable.is_empty() {
            possible.extend(usable.iter().map(|support| support.head));
            continue;
        }
        let needs = stuck.iter().flat_map(|support| support.needs.iter().map(|need| (support.head, *need)));
        let waiting = DiGraphMap::<_, ()>::from_edges(needs.filter(|(_, need)| !possible.contains(need)));
        // The first component waits for no other.
        let Some(lowest) = tarjan_scc(&waiting).into_iter().next() else { break };
        inputs.extend(&lowest);
        possible.extend(lowest);
    }
    let atoms = atoms.into_iter().filter(|atom| inputs.contains(&atom.predicate));
    let found = atoms.map(|atom| (atom.predicate.clone(), atom.span.clone()));
    given_and_used(versions, given).into_iter().chain(found).collect()
}
