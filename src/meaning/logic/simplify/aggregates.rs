//! Rules for aggregates, given a body that is already simple.

use itertools::Itertools;

use super::Logic;
use super::comparisons::compare;
use super::quantifiers::{LARGEST_COPY, narrow, opened, quantify};
use super::terms::fold;
use crate::meaning::logic::{Formula, Quantifier, Relation, Term, Total, Tuples, Variable};

/// A count up to this is cheaper to write out than to reason about.
const FEW: u32 = 2;
/// A larger body is not written twice.
const LARGEST_CASE: usize = 100;

pub fn aggregate(total: Total, tuples: Tuples, relation: Relation, bound: Term, logic: Logic) -> Formula {
    let tuples = lean(tuples, logic);
    let if_empty = || compare(relation, Term::numeral(0), bound.clone());
    if tuples.body == Formula::Truth(false) {
        return if_empty();
    }
    if let (Total::SumPlus, true, Term::Numeral(bound)) = (total, tuples.is_counted(), &bound)
        && let Ok(bound @ ..=FEW) = u32::try_from(bound)
    {
        return quantify(Quantifier::Count(relation, bound), tuples.variables, tuples.body, logic);
    }
    // Without variables there is one tuple or none.
    if logic == Logic::Classical && tuples.variables.is_empty() && tuples.body.size() <= LARGEST_CASE {
        let Tuples { body, weight, .. } = if total == Total::SumPlus { tuples.positive() } else { tuples };
        let present = Formula::and([body.clone(), relation.of(weight, bound.clone())]);
        return logic.simplify(Formula::or([present, Formula::and([body.negate(), if_empty()])]));
    }
    tuples.compared(total, relation, bound)
}

/// Drops the variables that the others determine, and takes tuples apart. The new tuples match the
/// old ones one to one, in both worlds.
pub fn lean(mut tuples: Tuples, logic: Logic) -> Tuples {
    loop {
        // Only integer variables occur in a weight, so narrowing leaves it alone.
        tuples.body = narrow(&mut tuples.variables, tuples.body, false, logic).unwrap_or_else(|unchanged| unchanged);
        let (mut hidden, conditions) = opened(tuples.body.clone(), logic);
        let Some((place, term)) = determined(&tuples.variables, &hidden, &conditions) else {
            return Tuples { weight: fold(tuples.weight), ..tuples };
        };
        let heirs = hidden.extract_if(.., |variable| term.mentions(variable)).collect_vec();
        let pair = [(tuples.variables[place].clone(), term)];
        tuples.variables.splice(place..=place, heirs);
        tuples.body = logic.simplify(Formula::exists(hidden, Formula::and(conditions).substitute(&pair)));
        tuples.weight = tuples.weight.substitute(&pair);
    }
}

/// The place of a variable that equals a term, where the term's value tells those of the hidden variables in it.
fn determined(variables: &[Variable], hidden: &[Variable], conditions: &[Formula]) -> Option<(usize, Term)> {
    let equations = conditions.iter().filter_map(|condition| match condition {
        Formula::Compare(Relation::Equal, left, right) => Some([(left, right), (right, left)]),
        _ => None,
    });
    equations.flatten().find_map(|(side, term)| {
        let variable = side.as_variable()?;
        let place = variables.iter().position(|own| own == variable)?;
        let told = term.determines(&|other| !hidden.contains(other));
        let fits = variable.sort.includes(term.sort())
            && !term.mentions(variable)
            && term.size() <= LARGEST_COPY
            && term.variables().iter().all(|other| !hidden.contains(other) || told.contains(other));
        fits.then(|| (place, term.clone()))
    })
}
