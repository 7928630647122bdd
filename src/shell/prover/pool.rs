//! What is kept from one run of a prover to the next.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::Prover;
use super::process::Process;

/// An idle Z3 process.
pub struct Warm {
    pub process: Process,
    /// Nothing is left of its earlier problems.
    pub clean: bool,
    pub uses: usize,
}

#[derive(Default)]
struct Kept {
    idle: Vec<Warm>,
    refuses_naming: bool,
}

/// By command, so that a prover's process never answers for the one that replaces it.
#[derive(Clone, Default)]
pub struct WarmPool(Arc<Mutex<HashMap<Vec<String>, Kept>>>);

impl WarmPool {
    fn with<T>(&self, prover: &Prover, action: impl FnOnce(&mut Kept) -> T) -> T {
        action(self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(prover.command.clone()).or_default())
    }

    /// Ends the idle processes.
    pub fn clear(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).values_mut().for_each(|kept| kept.idle.clear());
    }

    pub(super) fn forget(&self, prover: &Prover) {
        self.with(prover, |kept| *kept = Kept::default());
    }

    pub(super) fn take(&self, prover: &Prover) -> Option<Warm> {
        self.with(prover, |kept| kept.idle.pop())
    }

    pub(super) fn keep(&self, prover: &Prover, warm: Warm) {
        self.with(prover, |kept| kept.idle.push(warm));
    }

    /// Whether this Vampire has refused the option that names premises.
    pub(super) fn refuses_naming(&self, prover: &Prover) -> bool {
        self.with(prover, |kept| kept.refuses_naming)
    }

    pub(super) fn note_refusal_of_naming(&self, prover: &Prover) {
        self.with(prover, |kept| kept.refuses_naming = true);
    }
}
