//! A prover, and the way in which it is asked.

use serde::Deserialize;

use crate::meaning::encode::{Encoding, Format};

/// In the order in which they get a step's first attempt.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum ProverKind {
    Z3,
    Vampire,
    Cvc5,
}

impl ProverKind {
    pub const ALL: [Self; 3] = [Self::Z3, Self::Vampire, Self::Cvc5];

    pub fn name(self) -> &'static str {
        match self {
            Self::Z3 => "z3",
            Self::Vampire => "vampire",
            Self::Cvc5 => "cvc5",
        }
    }

    pub fn format(self) -> Format {
        if self == Self::Vampire { Format::Tptp } else { Format::Smtlib }
    }
}

/// How an SMT solver is asked; Vampire always follows its own schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Style {
    /// Inside `push` and `pop`, which costs next to nothing in a warm process.
    Incremental,
    Fresh,
    /// Without asking which premises were used, which leaves the solver free to rewrite them.
    Untracked,
    /// Untracked, and asking for the model.
    ForModel,
}

impl Style {
    pub fn is_tracked(self) -> bool {
        matches!(self, Self::Incremental | Self::Fresh)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strategy {
    pub prover: ProverKind,
    pub encoding: Encoding,
    pub style: Style,
    /// Offer only the premises near the goal.
    pub near: bool,
}

impl Strategy {
    pub fn name(self) -> String {
        let style = if self.style == Style::Fresh { String::new() } else { format!("-{:?}", self.style) };
        let near = if self.near { "-near" } else { "" };
        format!("{}-{:?}{style}{near}", self.prover.name(), self.encoding).to_lowercase()
    }
}
