//! Which round of clingo's search is due, and what it has found.
//!
//! One search serves three ends. It refutes; while it finds nothing it bounds an open verdict; and
//! after a proof it is the audit, where a difference contradicts the proof.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::snapshot::Opinion;
use super::state::ProofState;
use super::task::Task;
use crate::meaning::claim::{Claim, Kind};
use crate::meaning::plan::{Purpose, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::search::model::{Counterexample, Target};
use crate::shell::clingo::{Coverage, Outcome, Referee, Round};
use crate::shell::wording::shortened;

/// An easy claim is proved within this time, and no Python need start.
const HEAD_START: Duration = Duration::from_millis(70);
/// While provers are at work, the rounds that lead get one part of the time in this many, and the others in that many.
const LEADING_SHARE: u32 = 2;
const SHARE: u32 = 8;
/// How long either search waits for the brief rounds of the one that goes first.
const LONGEST_HOLD: Duration = Duration::from_millis(1500);

pub struct SecondOpinion {
    referee: Arc<Referee>,
    /// Between two programs, clingo's brief rounds go before our own search, so that the counterexample
    /// shown does not depend on which of them is faster.
    leads: bool,
    audits: bool,
    started: Instant,
    spent: Duration,
    next: Option<Round>,
    coverage: Coverage,
    /// When our own search found a counterexample.
    overtaken_at: Option<Instant>,
    found: Option<Arc<Counterexample>>,
    /// A counterexample of ours that clingo has denied.
    denied: Option<Arc<Counterexample>>,
}

impl Drop for SecondOpinion {
    fn drop(&mut self) {
        self.referee.dismiss();
    }
}

/// As in `input p(1), output q(1)`.
fn given(example: &Counterexample, claim: &Claim) -> String {
    example.rows(claim).into_iter().take(2).map(|(label, text)| format!("{label} {}", shortened(&text, 400))).join(", ")
}

impl SecondOpinion {
    pub fn new(referee: Referee, claim: &Claim, audits: bool, started: Instant) -> Self {
        Self {
            referee: Arc::new(referee),
            leads: claim.kind == Kind::ExternalEquivalence,
            audits,
            started,
            spent: Duration::ZERO,
            next: (claim.kind != Kind::Nothing).then_some(Round::FIRST),
            coverage: Coverage::default(),
            overtaken_at: None,
            found: None,
            denied: None,
        }
    }

    pub fn referee(&self) -> &Arc<Referee> {
        &self.referee
    }

    pub fn has_refuted(&self) -> bool {
        self.found.is_some()
    }

    pub fn has_brief_rounds(&self) -> bool {
        self.next.is_some_and(Round::is_brief)
    }

    /// Notes when our own search has got ahead.
    pub fn watch(&mut self, state: &ProofState) {
        self.overtaken_at = self.overtaken_at.or_else(|| state.models.refutation().map(|_| Instant::now()));
    }

    /// Whether a counterexample of our own is not to be shown yet.
    pub fn holds_back(&self) -> bool {
        self.leads && self.has_brief_rounds() && self.overtaken_at.is_some_and(|then| then.elapsed() < LONGEST_HOLD)
    }

    pub fn next_round(&self, verdict: Verdict) -> Option<Round> {
        self.next.filter(|round| match verdict {
            Verdict::Open => true,
            Verdict::Verified => self.audits && round.is_brief(),
            Verdict::Refuted | Verdict::Vacuous | Verdict::Error => false,
        })
    }

    /// Whether the round may start now.
    pub fn is_due(&self, round: Round, state: &ProofState, provers_are_done: bool) -> bool {
        let has_had = |head_start: Duration, share: u32| self.started.elapsed() >= head_start + share * self.spent;
        if self.leads && round.is_brief() {
            provers_are_done || self.holds_back() || has_had(HEAD_START, LEADING_SHARE)
        } else {
            let is_early = !self.leads && self.started.elapsed() < LONGEST_HOLD;
            let is_own_turn = is_early && state.models.owes_brief_search(&state.ledger);
            !is_own_turn && (provers_are_done || has_had(SHARE * HEAD_START, SHARE))
        }
    }

    pub fn task(&self, round: Round, state: &ProofState) -> Task {
        let (ledger, plan) = (&state.ledger, state.ledger.plan());
        let goals_of = |direction| {
            let route = ledger.routes().leading(plan, direction);
            let own = plan.steps.iter().filter(|step| Some(step.route) == route && step.purpose == Purpose::Goal);
            (direction, own.map(|step| Target::of(plan, step)).collect())
        };
        let goals = plan.directions().map(goals_of).collect();
        Task::Clingo { referee: self.referee.clone(), round, goals, coverage: self.coverage.clone() }
    }

    pub fn note_outcome(&mut self, outcome: Outcome, time: Duration, state: &mut ProofState) {
        if let Some(example) = outcome.refutation.filter(|_| state.models.refutation().is_none() || self.holds_back()) {
            outcome.broken.into_iter().for_each(|step| state.ledger.falsify(step, true));
            state.models.adopt_refutation(example.clone(), outcome.broken);
            self.found = Some(example);
        }
        (self.next, self.coverage) = (outcome.next, outcome.coverage);
        self.spent += time;
    }

    pub fn note_denied(&mut self, example: Option<Arc<Counterexample>>) {
        self.denied = self.denied.take().or(example);
    }

    /// Adds clingo's counterexample to an error that says that a proof and a counterexample contradict each other.
    pub fn explain(&self, contradiction: Diagnostic, claim: &Claim) -> Diagnostic {
        let Some(example) = &self.found else { return contradiction };
        let (what, given) = (example.headline(claim), given(example, claim));
        Diagnostic::unplaced(format!("INTERNAL ERROR: the proof is withdrawn, since in clingo {what}: {given}")).help(
            "unless an integer overflows clingo's 32 bits, a prover or the workbench is unsound; report this with the \
             project's files",
        )
    }

    pub fn summary(&self, claim: &Claim, verdict: Verdict) -> Opinion {
        let complaint = self.referee.runner.complaint().map(|reason| {
            Diagnostic::unplaced(format!("clingo is not used: {reason}")).help("`anthem-tui doctor` checks it")
        });
        let denial = self.denied.as_ref().map(|example| {
            Diagnostic::unplaced(format!("clingo denies a counterexample, so it is dropped: {}", given(example, claim)))
                .help("unless an integer overflows clingo's 32 bits, report this with the project's files")
        });
        let is_worth_saying = verdict == Verdict::Open || (verdict == Verdict::Verified && self.audits);
        Opinion {
            checked: self.coverage.words(claim).filter(|_| is_worth_saying),
            warnings: complaint.into_iter().chain(denial).map(Diagnostic::into_warning).collect(),
        }
    }
}
