//! Scheduling, cancelling and caching. Takes commands and publishes snapshots; knows nothing of the terminal.

mod attempt;
mod board;
mod cache;
mod driver;
mod ladder;
mod relevance;
mod roster;
mod schedule;
mod searches;
mod snapshot;
mod status;
mod suggestions;
mod task;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

pub use self::ladder::strategy_names;
pub use self::roster::{Member, Readiness};
pub use self::snapshot::{Progress, Results, Snapshot, Status, Suggestion};
use crate::meaning::logic::Key;
use crate::meaning::plan::Options;
use crate::shell::config::Directories;
use crate::shell::project::{Directions, Project, Target};
use crate::shell::prover::{Kind, Prover};

const DEFAULT_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Ends as soon as the verdict is known.
    Once,
    /// Follows the files, and goes on with what the verdict does not need.
    Live,
}

#[derive(Clone, Debug)]
pub struct Settings {
    pub mode: Mode,
    pub directories: Directories,
    pub provers: Vec<Prover>,
    /// From the command line, so it goes before the project's.
    pub time_limit: Option<Duration>,
    /// From the configuration, so it goes after the project's.
    pub usual_time_limit: Option<Duration>,
    pub directions: Option<Directions>,
    pub options: Options,
    pub jobs: usize,
    pub vampire_cores: usize,
    pub cache: Option<PathBuf>,
    pub cross_check: bool,
    pub fail_fast: bool,
    /// Look for small models and counterexamples.
    pub search: bool,
    /// Try induction and propose lemmas.
    pub hints: bool,
    /// Use this one strategy alone.
    pub strategy: Option<String>,
}

impl Settings {
    pub fn options_for(&self, project: &Project) -> Options {
        let only =
            self.directions.or(project.manifest.direction).and_then(|directions| directions.only(project.dialect));
        Options {
            only,
            bypass_tightness: self.options.bypass_tightness || project.manifest.bypass_tightness,
            ..self.options
        }
    }

    fn limit_for(&self, project: &Project) -> Duration {
        self.time_limit
            .or(project.manifest.time_limit.map(|seconds| seconds.0))
            .or(self.usual_time_limit)
            .unwrap_or(DEFAULT_LIMIT)
    }
}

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
}

/// Dropping it stops every prover that it started.
pub struct Engine {
    events: mpsc::UnboundedSender<driver::Event>,
    pub snapshots: watch::Receiver<Arc<Snapshot>>,
    task: JoinHandle<()>,
}

impl Engine {
    pub fn start(target: Target, settings: Settings) -> Self {
        let (events, inbox) = mpsc::unbounded_channel();
        let (publisher, snapshots) = watch::channel(Arc::new(Snapshot::empty()));
        let task = tokio::spawn(driver::Driver::new(target, settings, events.clone(), publisher).run(inbox));
        Self { events, snapshots, task }
    }

    pub fn send(&self, command: Command) {
        // If the engine has ended, its snapshots say so.
        let _ = self.events.send(driver::Event::Command(command));
    }

    /// The next snapshot; none if the engine has failed.
    pub async fn next(&mut self) -> Option<Arc<Snapshot>> {
        self.snapshots.changed().await.ok()?;
        Some(self.snapshots.borrow_and_update().clone())
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.task.abort();
    }
}
