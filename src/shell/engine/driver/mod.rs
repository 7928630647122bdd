//! The engine's loop: takes in what has happened, starts what is due, and publishes the result.

mod files;
mod runs;
mod settling;
mod turn;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use self::files::Files;
use self::runs::Runs;
use super::attempt::Report;
use super::board::Board;
use super::cache::Cache;
use super::roster::Roster;
use super::status::Activity;
use super::task::Finding;
use super::{Command, Mode, Settings, Snapshot};
use crate::meaning::logic::Key;
use crate::meaning::plan::{Plan, Standing, Verdict};
use crate::meaning::syntax::Diagnostic;
use crate::shell::project::Target;
use crate::shell::prover::Prover;

const TICK: Duration = Duration::from_millis(15);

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
    Tested(Prover, Result<String, String>),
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
                if !self.settings.search || !board.plan.claim.doubts.is_empty() {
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
            (Event::Tested(prover, result), _) => self.roster.tested(&prover, result, &self.settings.directories),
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
            self.runs.cancel(board, id);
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
