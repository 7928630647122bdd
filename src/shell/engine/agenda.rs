//! The tactics' attempts for one part of a step, the cheapest first.

use super::history::Sequent;
use crate::meaning::logic::Key;
use crate::search::{Attempt, Cost, Ideas, Situation, Strategy, TACTICS, Wishes};
use crate::shell::prover::Kind;

/// What each tactic has thought of for a step, by its place in the list; none before its study.
#[derive(Default)]
pub struct Studies(Vec<Option<Ideas>>);

impl Studies {
    fn of(&self, tactic: usize) -> Option<&Ideas> {
        self.0.get(tactic)?.as_ref()
    }

    pub fn add(&mut self, tactic: usize, ideas: Ideas) {
        self.0.resize(TACTICS.len(), None);
        self.0[tactic] = Some(ideas);
    }

    pub fn count(&self) -> usize {
        self.0.iter().flatten().count()
    }
}

/// All that an agenda depends on. While it stays the same, the tactics are not asked again.
#[derive(PartialEq)]
pub struct Stamp {
    pub sequent: Sequent,
    /// Premises that are not proved are left out.
    pub is_strict: bool,
    /// None once the part needs no more proofs.
    pub provers: Vec<Kind>,
    pub wishes: Wishes,
    pub has_model: bool,
    pub lemmas: Key,
    /// For each known proof, how many premises it was offered.
    pub proofs: Vec<usize>,
    pub favourite: Option<Strategy>,
    pub studies: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Study {
    pub cost: Cost,
    pub tactic: usize,
}

pub struct Agenda {
    pub stamp: Stamp,
    pub attempts: Vec<Attempt>,
    /// The cheapest that has not been made.
    pub study: Option<Study>,
}

impl Agenda {
    pub fn new(stamp: Stamp, situation: &Situation<'_>, studies: &Studies) -> Self {
        let (mut attempts, mut study, nothing) = (Vec::new(), None, Ideas::default());
        for (place, tactic) in TACTICS.iter().enumerate() {
            attempts.extend(tactic.attempts(situation, studies.of(place).unwrap_or(&nothing)));
            let cost = if studies.of(place).is_none() { tactic.cost_of_study(situation) } else { None };
            study = study.into_iter().chain(cost.map(|cost| Study { cost, tactic: place })).min();
        }
        attempts.retain(|attempt| stamp.provers.contains(&attempt.strategy.prover));
        // The quickest prover gets all the guesses of one cost before another gets one.
        attempts.sort_by_key(|attempt| {
            (attempt.cost, stamp.provers.first() != Some(&attempt.strategy.prover) && attempt.label.is_some())
        });
        Self { stamp, attempts, study }
    }
}
