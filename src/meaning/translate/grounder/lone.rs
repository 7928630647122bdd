//! clingo moves the condition of a choice into the body if the choice has one element and no bound.

use crate::meaning::syntax::program::{Core, Element, Head, Literal, Rule, Sign};
use crate::meaning::syntax::term::{Kind, Term};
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

pub fn has_pool(term: &Term) -> bool {
    term.find(|kind| matches!(kind, Kind::Pool(_))).is_some()
}

/// Whether clingo makes several literals of it, each in a copy of what holds it.
pub fn has_alternatives(literal: &Literal) -> bool {
    let is_negated_chain =
        matches!(&literal.core, Core::Chain(_, links) if literal.sign == Sign::Negative && links.len() > 1);
    is_negated_chain || literal.atoms().len() > 1 || literal.terms().into_iter().any(has_pool)
}

fn splits(element: &Element) -> bool {
    element.atoms().len() > 1
        || element.terms().into_iter().any(has_pool)
        || element.condition.iter().any(has_alternatives)
}
