//! How the engine is to work.

use std::path::PathBuf;
use std::time::Duration;

use crate::meaning::plan::Options;
use crate::shell::clingo::Installation;
use crate::shell::config::Directories;
use crate::shell::project::{Directions, Project};
use crate::shell::prover::Prover;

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
    pub clingo: Option<Installation>,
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

    pub(super) fn limit_for(&self, project: &Project) -> Duration {
        self.time_limit
            .or(project.manifest.time_limit.map(|seconds| seconds.0))
            .or(self.usual_time_limit)
            .unwrap_or(DEFAULT_LIMIT)
    }
}
