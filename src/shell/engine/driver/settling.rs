//! When a verdict is given, and when waiting would add nothing to it.

use std::time::Duration;

use super::Driver;
use crate::meaning::plan::{Purpose, Standing, Step, Verdict};
use crate::search::Cost;
use crate::shell::engine::schedule::Next;
use crate::shell::engine::state::ProofState;

/// How long a verified claim waits for proofs of lemmas that no goal needs.
const GRACE: Duration = Duration::from_secs(2);
/// How long the search for counterexamples may hold up a verdict once the provers are done.
const LAST_SEARCH: Duration = Duration::from_secs(4);
/// How long it may hold up a proof that takes something on trust, or a verdict that has its explanation.
const DOUBT: Duration = Duration::from_millis(1500);

/// The kinds of work that are still to be done.
#[derive(Clone, Copy)]
pub struct Pending {
    /// The checks without which no claim counts as verified.
    pub checks: bool,
    /// The check that only gives a warning.
    pub warning: bool,
    pub proofs: bool,
}

impl Driver {
    pub(super) fn pending(&self, state: &ProofState, nexts: &[Next]) -> Pending {
        let (ledger, plan) = (&state.ledger, state.ledger.plan());
        let unfinished = || plan.steps.iter().enumerate().filter(|(place, _)| !self.activities[*place].finished);
        // The verdict waits for a check's first attempts, and for the rest only if there is a suspicion.
        let is_awaited = |place: usize, step: &Step| {
            let is_first = match &nexts[place].pick {
                Some(pick) => pick.attempt.cost == Cost::FIRST,
                None => nexts[place].waits && state.history(step).latest().is_empty(),
            };
            is_first
                || self.runs.has_first_attempt(step.id)
                || (step.purpose == Purpose::Clash && ledger.suspects_clash(step))
        };
        let checking = |purpose| unfinished().any(|(place, step)| step.purpose == purpose && is_awaited(place, step));
        let patience = if self.settings.cross_check { state.limit().max(LAST_SEARCH) } else { DOUBT };
        Pending {
            checks: !state.models.has_checked_consistency()
                || checking(Purpose::Clash)
                || state.models.holds_verdict(ledger, self.settings.cross_check, patience),
            warning: checking(Purpose::NoAnswerSet),
            proofs: unfinished().any(|(_, step)| !step.is_check()),
        }
    }

    /// However soon the provers give up on a step, it gets the brief search that can show it false,
    /// within its time limit. Only a refuted claim, which has its explanation already, may leave that out.
    pub(super) fn is_settled(&self, state: &ProofState, pending: Pending, search_left: bool) -> bool {
        let failed = |(place, step): (usize, &Step)| {
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma)
                && state.ledger.routes().is_leading(step.route)
                && self.activities[place].finished
                && state.ledger.standing(place) > Standing::ProvedIf
        };
        let waited = self.verdict_since.elapsed();
        let owed = || self.last_work.elapsed() < state.limit() && state.models.owes_brief_search(&state.ledger);
        match self.verdict {
            _ if self.error.is_some() => true,
            _ if self.roster.hopeful().next().is_none() => state.models.has_checked_consistency(),
            Verdict::Vacuous | Verdict::Error => true,
            _ if self.awaits_clingo(state) => false,
            Verdict::Verified => {
                !pending.warning && (!pending.proofs || (!self.settings.cross_check && waited >= GRACE)) && !owed()
            }
            Verdict::Refuted => {
                // clingo's counterexample often comes long before the provers are done, and they would add little to it.
                let is_clingos = self.opinion.as_ref().is_some_and(|opinion| opinion.has_refuted());
                let grace = if is_clingos { GRACE / 40 } else { GRACE / 5 };
                !pending.checks && (self.settings.fail_fast || waited >= grace || !(pending.proofs || owed()))
            }
            Verdict::Open if self.settings.fail_fast && state.ledger.plan().steps.iter().enumerate().any(failed) => {
                !state.models.holds_verdict(&state.ledger, true, LAST_SEARCH)
            }
            Verdict::Open => {
                // A false witness of the user's explains the verdict already.
                let is_explained = state.ledger.has_false_step() && !state.ledger.plan().claim.witnesses.is_empty();
                let patience = if is_explained { DOUBT } else { LAST_SEARCH };
                let searched = !search_left || self.last_work.elapsed() >= patience.min(state.limit());
                !(pending.checks || pending.warning || pending.proofs) && searched && !owed()
            }
        }
    }
}
