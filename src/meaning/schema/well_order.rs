//! The well-ordering principle: a set of integers that has a member and a lower bound has a least member.

use crate::meaning::logic::{Formula, Relation, Sort, Term, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Least,
    Greatest,
}

/// Closed. The members are the values of `variable` that satisfy `property` and lie on the inner side of `bound`.
pub fn instance(variable: &Variable, property: &Formula, bound: &Term, end: End) -> Option<Formula> {
    if variable.sort != Sort::Integer || !bound.is_integer() || bound.mentions(variable) {
        return None;
    }
    let before = if end == End::Least { Relation::LessEqual } else { Relation::GreaterEqual };
    let member = Formula::and([before.of(bound.clone(), variable.term()), property.clone()]);
    let other = variable.copy();
    let is_first = member.clone().replace(variable, other.term()).implies(before.of(variable.term(), other.term()));
    let first = Formula::and([member.clone(), Formula::forall(vec![other], is_first)]);
    let [some, extreme] = [member, first].map(|body| Formula::exists(vec![variable.clone()], body));
    Some(some.implies(extreme).closed())
}
