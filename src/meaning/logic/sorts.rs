//! Finding out that a general variable can only be an integer.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::{Formula, Predicate, Quantifier, Term, Total, Variable};

/// The argument positions, counted from zero, that are known to hold integers only.
pub type IntegerArguments = BTreeSet<(Predicate, usize)>;

/// Whether the formula is sure to have the value `wanted` whenever `variable` is not an integer.
/// Holds in here-and-there too, where `wanted` is then its value in both worlds.
pub fn settled_off_integers(formula: &Formula, variable: &Variable, known: &IntegerArguments, wanted: bool) -> bool {
    // A value that is no integer lies below all integers or above all of them.
    [Ordering::Less, Ordering::Greater].into_iter().all(|side| truth(formula, variable, side, known) == Some(wanted))
}

/// Whether the formula can only hold if `variable` is an integer.
pub fn forces_integer(formula: &Formula, variable: &Variable, known: &IntegerArguments) -> bool {
    settled_off_integers(formula, variable, known, false)
}

fn truth(formula: &Formula, variable: &Variable, side: Ordering, known: &IntegerArguments) -> Option<bool> {
    let is_it = |term: &Term| match term {
        Term::Minus(operand) => operand.as_variable() == Some(variable),
        _ => term.as_variable() == Some(variable),
    };
    let of = |part: &Formula| truth(part, variable, side, known);
    let junction = |parts: &[Formula], decisive: bool| {
        let mut result = Some(!decisive);
        for part in parts {
            match of(part) {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => result = None,
            }
        }
        result
    };
    match formula {
        Formula::Truth(value) => Some(*value),
        Formula::Atom(predicate, arguments) => {
            let mut places = arguments.iter().enumerate();
            places.any(|(index, term)| is_it(term) && known.contains(&(predicate.clone(), index))).then_some(false)
        }
        Formula::Compare(relation, left, right) if is_it(left) && right.is_integer() => Some(relation.holds(side)),
        Formula::Compare(relation, left, right) if is_it(right) && left.is_integer() => {
            Some(relation.holds(side.reverse()))
        }
        Formula::Compare(..) => None,
        Formula::Not(body) => of(body).map(|value| !value),
        Formula::And(parts) => junction(parts, false),
        Formula::Or(parts) => junction(parts, true),
        Formula::Implies(left, right) => match (of(left), of(right)) {
            (Some(false), _) | (_, Some(true)) => Some(true),
            (Some(true), Some(false)) => Some(false),
            _ => None,
        },
        Formula::Iff(left, right) => Some(of(left)? == of(right)?),
        Formula::Aggregate(Total::Sum, _, relation, bound) if is_it(bound) => Some(relation.holds(side.reverse())),
        Formula::Aggregate(..) | Formula::Quantified(Quantifier::Finite, ..) => None,
        Formula::Quantified(_, variables, _) if variables.contains(variable) => None,
        Formula::Quantified(Quantifier::Count(relation, bound), _, body) => {
            (of(body) == Some(false)).then(|| relation.holds(0.cmp(bound)))
        }
        Formula::Quantified(Quantifier::Forall | Quantifier::Exists, _, body) => of(body),
    }
}
