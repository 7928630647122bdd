//! The search for small models and counterexamples. Knows nothing of provers.
//!
//! It chooses the tables of atoms that a SAT solver picks from, and the values of placeholders.
//! Whatever it finds goes to `meaning::model` to be confirmed.

mod domain;
mod pools;
mod probe;
mod search;
mod seeds;
mod sketch;
mod space;

pub use domain::LEVELS;
pub use pools::{Family, Pool, pools, spec_models};
pub use probe::{Probe, Row, all_rows, finite_input, is_consistent, sift};
pub use search::{Findings, Question, search};

pub use crate::meaning::model::{Counterexample, Stake, Target};
