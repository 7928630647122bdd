//! `anthem.toml`.

use std::path::PathBuf;
use std::time::Duration;

use serde::{Deserialize, Deserializer};

use crate::meaning::claim::Direction;
use crate::meaning::logic::Dialect;

pub const NAME: &str = "anthem.toml";

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Manifest {
    #[serde(default, deserialize_with = "one_or_many")]
    pub program: Option<Vec<PathBuf>>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub spec: Option<Vec<PathBuf>>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub lemmas: Option<Vec<PathBuf>>,
    #[serde(default, deserialize_with = "one_or_many")]
    pub instances: Option<Vec<PathBuf>>,
    pub direction: Option<Directions>,
    pub time_limit: Option<Seconds>,
    #[serde(default)]
    pub bypass_tightness: bool,
    #[serde(default)]
    pub costs: bool,
}

fn one_or_many<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<PathBuf>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a file name in quotes, or a list of them")]
    enum Paths {
        One(PathBuf),
        Many(Vec<PathBuf>),
    }
    let paths = match Paths::deserialize(deserializer)? {
        Paths::One(path) => vec![path],
        Paths::Many(paths) => paths,
    };
    if paths.iter().any(|path| path.as_os_str().is_empty()) {
        return Err(serde::de::Error::custom("this file name is empty"));
    }
    Ok(Some(paths))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Directions {
    #[value(alias = "universal")]
    #[serde(alias = "universal")]
    Both,
    ProgramToSpec,
    SpecToProgram,
    /// As the project's dialect reads the word
    Forward,
    /// As the project's dialect reads the word
    Backward,
}

impl Directions {
    /// The one direction meant; none for both.
    pub fn only(self, dialect: Dialect) -> Option<Direction> {
        match self {
            Self::Both => None,
            Self::ProgramToSpec => Some(Direction::ProgramToSpec),
            Self::SpecToProgram => Some(Direction::SpecToProgram),
            Self::Forward => Some(Direction::forward(dialect)),
            Self::Backward => Some(Direction::forward(dialect).reversed()),
        }
    }
}

/// A time limit.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct Seconds(pub Duration);

impl TryFrom<f64> for Seconds {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let fits = seconds > 0.0 && seconds <= 1e6;
        fits.then(|| Self(Duration::from_secs_f64(seconds)))
            .ok_or("a time limit is a number of seconds above 0, up to 1000000")
    }
}

impl std::str::FromStr for Seconds {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().unwrap_or(f64::NAN).try_into()
    }
}
