//! Taking the private predicates of one program for those of the other, so that unchanged parts cost nothing.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::Predicate;
use crate::meaning::plan::{Choices, Guess, Options};
use crate::meaning::schema::determination::{Layer, layers};
use crate::search::counterparts::Counterparts;
use crate::search::tactic::Tactic;

/// In a larger program, a route that takes no hidden guess for the other side's is not worth laying out.
const SMALL: usize = 200;
/// With no more rules than this, little stands above a changed helper, and a wrong guess about it costs more.
const TINY: usize = 4;

pub struct Matching;

impl Tactic for Matching {
    fn outline(&self, claim: &Arc<Claim>, options: Options, choices: &mut Choices) {
        let [first, second] = &claim.sides[..] else { return };
        if claim.kind != Kind::ExternalEquivalence || first.private.is_empty() || second.private.is_empty() {
            return;
        }
        let counterparts = Counterparts::of([first, second]);
        for direction in options.directions(claim) {
            let (own, side) = if direction == Direction::ProgramToSpec { (0, first) } else { (1, second) };
            let mut all = counterparts.from(own);
            all.retain(|predicate, _| claim.witnesses.iter().all(|(_, witness)| witness.predicate != *predicate));
            let changed = |predicate: &Predicate| !counterparts.has_same_rules(own, predicate);
            let guessed = guessed(claim, side);
            // A changed helper may well mean what it did. If it does not, it and all above it go their own way.
            let mut renamings = vec![all.clone(), without(&all, side, changed, &guessed)];
            if side.translation.derivations.len() <= TINY && side.determines_private() && side.dependencies.is_tight() {
                renamings.reverse();
            }
            if side.translation.derivations.len() <= SMALL && !counterparts.is_whole() {
                renamings.push(without(&all, side, |own| changed(own) || guessed.contains(own), &BTreeSet::new()));
            }
            renamings.dedup();
            choices
                .guesses
                .extend(renamings.into_iter().map(|renaming| Guess { renaming, ..Guess::nothing(direction) }));
        }
    }
}

/// The private predicates that their rules do not fix.
fn guessed(claim: &Claim, side: &Side) -> BTreeSet<Predicate> {
    let layers = if side.determines_private() {
        Vec::new()
    } else {
        layers(claim, side, &BTreeSet::new(), &[]).unwrap_or_default()
    };
    layers.into_iter().flat_map(|layer| if let Layer::Tangled(all) = layer { all } else { BTreeSet::new() }).collect()
}

/// The renaming without the predicates that are `dropped` or rest on one that is left out, apart from those `kept`.
fn without(
    renaming: &BTreeMap<Predicate, Predicate>,
    side: &Side,
    is_dropped: impl Fn(&Predicate) -> bool,
    kept: &BTreeSet<Predicate>,
) -> BTreeMap<Predicate, Predicate> {
    let mut users: BTreeMap<&Predicate, Vec<&Predicate>> = BTreeMap::new();
    for rule in &side.translation.derivations {
        rule.needs.iter().for_each(|need| users.entry(&need.predicate).or_default().push(&rule.predicate));
    }
    let mut left = renaming.clone();
    let mut waiting: Vec<_> = side.private.iter().filter(|own| !left.contains_key(own)).collect();
    let mut drop = |predicate: &Predicate| !kept.contains(predicate) && left.remove(predicate).is_some();
    waiting.extend(renaming.keys().filter(|own| is_dropped(own) && drop(own)));
    while let Some(gone) = waiting.pop() {
        waiting.extend(users.get(gone).into_iter().flatten().copied().filter(|user| drop(user)));
    }
    left
}

#[cfg(test)]
mod tests {
    use crate::meaning::plan::Purpose;
    use crate::search::testing::Bench;

    const GUIDE: &str = "input: e/2. output: o/1.";

    fn changed_goals(first: &str, second: &str) -> Vec<usize> {
        let plan = Bench::of_programs(first, second, GUIDE).plan;
        let changed = plan.steps.iter().filter(|step| step.purpose == Purpose::Goal && !step.is_unchanged());
        (0..plan.routes.len()).map(|route| changed.clone().filter(|step| step.route == route).count()).collect()
    }

    #[test]
    fn names_and_order_change_nothing() {
        let first =
            "{a(X)} :- e(X,_). {b(X)} :- e(X,_). r(Y) :- a(X), e(X,Y). r(Y) :- r(X), e(X,Y). o(X) :- r(X), not b(X).";
        let second =
            "o(U) :- not a(U), s(U). s(V) :- e(U,V), s(U). s(V) :- e(U,V), b(U). {a(U)} :- e(U,_). {b(U)} :- e(U,_).";
        assert_eq!(changed_goals(first, second), [0, 0]);
    }

    #[test]
    fn a_changed_helper_is_one_goal_and_has_a_route_to_fall_back_on() {
        let above = "b(X) :- a(X). o(X) :- b(X). o(1). o(2).";
        let (first, second) =
            (format!("a(X) :- e(X,X). {above}"), format!("a(X) :- e(X,Y), e(Y,Y), X = Y, e(Y,_). {above}"));
        assert_eq!(changed_goals(&first, &second), [1, 1, 1, 1]);
    }
}
