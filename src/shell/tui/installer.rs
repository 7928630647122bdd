//! Installing provers in the background.

use tokio::task::JoinHandle;

use super::app::{App, Notice};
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
}

impl App {
    pub fn install(&mut self) {
        if self.installer.task.as_ref().is_some_and(|task| !task.is_finished()) {
            return;
        }
        let (kinds, config, directories, notices) = (
            self.installer.kinds.clone(),
            self.config.clone(),
            self.settings.directories.clone(),
            self.notices.clone(),
        );
        self.installer.failures.clear();
        self.installer.task = Some(tokio::spawn(async move {
            for kind in kinds {
                let report = |progress| drop(notices.send(Notice::Installing(kind, progress)));
                let result = install::ensure(kind, &config, &directories, report).await;
                drop(notices.send(Notice::Installed(kind, result)));
            }
        }));
    }
}
