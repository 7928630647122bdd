//! Where a goal asks for the least or greatest value with some property, the integers have one.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::encode::Encoding;
use crate::meaning::logic::{Formula, Quantifier, Relation, Sort, Term, Variable};
use crate::meaning::plan::Instance;
use crate::meaning::schema::well_order::End;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "well-ordering";
const MOST_BOUNDS: usize = 3;
const MOST: usize = 6;

pub struct WellOrder;

impl Tactic for WellOrder {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        (situation.goal.takes_guesses() && !situation.goal.is_conjecture()).then_some(Cost::PROMISING)
    }

    fn study(&self, goal: &Goal<'_>, _: &Arc<AtomicBool>) -> Ideas {
        let (unfolded, mut instances) = (goal.theory.prepare(&goal.step.goal, Encoding::Unfolded), Vec::new());
        unfolded.formula.walk(&mut |part| {
            let Some((variable, property, end)) = extreme(part) else { return };
            let integer = Variable::fresh(Sort::Integer);
            let property = property.clone().replace(variable, integer.term());
            instances.extend(
                bounds(goal, end).iter().filter_map(|bound| Instance::well_order(&integer, &property, bound, end)),
            );
        });
        let instances = instances.into_iter().unique_by(|instance| instance.content().key()).take(MOST).collect_vec();
        let bundle = (!instances.is_empty()).then_some(Bundle::new(instances, true));
        Ideas { bundles: bundle.into_iter().collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let each = |bundle: &Bundle| {
            let aids = Aids::instances(bundle.instances.clone());
            let brief = portfolio::aided(LABEL, aids.clone(), situation.provers, Cost::PROMISING);
            brief.chain(portfolio::aided_at_length(LABEL, aids, situation.provers)).collect_vec()
        };
        ideas.bundles.iter().flat_map(each).collect()
    }
}

/// Reads `∀Z (F → X ≤ Z)` as "`X` comes before every `Z` with `F`".
fn extreme(formula: &Formula) -> Option<(&Variable, &Formula, End)> {
    let Formula::Quantified(Quantifier::Forall, variables, body) = formula else { return None };
    let ([variable], Formula::Implies(property, comparison)) = (&variables[..], &**body) else { return None };
    let Formula::Compare(relation, left, right) = &**comparison else { return None };
    let (relation, other) = match (left.as_variable(), right.as_variable()) {
        (Some(own), _) if own == variable => (*relation, right),
        (_, Some(own)) if own == variable => (relation.mirrored(), left),
        _ => return None,
    };
    let end = match relation {
        Relation::GreaterEqual => End::Least,
        Relation::LessEqual => End::Greatest,
        _ => return None,
    };
    (other.has_variables() && variable.sort != Sort::Symbol).then_some((variable, property, end))
}

/// The integers without variables that the premises put on that side of a variable.
fn bounds(goal: &Goal<'_>, end: End) -> Vec<Term> {
    let mut found = Vec::new();
    for premise in goal.premises() {
        premise.formula().walk(&mut |part| {
            let Formula::Compare(relation, left, right) = part else { return };
            for (relation, bound, other) in [(*relation, left, right), (relation.mirrored(), right, left)] {
                let is_below = matches!(relation, Relation::Less | Relation::LessEqual);
                let fits = relation.is_order() && is_below == (end == End::Least);
                found.extend(
                    (fits && bound.is_integer() && !bound.has_variables() && other.has_variables()).then_some(bound),
                );
            }
        });
    }
    found.into_iter().unique().take(MOST_BOUNDS).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn a_least_member_needs_a_bound_from_below() {
        let attempts = |bound: &str| {
            let spec = format!(
                "input: p/1. output: q/0. assume: forall N (p(N) -> {bound}). spec: exists N (p(N) and forall M (p(M) -> N <= M))."
            );
            Bench::of_spec("q.", &spec).attempts(&WellOrder).len()
        };
        assert!(attempts("N >= 3") > 0);
        assert_eq!(attempts("N <= 3"), 0);
    }
}
