//! Which of some sets can be shown to be finite, and at what price.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::Tuples;
use crate::meaning::plan::Instance;
use crate::search::goal::Goal;
use crate::search::model;

/// For each set, the instance that says that it is finite, if there is one. It rests on the inputs
/// being finite only if it must.
pub struct FiniteSets(pub Vec<Option<Instance>>);

impl FiniteSets {
    pub fn new(goal: &Goal<'_>, sets: &[&Tuples], hurry: &Arc<AtomicBool>) -> Self {
        let given = goal.premises().iter().filter(|premise| premise.needs().is_empty()).collect_vec();
        let anyway = Instance::finite_sets(sets, &given, None);
        let may_help = anyway.iter().any(Option::is_none) && goal.plan.finite_inputs(goal.step).is_some();
        let Some(example) =
            may_help.then(|| model::finite_input(&goal.plan.claim, goal.step.direction, hurry)).flatten()
        else {
            return Self(anyway);
        };
        let with_inputs = Instance::finite_sets(sets, &given, Some(&example));
        Self(anyway.into_iter().zip(with_inputs).map(|(anyway, with_inputs)| anyway.or(with_inputs)).collect())
    }
}
