//! When a verdict is given, and when waiting would add nothing to it.

use std::time::Duration;

use super::Driver;
use crate::meaning::plan::{Purpose, Standing, Step, Verdict};
use crate::shell::engine::board::Board;
use crate::shell::engine::schedule::Next;

/// How long a verified claim waits for proofs of lemmas that no goal needs.
const GRACE: Duration = Duration::from_secs(2);
/// How long the search for counterexamples may hold up a verdict once the provers are done.
const LAST_SEARCH: Duration = Duration::from_secs(4);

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
    pub(super) fn pending(&self, board: &Board, nexts: &[Next]) -> Pending {
        let unfinished = || board.plan.steps.iter().enumerate().filter(|(place, _)| !self.activities[*place].finished);
        let is_brief = |place: usize, step: &Step| {
            let is_leisurely =
                matches!(nexts[place], Next::Try(pick) if pick.urgency > pick.round) && !self.runs.works_on(step.id);
            !(is_leisurely || self.runs.is_leisurely(step.id))
                || (step.purpose == Purpose::Clash && board.suspects_clash(step))
        };
        let checking = |purpose| unfinished().any(|(place, step)| step.purpose == purpose && is_brief(place, step));
        Pending {
            checks: !board.searches.has_looked_for_witnesses()
                || checking(Purpose::Clash)
                || board.awaits_search(self.settings.cross_check),
            warning: checking(Purpose::NoAnswerSet),
            proofs: unfinished().any(|(_, step)| !step.is_check()),
        }
    }

    /// However soon the provers give up on a step, it gets the brief search that can show it false,
    /// within its time limit. Only a refuted claim, which has its explanation already, may leave that out.
    pub(super) fn is_settled(&self, board: &Board, pending: Pending, search_left: bool) -> bool {
        let failed = |(place, step): (usize, &Step)| {
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma | Purpose::Ranking)
                && self.activities[place].finished
                && board.judged[place].standing > Standing::ProvedIf
        };
        let waited = self.verdict_since.elapsed();
        let owed = || self.last_work.elapsed() < board.limit && board.owes_brief_search();
        match self.verdict {
            _ if self.error.is_some() || self.roster.hopeful().next().is_none() => true,
            Verdict::Vacuous | Verdict::Error => true,
            Verdict::Verified => {
                !pending.warning && (!pending.proofs || (!self.settings.cross_check && waited >= GRACE)) && !owed()
            }
            Verdict::Refuted => {
                !pending.checks && (self.settings.fail_fast || waited >= GRACE / 5 || !(pending.proofs || owed()))
            }
            Verdict::Open if self.settings.fail_fast && board.plan.steps.iter().enumerate().any(failed) => {
                !board.awaits_search(true)
            }
            Verdict::Open => {
                let searched = !search_left || self.last_work.elapsed() >= LAST_SEARCH.min(board.limit);
                !(pending.checks || pending.warning || pending.proofs) && searched && !owed()
            }
        }
    }
}
