//! Induction over the integers: one instance of the schema at a time.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::{Formula, Predicate, Quantifier, Sort, Term, Variable};
use crate::meaning::plan::Instance;
use crate::search::attempt::{Aids, Attempt};
use crate::search::context::{Context, is_product, lower_bounds};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "induction";
const MOST: usize = 16;
/// The likeliest instances get a second strategy at once. A found lemma gets twice as many, and no others.
const LIKELIEST: usize = 2;

pub struct IntegerInduction;

impl Tactic for IntegerInduction {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let is_base_or_step = situation.goal.step.origin.as_ref().is_some_and(|found| found.inductive);
        (situation.goal.takes_guesses() && !situation.has_model && !is_base_or_step).then_some(Cost::PROMISING)
    }

    fn study(&self, goal: &Goal<'_>, _: &Arc<AtomicBool>) -> Ideas {
        let context = Context::new(goal);
        let goals = context.parts.iter().chain([&context.goal]).map(|goal| (*goal.formula).clone());
        let on_goals = goals.chain(jointly(&context)).flat_map(|goal| context.inductions_on(&goal)).collect_vec();
        let defined_last = context.predicates.iter().sorted_by_key(|predicate| {
            (context.definition(predicate).is_none(), context.goal.predicates.contains(predicate))
        });
        let on_predicates = defined_last.flat_map(|predicate| on_predicate(&context, predicate)).collect_vec();
        let recursive = context.predicates.iter().any(|predicate| context.is_recursive(predicate));
        let (first, second) = if recursive { (on_goals, on_predicates) } else { (on_predicates, on_goals) };
        let on_comparisons = on_comparisons(&context);
        let is_promising = recursive || !on_comparisons.is_empty();
        let ordered = on_comparisons.into_iter().interleave(first.into_iter().interleave(second));
        let instances = ordered.map(|each| Instance::induction(&each)).unique_by(|instance| instance.content().key());
        let bundles = instances.take(MOST).map(|instance| Bundle::new(vec![instance], is_promising));
        Ideas { bundles: bundles.collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let (goal, provers, mut attempts) = (situation.goal, situation.provers, Vec::new());
        if situation.has_model || ideas.bundles.is_empty() {
            return attempts;
        }
        let usual = if goal.is_conjecture() { Cost::PROMISING } else { goal.cost_of_guessing() };
        let most = if goal.is_conjecture() { 2 * LIKELIEST } else { MOST };
        for (rank, bundle) in ideas.bundles.iter().enumerate().take(most) {
            let alone = Aids::instances(bundle.instances.clone());
            let mut brief = portfolio::aided(LABEL, alone.clone(), provers, usual);
            let is_early = bundle.is_promising && rank < LIKELIEST && usual <= Cost::GUESS;
            attempts.extend(brief.next().map(|first| if is_early { first.costing(Cost::PROMISING) } else { first }));
            attempts.extend(brief.next().filter(|_| rank < LIKELIEST));
            let with_lemmas = Aids { lemmas: situation.shared_lemmas(), ..alone };
            attempts.extend(portfolio::aided_at_length(LABEL, with_lemmas, provers));
        }
        attempts
    }
}

/// The goal's cases with one counter for all, since each may need the others at the step before.
fn jointly(context: &Context) -> Option<Formula> {
    let counter = Variable::fresh(Sort::Integer);
    let with_counter = |goal: &Formula| {
        let (mut variables, body) = goal.strip(Quantifier::Forall);
        let own = variables.remove(variables.iter().rposition(|variable| variable.sort == Sort::Integer)?);
        Some(Formula::forall(variables, body.clone().replace(&own, counter.term())))
    };
    let cases = context.parts.iter().filter_map(|part| with_counter(&part.formula)).collect_vec();
    (cases.len() > 1).then(|| Formula::forall(vec![counter], Formula::And(cases)))
}

/// The atom and its negation, with the other arguments held fixed or existentially quantified.
fn on_predicate(context: &Context, predicate: &Predicate) -> Vec<Induction> {
    let mut found = Vec::new();
    for (position, start) in
        context.integer_positions(predicate).into_iter().cartesian_product(context.starts(predicate))
    {
        let mut arguments = context.arguments(predicate, position);
        let atom = predicate.of(&arguments);
        let counter = arguments.remove(position);
        let properties = [atom.clone(), Formula::exists(arguments, atom.clone()), atom.negate()];
        found.extend(
            properties
                .into_iter()
                .dedup()
                .filter_map(|property| Induction::new(counter.clone(), start.clone(), property)),
        );
    }
    found
}

/// A non-linear comparison such as `N*N <= n`: if it holds at first and not for ever, it holds a last time.
fn on_comparisons(context: &Context) -> Vec<Induction> {
    let mut found = Vec::new();
    for formula in context.formulas() {
        formula.walk(&mut |part| {
            let Formula::Compare(relation, left, right) = part else { return };
            let [variable] = &part.free_variables()[..] else { return };
            if relation.is_order() && [left, right].into_iter().any(|side| side.any(is_product)) {
                let starts = lower_bounds(formula, |term| term.as_variable() == Some(variable))
                    .into_iter()
                    .chain([Term::numeral(0)])
                    .take(1);
                found.extend(starts.filter_map(|start| Induction::new(variable.clone(), start, part.clone())));
            }
        });
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    fn cheapest(program: &str, spec: &str) -> Option<Cost> {
        Bench::of_spec(program, spec).attempts(&IntegerInduction).iter().map(|attempt| attempt.cost).min()
    }

    #[test]
    fn a_counter_makes_induction_early() {
        let spec = "output: c/1. spec: forall N (c(N) -> N \\ 2 = 0).";
        assert_eq!(cheapest("c(0). c(X+2) :- c(X), X < 100.", spec), Some(Cost::PROMISING));
        assert_eq!(cheapest("c(2*X) :- X = 0..100.", spec), Some(Cost::GUESS));
    }

    #[test]
    fn a_goal_without_integers_gets_none() {
        assert_eq!(cheapest("q(X) :- p(X).", "input: p/1. output: q/1. spec: forall X (q(X) -> p(X))."), None);
    }
}
