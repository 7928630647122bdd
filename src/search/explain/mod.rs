//! Explaining a counterexample in terms of the user's rules. No verdict rests on any of it.

mod cause;
mod clause;
mod explanation;
mod fact;
mod graph;
mod picture;
mod reason;
mod statement;
mod world;

pub use cause::{Cause, Effect};
pub use explanation::{Explanation, Question, Rival, Story};
pub use fact::Fact;
pub use picture::{Cell, Picture};
pub use reason::{Ground, Reason};
