//! The real clingo, as a second opinion: finding and installing it, asking it, and searching with it.
//! Knows nothing of provers' problems, of scheduling, or of the screen.

mod coverage;
mod install;
mod installation;
mod questions;
mod referee;
mod round;
mod runner;
mod sieve;

pub use self::coverage::Coverage;
pub use self::install::{ensure, self_test};
pub use self::installation::Installation;
pub use self::referee::Referee;
pub use self::round::{Goals, Outcome, Round};
pub use self::runner::NICENESS;
pub use self::sieve::Sieve;
