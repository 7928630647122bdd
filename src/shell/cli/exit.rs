//! How a command ends.

use crate::meaning::syntax::Diagnostic;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success,
    Open,
    Refuted,
    NoProver,
    BadInput,
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Open => 1,
            Self::BadInput => 2,
            Self::Refuted => 3,
            Self::NoProver => 4,
        }
    }
}

pub type Outcome = Result<Exit, Diagnostic>;
