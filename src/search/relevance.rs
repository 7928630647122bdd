//! Choosing the premises near a goal. Leaving premises out is always sound.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::meaning::encode::Offer;
use crate::meaning::logic::Predicate;

/// Up to this many premises are all near.
const FEW: usize = 32;

pub fn near<'a>(offers: Vec<Offer<'a>>, topics: &[Predicate]) -> Vec<Offer<'a>> {
    if offers.len() <= FEW && !topics.is_empty() {
        return offers;
    }
    let mut reached: FxHashSet<&Predicate> = topics.iter().collect();
    let mut chosen = offers.iter().positions(|offer| offer.prepared().predicates.is_empty()).take(FEW).collect_vec();
    for room in [FEW, FEW / 2] {
        let known = |offer: &Offer<'_>| offer.prepared().predicates.iter().filter(|own| reached.contains(own)).count();
        let distance = |place: &usize| {
            let offer = &offers[*place];
            let defines = offer.premise.definition().is_some_and(|definition| reached.contains(&definition.predicate));
            (!defines, offer.prepared().predicates.len() - known(offer))
        };
        let touching = offers.iter().positions(|offer| known(offer) > 0).filter(|place| !chosen.contains(place));
        let nearest = touching.sorted_by_key(distance).take(room).collect_vec();
        reached.extend(nearest.iter().flat_map(|place| &offers[*place].prepared().predicates));
        chosen.extend(nearest);
    }
    chosen.into_iter().sorted().map(|place| offers[place].clone()).collect()
}
