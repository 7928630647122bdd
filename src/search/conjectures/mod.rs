//! Patterns of lemmas, filled in from the formulas around a goal.

pub mod predicates;
pub mod products;
