//! Installing provers and clingo in the background.

use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinHandle;

use super::notice::Notice;
use crate::shell::config::{Config, Directories};
use crate::shell::prover::Kind;
use crate::shell::prover::install::Progress;
use crate::shell::tool::Tool;

pub struct Installer {
    tools: Vec<Tool>,
    task: Option<JoinHandle<()>>,
    pub progress: Option<(Tool, Progress)>,
    pub failures: Vec<String>,
}

impl Installer {
    pub fn new(kinds: Vec<Kind>) -> Self {
        Self { tools: Tool::all(&kinds), task: None, progress: None, failures: Vec::new() }
    }

    /// Does nothing while an earlier start is still at work.
    pub fn start(&mut self, config: Config, directories: Directories, notices: UnboundedSender<Notice>) {
        if self.task.as_ref().is_some_and(|task| !task.is_finished()) {
            return;
        }
        self.failures.clear();

        let tools = self.tools.clone();
        self.task = Some(tokio::spawn(async move {
            for tool in tools {
                let report = |progress| drop(notices.send(Notice::Installing(tool, progress)));
                let result = tool.ensure(&config, &directories, report).await;
                drop(notices.send(Notice::Installed(tool, result)));
            }
        }));
    }
}
