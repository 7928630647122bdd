//! One turn of the engine: starts the work that is due, and finds out whether the verdict is settled.

use std::time::{Duration, Instant};

use super::runs::Runs;
use super::{Driver, Event, Lane};
use crate::engine::Mode;
use crate::engine::board::Board;
use crate::engine::roster::Readiness;
use crate::engine::schedule::{Next, Scheduler};
use crate::engine::searches::Task;
use crate::plan::{self, Purpose, Standing, Verdict};
use crate::prover::qualify;
use crate::syntax::Diagnostic;

/// How long a verified claim waits for lemmas that no goal needs.
const GRACE: Duration = Duration::from_secs(2);
/// How long the search for counterexamples may hold up a verdict once the provers are done.
const LAST_SEARCH: Duration = Duration::from_secs(4);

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
        let unfinished = |wanted: &dyn Fn(usize) -> bool| {
            self.activities.iter().enumerate().any(|(place, activity)| !activity.finished && wanted(place))
        };
        let is_brief = |place: usize| {
            let step = &board.plan.steps[place];
            let is_leisurely =
                matches!(nexts[place], Next::Try(pick) if pick.urgency > pick.round) && !self.runs.works_on(step.id);
            !(is_leisurely || self.runs.is_leisurely(step.id))
                || (step.purpose == Purpose::Clash && board.suspects_clash(step))
        };
        let checking =
            |purpose: Purpose| unfinished(&|place| board.plan.steps[place].purpose == purpose && is_brief(place));
        let checked = board.searches.has_looked_for_witnesses()
            && !checking(Purpose::Clash)
            && !board.awaits_search(self.settings.cross_check);
        let (warned, proving) =
            (!checking(Purpose::NoAnswerSet), unfinished(&|place| !board.plan.steps[place].is_check()));
        let any_work = unfinished(&|_| true);
        let verdict = plan::verdict(&board.plan, &board.judged, board.searches.refutation.is_some(), checked);
        if verdict != self.verdict {
            (self.verdict, self.verdict_since) = (verdict, Instant::now());
        }
        if proving {
            self.last_work = Instant::now();
        }
        let search_left = self.start_searches(&mut board, &nexts);
        let failed = |(place, step): (usize, &plan::Step)| {
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma | Purpose::Ranking)
                && self.activities[place].finished
                && board.judged[place].standing > Standing::ProvedIf
        };
        let searched = !search_left || self.last_work.elapsed() >= LAST_SEARCH.min(board.limit);
        let settled = match verdict {
            _ if self.error.is_some() || self.roster.hopeful().next().is_none() => true,
            Verdict::Vacuous | Verdict::Error => true,
            Verdict::Verified => {
                warned && (!proving || (!self.settings.cross_check && self.verdict_since.elapsed() >= GRACE))
            }
            Verdict::Refuted => {
                checked && (!proving || self.settings.fail_fast || self.verdict_since.elapsed() >= GRACE / 5)
            }
            Verdict::Open if self.settings.fail_fast && board.plan.steps.iter().enumerate().any(failed) => {
                !board.awaits_search(true)
            }
            Verdict::Open => checked && warned && !proving && searched,
        };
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
                drop(events.send(Event::Tested(prover.kind, qualify(&prover, &directories, &pool).await)))
            });
        }
    }

    /// Fills the free jobs, and says what each step would do next.
    fn start_provers(&mut self, board: &mut Board) -> Vec<Next> {
        let mut nexts: Vec<Next> = Vec::new();
        let decided = self.verdict != Verdict::Open;
        let ask = |board: &Board, runs: &Runs, place: usize, nexts: &[Next]| {
            let full = runs.full(&self.roster);
            let scheduler = Scheduler {
                board,
                settings: &self.settings,
                roster: &self.roster,
                suggesting: self.suggesting,
                decided,
                full: &full,
            };
            scheduler.next(place, |need| matches!(nexts[need], Next::Done) && !runs.works_on(board.plan.steps[need].id))
        };
        for place in 0..board.plan.steps.len() {
            nexts.push(ask(board, &self.runs, place, &nexts));
        }
        while let Some(pick) = self.runs.choose(board, &nexts, self.selected, &self.roster, &self.settings) {
            let Some(prover) = self.roster.ready(pick.rung.strategy.prover) else { break };
            self.runs.start(board, pick, prover.clone(), self.settings.vampire_cores);
            // Only a prover with jobs of its own changes what the other steps would pick.
            for place in if prover.jobs.is_some() { 0..nexts.len() } else { pick.step..pick.step + 1 } {
                nexts[place] = ask(board, &self.runs, place, &nexts);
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
        match std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(work) {
            Ok(_) => self.searching.push(lane),
            Err(error) => self.error = Some(Diagnostic::unplaced(format!("cannot start a thread: {error}"))),
        }
    }
}
