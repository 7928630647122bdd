//! The search for small models and counterexamples. Knows nothing of provers.
//!
//! Predicates get finite tables of atoms that a SAT solver chooses from, while variables keep their
//! whole, infinite range: `ground` reports a formula as true only when it is sure. Bounds limit
//! which models are found, and never make a formula true.

mod circuit;
mod counterexample;
mod domain;
mod enumerate;
mod ground;
mod interval;
mod node;
mod probe;
#[cfg(test)]
mod properties;
mod search;
mod setting;
mod stable;
mod world;

pub use counterexample::Counterexample;
pub use domain::LEVELS;
pub use probe::{Probe, is_consistent, sift};
pub use search::{Findings, Question, Target, search};

/// The work allowed is used up, or the search was called off.
#[derive(Debug)]
struct Exhausted;

type Fueled<T> = Result<T, Exhausted>;
