//! Choosing the premises near a goal. Leaving premises out is always sound.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::meaning::encode::Prepared;
use crate::meaning::logic::Predicate;
use crate::meaning::plan::Premise;

/// Up to this many premises are all near.
const FEW: usize = 32;

pub fn near<'a>(premises: Vec<(&'a Premise, Arc<Prepared>)>, goal: &Prepared) -> Vec<(&'a Premise, Arc<Prepared>)> {
    if premises.len() <= FEW && !goal.predicates.is_empty() {
        return premises;
    }
    let mut reached: FxHashSet<&Predicate> = goal.predicates.iter().collect();
    let mut chosen: Vec<usize> =
        premises.iter().positions(|(_, prepared)| prepared.predicates.is_empty()).take(FEW).collect();
    for room in [FEW, FEW / 2] {
        let known =
            |prepared: &Prepared| prepared.predicates.iter().filter(|predicate| reached.contains(predicate)).count();
        let defines = |premise: &Premise| {
            premise.definition.as_ref().is_some_and(|definition| reached.contains(&definition.predicate))
        };
        let touching =
            premises.iter().enumerate().filter(|(place, (_, prepared))| known(prepared) > 0 && !chosen.contains(place));
        let ranked = touching
            .sorted_by_key(|(_, (premise, prepared))| (!defines(premise), prepared.predicates.len() - known(prepared)));
        let nearest = ranked.take(room).map(|(place, _)| place).collect_vec();
        reached.extend(nearest.iter().flat_map(|place| &premises[*place].1.predicates));
        chosen.extend(nearest);
    }
    chosen.into_iter().sorted().map(|place| premises[place].clone()).collect()
}
