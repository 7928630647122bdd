//! A prover's word that a formula follows from others.

use serde::{Deserialize, Serialize};

use super::premise::Instance;
use crate::meaning::logic::Key;

/// Who found a proof, and how. No verdict depends on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Credit {
    pub prover: String,
    pub version: String,
    pub strategy: String,
    pub seconds: f64,
}

/// An instance of a schema that a proof used, as the user reads it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Citation {
    pub name: String,
    pub text: String,
    pub is_induction: bool,
}

/// Only an answer to a posed problem makes one; the cache gives it back.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Proof {
    pub(in crate::meaning) goal: Key,
    /// Every premise that the prover saw, or that helped to write its problem. The proof rests on them all.
    pub(in crate::meaning) offered: Vec<Key>,
    /// The part of those that the prover says it used. It is shown, and tried alone, but never trusted.
    pub used: Vec<Key>,
    pub used_goal: bool,
    pub citations: Vec<Citation>,
    pub credit: Credit,
    /// Among what it was offered is that the inputs are finite.
    #[serde(default)]
    pub is_finite: bool,
    /// Those cited, for proving it again. The cache does not keep them.
    #[serde(skip)]
    pub instances: Vec<Instance>,
    #[serde(skip)]
    pub cached: bool,
}

impl Proof {
    pub fn goal(&self) -> Key {
        self.goal
    }

    pub fn offered(&self) -> &[Key] {
        &self.offered
    }

    pub fn induction(&self) -> Option<&Citation> {
        self.citations.iter().find(|citation| citation.is_induction)
    }
}
