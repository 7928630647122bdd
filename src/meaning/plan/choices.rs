//! What the search has guessed about the shape of a proof. A plan checks each guess, or makes it a step.

use crate::meaning::claim::Direction;
use crate::meaning::schema::ranking::Ranking;

#[derive(Clone, Debug, Default)]
pub struct Choices {
    /// For loops of the direction's goal side.
    pub rankings: Vec<(Direction, Ranking)>,
}
