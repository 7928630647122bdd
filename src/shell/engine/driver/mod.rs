//! The engine's loop: takes in what has happened, starts what is due, and publishes the result.

mod backlog;
mod files;
mod opinion;
mod runs;
mod settling;
mod tasks;
mod turn;

use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::{mpsc, watch};

use self::backlog::Backlog;
use self::files::Files;
use self::runs::Runs;
use self::tasks::Tasks;
use super::cache::Cache;
use super::event::{Command, Event};
use super::memory::Memory;
use super::opinion::SecondOpinion;
use super::roster::Roster;
use super::settings::{Mode, Settings};
use super::snapshot::Snapshot;
use super::state::ProofState;
use super::status::Activity;
use crate::meaning::logic::Key;
use crate::meaning::plan::Verdict;
use crate::meaning::syntax::Diagnostic;
use crate::search;
use crate::shell::project::{Project, Target};
use crate::shell::prover::Kind;

const TICK: Duration = Duration::from_millis(15);

pub struct Driver {
    settings: Settings,
    events: mpsc::UnboundedSender<Event>,
    publisher: watch::Sender<Arc<Snapshot>>,
    files: Files,
    roster: Roster,
    runs: Runs,
    backlog: Backlog,
    tasks: Tasks,
    state: Option<ProofState>,
    /// None without clingo.
    opinion: Option<SecondOpinion>,
    error: Option<Diagnostic>,
    selected: Option<Key>,
    suggesting: Option<Key>,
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
        preset: Option<Arc<Project>>,
        settings: Settings,
        events: mpsc::UnboundedSender<Event>,
        publisher: watch::Sender<Arc<Snapshot>>,
    ) -> Self {
        let mut roster = Roster::default();
        settings.provers.iter().for_each(|prover| roster.add(prover.clone(), &settings.directories));
        Self {
            files: Files::new(target, preset, (settings.mode == Mode::Live).then(|| events.clone())),
            runs: Runs::new(events.clone()),
            backlog: Backlog::empty(),
            tasks: Tasks::new(events.clone()),
            settings,
            events,
            publisher,
            roster,
            state: None,
            opinion: None,
            error: None,
            selected: None,
            suggesting: None,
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
            pressing = self.listen(&mut inbox).await;
        }
    }

    /// Takes in events until a turn is due. Says whether the user is waiting to see the effect of one.
    async fn listen(&mut self, inbox: &mut mpsc::UnboundedReceiver<Event>) -> bool {
        loop {
            let first = if self.busy || self.files.is_outdated() {
                tokio::time::timeout(TICK, inbox.recv()).await.ok().flatten()
            } else {
                inbox.recv().await
            };
            self.state.iter_mut().for_each(|state| self.runs.charge(state));
            let (mut pressing, mut only_answers) = (false, !self.files.is_outdated());
            for event in first.into_iter().chain(std::iter::from_fn(|| inbox.try_recv().ok())) {
                pressing |= matches!(event, Event::Command(_))
                    || (matches!(event, Event::FilesChanged) && !self.files.is_outdated());
                only_answers &= matches!(event, Event::Answered(..) | Event::Strategy(..));
                self.handle(event);
            }
            if !(only_answers && self.start_from_backlog()) {
                self.backlog = Backlog::empty();
                return pressing;
            }
        }
    }

    fn reload(&mut self) {
        let Some(project) = self.files.reload() else { return };
        let options = self.settings.options_for(&project);
        (self.took, self.verdict, self.last_work) = (None, Verdict::Open, Instant::now());
        match project.claim.clone().and_then(|claim| search::plan(&claim, options)) {
            Err(error) => self.error = Some(error),
            Ok(plan) => {
                let (limit, memory) =
                    (self.settings.limit_for(&project), Memory::new(Cache(self.settings.cache.clone())));
                let mut state = ProofState::new(plan, limit, memory, &self.roster, self.state.take());
                if !self.settings.search || !state.ledger.plan().claim.is_exact() {
                    state.models.switch_off();
                }
                self.runs.adopt(&mut state);
                (self.state, self.error) = (Some(state), None);
            }
        }
        self.consult_clingo();
    }

    fn handle(&mut self, event: Event) {
        match (event, &mut self.state) {
            (Event::Command(command), _) => self.obey(command),
            (Event::FilesChanged, _) => self.files.changed(),
            (Event::Strategy(run, strategy), _) => self.runs.note_strategy(run, strategy),
            (Event::Answered(run, report), Some(state)) => self.runs.finish(run, *report, state),
            (Event::Answered(..), None) => {}
            (Event::Tested(prover, result), state) => {
                self.roster.tested(&prover, result, &self.settings.directories);
                state.iter_mut().for_each(|state| state.review_proofs(&self.roster));
            }
            (Event::Found { lane, generation, finding }, _) => {
                self.tasks.end(lane);
                match finding {
                    None => self.error = Some(Diagnostic::unplaced("INTERNAL ERROR: a search failed")),
                    Some(finding) if generation == self.files.generation => self.learn(*finding),
                    Some(_) => {}
                }
            }
        }
    }

    fn obey(&mut self, command: Command) {
        match command {
            Command::Reload => self.files.changed_by_us(None),
            Command::Adopt(path) => self.files.changed_by_us(Some(path)),
            Command::Select(id) => self.selected = Some(id),
            Command::Suggest(id) => self.suggesting = id,
            Command::AddProver(prover) => {
                self.roster.add(prover, &self.settings.directories);
                self.state.iter_mut().for_each(|state| state.review_proofs(&self.roster));
            }
            Command::AddClingo(installation) => {
                self.settings.clingo = Some(installation);
                self.consult_clingo();
            }
            Command::Retry(id, only) => self.retry(|state, place| state.ledger.step(place).id == id, only),
            Command::RetryOpen => self.retry(|state, place| state.ledger.is_open(place), None),
            Command::Stop(id) => {
                let Some(state) = &mut self.state else { return };
                self.runs.cancel(state, id);
                state.history_mut(id).into_iter().for_each(|history| history.stopped = true);
            }
        }
    }

    fn retry(&mut self, is_meant: impl Fn(&ProofState, usize) -> bool, only: Option<Kind>) {
        let Some(state) = &mut self.state else { return };
        let places: Vec<_> = (0..state.ledger.judged().len()).filter(|place| is_meant(state, *place)).collect();
        for place in places {
            self.runs.cancel(state, state.ledger.step(place).id);
            state.retry(place, only);
            (self.took, self.files.read_at) = (None, Instant::now());
        }
    }

    fn publish(&self) {
        let ended = self.settings.mode == Mode::Once && self.took.is_some();
        let fresh = self.state.as_ref().filter(|_| self.error.is_none() && !self.files.is_outdated());
        let results = fresh.map(|state| {
            let opinion = self.opinion.as_ref().map(|own| own.summary(&state.ledger.plan().claim, self.verdict));
            Arc::new(state.results(&self.activities, self.verdict, ended, self.suggesting, opinion.unwrap_or_default()))
        });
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
            provers: self.roster.members().to_vec(),
            unwatched: self.files.trouble.clone(),
        }));
    }
}
