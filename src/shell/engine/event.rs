//! All that the engine reacts to.

use std::path::PathBuf;

use super::job::Report;
use super::task::{Finding, Lane};
use crate::meaning::logic::Key;
use crate::shell::clingo::Installation;
use crate::shell::prover::{Kind, Prover};

/// Steps are named by their identities, so a command can never reach a newer step in the same place.
#[derive(Clone, Debug)]
pub enum Command {
    /// Read the files again now.
    Reload,
    /// The same, after writing this file. A project given as a list of files gains it.
    Adopt(PathBuf),
    Select(Key),
    /// With any prover, or with one.
    Retry(Key, Option<Kind>),
    RetryOpen,
    Stop(Key),
    /// None once the suggestions are off the screen.
    Suggest(Option<Key>),
    AddProver(Prover),
    AddClingo(Installation),
}

pub enum Event {
    Command(Command),
    FilesChanged,
    /// With the number of the run.
    Answered(u64, Box<Report>),
    /// Vampire has started one of its strategies.
    Strategy(u64, String),
    Tested(Prover, Result<String, String>),
    /// A task has ended, with no finding if it failed. `generation` is the version of the files that it was about.
    Found {
        lane: Lane,
        generation: u64,
        finding: Option<Box<Finding>>,
    },
}
