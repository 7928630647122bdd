//! A prover as a command to run.

use crate::search::ProverKind as Kind;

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
    /// Whether another program stands between us and the prover, which may then be on another machine.
    pub fn is_wrapped(&self) -> bool {
        self.command.len() > 1 || self.jobs.is_some()
    }

    /// The prover that takes over if this one fails its self-test.
    pub fn successor(&self) -> Option<Self> {
        Some(Self { command: self.spare.clone()?, spare: None, ..*self })
    }
}
