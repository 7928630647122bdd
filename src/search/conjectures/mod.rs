//! Patterns of lemmas, filled in from the formulas around a goal.

pub mod loops;
pub mod predicates;
pub mod products;
pub mod sifting;
pub mod totals;
