//! Guesses: what to try on a goal, and where to look for a counterexample. A fault here makes a
//! proof slow or leaves it open. Knows nothing of files, processes or the screen.

pub mod hints;
pub mod model;
