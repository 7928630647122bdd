//! clingo at work on one claim.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use itertools::Itertools;

use super::installation::Installation;
use super::runner::{Runner, Silence};
use crate::meaning::claim::Claim;
use crate::meaning::logic::Value;
use crate::meaning::model::{Counterexample, Instance, Listing, Oracle, Price, Replay, Replayer};
use crate::meaning::syntax::Source;
use crate::shell::project;

/// A counterexample is small, so a grounding that takes longer than this may never end.
const REPLAY_TIME: Duration = Duration::from_secs(5);
const USUAL_VALUES: [i32; 2] = [2, 4];

pub struct Referee {
    pub(super) claim: Arc<Claim>,
    pub runner: Runner,
    /// The time limit of a step, which no question exceeds.
    pub(super) limit: Duration,
    pub(super) cancelled: Arc<AtomicBool>,
    /// The files of each side, with those that they include.
    sources: Vec<Vec<Arc<Source>>>,
    /// The user's examples of the input.
    examples: Arc<[project::Instance]>,
    listings: OnceLock<Option<Vec<Listing>>>,
    /// A replay ran out of time, and further ones would only hold up the verdict.
    has_stalled: AtomicBool,
}

/// The runner, with the time that each question may take.
pub(super) struct Patient<'a> {
    pub referee: &'a Referee,
    pub limit: Duration,
}

impl Oracle for Patient<'_> {
    fn has(&self, program: &Listing, added: &str, output: &[String], costs: &[Price]) -> Option<bool> {
        let answer = self.referee.runner.has(program, added, output, costs, self.limit.min(self.referee.limit));
        self.referee.has_stalled.fetch_or(matches!(answer, Err(Silence::Stopped)), Ordering::Relaxed);
        answer.ok()
    }
}

impl Patient<'_> {
    /// None if clingo cannot be given the programs.
    pub fn replayer(&self) -> Option<Replayer<'_>> {
        let Referee { claim, sources, listings, .. } = self.referee;
        let listings = listings.get_or_init(|| sources.iter().map(|files| Listing::new(claim, files)).collect());
        let listings = listings.as_ref().filter(|listings| listings.len() == claim.sides.len())?;
        Some(Replayer { claim, listings, oracle: self })
    }
}

impl Referee {
    /// Starts nothing yet.
    pub fn new(installation: Installation, claim: Arc<Claim>, sources: &[Vec<Arc<Source>>], limit: Duration) -> Self {
        let cancelled = Arc::<AtomicBool>::default();
        Self {
            claim,
            runner: Runner::new(installation, cancelled.clone()),
            limit,
            cancelled,
            sources: sources.to_vec(),
            examples: Arc::default(),
            listings: OnceLock::new(),
            has_stalled: AtomicBool::new(false),
        }
    }

    pub fn trying_first(self, examples: Arc<[project::Instance]>) -> Self {
        Self { examples, ..self }
    }

    /// The smallest first. Where one gives a placeholder no value, it comes with a few.
    pub(super) fn instances(&self) -> Vec<Instance> {
        let interface = &self.claim.interface;
        let mut all = Vec::new();
        for facts in self.examples.iter().filter(|example| example.gap.is_none()).map(|example| &example.facts) {
            let atoms = interface.inputs.keys().flat_map(|input| facts.atoms_of(input)).sorted().collect_vec();
            let values = |usual: &i32| {
                let value = |name| facts.constants.get(name).cloned().unwrap_or_else(|| Value::integer(*usual));
                interface.names.placeholders.keys().map(value).collect_vec()
            };
            let instance = |values| Instance { values, facts: atoms.clone(), rules: Vec::new() };
            all.extend(USUAL_VALUES.iter().map(values).dedup().map(instance));
        }
        all.sort_by_key(|instance| instance.facts.len());
        all
    }

    /// Ends the questions that are being answered, and all later ones.
    pub fn dismiss(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.runner.rest();
    }

    pub fn replay(&self, example: &Counterexample, is_difference: bool) -> Replay {
        let oracle = Patient { referee: self, limit: REPLAY_TIME };
        let replayer = oracle.replayer().filter(|_| !self.has_stalled.load(Ordering::Relaxed));
        replayer.map_or(Replay::Unknown, |replayer| replayer.replay(example, is_difference))
    }
}
