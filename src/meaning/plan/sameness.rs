//! Goals that are premises, up to order and the names of variables.

use std::cell::{LazyCell, OnceCell};

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::Item;
use crate::meaning::logic::{Formula, Key, Predicate, canonical};

/// What the premise side says, both simplified and as translated: simplifying hides more differences,
/// but what it makes of a formula depends on its order.
pub struct Known {
    /// By the predicates in them.
    formulas: FxHashMap<Vec<Predicate>, Vec<(Formula, OnceCell<Key>)>>,
    simplified: FxHashSet<Key>,
}

fn predicates(formula: &Formula) -> Vec<Predicate> {
    formula.predicates().into_iter().cloned().collect()
}

fn forms(item: &Item) -> impl Iterator<Item = &Formula> {
    std::iter::once(&item.formula).chain(item.raw.as_deref())
}

impl Known {
    pub fn new(items: &[Item]) -> Self {
        let mut formulas: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for formula in items.iter().flat_map(forms) {
            formulas.entry(predicates(formula)).or_default().push((formula.clone(), OnceCell::new()));
        }
        Self { formulas, simplified: items.iter().map(|item| Key::of(&item.formula)).collect() }
    }

    pub fn has(&self, item: &Item) -> bool {
        let is_reordered = |formula: &Formula| {
            let (size, key) = (formula.size(), LazyCell::new(|| canonical::key(formula)));
            let mut similar = self.formulas.get(&predicates(formula)).into_iter().flatten();
            similar.any(|(other, known)| other.size() == size && *known.get_or_init(|| canonical::key(other)) == *key)
        };
        self.simplified.contains(&Key::of(&item.formula)) || forms(item).any(is_reordered)
    }
}
