//! In a head, clingo lets a negative weight of a `#sum+` count towards some bounds.

use num_traits::Signed;

use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{Element, Function, Head, Rule, Subject};
use crate::meaning::translate::Names;

pub fn doubt(rule: &Rule, names: &Names) -> Option<Doubt> {
    let Head::Choice(choice) = &rule.head else { return None };
    let may_be_negative = |element: &Element| match &element.subject {
        Subject::Chosen(tuple, _) => {
            tuple.first().is_some_and(|own| names.numeral(own).is_none_or(|own| own.is_negative()))
        }
        _ => false,
    };
    let is_bounded = choice.function == Function::SumPlus && !choice.guards.is_empty();
    (is_bounded && choice.elements.iter().any(may_be_negative)).then(|| Doubt {
        reason: format!("clingo may count a negative weight of the `#sum+` in the head at {}; write `#sum`", rule.span),
        spans: vec![rule.span.clone()],
    })
}
