//! Random programs with aggregates and costs. For half of them the search for counterexamples is off, so
//! that only the soundness of the translation and the laws keeps a false claim open.

mod claims;
mod generate;
