//! The sets that a goal's aggregates are about, and guesses at how they are related.

mod finite;
mod links;
mod members;
mod offers;
mod pool;
pub mod prefixes;
mod surroundings;

pub use finite::FiniteSets;
pub use members::Lister;
pub use offers::{Offer, Reach, offers};
pub use pool::{Pool, is_symbolic, needs_laws};
pub use prefixes::Aggregate;
pub use surroundings::Surroundings;
