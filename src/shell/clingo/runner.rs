//! Python processes that answer questions about programs, under a prover's limits.
//!
//! A process is started at the first question and kept for the next. Grounding cannot be interrupted,
//! so one that is late is killed.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::process::Command;
use tokio::runtime::{Builder, Runtime};

use super::installation::Installation;
use crate::shell::prover::Process;

const BOOT: &str = include_str!("driver/boot.py");
/// Each imports only earlier ones.
const MODULES: [(&str, &str); 4] = [
    ("grounding", include_str!("driver/grounding.py")),
    ("imitation", include_str!("driver/imitation.py")),
    ("difference", include_str!("driver/difference.py")),
    ("serve", include_str!("driver/serve.py")),
];
/// Above the provers: a verdict often waits for its answer, and its share of the time is bounded.
pub const NICENESS: i32 = 1;
const END_MARK: &str = "end-of-answer";
const START_TIME: Duration = Duration::from_secs(10);
/// A question waits this long for the one before it, and then gets a process of its own.
const QUEUE_TIME: Duration = Duration::from_millis(300);
/// How soon a question notices that it is called off.
const GLANCE: Duration = Duration::from_millis(20);

/// Questions are asked on threads that may outlive the workbench's own runtime.
static RUNTIME: LazyLock<io::Result<Runtime>> = LazyLock::new(|| Builder::new_current_thread().enable_all().build());

/// Why there is no answer.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Silence {
    /// It is so for every question.
    #[error("{0}")]
    Unusable(String),
    /// clingo cannot run this program, or must not.
    #[error("{0}")]
    Declined(String),
    /// It ran out of time or memory, or was called off.
    #[error("it did not answer")]
    Stopped,
}

pub struct Runner {
    installation: Installation,
    idle: Mutex<Vec<Process>>,
    /// Held during a question.
    turn: tokio::sync::Mutex<()>,
    unusable: OnceLock<String>,
    cancelled: Arc<AtomicBool>,
}

impl Runner {
    pub fn new(installation: Installation, cancelled: Arc<AtomicBool>) -> Self {
        Self { installation, idle: Mutex::default(), turn: Default::default(), unusable: OnceLock::new(), cancelled }
    }

    /// Why it does not start, if the user would expect it to.
    pub fn complaint(&self) -> Option<&str> {
        self.unusable.get().filter(|_| self.installation.is_expected_to_work()).map(String::as_str)
    }

    /// Ends the idle processes.
    pub fn rest(&self) {
        self.idle().clear();
    }

    /// Blocks, so it is not for the threads of a runtime.
    pub(super) fn ask<T: DeserializeOwned>(&self, question: &Value, limit: Duration) -> Result<T, Silence> {
        if let Some(reason) = self.unusable.get() {
            return Err(Silence::Unusable(reason.clone()));
        }
        let runtime = RUNTIME.as_ref().map_err(|error| Silence::Unusable(error.to_string()))?;
        let work = async {
            let _turn = tokio::time::timeout(QUEUE_TIME, self.turn.lock()).await;
            let idle = self.idle().pop();
            let mut process = match idle {
                Some(process) => process,
                None => self
                    .start()
                    .await
                    .map_err(|reason| Silence::Unusable(self.unusable.get_or_init(|| reason).clone()))?,
            };
            let reply = exchange(&mut process, &format!("{question}\n"), limit).await.ok_or(Silence::Stopped)?;
            self.idle().push(process);
            reply.map_err(Silence::Declined)
        };
        runtime.block_on(async {
            tokio::select! {
                biased;
                () = self.called_off() => Err(Silence::Stopped),
                answer = work => answer,
            }
        })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn called_off(&self) {
        while !self.cancelled.load(Ordering::Relaxed) {
            tokio::time::sleep(GLANCE).await;
        }
    }

    /// Isolated, Python imports nothing from the working directory, from `PYTHONPATH` or from the user's site.
    fn command(&self) -> Command {
        let Installation { python, modules, .. } = &self.installation;
        let mut command = Command::new(&python[0]);
        command.args(&python[1..]).args(["-I", "-X", "utf8"]).args(modules.as_ref().map(|_| "-S"));
        // A version manager would take its choice of Python from the project's directory.
        command.args(["-c", BOOT]).args(modules).current_dir("/");
        command
    }

    async fn start(&self) -> Result<Process, String> {
        let mut process = Process::spawn(self.command(), self.installation.memory_mib, NICENESS)
            .map_err(|error| format!("cannot run {}: {error}", self.installation.python[0]))?;
        let greeting = format!("{}\n{}\n", json!(MODULES), json!({ "kind": "version" }));
        if let Some(version) = exchange::<String>(&mut process, &greeting, START_TIME).await {
            return version.map(|_| process);
        }
        let ended = tokio::time::timeout(Duration::from_secs(1), process.end()).await;
        let complaint = ended.ok().and_then(Result::ok).map(|(_, complaint)| complaint).unwrap_or_default();
        Err(complaint.lines().next_back().unwrap_or("it does not start").chars().take(200).collect())
    }
}

/// None if the process is of no more use.
async fn exchange<T: DeserializeOwned>(
    process: &mut Process,
    text: &str,
    limit: Duration,
) -> Option<Result<T, String>> {
    let mut output = String::new();
    let is_whole =
        tokio::time::timeout(limit, process.exchange(text, Some(END_MARK), &mut output, |_| {})).await.ok()?;
    serde_json::from_str(&output).ok().filter(|_| is_whole.unwrap_or(false))
}
