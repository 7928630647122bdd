//! Scheduling, cancelling and caching. Takes commands and publishes snapshots; knows nothing of the
//! terminal, and no tactic by name.

mod agenda;
mod cache;
mod driver;
mod event;
mod handle;
mod history;
mod job;
mod ledger;
mod memory;
mod models;
mod opinion;
mod replay;
mod roster;
mod routes;
mod schedule;
mod settings;
mod snapshot;
mod state;
mod status;
mod suggestions;
mod task;

pub use self::event::Command;
pub use self::handle::Engine;
pub use self::roster::{Member, Readiness};
pub use self::settings::{Mode, Settings};
pub use self::snapshot::{Progress, Results, Snapshot, Status, Suggestion};
