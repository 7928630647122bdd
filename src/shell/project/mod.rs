//! Finding, decoding, watching and editing a project's files. Knows nothing of proofs.

mod discover;
mod edit;
pub mod examples;
mod history;
mod include;
mod load;
mod manifest;
mod poll;
#[cfg(test)]
mod properties;
mod splice;
pub mod text;
mod watch;

pub use discover::{Equivalence, Target};
pub use edit::{Edit, LemmaRef};
pub use history::{Change, History};
pub use load::Project;
pub use manifest::{Directions, Manifest, Seconds};
pub use poll::Poller;
pub use watch::Watcher;
