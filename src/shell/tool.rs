//! The programs that `setup` looks after.

use super::clingo::{self, Installation};
use super::config::{Config, Directories};
use super::prover::install::{self, Progress};
use super::prover::{Kind, locate, tested_version};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Prover(Kind),
    Clingo,
}

impl Tool {
    /// The quick ones first. A choice among the provers leaves clingo out.
    pub fn all(provers: &[Kind]) -> Vec<Self> {
        let is_choice = provers.len() < Kind::ALL.len();
        let mut tools: Vec<_> = provers.iter().copied().map(Self::Prover).collect();
        if !is_choice {
            tools.insert(1, Self::Clingo);
        }
        tools
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Prover(kind) => kind.name(),
            Self::Clingo => "clingo",
        }
    }

    /// Installs it, unless it is configured, or is there and works.
    pub async fn ensure(
        self,
        config: &Config,
        directories: &Directories,
        report: impl Fn(Progress) + Sync,
    ) -> Result<(), String> {
        match self {
            Self::Prover(kind) => install::ensure(kind, config, directories, report).await,
            Self::Clingo => clingo::ensure(config, directories, report).await,
        }
    }

    /// Where it is, and its version or why it is not usable.
    pub async fn examine(self, config: &Config, directories: &Directories) -> Option<(String, Result<String, String>)> {
        Some(match self {
            Self::Prover(kind) => {
                let prover = locate(kind, config, directories)?;
                (prover.command.join(" "), tested_version(&prover, directories).await)
            }
            Self::Clingo => {
                let installation = Installation::locate(config, directories)?;
                let version = clingo::self_test(&installation).await;
                (version.is_ok() || installation.is_expected_to_work()).then(|| (installation.to_string(), version))?
            }
        })
    }
}
