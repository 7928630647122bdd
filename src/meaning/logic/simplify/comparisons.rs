//! Rules for comparisons, which mean the same in both worlds of here-and-there.

use std::cmp::Ordering;

use super::Logic;
use super::connectives::{and, or};
use crate::meaning::logic::{Formula, Relation, Term};

pub fn compare(relation: Relation, left: Term, right: Term) -> Formula {
    if let Some(ordering) = known_order(&left, &right).or_else(|| known_order(&right, &left).map(Ordering::reverse)) {
        return Formula::Truth(relation.holds(ordering));
    }
    if let Some(truth) = extreme(relation, &right).or_else(|| extreme(relation.mirrored(), &left)) {
        return Formula::Truth(truth);
    }
    if relation.is_order() {
        return relation.of(left, right);
    }
    let equal = relation == Relation::Equal;
    match (left, right) {
        (Term::Function(f, xs), Term::Function(g, ys)) if f == g && xs.len() == ys.len() => {
            let parts = xs.into_iter().zip(ys).map(|(x, y)| compare(relation, x, y)).collect();
            if equal { and(parts) } else { or(parts, Logic::HereAndThere) }
        }
        (left, right) if apart(&left, &right) || apart(&right, &left) => Formula::Truth(!equal),
        (Term::Minus(operand), right) if *operand == right => own_opposite(relation, right),
        (left, right) => relation.of(left, right),
    }
}

fn known_order(left: &Term, right: &Term) -> Option<Ordering> {
    match right {
        _ if left == right => Some(Ordering::Equal),
        Term::Inf if left.is_integer() => Some(Ordering::Greater),
        _ if left.is_integer() && right.is_never_integer() => Some(Ordering::Less),
        _ => Some(left.value()?.cmp(&right.value()?)),
    }
}

/// Nothing lies above `#sup` or below `#inf`.
fn extreme(relation: Relation, right: &Term) -> Option<bool> {
    match (relation, right) {
        (Relation::LessEqual, Term::Sup) | (Relation::GreaterEqual, Term::Inf) => Some(true),
        (Relation::Greater, Term::Sup) | (Relation::Less, Term::Inf) => Some(false),
        _ => None,
    }
}

/// Terms of different shapes are different values.
fn apart(left: &Term, right: &Term) -> bool {
    match (left, right) {
        (Term::Function(..), Term::Function(..) | Term::Inf | Term::Sup | Term::Text(_)) => true,
        (Term::Function(..), Term::Minus(operand)) => matches!(**operand, Term::Function(..)),
        _ => false,
    }
}

/// `-t = t`, which among the integers is true of zero alone.
fn own_opposite(relation: Relation, term: Term) -> Formula {
    if term.is_integer() { compare(relation, term, Term::numeral(0)) } else { relation.of(term.clone().minus(), term) }
}
