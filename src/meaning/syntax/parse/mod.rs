//! From text to trees.

mod aggregates;
mod directives;
mod expected;
mod formulas;
mod literals;
mod rules;
mod run;
mod spelling;
mod statements;
mod terms;
mod tree;

pub use self::directives::parse_program;
pub use self::statements::{OFF_MARK, parse_spec};
