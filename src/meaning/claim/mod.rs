//! What a project claims: its files checked against each other and turned into formulas.

mod assemble;
mod content;
mod costs;
mod definition;
mod direction;
mod externals;
mod files;
mod head_weights;
mod hollow;
mod horizon;
mod inductive;
mod inference;
mod interface;
mod lints;
mod lower;
mod notes;
mod reading;
mod safety;
mod sentence;
mod shapes;
mod shared_heads;
mod shown;
mod side;
mod strings;
mod unmodelled;

pub use self::content::{Claim, Inductive, Sentence};
pub use self::costs::Cost;
pub use self::direction::Direction;
pub use self::files::{FileKind, Files, Kind};
pub use self::inference::{Completed, Given, Scope};
pub use self::interface::Interface;
pub use self::safety::unsafe_variable;
pub use self::shown::looks_like;
pub use self::side::Side;
