//! What earlier runs have left: proofs, and the strategy that won on each shape of formula.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::roster::Roster;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Credit, Keyed, Proof};
use crate::search::{Attempt, Cost, portfolio};

pub struct Memory {
    cache: Cache,
    /// The shape of each formula that has been met.
    shapes: FxHashMap<Key, Key>,
    /// By shape.
    favourites: FxHashMap<Key, Option<Attempt>>,
}

impl Memory {
    pub fn new(cache: Cache) -> Self {
        Self { cache, shapes: FxHashMap::default(), favourites: FxHashMap::default() }
    }

    /// The cached proofs of a formula that come from the provers at hand, in their present versions.
    pub fn proofs(&self, formula: Key, roster: &Roster) -> Vec<Arc<Proof>> {
        let accepted = self.cache.get::<Proof>(formula).into_iter().filter(|proof| roster.vouches_for(&proof.credit));
        let marked = |mut proof: Proof| {
            proof.cached = true;
            Arc::new(proof)
        };
        accepted.map(marked).collect()
    }

    pub fn favourite(&mut self, formula: &Keyed) -> Option<&Attempt> {
        let shape = *self.shapes.entry(formula.key()).or_insert_with(|| portfolio::shape(formula.formula()));
        let cached = || portfolio::like(self.cache.get::<Credit>(shape).first()?, Cost::FIRST);
        self.favourites.entry(shape).or_insert_with(cached).as_ref()
    }

    /// A strategy that won unaided, after the first attempts had failed, goes first next time.
    pub fn keep(&mut self, proof: &Proof, attempt: &Attempt) {
        let is_news = attempt.cost > Cost::FIRST && attempt.aids().is_empty();
        if let Some(shape) = self.shapes.get(&proof.goal()).filter(|_| is_news) {
            self.cache.put(*shape, &proof.credit);
            self.favourites.insert(*shape, portfolio::like(&proof.credit, Cost::FIRST));
        }
        self.cache.put(proof.goal(), proof);
    }

    /// Keeps the favourites, unless more have built up than the formulas at hand could use.
    pub fn inherit(&mut self, earlier: Self) {
        if earlier.favourites.len() <= 2 * earlier.shapes.len() + 500 {
            self.favourites = earlier.favourites;
        }
    }
}
