//! The atoms for which a statement fails.

use itertools::Itertools;

use super::cause::Focus;
use super::fact::Fact;
use super::world::{Evaluator, bound};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Value, Variable};

/// `is_relevant` picks the predicates that rules derive.
pub fn focus(evaluator: &mut Evaluator, statement: &Formula, is_relevant: impl Fn(&Predicate) -> bool) -> Focus {
    let (variables, body) = statement.strip(Quantifier::Forall);
    let binding = evaluator.solutions(body.clone().negate(), &variables).into_iter().next().unwrap_or_default();
    let instance = bound(body, &binding);

    let mut facts = Vec::new();
    collect(evaluator, &instance, &is_relevant, &mut facts);
    let facts = facts.into_iter().unique().collect_vec();
    let predicates = instance.predicates().into_iter().filter(|own| facts.is_empty() && is_relevant(own)).cloned();
    Focus { predicates: predicates.collect(), facts }
}

/// Under a quantifier, only the atoms of the instances that stand out count: those that satisfy
/// an existential one or a count, and the first that breaks a universal one.
fn collect(evaluator: &mut Evaluator, part: &Formula, wanted: &dyn Fn(&Predicate) -> bool, facts: &mut Vec<Fact>) {
    const MOST_INSTANCES: usize = 4;
    match part {
        Formula::Atom(predicate, terms) if wanted(predicate) => {
            let arguments: Vec<Variable> = predicate.fresh_arguments();
            let equations = arguments.iter().zip(terms).map(|(own, term)| Formula::equal(own.term(), term.clone()));
            let values = evaluator.solutions(Formula::and(equations), &arguments).into_iter().next();
            let arguments = values.map(|binding| binding.into_iter().map(|(_, value)| value).collect::<Vec<Value>>());
            facts.extend(arguments.map(|arguments| Fact { predicate: predicate.clone(), arguments }));
        }
        Formula::Quantified(quantifier, variables, body) => {
            let (sought, most) = match quantifier {
                Quantifier::Forall => (body.as_ref().clone().negate(), 1),
                Quantifier::Exists => (body.as_ref().clone(), 1),
                _ => (body.as_ref().clone(), MOST_INSTANCES),
            };
            for binding in evaluator.solutions(sought, variables).iter().take(most) {
                collect(evaluator, &bound(body, binding), wanted, facts);
            }
        }
        _ => part.children().for_each(|child| collect(evaluator, child, wanted, facts)),
    }
}
