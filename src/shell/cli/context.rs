//! What every command knows: the flags, the configuration and the user's directories.

use super::args::{Flags, Paths};
use crate::meaning::plan::Options;
use crate::meaning::syntax::Diagnostic;
use crate::shell::clingo::Installation;
use crate::shell::config::{Config, Directories};
use crate::shell::engine::{Mode, Settings};
use crate::shell::project::Target;
use crate::shell::prover::{self, Kind};

pub struct Context {
    pub flags: Flags,
    pub config: Config,
    pub directories: Directories,
}

impl Context {
    pub fn kinds(&self) -> Vec<Kind> {
        Kind::ALL.into_iter().filter(|kind| self.flags.prover.is_empty() || self.flags.prover.contains(kind)).collect()
    }

    pub fn targets(&self, paths: &Paths) -> Vec<Target> {
        Target::all(&paths.paths, self.flags.equivalence).into_iter().map(|target| self.flagged(target)).collect()
    }

    pub fn versions(&self, paths: &Paths, revision: Option<String>) -> Result<Target, Diagnostic> {
        let revision = match (&paths.paths[..], revision) {
            ([_], revision) => Some(revision.unwrap_or_else(|| "HEAD".to_owned())),
            ([_, _], None) => None,
            _ => {
                return Err(Diagnostic::unplaced("diff takes two files, or one file and a revision")
                    .help("name an instance with `--instance`, and a user guide with `--guide`"));
            }
        };
        Ok(self.flagged(Target::of_versions(&paths.paths, revision)))
    }

    fn flagged(&self, target: Target) -> Target {
        let Flags { equivalence, costs, guide, instance: instances, any, .. } = self.flags.clone();
        Target { equivalence, costs, guide, instances, any, ..target }
    }

    pub fn settings(&self, mode: Mode) -> Settings {
        let Self { flags, config, directories } = self;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let vampire_cores = flags.prover_cores.unwrap_or(1).clamp(1, cores);
        Settings {
            mode,
            directories: directories.clone(),
            provers: self.kinds().into_iter().filter_map(|kind| prover::locate(kind, config, directories)).collect(),
            clingo: Installation::locate(config, directories),
            time_limit: flags.time_limit.map(|seconds| seconds.0),
            usual_time_limit: config.time_limit.map(|seconds| seconds.0),
            directions: flags.direction,
            options: Options {
                only: None,
                no_lemmas: flags.no_lemmas,
                bypass_tightness: flags.bypass_tightness,
                no_simplify: flags.no_simplify,
                infinite_inputs: flags.infinite_inputs,
            },
            jobs: flags.jobs().or(config.jobs).map_or(cores, usize::from),
            vampire_cores,
            cache: (!flags.no_cache).then(|| directories.cache.join("proofs")),
            cross_check: flags.cross_check,
            fail_fast: flags.fail_fast,
            search: !flags.no_search,
            hints: !flags.no_hints,
            strategy: flags.strategy.clone(),
        }
    }
}
