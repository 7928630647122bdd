//! Goals that are premises, up to order and the names of variables.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::Item;
use crate::meaning::logic::{Formula, Key, Predicate, canonical};

/// What the premise side says.
pub struct Known {
    simplified: FxHashSet<Key>,
    /// As translated, since what simplifying makes of a formula depends on its order. By the predicates in them.
    raw: FxHashMap<Vec<Predicate>, Vec<(Formula, OnceCell<Key>)>>,
}

fn predicates(formula: &Formula) -> Vec<Predicate> {
    formula.predicates().into_iter().cloned().collect()
}

impl Known {
    pub fn new(items: &[Item]) -> Self {
        let mut raw: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for formula in items.iter().filter_map(|item| item.raw.as_deref()) {
            raw.entry(predicates(formula)).or_default().push((formula.clone(), OnceCell::new()));
        }
        Self { simplified: items.iter().map(|item| Key::of(&item.formula)).collect(), raw }
    }

    pub fn has(&self, item: &Item) -> bool {
        self.simplified.contains(&Key::of(&item.formula))
            || item.raw.as_deref().is_some_and(|formula| {
                let Some(similar) = self.raw.get(&predicates(formula)) else { return false };
                let key = canonical::key(formula);
                similar.iter().any(|(other, known)| *known.get_or_init(|| canonical::key(other)) == key)
            })
    }
}
