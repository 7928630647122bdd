//! What the user asks of a plan.

use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::Formula;
use crate::meaning::logic::simplify::{Logic, simplify};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The one direction to prove; none for both.
    pub only: Option<Direction>,
    pub no_lemmas: bool,
    pub bypass_tightness: bool,
    pub no_simplify: bool,
    /// No proof may rest on the inputs being finite.
    pub infinite_inputs: bool,
}

impl Options {
    pub fn directions(self, claim: &Claim) -> impl Iterator<Item = Direction> + use<> {
        let is_asked = |direction| claim.has_direction(direction) && self.only.is_none_or(|only| only == direction);
        Direction::BOTH.map(|direction| is_asked(direction).then_some(direction)).into_iter().flatten()
    }

    pub(super) fn tidy(self, formula: Formula) -> Formula {
        if self.no_simplify { formula } else { simplify(formula, Logic::Classical) }
    }
}
