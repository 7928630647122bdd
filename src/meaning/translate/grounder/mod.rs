//! Places where clingo's grounder departs from the meaning of a rule as written. Such a rule is
//! rewritten into one that means what clingo computes, or else leaves a doubt.

mod bounds;
mod conditions;
mod inequality;
mod lone;
mod rewrite;
mod shared_names;

pub use rewrite::{Grounder, Remarks};
