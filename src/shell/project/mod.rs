//! Finding, decoding, watching and editing a project's files. Knows nothing of proofs.

pub mod declarations;
mod discover;
mod edit;
pub mod examples;
mod facts;
mod git;
mod history;
mod include;
mod instances;
mod load;
mod manifest;
mod merge;
mod poll;
#[cfg(test)]
mod properties;
mod splice;
pub mod text;
mod variant;
mod watch;
mod weaken;

pub use discover::{Equivalence, Intent, Target};
pub use edit::{Edit, LemmaRef};
pub use facts::{Instance, read_facts};
pub use history::{Change, History};
pub use load::Project;
pub use manifest::{Directions, Manifest, Seconds};
pub use poll::Poller;
pub use watch::Watcher;
pub use weaken::specs_as_properties;
