//! Scheduling, cancelling and caching. Takes commands and publishes snapshots; knows nothing of the
//! terminal, and no tactic by name.

mod agenda;
mod cache;
mod driver;
mod event;
mod handle;
mod history;
mod inspection;
mod job;
mod ledger;
mod memory;
mod mending;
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
mod trace;
mod trial;

pub use self::event::Command;
pub use self::handle::Engine;
pub use self::inspection::{Finding, FindingKind, Inspection, Inspector};
pub use self::mending::mend;
pub use self::roster::{Member, Readiness};
pub use self::settings::{Mode, Settings};
pub use self::snapshot::{Progress, Results, Snapshot, Status, Suggestion};
