//! clingo grounds a head's conditions as it goes, so it may miss those that the head itself brings about.

use std::collections::BTreeSet;

use num_bigint::BigInt;

use crate::meaning::logic::{Predicate, Relation};
use crate::meaning::syntax::Doubt;
use crate::meaning::syntax::program::{Aggregate, BodyPart, Function, Head, Rule, Use, uses_of};
use crate::meaning::syntax::term::Term;
use crate::meaning::translate::Names;

pub fn doubt(rule: &Rule, rules: &[Rule], names: &Names, is_closed: bool) -> Option<Doubt> {
    let is_recursive = |used: Use<'_>| {
        let leads_back = |needed: BTreeSet<_>| rule.heads().iter().any(|(atom, _)| needed.contains(&atom.predicate));
        used.positive && leads_back(needed_by(&used.atom.predicate, rules))
    };
    let (is_doubtful, why) = match &rule.head {
        Head::Disjunction(disjuncts) => {
            // Unless the rules are closed, others may be added that make any loop.
            let may_be_recursive = |used: Use<'_>| used.positive && (!is_closed || is_recursive(used));
            let mut conditions = disjuncts.iter().flat_map(|own| uses_of(&own.condition, true, true));
            let both =
                conditions.any(may_be_recursive) && rule.body.iter().flat_map(BodyPart::uses).any(may_be_recursive);
            (both, "its condition and the body can both depend on the head")
        }
        Head::Choice(choice) if may_wait_for_elements(choice, names) => {
            let mut conditions = choice.elements.iter().flat_map(|own| uses_of(&own.condition, true, true));
            (
                conditions.any(is_recursive),
                "it has a bound and its condition depends on the head; put the bound in a constraint",
            )
        }
        _ => return None,
    };
    let reason = format!("clingo may drop a part of the head at {}, since {why}", rule.span);
    is_doubtful.then(|| Doubt { reason, spans: vec![rule.span.clone()] })
}

/// No atom of a head is grounded until the elements so far could meet its bounds. For a count, the first one may do.
fn may_wait_for_elements(choice: &Aggregate, names: &Names) -> bool {
    let is_at_most = |bound: &Term, most: u8| names.numeral(bound).is_some_and(|own| own <= BigInt::from(most));
    let one_will_do = |(relation, bound): &(Relation, Term)| match relation {
        Relation::Less | Relation::LessEqual => true,
        Relation::Equal | Relation::GreaterEqual => is_at_most(bound, 1),
        Relation::Greater | Relation::NotEqual => is_at_most(bound, 0),
    };
    !choice.guards.iter().all(|guard| choice.function == Function::Count && one_will_do(guard))
}

/// The predicate, and all that it depends on positively.
fn needed_by<'a>(predicate: &'a Predicate, rules: &'a [Rule]) -> BTreeSet<&'a Predicate> {
    let mut needed = BTreeSet::from([predicate]);
    loop {
        let before = needed.len();
        for rule in rules {
            if rule.heads().iter().any(|(atom, _)| needed.contains(&atom.predicate)) {
                needed.extend(rule.uses().iter().filter(|used| used.positive).map(|used| &used.atom.predicate));
            }
        }
        if needed.len() == before {
            return needed;
        }
    }
}
