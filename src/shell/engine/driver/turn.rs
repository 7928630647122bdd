//! One turn of the engine: starts the work that is due, and brings the verdict up to date.

use std::io;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::Driver;
use super::backlog::Backlog;
use super::runs::Runs;
use crate::meaning::plan::{self, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::shell::engine::event::Event;
use crate::shell::engine::roster::Readiness;
use crate::shell::engine::schedule::{Next, Pick, Scheduler};
use crate::shell::engine::settings::Mode;
use crate::shell::engine::state::ProofState;
use crate::shell::engine::task::{Lane, Task};
use crate::shell::prover::qualify;

/// A model of the assumptions that does not turn up at once is left to the provers.
const CONSISTENCY_TIME: Duration = Duration::from_millis(40);
const STUDY_TIME: Duration = Duration::from_millis(400);
/// So that a slow study does not hold up the quick ones.
const STUDIES_AT_ONCE: usize = 2;

impl Driver {
    pub(super) fn advance(&mut self) {
        self.test_provers();
        let Some(mut state) = self.state.take_if(|_| self.error.is_none()) else {
            self.busy = !self.runs.is_empty() || self.roster.any(&Readiness::Testing);
            self.took = self.took.or(self.error.as_ref().map(|_| self.files.read_at.elapsed()));
            return;
        };
        let started = Instant::now();
        state.ledger.judge();
        self.error = self.contradiction(&state);
        self.runs.drop_needless(&mut state, self.settings.cross_check);
        state.refresh(&self.settings, &self.roster, self.suggesting);
        let nexts = self.start_provers(&mut state);
        self.activities = self.runs.activities(&state, &nexts);
        let (pending, ledger) = (self.pending(&state, &nexts), &state.ledger);
        let is_refuted = state.models.refutation().is_some() && !self.holds_back_refutation();
        let is_checked = !pending.checks && !self.holds_back_refutation();
        let verdict = plan::verdict(ledger.plan(), ledger.judged(), is_refuted, is_checked);
        if verdict != self.verdict {
            (self.verdict, self.verdict_since) = (verdict, Instant::now());
        }
        if pending.proofs {
            self.last_work = Instant::now();
        }
        let rounds_left = self.start_round(&state, pending);
        let search_left = rounds_left.and_then(|rounds| Ok(self.start_tasks(&mut state, &nexts)? || rounds));
        let search_left = search_left.unwrap_or_else(|error| {
            self.error = Some(Diagnostic::unplaced(format!("cannot start a thread: {error}")));
            false
        });
        let settled = self.is_settled(&state, pending, search_left);
        let any_work = self.activities.iter().any(|activity| !activity.finished);
        self.took = settled.then(|| self.took.unwrap_or_else(|| self.files.read_at.elapsed()));
        self.busy = !settled || any_work || search_left || self.roster.any(&Readiness::Testing);
        if !self.busy {
            self.runs.pool.clear();
            self.opinion.iter().for_each(|opinion| opinion.referee().runner.rest());
        }
        if self.verdict == Verdict::Open && self.error.is_none() {
            self.backlog = Backlog::after(started.elapsed(), nexts);
        }
        self.state = Some(state);
    }

    /// Fills the free jobs without a turn. False if a turn is due.
    pub(super) fn start_from_backlog(&mut self) -> bool {
        let Some(mut state) = self.state.take() else { return false };
        while self.backlog.peek().is_some() && self.runs.local() < self.settings.jobs {
            let pick = self.backlog.pop().filter(|pick| self.is_local(pick));
            pick.into_iter().for_each(|pick| self.start(&mut state, pick));
        }
        self.state = Some(state);
        self.backlog.peek().is_some()
    }

    /// Its prover is ready, and has no jobs of its own.
    fn is_local(&self, pick: &Pick) -> bool {
        self.roster.ready(pick.attempt.strategy.prover).is_some_and(|(prover, _)| prover.jobs.is_none())
    }

    fn start(&mut self, state: &mut ProofState, pick: Pick) {
        let Some((prover, version)) = self.roster.ready(pick.attempt.strategy.prover) else { return };
        let job = state.begin(&pick, prover.clone(), version.to_owned(), self.settings.vampire_cores);
        self.runs.start(pick, job);
    }

    fn test_provers(&mut self) {
        let wanted = self.settings.cross_check
            || self.settings.mode == Mode::Live
            || self.runs.has_stalled
            || self.settings.strategy.is_some();
        while self.self_tests.try_join_next().is_some() {}
        for prover in self.roster.take_untested(wanted) {
            let (events, directories, pool) =
                (self.events.clone(), self.settings.directories.clone(), self.runs.pool.clone());
            self.self_tests.spawn(async move {
                drop(events.send(Event::Tested(prover.clone(), qualify(&prover, &directories, &pool).await)))
            });
        }
    }

    /// Brings up to date what the steps in these places would do next.
    fn ask(&self, state: &ProofState, runs: &Runs, places: std::ops::Range<usize>, nexts: &mut [Next]) {
        let scheduler = Scheduler {
            state,
            settings: &self.settings,
            roster: &self.roster,
            suggesting: self.suggesting,
            decided: self.verdict != Verdict::Open,
            full: &runs.full(&self.roster),
            running: &runs.parts(),
        };
        for place in places {
            let is_finished = |need: usize| nexts[need].is_done() && !runs.works_on(state.ledger.step(need).id);
            nexts[place] = scheduler.next(place, is_finished);
        }
    }

    /// Fills the free jobs, and says what each step would do next.
    fn start_provers(&mut self, state: &mut ProofState) -> Vec<Next> {
        let all = 0..state.ledger.judged().len();
        let mut nexts = vec![Next::default(); all.len()];
        self.ask(state, &self.runs, all.clone(), &mut nexts);
        while let Some(pick) = self.runs.choose(state, &nexts, self.selected, &self.roster, &self.settings) {
            let Some((prover, _)) = self.roster.ready(pick.attempt.strategy.prover) else { break };
            // Only a prover with jobs of its own changes what the other steps would pick.
            let changed = if prover.jobs.is_some() { all.clone() } else { pick.step..pick.step + 1 };
            self.start(state, pick);
            self.ask(state, &self.runs, changed, &mut nexts);
        }
        nexts
    }

    /// Says whether any task is running or still to come.
    fn start_tasks(&mut self, state: &mut ProofState, nexts: &[Next]) -> io::Result<bool> {
        self.tasks.hurry_the_late();
        self.start_studies(state, nexts)?;
        let (generation, mut is_left) = (self.files.generation, false);
        if !self.tasks.is_free(Lane::Models) {
            return Ok(true);
        }
        if !state.models.has_checked_consistency() {
            let task = |hurry| Task::Consistency { plan: state.ledger.plan().clone(), hurry };
            self.tasks.start(Lane::Models, generation, Some(CONSISTENCY_TIME), task)?;
        } else if let Some(question) = state.models.next_question(&state.ledger, self.settings.cross_check) {
            is_left = true;
            if self.runs.is_empty() || state.models.is_due(&question) {
                let referee = self.opinion.as_ref().map(|opinion| opinion.referee().clone());
                self.tasks.start(Lane::Models, generation, None, |_| Task::Counterexamples(question, referee))?;
            }
        }
        Ok(is_left || self.tasks.lanes().next().is_some())
    }

    fn start_studies(&mut self, state: &ProofState, nexts: &[Next]) -> io::Result<()> {
        let due = nexts.iter().enumerate().filter_map(|(place, next)| Some((next.study?, place)));
        for (study, place) in due.sorted() {
            let (step, tactic) = (state.ledger.step(place), study.tactic);
            let lane = Lane::Study { step: step.id, tactic };
            if self.tasks.lanes().filter(|lane| matches!(lane, Lane::Study { .. })).count() >= STUDIES_AT_ONCE {
                break;
            }
            let Some((_, agenda)) = state.agendas(step).next().filter(|_| self.tasks.is_free(lane)) else { continue };
            let (plan, theory) = (state.ledger.plan().clone(), state.ledger.theories()[step.chain].clone());
            let task = |hurry| Task::Study { plan, theory, step: place, tactic, wishes: agenda.stamp.wishes, hurry };
            self.tasks.start(lane, self.files.generation, Some(STUDY_TIME), task)?;
        }
        Ok(())
    }
}
