//! Properties to do induction on.

use itertools::Itertools;

use super::{Context, lower_bounds};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::{Formula, Key, Predicate, Quantifier, Sort, Term, Variable};

const MOST: usize = 16;

pub fn all(context: &Context) -> Vec<Induction> {
    let goals = context.parts.iter().chain([&context.goal]).map(|goal| (*goal.formula).clone()).chain(jointly(context));
    let goals = goals.flat_map(|goal| on_goal(context, &goal));
    let defined_last = context.predicates.iter().sorted_by_key(|predicate| {
        (context.definition(predicate).is_none(), context.goal.predicates.contains(predicate))
    });
    let predicates = defined_last.flat_map(|predicate| on_predicate(context, predicate));
    let recursive = context.predicates.iter().any(|predicate| context.is_recursive(predicate));
    let (first, second) = if recursive {
        (goals.collect_vec(), predicates.collect_vec())
    } else {
        (predicates.collect(), goals.collect())
    };
    let ordered = on_comparisons(context).into_iter().interleave(first.into_iter().interleave(second));
    ordered.unique_by(|induction| Key::of(&induction.instance())).take(MOST).collect()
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

/// Each integer variable of the goal in turn, with the others quantified inside.
pub fn on_goal(context: &Context, goal: &Formula) -> Vec<Induction> {
    let (variables, body) = goal.strip(Quantifier::Forall);
    let mut found = Vec::new();
    for variable in variables.iter().rev().filter(|variable| variable.sort == Sort::Integer) {
        let others = variables.iter().filter(|other| *other != variable).cloned().collect();
        let property = Formula::forall(others, body.clone());
        let own = lower_bounds(body, |term| term.as_variable() == Some(variable));
        let starts = own
            .into_iter()
            .chain(body.predicates().into_iter().flat_map(|predicate| context.starts(predicate)))
            .chain([Term::numeral(0)]);
        found.extend(
            starts
                .unique()
                .take(2)
                .enumerate()
                .filter_map(|(rank, start)| Some((rank, Induction::new(variable.clone(), start, property.clone())?))),
        );
    }
    found.into_iter().sorted_by_key(|(rank, _)| *rank).map(|(_, induction)| induction).collect()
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
            if relation.is_order() && [left, right].into_iter().any(|side| side.any(super::arithmetic::is_product)) {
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

impl Context {
    /// Variables for a predicate's arguments: integers where it is narrowed, and at `counter`.
    pub(super) fn arguments(&self, predicate: &Predicate, counter: usize) -> Vec<Variable> {
        let sort = |position| {
            if position == counter || self.is_integer(predicate, position) { Sort::Integer } else { Sort::General }
        };
        (0..predicate.arity).map(|position| Variable::fresh(sort(position))).collect()
    }
}
