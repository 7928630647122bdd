//! What every tactic can do.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::attempt::Attempt;
use super::conjecture::Conjecture;
use super::cost::Cost;
use super::goal::{Goal, Situation};
use crate::meaning::claim::Claim;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Choices, Instance, Options};

/// Instances of schemas that are worth offering together.
#[derive(Clone, Debug)]
pub struct Bundle {
    pub instances: Vec<Instance>,
    /// If set, the only premises to go with them.
    pub only: Option<Vec<Key>>,
    /// The shape of the goal speaks for it.
    pub is_promising: bool,
}

impl Bundle {
    pub fn new(instances: Vec<Instance>, is_promising: bool) -> Self {
        Self { instances, only: None, is_promising }
    }
}

/// What a tactic has thought of for one goal, the likeliest first.
#[derive(Clone, Debug, Default)]
pub struct Ideas {
    pub bundles: Vec<Bundle>,
    pub conjectures: Vec<Conjecture>,
}

/// A tactic knows nothing of time, processes or other tactics. It fills in the methods that it needs.
pub trait Tactic: Sync {
    /// Guesses about the shape of the whole proof, before there are steps.
    fn outline(&self, _claim: &Arc<Claim>, _options: Options, _choices: &mut Choices) {}

    /// When the goal is worth a study; none if it is not.
    fn cost_of_study(&self, _situation: &Situation<'_>) -> Option<Cost> {
        None
    }

    /// The slow thinking, done once for a goal and beside the provers. It ends soon after `hurry` is set.
    fn study(&self, _goal: &Goal<'_>, _hurry: &Arc<AtomicBool>) -> Ideas {
        Ideas::default()
    }

    /// Must be quick: it is asked again whenever the situation changes.
    fn attempts(&self, _situation: &Situation<'_>, _ideas: &Ideas) -> Vec<Attempt> {
        Vec::new()
    }
}
