//! Weeding out guesses on small models, before a prover sees them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::claim::Direction;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Predicate};
use crate::search::conjecture::Conjecture;
use crate::search::goal::Goal;
use crate::search::model::{self, Question, Stake, Target};

const MOST: usize = 32;
/// The largest level of models that a guess must survive.
const SIFTING_LEVEL: usize = 3;

/// The guesses that are new to the step, and that no small model falsifies.
pub fn plausible(goal: &Goal<'_>, guesses: Vec<Conjecture>, hurry: &Arc<AtomicBool>) -> Vec<Conjecture> {
    let (plan, step) = (goal.plan, goal.step);
    let key_of = |guess: &Conjecture| Key::of(&simplify(plan.claim.classical(guess.formula.clone()), Logic::Classical));
    let is_old = |key: Key| {
        key == Key::of(&Formula::Truth(true))
            || key == step.goal.key()
            || plan.premises_with(step, key).next().is_some()
    };
    let keyed = guesses.into_iter().map(|guess| (key_of(&guess), guess));
    let new = keyed.filter(|(key, _)| !is_old(*key)).unique_by(|(key, _)| *key).collect_vec();
    let target = |(id, guess): &(Key, Conjecture)| Target {
        id: *id,
        formula: Arc::new(guess.formula.clone()),
        spans: Vec::new(),
        predicate: None,
        stake: Stake::Itself,
        is_cost: false,
    };
    // The goal side's loops are free in the models of this direction, and follow their rules in those of the other.
    let hidden = plan.claim.goal_side(step.direction).filter(|side| !side.determines_private());
    let is_hidden = |own: &Predicate| hidden.is_some_and(|side| side.private.contains(own));
    let is_reversed = |(_, guess): &(Key, Conjecture)| guess.formula.predicates().into_iter().any(is_hidden);
    let mut standing = Vec::new();
    for direction in Direction::BOTH {
        let targets =
            new.iter().filter(|guess| is_reversed(guess) == (direction != step.direction)).map(target).collect_vec();
        if !targets.is_empty() {
            standing.extend(model::sift(&Question {
                claim: plan.claim.clone(),
                direction,
                targets,
                beyond_completion: false,
                level: SIFTING_LEVEL,
                lead: Vec::new(),
                cancelled: hurry.clone(),
            }));
        }
    }
    new.into_iter().filter(|(key, _)| standing.contains(key)).map(|(_, guess)| guess).take(MOST).collect()
}
