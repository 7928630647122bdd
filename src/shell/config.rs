//! The user's directories and `config.toml`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use serde::Deserialize;

use crate::meaning::logic::print::Notation;
use crate::meaning::syntax::Diagnostic;
use crate::shell::project::{Seconds, text};
use crate::shell::prover::Kind;

#[derive(Clone, Debug)]
pub struct Directories {
    pub config: PathBuf,
    /// Installed provers, the record of their self-tests, and saved counterexamples.
    pub data: PathBuf,
    pub cache: PathBuf,
}

impl Directories {
    pub fn of_user() -> Result<Self, Diagnostic> {
        let found = directories::ProjectDirs::from("", "", "anthem-tui");
        let found = found.ok_or_else(|| Diagnostic::unplaced("cannot find your home directory").help("set HOME"))?;
        Ok(Self { config: found.config_dir().into(), data: found.data_dir().into(), cache: found.cache_dir().into() })
    }

    pub fn config_file(&self) -> PathBuf {
        self.config.join("config.toml")
    }
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Config {
    pub theme: Option<String>,
    pub notation: Option<Notation>,
    pub time_limit: Option<Seconds>,
    pub jobs: Option<NonZeroUsize>,
    /// MiB for each prover process.
    pub memory_limit: Option<std::num::NonZeroU32>,
    #[serde(default)]
    pub provers: BTreeMap<Kind, ProverConfig>,
    pub clingo: Option<ClingoConfig>,
    /// From a key to the name of an action.
    #[serde(default)]
    pub keys: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ProverConfig {
    pub command: Option<CommandLine>,
    /// If set, the prover's runs do not count against the local cores.
    pub jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClingoConfig {
    pub python: CommandLine,
    /// The directory that holds the module, if that Python does not find it by itself.
    pub modules: Option<PathBuf>,
}

/// A program and its first arguments.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Spelling")]
pub struct CommandLine(pub Vec<String>);

#[derive(Deserialize)]
#[serde(untagged, expecting = "a command is a string or a list of strings")]
enum Spelling {
    Line(String),
    Words(Vec<String>),
}

impl TryFrom<Spelling> for CommandLine {
    type Error = &'static str;

    fn try_from(spelling: Spelling) -> Result<Self, Self::Error> {
        let words = match spelling {
            Spelling::Line(path) if std::path::Path::new(&path).is_file() => vec![path],
            Spelling::Line(line) => shlex::split(&line).ok_or("this command has a quote that is not closed")?,
            Spelling::Words(words) => words,
        };
        if words.is_empty() { Err("this command is empty") } else { Ok(Self(words)) }
    }
}

impl Config {
    pub fn load(directories: &Directories) -> Result<Self, Diagnostic> {
        let path = directories.config_file();
        if path.exists() { text::parse_toml(&text::read(&path)?) } else { Ok(Self::default()) }
    }
}
