//! Installing provers in the background.

use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinHandle;

use super::notice::Notice;
use crate::shell::config::{Config, Directories};
use crate::shell::prover::Kind;
use crate::shell::prover::install::{self, INSTALLABLE, Progress};

pub struct Installer {
    kinds: Vec<Kind>,
    task: Option<JoinHandle<()>>,
    pub progress: Option<(Kind, Progress)>,
    pub failures: Vec<String>,
}

impl Installer {
    pub fn new(kinds: Vec<Kind>) -> Self {
        Self {
            kinds: kinds.into_iter().filter(|kind| INSTALLABLE.contains(kind)).collect(),
            task: None,
            progress: None,
            failures: Vec::new(),
        }
    }

    /// Does nothing while an earlier start is still at work.
    pub fn start(&mut self, config: Config, directories: Directories, notices: UnboundedSender<Notice>) {
        if self.task.as_ref().is_some_and(|task| !task.is_finished()) {
            return;
        }
        self.failures.clear();

        let kinds = self.kinds.clone();
        self.task = Some(tokio::spawn(async move {
            for kind in kinds {
                let report = |progress| drop(notices.send(Notice::Installing(kind, progress)));
                let result = install::ensure(kind, &config, &directories, report).await;
                drop(notices.send(Notice::Installed(kind, result)));
            }
        }));
    }
}
