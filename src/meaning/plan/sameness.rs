//! Goals that are premises, up to order, the names of variables, and helper predicates that only one side has.

use std::cell::{LazyCell, OnceCell};

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::item::Item;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Predicate, canonical};
use crate::meaning::schema::minimality::Part;
use crate::meaning::translate::Definition;

/// Unfolding stops after this many rounds, or at this size.
const DEEPEST: usize = 4;
const LARGEST: usize = 5_000;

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
    pub fn new<'a>(items: impl Iterator<Item = &'a Item> + Clone) -> Self {
        let mut formulas: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for formula in items.clone().flat_map(forms) {
            formulas.entry(predicates(formula)).or_default().push((formula.clone(), OnceCell::new()));
        }
        Self { formulas, simplified: items.map(|item| Key::of(&item.formula)).collect() }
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

/// Definitions that are premises, to be put in place of their predicates.
pub struct Helpers<'a>(BTreeMap<&'a Predicate, &'a Definition>);

impl<'a> Helpers<'a> {
    pub fn new(definitions: impl Iterator<Item = &'a Definition>) -> Self {
        let plain = definitions.filter(|own| !own.body.predicates().contains(&own.predicate));
        Self(plain.map(|definition| (&definition.predicate, definition)).collect())
    }

    /// An item that is equivalent where the definitions hold; none if it has no helper.
    pub fn unfold(&self, item: &Item) -> Option<Item> {
        let has_helper = |formula: &Formula| formula.predicates().iter().any(|own| self.0.contains_key(own));
        if !has_helper(&item.formula) {
            return None;
        }
        let bypassing = |part: &Part| {
            let inside: Vec<_> = part.predicates().iter().filter_map(|own| self.0.get(own).copied()).collect();
            (!inside.is_empty()).then(|| part.bypassing(&inside).minimality())
        };
        let mut formula = item.part.as_deref().and_then(bypassing).unwrap_or_else(|| item.formula.clone());
        for _ in 0..DEEPEST {
            if !has_helper(&formula) || formula.size() > LARGEST {
                break;
            }
            formula = formula.rewrite(&mut |part| match &part {
                Formula::Atom(own, terms) if self.0.contains_key(own) => {
                    self.0[own].body.instantiate(&self.0[own].arguments, terms.clone())
                }
                _ => part,
            });
        }
        Some(Item::plain(item.kind, simplify(formula, Logic::Classical), Vec::new()))
    }
}
