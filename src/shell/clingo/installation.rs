//! Finding a Python with clingo's module: in the configuration, then what `setup` installed, then on `PATH`.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::shell::config::{Config, Directories};
use crate::shell::prover::memory_mib;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Configured,
    Installed,
    /// Whether this Python has the module shows only when it runs.
    OnPath,
}

#[derive(Clone, Debug)]
pub struct Installation {
    pub origin: Origin,
    /// The program and its first arguments.
    pub python: Vec<String>,
    pub modules: Option<PathBuf>,
    pub memory_mib: u32,
}

pub fn home(directories: &Directories) -> PathBuf {
    directories.data.join("provers").join("clingo")
}

/// A link to the Python that the wheel was chosen for.
pub fn own_python(home: &Path) -> PathBuf {
    home.join("python3")
}

impl Installation {
    pub fn locate(config: &Config, directories: &Directories) -> Option<Self> {
        let configured = config.clingo.as_ref().map(|own| Self {
            origin: Origin::Configured,
            python: own.python.0.clone(),
            modules: own.modules.clone(),
            memory_mib: memory_mib(config),
        });
        let on_path = || Self::of(Origin::OnPath, &which::which("python3").ok()?, None, config);
        configured.or_else(|| Self::installed(config, directories)).or_else(on_path)
    }

    pub(super) fn installed(config: &Config, directories: &Directories) -> Option<Self> {
        let home = home(directories);
        let python = Some(own_python(&home)).filter(|python| python.is_file())?;
        Self::of(Origin::Installed, &python, Some(home), config)
    }

    fn of(origin: Origin, python: &Path, modules: Option<PathBuf>, config: &Config) -> Option<Self> {
        let python = vec![std::path::absolute(python).ok()?.to_str()?.to_owned()];
        Some(Self { origin, python, modules, memory_mib: memory_mib(config) })
    }

    /// If not, a failure to start is no news: the user never had clingo.
    pub fn is_expected_to_work(&self) -> bool {
        self.origin != Origin::OnPath
    }
}

impl fmt::Display for Installation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.modules {
            Some(modules) => write!(out, "{}", modules.display()),
            None => out.write_str(&self.python.join(" ")),
        }
    }
}
