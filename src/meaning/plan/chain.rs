//! Premises in order.

use rustc_hash::FxHashMap;

use super::premise::Premise;
use crate::meaning::logic::Key;

/// Each step may use the premises of one chain, up to some point.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    premises: Vec<Premise>,
    places: FxHashMap<Key, Vec<usize>>,
}

impl Chain {
    pub(super) fn push(&mut self, premise: Premise) {
        self.places.entry(premise.key()).or_default().push(self.premises.len());
        self.premises.push(premise);
    }

    pub fn premises(&self) -> &[Premise] {
        &self.premises
    }

    /// The premises with this formula among the first `reach`.
    pub fn find(&self, key: Key, reach: usize) -> impl Iterator<Item = &Premise> {
        let places = self.places.get(&key).into_iter().flatten();
        places.filter(move |place| **place < reach).map(|place| &self.premises[*place])
    }
}
