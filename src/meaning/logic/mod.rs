//! Terms and formulas of the paper's two-sorted language. Knows nothing of programs or provers.

#[cfg(test)]
pub mod arbitrary;
pub mod arithmetic;
pub mod canonical;
mod count;
mod dialect;
mod extreme;
mod formula;
pub mod induction;
mod key;
pub mod print;
#[cfg(test)]
mod properties;
#[cfg(test)]
pub mod reference;
pub mod simplify;
mod sorts;
mod split;
mod substitute;
mod term;
mod tuples;
mod value;

pub use count::expand_counts;
pub use dialect::Dialect;
pub use extreme::Extreme;
pub use formula::{Formula, Predicate, Quantifier, Relation, Total, Tuples, World};
pub use key::Key;
pub use sorts::{IntegerArguments, forces_integer};
pub use split::split;
pub use term::{Name, Operator, Sort, Term, Variable};
pub use value::Value;
