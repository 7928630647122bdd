//! What the search has guessed about the shape of a proof. A plan checks each guess, or makes it a step.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::{Predicate, Sort, World};
use crate::meaning::schema::ranking::Ranking;
use crate::meaning::translate::Definition;

/// Values for some private predicates of a direction's goal side.
#[derive(Clone, Debug)]
pub struct Guess {
    pub direction: Direction,
    /// Each is taken to be a private predicate of the other program.
    pub renaming: BTreeMap<Predicate, Predicate>,
    pub witnesses: Vec<Definition>,
}

impl Guess {
    pub fn nothing(direction: Direction) -> Self {
        Self { direction, renaming: BTreeMap::new(), witnesses: Vec::new() }
    }

    /// The same predicate in any world.
    pub fn rename(&self, predicate: Predicate) -> Predicate {
        self.renaming
            .get(&predicate.in_world(World::Only))
            .map_or(predicate.clone(), |new| new.in_world(predicate.world))
    }

    /// It gives at most one value to each private predicate that the user's witnesses leave, and each is a definition.
    pub(super) fn is_well_formed(&self, claim: &Claim, stated: &[Definition]) -> bool {
        let is_private = |direction: Direction, predicate: &Predicate| {
            claim.goal_side(direction).is_some_and(|side| side.private.contains(predicate))
        };
        let is_definition = |witness: &Definition| {
            let Definition { predicate, arguments, body, .. } = witness;
            arguments.len() == predicate.arity
                && arguments.iter().all_unique()
                && arguments.iter().all(|argument| argument.sort == Sort::General)
                && body.free_variables().iter().all(|free| arguments.contains(free))
                && body.predicates().iter().all(|used| used.world == World::Only)
        };
        let valued =
            || self.witnesses.iter().chain(stated).map(|witness| &witness.predicate).chain(self.renaming.keys());
        valued().all_unique()
            && valued().all(|predicate| is_private(self.direction, predicate))
            && self.witnesses.iter().all(is_definition)
            && self.renaming.values().all_unique()
            && self
                .renaming
                .iter()
                .all(|(old, new)| old.arity == new.arity && is_private(self.direction.reversed(), new))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// For loops of the direction's goal side.
    pub rankings: Vec<(Direction, Ranking)>,
    /// Each is one route, the likeliest first. A direction without any has the route of no guess.
    pub guesses: Vec<Guess>,
}
