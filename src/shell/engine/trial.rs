//! A guess put to the test, as an ordinary claim with an engine of its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::handle::Engine;
use super::settings::{Mode, Settings};
use super::snapshot::Results;
use crate::meaning::plan::{Options, Verdict};
use crate::shell::project::Project;

/// A claim has several steps, and its provers may have to take their self-tests first.
const STEPS_OF_PATIENCE: u32 = 3;

pub enum Trial {
    Verified(Arc<Results>),
    Refuted(Arc<Results>),
    /// More time may decide it.
    Open,
    /// It is vacuous, or in error.
    Void,
}

impl Trial {
    /// `limit` is for one step.
    pub async fn run(project: Project, settings: &Settings, limit: Duration, deadline: Instant) -> Self {
        let settings = Settings {
            mode: Mode::Once,
            time_limit: Some(limit),
            fail_fast: true,
            options: Options { bypass_tightness: false, ..settings.options },
            ..settings.clone()
        };
        let waits_for_check = settings.cross_check;
        let mut engine = Engine::on(project, settings);
        let judged = async {
            while let Some(snapshot) = engine.next().await {
                match (snapshot.verdict(), snapshot.current().cloned()) {
                    (Verdict::Verified, Some(results)) if snapshot.settled || !waits_for_check => {
                        return Self::Verified(results);
                    }
                    (Verdict::Refuted, Some(results)) => return Self::Refuted(results),
                    (Verdict::Vacuous | Verdict::Error, _) => return Self::Void,
                    _ if snapshot.settled => break,
                    _ => {}
                }
            }
            Self::Open
        };
        let deadline = deadline.min(Instant::now() + STEPS_OF_PATIENCE * limit);
        tokio::time::timeout_at(deadline.into(), judged).await.unwrap_or(Self::Open)
    }
}
