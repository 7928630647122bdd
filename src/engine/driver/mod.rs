//! The engine's loop: takes in what has happened, starts what is due, and publishes the result.

mod files;
mod runs;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use self::files::Files;
use self::runs::Runs;
use super::attempt::Report;
use super::board::Board;
use super::cache::Cache;
use super::roster::{Readiness, Roster};
use super::schedule::{Next, Scheduler};
use super::searches::{Finding, Task};
use super::status::Activity;
use super::{Command, Mode, Settings, Snapshot};
use crate::logic::Key;
use crate::plan::{self, Plan, Purpose, Standing, Verdict};
use crate::project::Target;
use crate::prover::{Kind, qualify};
use crate::syntax::Diagnostic;

const TICK: Duration = Duration::from_millis(15);
/// How long a verified claim waits for lemmas that no goal needs.
const GRACE: Duration = Duration::from_secs(2);
/// How long the search for counterexamples may hold up a verdict once the provers are done.
const LAST_SEARCH: Duration = Duration::from_secs(4);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lane {
    Models,
    Hints,
}

pub enum Event {
    Command(Command),
    FilesChanged,
    Answered(u64, Box<Report>),
    Strategy(u64, String),
    Tested(Kind, Result<String, String>),
    /// With the version of the files that it is about.
    Found(Lane, u64, Option<Box<Finding>>),
}

pub struct Driver {
    settings: Settings,
    events: mpsc::UnboundedSender<Event>,
    publisher: watch::Sender<Arc<Snapshot>>,
    files: Files,
    roster: Roster,
    runs: Runs,
    board: Option<Board>,
    error: Option<Diagnostic>,
    selected: Option<Key>,
    suggesting: Option<Key>,
    searching: Vec<Lane>,
    activities: Vec<Activity>,
    verdict: Verdict,
    /// When the verdict became what it is, and when the provers last had work.
    verdict_since: Instant,
    last_work: Instant,
    took: Option<Duration>,
    busy: bool,
    self_tests: tokio::task::JoinSet<()>,
}

impl Driver {
    pub fn new(
        target: Target,
        settings: Settings,
        events: mpsc::UnboundedSender<Event>,
        publisher: watch::Sender<Arc<Snapshot>>,
    ) -> Self {
        let mut roster = Roster::default();
        settings.provers.iter().for_each(|prover| roster.add(prover.clone(), &settings.directories));
        Self {
            files: Files::new(target, (settings.mode == Mode::Live).then(|| events.clone())),
            runs: Runs::new(events.clone()),
            settings,
            events,
            publisher,
            roster,
            board: None,
            error: None,
            selected: None,
            suggesting: None,
            searching: Vec::new(),
            activities: Vec::new(),
            verdict: Verdict::Open,
            verdict_since: Instant::now(),
            last_work: Instant::now(),
            took: None,
            busy: true,
            self_tests: tokio::task::JoinSet::new(),
        }
    }

    pub async fn run(mut self, mut inbox: mpsc::UnboundedReceiver<Event>) {
        let (mut published, mut pressing) = (Instant::now(), true);
        loop {
            if self.files.is_due() {
                self.publish();
                tokio::task::block_in_place(|| self.reload());
                pressing = true;
            }
            let before = (self.verdict, self.took.is_some());
            self.advance();
            let ended = self.settings.mode == Mode::Once && self.took.is_some();
            if pressing
                || !self.busy
                || before != (self.verdict, self.took.is_some())
                || published.elapsed() >= 2 * TICK
            {
                self.publish();
                published = Instant::now();
            }
            if ended {
                return;
            }
            let first = if self.busy || self.files.is_outdated() {
                tokio::time::timeout(TICK, inbox.recv()).await.ok().flatten()
            } else {
                inbox.recv().await
            };
            self.board.iter_mut().for_each(|board| self.runs.charge(board));
            pressing = false;
            for event in first.into_iter().chain(std::iter::from_fn(|| inbox.try_recv().ok())) {
                pressing |= matches!(event, Event::Command(_))
                    || (matches!(event, Event::FilesChanged) && !self.files.is_outdated());
                self.handle(event);
            }
        }
    }

    fn reload(&mut self) {
        let Some(project) = self.files.reload() else { return };
        let options = self.settings.options_for(&project);
        (self.took, self.verdict, self.last_work) = (None, Verdict::Open, Instant::now());
        match project.claim.clone().and_then(|claim| Plan::new(&claim, options)) {
            Err(error) => self.error = Some(error),
            Ok(plan) => {
                let accepted = self.roster.0.iter().map(|member| member.prover.kind).collect();
                let mut board = Board::new(
                    plan,
                    self.settings.limit_for(&project),
                    Cache(self.settings.cache.clone()),
                    accepted,
                    self.board.take(),
                );
                if !self.settings.search {
                    board.searches.skip(&board.plan);
                }
                self.runs.adopt(&mut board);
                (self.board, self.error) = (Some(board), None);
            }
        }
    }

    fn handle(&mut self, event: Event) {
        match (event, &mut self.board) {
            (Event::Command(command), _) => self.obey(command),
            (Event::FilesChanged, _) => self.files.changed(),
            (Event::Strategy(run, strategy), _) => self.runs.note_strategy(run, strategy),
            (Event::Answered(run, report), Some(board)) => self.runs.finish(run, *report, board),
            (Event::Tested(kind, result), _) => {
                let readiness = result.map_or_else(Readiness::Failed, Readiness::Ready);
                self.roster
                    .0
                    .iter_mut()
                    .filter(|member| member.prover.kind == kind)
                    .for_each(|member| member.readiness = readiness.clone());
            }
            (Event::Found(lane, generation, finding), board) => {
                self.searching.retain(|other| *other != lane);
                match (board, finding) {
                    (_, None) => {
                        self.error = Some(Diagnostic::unplaced("INTERNAL ERROR: the search for counterexamples failed"))
                    }
                    (Some(board), Some(finding)) if generation == self.files.generation => board.learn(*finding),
                    _ => {}
                }
            }
            (Event::Answered(..), None) => {}
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Reload => return self.files.changed_by_us(None),
            Command::Adopt(path) => return self.files.changed_by_us(Some(path)),
            Command::Select(id) => return self.selected = Some(id),
            Command::Suggest(id) => return self.suggesting = id,
            Command::AddProver(ref prover) => {
                self.roster.add(prover.clone(), &self.settings.directories);
                self.board.iter_mut().for_each(|board| board.accepted.push(prover.kind));
            }
            _ => {}
        }
        let Some(board) = &mut self.board else { return };
        let steps: Vec<_> = match command {
            Command::Retry(id, _) | Command::Stop(id) => board.places.get(&id).copied().into_iter().collect(),
            Command::RetryOpen => (0..board.judged.len())
                .filter(|place| matches!(board.judged[*place].standing, Standing::Unproved | Standing::ProvedIf))
                .collect(),
            _ => Vec::new(),
        };
        for place in steps.iter().copied() {
            let id = board.plan.steps[place].id;
            self.runs.cancel(board, |step| step == id);
            match command {
                Command::Stop(_) => board.efforts.entry(id).or_default().stopped = true,
                Command::Retry(_, only) => board.retry(place, only),
                _ => board.retry(place, None),
            }
        }
        if !steps.is_empty() && !matches!(command, Command::Stop(_)) {
            (self.took, self.files.read_at) = (None, Instant::now());
        }
    }

    fn advance(&mut self) {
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

    fn publish(&self) {
        let ended = self.settings.mode == Mode::Once && self.took.is_some();
        let fresh = self.board.as_ref().filter(|_| self.error.is_none() && !self.files.is_outdated());
        let results =
            fresh.map(|board| Arc::new(board.results(&self.activities, self.verdict, ended, self.suggesting)));
        let results = results.or_else(|| self.publisher.borrow().results.clone());
        self.publisher.send_replace(Arc::new(Snapshot {
            project: self.files.project.clone(),
            error: self.error.clone(),
            results,
            outdated: self.files.is_outdated(),
            generation: self.files.generation,
            settled: self.took.is_some() && !self.files.is_outdated(),
            busy: self.busy,
            started: self.files.read_at,
            took: self.took,
            provers: self.roster.0.clone(),
            unwatched: self.files.trouble.clone(),
        }));
    }
}
