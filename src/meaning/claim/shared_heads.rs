//! A head that clingo may not ground in full does the same in two programs that have it on top of the same rules.
//! That is taken on trust, since the names of private predicates are not compared.

use itertools::Itertools;

use super::Interface;
use super::unmodelled::rules_below;
use crate::meaning::logic::{Formula, Key, Predicate, canonical};
use crate::meaning::syntax::{Doubt, Span};
use crate::meaning::translate::Translation;

/// Of the rule that is in doubt, and of all that its head rests on.
fn fingerprint(doubt: &Doubt, translation: &Translation, interface: &Interface) -> [Vec<Key>; 2] {
    let is_inside = |span: &Span| {
        let holds = |rule: &Span| rule.source.path == span.source.path && (rule.start..rule.end).contains(&span.start);
        doubt.spans.iter().any(holds)
    };
    let nameless = |own: Predicate| if interface.is_public(&own) { own } else { Predicate { name: "".into(), ..own } };
    let key = |formula: Formula| canonical::key(&formula.map_predicates(&nameless));
    let own = translation.formulas().into_iter().filter(|(_, span)| is_inside(span)).map(|(formula, _)| formula);
    let heads = translation.derivations.iter().filter(|rule| is_inside(&rule.span)).map(|rule| &rule.predicate);
    let below = rules_below(heads, translation).into_iter().map(|rule| rule.tau_star());
    [own.map(key).sorted().collect(), below.map(key).sorted().collect()]
}

/// `doubts` are those about the heads of each program.
pub fn are_alike(doubts: &[Vec<Doubt>], translations: &[Translation], interface: &Interface) -> bool {
    let of_program = |(doubts, translation): (&Vec<Doubt>, _)| {
        doubts.iter().map(|doubt| fingerprint(doubt, translation, interface)).sorted().collect_vec()
    };
    translations.len() == 2 && doubts.iter().zip(translations).map(of_program).all_equal()
}
