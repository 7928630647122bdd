//! The declarations that the files leave out. They are added as if written, so the rest is an ordinary claim.

mod complete;
mod constants;
mod inputs;
mod outputs;
mod versions;

pub use self::complete::{Completed, Given, Scope};
