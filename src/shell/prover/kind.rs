//! The provers that we know, and how one of them is run.

use serde::Deserialize;

use crate::meaning::encode::Format;

/// In the order in which they get a step's first try.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Z3,
    Vampire,
    Cvc5,
}

impl Kind {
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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prover {
    pub kind: Kind,
    /// The program and its first arguments.
    pub command: Vec<String>,
    /// The command to turn to if this one fails its self-test.
    pub spare: Option<Vec<String>>,
    /// Set if it has jobs of its own, apart from the local cores.
    pub jobs: Option<usize>,
    pub memory_mib: u32,
}

impl Prover {
    /// The prover that takes over if this one fails its self-test.
    pub fn successor(&self) -> Option<Self> {
        Some(Self { command: self.spare.clone()?, spare: None, ..*self })
    }
}
