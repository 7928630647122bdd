//! What has been tried on one step.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};

use super::snapshot::Tried;
use crate::meaning::logic::Key;
use crate::search::{Attempt, AttemptKey};
use crate::shell::prover::{Kind, Outcome};

/// Runs kept for the details of one step.
const KEPT: usize = 8;
const LONGEST_LIMIT: Duration = Duration::from_secs(1_000_000);

/// A part of a step, and the fingerprint of the user's premises that it is offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sequent {
    pub part: Key,
    pub premises: Key,
}

/// What tells one run from another. None is made twice with the same time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RunKey {
    pub sequent: Sequent,
    pub attempt: AttemptKey,
    /// The found lemma that it takes for granted, if it is a trial that only ranks suggestions.
    pub trial_of: Option<Key>,
}

#[derive(Clone, Copy)]
enum Extent {
    /// Its longest slice.
    Upto(Duration),
    /// More time would not help.
    Final,
}

#[derive(Default)]
pub struct History {
    /// Of the user's premises that the step has. When they change, its history starts again.
    pub premises: Key,
    pub limit: Duration,
    pub spent: Duration,
    pub only: Option<Kind>,
    pub stopped: bool,
    runs: FxHashMap<RunKey, Extent>,
    models: FxHashSet<Sequent>,
    latest: Vec<Arc<Tried>>,
    /// Parts, each with a found lemma from which it follows.
    closed_by: FxHashSet<(Key, Key)>,
}

impl History {
    pub fn new(premises: Key, limit: Duration) -> Self {
        Self { premises, limit, ..Self::default() }
    }

    /// A fresh start, with twice the time if asked.
    pub fn retried(&self, doubled: bool, only: Option<Kind>) -> Self {
        let limit = if doubled { (self.limit * 2).min(LONGEST_LIMIT) } else { self.limit };
        Self { only, ..Self::new(self.premises, limit) }
    }

    pub fn left(&self) -> Duration {
        self.limit.saturating_sub(self.spent)
    }

    /// The attempt if it is new, or else the first of its repeats that is.
    pub fn untried(&self, key: &RunKey, attempt: &Attempt) -> Option<Attempt> {
        match self.runs.get(key) {
            None => Some(attempt.clone()),
            Some(Extent::Final) => None,
            Some(Extent::Upto(longest)) => {
                std::iter::successors(Some(attempt.clone()), Attempt::again).find(|again| again.slice > *longest)
            }
        }
    }

    pub fn begin(&mut self, key: RunKey, slice: Duration) {
        self.runs.insert(key, Extent::Upto(slice));
    }

    /// A run that was stopped may be made again.
    pub fn forget(&mut self, key: &RunKey) {
        self.runs.remove(key);
    }

    pub fn forget_all(&mut self) {
        self.runs.clear();
    }

    pub fn end(&mut self, key: RunKey, tried: Tried) {
        if tried.answer.outcome != Outcome::TimedOut {
            self.runs.insert(key, Extent::Final);
        }
        if key.trial_of.is_some() {
            return;
        }
        if tried.answer.outcome == Outcome::Satisfiable {
            self.models.insert(key.sequent);
        }
        self.latest.push(Arc::new(tried));
        self.latest.drain(..self.latest.len().saturating_sub(KEPT));
    }

    pub fn has_model(&self, sequent: Sequent) -> bool {
        self.models.contains(&sequent)
    }

    pub fn has_any_model(&self) -> bool {
        !self.models.is_empty()
    }

    pub fn latest(&self) -> &[Arc<Tried>] {
        &self.latest
    }

    pub fn note_closed(&mut self, part: Key, lemma: Key) {
        self.closed_by.insert((part, lemma));
    }

    pub fn is_closed_by(&self, part: Key, lemma: Key) -> bool {
        self.closed_by.contains(&(part, lemma))
    }
}
