//! Finding provers: in the configuration, then among those that `setup` installed, then on `PATH`.

use std::path::{Path, PathBuf};

use super::{Kind, Prover};
use crate::shell::config::{Config, Directories};

const MEMORY_MIB: u32 = 4096;

pub fn memory_mib(config: &Config) -> u32 {
    config.memory_limit.map_or(MEMORY_MIB, u32::from)
}

/// Where `setup` puts a prover.
pub fn home(kind: Kind, directories: &Directories) -> PathBuf {
    directories.data.join("provers").join(kind.name())
}

/// The files that the installed cvc5, which is a script, runs.
pub struct Companions {
    /// A link to the Python that the wheel was chosen for.
    pub python: PathBuf,
    pub driver: PathBuf,
}

impl Companions {
    pub fn of(binary: &Path) -> Self {
        Self { python: binary.with_file_name("cvc5-python"), driver: binary.with_file_name("cvc5-driver.py") }
    }
}

/// With the usual limits.
fn plain(kind: Kind, binary: &Path) -> Option<Prover> {
    let command = vec![binary.to_str()?.to_owned()];
    Some(Prover { kind, command, spare: None, jobs: None, memory_mib: MEMORY_MIB })
}

fn binary(kind: Kind, directories: &Directories) -> PathBuf {
    home(kind, directories).join("bin").join(kind.name())
}

pub fn installed(kind: Kind, directories: &Directories) -> Option<Prover> {
    plain(kind, &Some(binary(kind, directories)).filter(|binary| binary.is_file())?)
}

/// The first that is not the installed one under another name.
pub fn on_path(kind: Kind, directories: &Directories) -> Option<Prover> {
    let ours = binary(kind, directories).canonicalize().ok();
    plain(kind, &which::which_all(kind.name()).ok()?.find(|found| found.canonicalize().ok() != ours)?)
}

pub fn locate(kind: Kind, config: &Config, directories: &Directories) -> Option<Prover> {
    let own = config.provers.get(&kind).cloned().unwrap_or_default();
    let mut found =
        installed(kind, directories).into_iter().chain(on_path(kind, directories)).map(|found| found.command);
    let (command, spare) = match own.command {
        Some(line) => (line.0, None),
        None => (found.next()?, found.next()),
    };
    Some(Prover { kind, command, spare, jobs: own.jobs.map(usize::from), memory_mib: memory_mib(config) })
}
