//! One turn of the engine: starts the work that is due, and brings the verdict up to date.

use std::time::Instant;

use super::runs::Runs;
use super::{Driver, Event, Lane};
use crate::meaning::plan::{self, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::shell::engine::Mode;
use crate::shell::engine::board::Board;
use crate::shell::engine::roster::Readiness;
use crate::shell::engine::schedule::{Next, Scheduler};
use crate::shell::engine::task::Task;
use crate::shell::prover::{Kind, qualify};

impl Driver {
    pub(super) fn advance(&mut self) {
        self.test_provers();
        let Some(mut board) = self.board.take_if(|_| self.error.is_none()) else {
            self.busy = !self.runs.is_empty() || self.roster.any(&Readiness::Testing);
            self.took = self.took.or(self.error.as_ref().map(|_| self.files.read_at.elapsed()));
            return;
        };
        board.judge();
        self.error = board.contradiction();
        self.runs.drop_needless(&mut board, self.settings.cross_check);
        let nexts = self.start_provers(&mut board);
        self.activities = self.runs.activities(&board, &nexts);
        let pending = self.pending(&board, &nexts);
        let verdict = plan::verdict(&board.plan, &board.judged, board.searches.refutation.is_some(), !pending.checks);
        if verdict != self.verdict {
            (self.verdict, self.verdict_since) = (verdict, Instant::now());
        }
        if pending.proofs {
            self.last_work = Instant::now();
        }
        let search_left = self.start_searches(&mut board, &nexts);
        let settled = self.is_settled(&board, pending, search_left);
        let any_work = self.activities.iter().any(|activity| !activity.finished);
        self.took = settled.then(|| self.took.unwrap_or_else(|| self.files.read_at.elapsed()));
        self.busy = !settled || any_work || search_left || self.roster.any(&Readiness::Testing);
        if !self.busy {
            self.runs.pool.clear();
        }
        self.board = Some(board);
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

    /// Fills the free jobs, and says what each step would do next.
    fn start_provers(&mut self, board: &mut Board) -> Vec<Next> {
        let mut nexts: Vec<Next> = Vec::new();
        let decided = self.verdict != Verdict::Open;
        let ask = |board: &Board, runs: &Runs, full: &[Kind], place: usize, nexts: &[Next]| {
            let scheduler = Scheduler {
                board,
                settings: &self.settings,
                roster: &self.roster,
                suggesting: self.suggesting,
                decided,
                full,
            };
            scheduler.next(place, |need| matches!(nexts[need], Next::Done) && !runs.works_on(board.plan.steps[need].id))
        };
        let full = self.runs.full(&self.roster);
        for place in 0..board.plan.steps.len() {
            nexts.push(ask(board, &self.runs, &full, place, &nexts));
        }
        while let Some(pick) = self.runs.choose(board, &nexts, self.selected, &self.roster, &self.settings) {
            let Some(prover) = self.roster.ready(pick.rung.strategy.prover) else { break };
            self.runs.start(board, pick, prover.clone(), self.settings.vampire_cores);
            let full = self.runs.full(&self.roster);
            // Only a prover with jobs of its own changes what the other steps would pick.
            for place in if prover.jobs.is_some() { 0..nexts.len() } else { pick.step..pick.step + 1 } {
                nexts[place] = ask(board, &self.runs, &full, place, &nexts);
            }
        }
        nexts
    }

    /// One search for models and one for hints run at a time. Says whether any is running or still to come.
    fn start_searches(&mut self, board: &mut Board, nexts: &[Next]) -> bool {
        let stalled = nexts.iter().position(|next| matches!(next, Next::Hints));
        if let Some(place) = stalled.filter(|_| !self.searching.contains(&Lane::Hints)) {
            self.launch(Lane::Hints, board.hints_task(place));
        }
        board.searches.limit_witnessing();
        let mut left = false;
        if !self.searching.contains(&Lane::Models) {
            let examples = board.counterexample_task(self.settings.cross_check, !self.runs.is_empty());
            left = examples.is_some();
            let due = board.witness_task().or(examples.filter(|(_, due)| *due).map(|(task, _)| task));
            due.into_iter().for_each(|task| self.launch(Lane::Models, task));
        }
        left || !self.searching.is_empty()
    }

    fn launch(&mut self, lane: Lane, task: Task) {
        let (events, generation) = (self.events.clone(), self.files.generation);
        let work = move || {
            // Only Linux gives a thread a priority of its own.
            #[cfg(target_os = "linux")]
            let _ = rustix::process::nice(task.niceness());
            let finding = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| task.run())).ok().map(Box::new);
            drop(events.send(Event::Found(lane, generation, finding)));
        };
        match std::thread::Builder::new().stack_size(crate::meaning::limits::STACK_BYTES).spawn(work) {
            Ok(_) => self.searching.push(lane),
            Err(error) => self.error = Some(Diagnostic::unplaced(format!("cannot start a thread: {error}"))),
        }
    }
}
