//! Finding provers: in the configuration, then among those that `setup` installed, then on `PATH`.

use super::{Kind, Prover, install};
use crate::config::{Config, Directories};

const MEMORY_MIB: u32 = 4096;

pub fn locate(kind: Kind, config: &Config, directories: &Directories) -> Option<Prover> {
    let own = config.provers.get(&kind).cloned().unwrap_or_default();
    let found = || install::installed(kind, directories).or_else(|| which::which(kind.name()).ok());
    let command = own.command.map(|line| line.0).or_else(|| Some(vec![found()?.to_str()?.to_owned()]))?;
    Some(Prover {
        kind,
        command,
        jobs: own.jobs.map(usize::from),
        memory_mib: config.memory_limit.map_or(MEMORY_MIB, u32::from),
    })
}
