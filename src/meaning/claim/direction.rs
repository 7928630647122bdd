//! The two halves of a claim.

use serde::{Deserialize, Serialize};

use crate::meaning::logic::Dialect;
use crate::meaning::syntax::spec::Way;

/// Of two programs, the first plays the spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    ProgramToSpec,
    SpecToProgram,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::ProgramToSpec, Self::SpecToProgram];

    /// The direction that a dialect calls `forward`.
    pub fn forward(dialect: Dialect) -> Self {
        if dialect == Dialect::Paper { Self::ProgramToSpec } else { Self::SpecToProgram }
    }

    pub fn reversed(self) -> Self {
        if self == Self::ProgramToSpec { Self::SpecToProgram } else { Self::ProgramToSpec }
    }

    /// The one direction that a way stands for; none if it stands for both.
    pub fn of_way(way: Way, dialect: Dialect) -> Option<Self> {
        match way {
            Way::Forward => Some(Self::forward(dialect)),
            Way::Backward => Some(Self::forward(dialect).reversed()),
            Way::Both => None,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::ProgramToSpec { "program-to-spec" } else { "spec-to-program" }
    }

    pub fn arrow(self) -> &'static str {
        if self == Self::ProgramToSpec { "program ⇒ spec" } else { "spec ⇒ program" }
    }
}
