//! The engine as its users hold it.

use std::sync::Arc;

use tokio::sync::{mpsc, watch};
use tokio::task::JoinHandle;

use super::driver::Driver;
use super::event::{Command, Event};
use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::shell::project::{Project, Target};

/// Dropping it stops every prover that it started.
pub struct Engine {
    events: mpsc::UnboundedSender<Event>,
    pub snapshots: watch::Receiver<Arc<Snapshot>>,
    task: JoinHandle<()>,
}

impl Engine {
    pub fn start(target: Target, settings: Settings) -> Self {
        Self::spawn(target, None, settings)
    }

    /// On a project as it is in memory, whatever its files hold.
    pub(super) fn on(project: Project, settings: Settings) -> Self {
        Self::spawn(project.target.clone(), Some(Arc::new(project)), settings)
    }

    fn spawn(target: Target, preset: Option<Arc<Project>>, settings: Settings) -> Self {
        let (events, inbox) = mpsc::unbounded_channel();
        let (publisher, snapshots) = watch::channel(Arc::new(Snapshot::empty()));
        let task = tokio::spawn(Driver::new(target, preset, settings, events.clone(), publisher).run(inbox));
        Self { events, snapshots, task }
    }

    pub fn send(&self, command: Command) {
        // If the engine has ended, its snapshots say so.
        let _ = self.events.send(Event::Command(command));
    }

    /// The next snapshot; none if the engine has failed.
    pub async fn next(&mut self) -> Option<Arc<Snapshot>> {
        self.snapshots.changed().await.ok()?;
        Some(self.snapshots.borrow_and_update().clone())
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        self.task.abort();
    }
}
