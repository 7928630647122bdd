//! Finite models, as far as a `refuted` or a falsified step trusts them.
//!
//! Predicates get finite tables of atoms, while variables keep their whole, infinite range: `ground`
//! reports a formula as true only when it is sure. Bounds limit which models are confirmed, and never
//! make a formula true. A [`Counterexample`] comes only from a [`Checker`], whoever proposed its atoms,
//! or from a [`Replayer`], which takes the word of clingo.

mod atoms;
mod checker;
mod circuit;
mod costs;
mod derive;
mod description;
mod enumerate;
mod finite_input;
mod fuel;
mod ground;
mod interval;
#[cfg(test)]
mod laws_hold;
mod listing;
mod node;
#[cfg(test)]
mod properties;
mod replay;
mod setting;
mod stable;
mod target;
mod totals;

pub use atoms::Atoms;
pub use checker::{Checker, Counterexample, Model};
pub use circuit::Lit;
pub use derive::{Growth, Producer, grow, producers};
pub use description::CostDifference;
pub use finite_input::FiniteInput;
pub use fuel::{Exhausted, Fueled, LARGEST_VALUE};
pub use ground::{Grounder, Mode, Tuple};
pub use listing::{Listing, as_given, given};
pub use node::Compiled;
pub use replay::{Candidate, Instance, Oracle, Price, Replay, Replayer};
pub use setting::{Proposal, Setting};
pub use stable::TRIES;
pub use target::{Stake, Target};
