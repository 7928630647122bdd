//! The engine's dealings with clingo.

use std::io;

use super::Driver;
use super::settling::Pending;
use crate::meaning::plan::Verdict;
use crate::meaning::syntax::Diagnostic;
use crate::shell::clingo::Referee;
use crate::shell::engine::opinion::SecondOpinion;
use crate::shell::engine::settings::Mode;
use crate::shell::engine::state::ProofState;
use crate::shell::engine::task::{Finding, Lane};

impl Driver {
    /// Hands a finding about the present files to those whom it concerns.
    pub(super) fn learn(&mut self, finding: Finding) {
        let Some(state) = &mut self.state else { return };
        let Some(opinion) = &mut self.opinion else { return state.learn(finding, &self.roster) };
        if let Finding::Counterexamples { denied, .. } = &finding {
            opinion.note_denied(denied.clone());
        }
        match finding {
            Finding::Clingo(outcome, time) => opinion.note_outcome(outcome, time, state),
            other => state.learn(other, &self.roster),
        }
        opinion.watch(state);
    }

    /// Begins afresh, on the claim as it now is.
    pub(super) fn consult_clingo(&mut self) {
        let installation = self.settings.clingo.clone().filter(|_| self.settings.search && self.error.is_none());
        let audits = self.settings.cross_check || self.settings.mode == Mode::Live;
        let subject = self.state.as_ref().zip(self.files.project.as_ref());
        self.opinion = installation.zip(subject).map(|(installation, (state, project))| {
            let claim = &state.ledger.plan().claim;
            let referee = Referee::new(installation, claim.clone(), &project.programs, state.limit());
            let referee = referee.trying_first(project.instances.clone());
            SecondOpinion::new(referee, claim, audits, self.files.read_at)
        });
    }

    pub(super) fn contradiction(&self, state: &ProofState) -> Option<Diagnostic> {
        let error = state.contradiction()?;
        Some(self.opinion.iter().fold(error, |error, opinion| opinion.explain(error, &state.ledger.plan().claim)))
    }

    pub(super) fn holds_back_refutation(&self) -> bool {
        self.opinion.as_ref().is_some_and(SecondOpinion::holds_back)
    }

    /// An open verdict waits for the brief rounds, within its time limit, and a cross-check for the audit.
    pub(super) fn awaits_clingo(&self, state: &ProofState) -> bool {
        let is_wanted = match self.verdict {
            Verdict::Open => self.holds_back_refutation() || self.last_work.elapsed() < state.limit(),
            Verdict::Verified => self.settings.cross_check,
            Verdict::Refuted | Verdict::Vacuous | Verdict::Error => false,
        };
        is_wanted && self.opinion.as_ref().is_some_and(SecondOpinion::has_brief_rounds)
    }

    /// Says whether any round is still to come.
    pub(super) fn start_round(&mut self, state: &ProofState, pending: Pending) -> io::Result<bool> {
        let Some(opinion) = self.opinion.as_ref().filter(|_| self.error.is_none()) else { return Ok(false) };
        let Some(round) = opinion.next_round(self.verdict) else { return Ok(false) };
        let provers_are_done = self.verdict == Verdict::Verified || !(pending.proofs || pending.checks);
        // With only the checks left, the verdict is about to be `verified`.
        let is_needed = provers_are_done || pending.proofs || opinion.holds_back();
        if is_needed && self.tasks.is_free(Lane::Clingo) && opinion.is_due(round, state, provers_are_done) {
            self.tasks.start(Lane::Clingo, self.files.generation, None, |_| opinion.task(round, state))?;
        }
        Ok(true)
    }
}
