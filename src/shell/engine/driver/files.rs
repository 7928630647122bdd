//! When to read the project again.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::UnboundedSender;

use crate::shell::engine::event::Event;
use crate::shell::project::{Poller, Project, Target, Watcher};

/// An editor saves in several steps. Reading waits for this much quiet, but no longer than `PATIENCE`.
const QUIET: Duration = Duration::from_millis(12);
const PATIENCE: Duration = Duration::from_millis(200);

pub struct Files {
    target: Target,
    /// Taken in place of the first reading.
    preset: Option<Arc<Project>>,
    /// Tells of a change at once, where the system announces it.
    watcher: Option<Watcher>,
    /// Tells of every change, a little later.
    poller: Option<Poller>,
    /// Why a change could go unnoticed.
    pub trouble: Option<String>,
    pub project: Option<Arc<Project>>,
    pub generation: u64,
    pub read_at: Instant,
    /// When the first change that has not been read came, and when to read.
    pending: Option<(Instant, Instant)>,
}

impl Files {
    /// Watches only if there is somewhere to send the news.
    pub fn new(target: Target, preset: Option<Arc<Project>>, events: Option<UnboundedSender<Event>>) -> Self {
        let tell = |events: UnboundedSender<Event>| move || drop(events.send(Event::FilesChanged));
        let poller = events.clone().map(tell).map(Poller::new).transpose();
        let now = Instant::now();
        Self {
            target,
            preset,
            watcher: events.map(tell).and_then(|changed| Watcher::new(changed).ok()),
            trouble: poller.as_ref().err().map(ToString::to_string),
            poller: poller.ok().flatten(),
            project: None,
            generation: 0,
            read_at: now,
            pending: Some((now, now)),
        }
    }

    pub fn changed(&mut self) {
        let first = self.pending.map_or_else(Instant::now, |(first, _)| first);
        self.pending = Some((first, (Instant::now() + QUIET).min(first + PATIENCE)));
    }

    /// A project given as a list of files gains a file that the workbench has created.
    pub fn changed_by_us(&mut self, created: Option<PathBuf>) {
        let is_new = |path: &PathBuf| !self.target.files.is_empty() && !self.target.created.contains(path);
        self.target.created.extend(created.filter(is_new));
        self.pending = Some((Instant::now(), Instant::now()));
    }

    pub fn is_outdated(&self) -> bool {
        self.pending.is_some()
    }

    pub fn is_due(&self) -> bool {
        self.pending.is_some_and(|(_, due)| due <= Instant::now())
    }

    /// The project, unless it is just as it was.
    pub fn reload(&mut self) -> Option<Arc<Project>> {
        let started = Instant::now();
        self.pending = None;
        let old = self.project.clone().filter(|old| old.target == self.target && old.is_current());
        let mut project = self.preset.take().or(old.clone()).unwrap_or_else(|| Arc::new(Project::load(&self.target)));
        while let Some(watcher) = &mut self.watcher {
            // What cannot be watched is left to the poller.
            if !watcher.follow(&project).unwrap_or(false) || project.is_current() {
                break;
            }
            // A change came between reading and watching.
            project = Arc::new(Project::load(&self.target));
        }
        if old.is_some_and(|old| Arc::ptr_eq(&old, &project)) {
            return None;
        }
        self.poller.iter().for_each(|poller| poller.follow(project.clone()));
        (self.generation, self.read_at) = (self.generation + 1, started);
        Some(self.project.insert(project).clone())
    }
}
