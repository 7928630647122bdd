//! clingo moves the condition of a choice into the body if the choice has one element and no bound.

use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{Element, Function, Head, Literal, Rule, Subject};
use crate::meaning::syntax::term::Term;
use crate::meaning::translate::Names;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moved {
    Yes,
    No,
    /// It depends on which elements clingo finds undefined before it counts them.
    Perhaps,
}

pub fn is_moved(rule: &Rule, names: &Names) -> Moved {
    let elements = match &rule.head {
        Head::Choice(choice) if choice.guards.is_empty() && !choice.elements.is_empty() => &choice.elements,
        _ => return Moved::No,
    };
    let survives = |element: &&Element| element.terms().into_iter().all(|term| names.survives_folding(term));
    let surviving: usize = elements.iter().filter(survives).map(|element| 1 + usize::from(splits(element))).sum();
    match &elements[..] {
        [only] if !splits(only) => Moved::Yes,
        _ if surviving > 1 => Moved::No,
        _ => Moved::Perhaps,
    }
}

/// A head without bounds whose elements are not moved may become plain choices, with no look at the tuples.
pub fn doubt_about_tuples(rule: &Rule, names: &Names) -> Option<Doubt> {
    let Head::Choice(choice) = &rule.head else { return None };
    let is_moved = is_moved(rule, names) == Moved::Yes;
    let always_counts = |tuple: &[Term]| {
        let has_weight = match (tuple.first(), choice.function) {
            (_, Function::Count) => true,
            (None, _) => false,
            (Some(weight), function) => is_moved || !function.adds_weights() || names.numeral(weight).is_some(),
        };
        has_weight && (is_moved || tuple.iter().all(|term| names.plain(term).is_some()))
    };
    let is_doubtful =
        |element: &Element| matches!(&element.subject, Subject::Chosen(tuple, _) if !always_counts(tuple));
    (choice.guards.is_empty() && choice.elements.iter().any(is_doubtful)).then(|| Doubt {
        reason: format!(
            "clingo may or may not look at the tuples of the head at {}, which has no bound; write it as `{{ … }}`",
            rule.span
        ),
        spans: vec![rule.span.clone()],
    })
}

fn splits(element: &Element) -> bool {
    element.atoms().len() > 1
        || element.terms().into_iter().any(Term::has_pool)
        || element.condition.iter().any(Literal::has_alternatives)
}
