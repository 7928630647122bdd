//! A head that clingo may not ground in full does the same in two programs that have it on top of the same rules,
//! up to the names of private predicates. That the order of rules and literals does not matter is taken on trust.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Interface;
use super::unmodelled::rules_below;
use crate::meaning::logic::{Formula, Key, Predicate, canonical};
use crate::meaning::syntax::{Doubt, Span};
use crate::meaning::translate::Translation;

/// A private predicate is known by its rules, and by theirs, to this depth.
const ROUNDS: usize = 3;

type Naming<'a> = BTreeMap<&'a Predicate, String>;

fn key(formula: &Formula, name: impl Fn(&Predicate) -> Option<String>) -> Key {
    let renamed = |own: Predicate| name(&own).map_or(own.clone(), |name| Predicate { name: name.into(), ..own });
    canonical::key(&formula.clone().map_predicates(&renamed))
}

/// Names for the private predicates that depend only on where they stand. None unless they are all different.
fn naming<'a>(formulas: &[&'a Formula], interface: &Interface) -> Option<Naming<'a>> {
    let uses = formulas.iter().flat_map(|formula| formula.predicates().into_iter().map(move |own| (own, *formula)));
    let uses = uses.filter(|(own, _)| !interface.is_public(own)).into_group_map();
    let mut names: Naming<'a> = uses.keys().map(|own| (*own, "#".to_owned())).collect();
    for _ in 0..ROUNDS {
        let name_of = |own: &Predicate| {
            let marked =
                |other: &Predicate| if other == own { Some("#it".to_owned()) } else { names.get(other).cloned() };
            let keys = uses[own].iter().map(|formula| key(formula, marked));
            format!("#{:?}", keys.sorted().fold(Key::default(), Key::with))
        };
        names = names.keys().map(|own| (*own, name_of(own))).collect();
    }
    names.values().all_unique().then_some(names)
}

/// Of the rule that is in doubt, and of all that its head rests on.
fn fingerprint(doubt: &Doubt, translation: &Translation, interface: &Interface) -> Option<[Vec<Key>; 2]> {
    let is_inside = |span: &Span| {
        let holds = |rule: &Span| rule.source.path == span.source.path && (rule.start..rule.end).contains(&span.start);
        doubt.spans.iter().any(holds)
    };
    let own = translation.formulas().into_iter().filter(|(_, span)| is_inside(span)).map(|(formula, _)| formula);
    let heads = translation.derivations.iter().filter(|rule| is_inside(&rule.span)).map(|rule| &rule.predicate);
    let below = rules_below(heads, translation).into_iter().map(|rule| rule.tau_star());
    let both = [own.collect_vec(), below.collect_vec()];
    let names = naming(&both.iter().flatten().collect_vec(), interface)?;
    let keys = |all: &Vec<Formula>| all.iter().map(|own| key(own, |own| names.get(own).cloned())).sorted().collect();
    Some(both.each_ref().map(keys))
}

/// `doubts` are those about the heads of each program. The translations must hold all that makes an atom possible.
pub fn are_alike(doubts: &[Vec<Doubt>], translations: &[Translation], interface: &Interface) -> bool {
    let of_program = |(doubts, translation): (&Vec<Doubt>, _)| {
        doubts.iter().map(|doubt| fingerprint(doubt, translation, interface)).sorted().collect::<Option<Vec<_>>>()
    };
    let pair = doubts.iter().zip(translations).map(of_program).collect_tuple();
    matches!(pair, Some((Some(first), Some(second))) if first == second)
}
