//! The usual things to say of a table, as guesses: at assumptions that mend a claim, and at properties.

mod columns;
mod facts;
mod guesses;
mod mending;
mod pattern;
mod words;

pub use self::facts::Facts;
pub use self::guesses::{assumptions, properties};
pub use self::mending::Mending;
pub use self::pattern::Pattern;
