//! Work is counted in steps, so that no answer depends on a clock.

/// The work allowed is used up, or the search was called off.
#[derive(Debug)]
pub struct Exhausted;

pub type Fueled<T> = Result<T, Exhausted>;
