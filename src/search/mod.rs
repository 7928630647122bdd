//! Guesses: what to try on a goal, and where to look for a counterexample. A fault here makes a
//! proof slow or leaves it open. Knows nothing of files, time, processes or the screen.

mod arguments;
mod attempt;
mod conjecture;
mod conjectures;
mod context;
mod cost;
mod counterparts;
pub mod explain;
mod goal;
mod hidden;
mod invariants;
pub mod model;
pub mod patterns;
pub mod portfolio;
mod relevance;
pub mod removal;
mod sets;
mod strategy;
mod tactic;
mod tactics;
#[cfg(test)]
mod testing;

pub use attempt::{Aids, Attempt, AttemptKey};
pub use conjecture::{Conjecture, Sharing};
pub use cost::{Cost, Pace};
pub use goal::{Goal, ProvedLemma, Situation, Wishes};
pub use strategy::{ProverKind, Strategy, Style};
pub use tactic::Ideas;
pub use tactics::{TACTICS, plan};
