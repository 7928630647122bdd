//! The programs that `setup` looks after.

use super::clingo::{self, Installation};
use super::config::{Config, Directories};
use super::prover::install::{self, Progress};
use super::prover::{Kind, WarmPool, locate, qualify};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Prover(Kind),
    Clingo,
}

impl Tool {
    /// Those that install in seconds.
    pub const QUICK: [Self; 3] = [Self::Prover(Kind::Z3), Self::Clingo, Self::Prover(Kind::Cvc5)];

    /// The quick ones first. A choice among the provers leaves clingo out.
    pub fn all(provers: &[Kind]) -> Vec<Self> {
        let is_chosen = |tool: &Self| match tool {
            Self::Prover(kind) => provers.contains(kind),
            Self::Clingo => Kind::ALL.iter().all(|kind| provers.contains(kind)),
        };
        Self::QUICK.into_iter().chain([Self::Prover(Kind::Vampire)]).filter(is_chosen).collect()
    }

    /// A set-up that lacks only such tools has succeeded.
    pub fn is_optional(self) -> bool {
        matches!(self, Self::Clingo | Self::Prover(Kind::Cvc5))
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
                (prover.command.join(" "), qualify(&prover, directories, &WarmPool::default()).await)
            }
            Self::Clingo => {
                let installation = Installation::locate(config, directories)?;
                let version = clingo::self_test(&installation).await;
                (version.is_ok() || installation.is_expected_to_work()).then(|| (installation.to_string(), version))?
            }
        })
    }
}
