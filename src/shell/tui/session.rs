//! One open project: its engine, its latest snapshot, and the selected step.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use tokio::sync::mpsc::UnboundedSender;

use super::inquest::Inquest;
use super::notice::Notice;
use super::proposals::Proposals;
use super::trouble;
use crate::meaning::claim::Direction;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Step, Verdict};
use crate::search::explain::{Explanation, Question, Story};
use crate::search::model::Counterexample;
use crate::shell::engine::{Command, Engine, Progress, Results, Settings, Snapshot, Suggestion};
use crate::shell::project::{LemmaRef, Target};

/// The longest that keys wait for the files to be read.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Session {
    pub target: Target,
    pub name: String,
    /// None while the user has yet to choose a project.
    engine: Option<Engine>,
    pub snapshot: Arc<Snapshot>,
    /// The listed steps, by their places in the plan.
    pub rows: Vec<usize>,
    pub cursor: usize,
    selected: Option<(Key, Direction)>,
    /// The user has chosen a step, so a failure does not take the selection.
    steered: bool,
    /// The version of the files that an edit has made old, and when.
    awaiting: Option<(u64, Instant)>,
    /// The lemma to select once the edit has been read.
    wanted: Option<LemmaRef>,
    /// Into the claim's counterexample, and the selected step's.
    inquests: Vec<Inquest>,
    pub proposals: Proposals,
}

impl Session {
    pub fn idle(target: Target) -> Self {
        let snapshot = Arc::new(Snapshot::empty());
        Self {
            name: target.short_name(),
            target,
            engine: None,
            snapshot,
            rows: Vec::new(),
            cursor: 0,
            selected: None,
            steered: false,
            awaiting: None,
            wanted: None,
            inquests: Vec::new(),
            proposals: Proposals::default(),
        }
    }

    pub fn open(target: Target, settings: Settings) -> Self {
        Self {
            engine: Some(Engine::start(target.clone(), settings)),
            awaiting: Some((0, Instant::now())),
            ..Self::idle(target)
        }
    }

    pub fn is_open(&self) -> bool {
        self.engine.is_some()
    }

    pub fn send(&self, command: Command) {
        self.engine.iter().for_each(|engine| engine.send(command.clone()));
    }

    /// Waits for the next snapshot. False if the engine has failed.
    pub async fn follow(&mut self) -> bool {
        let Some(engine) = &mut self.engine else { return std::future::pending().await };
        engine.next().await.map(|snapshot| self.take(snapshot)).is_some()
    }

    fn take(&mut self, snapshot: Arc<Snapshot>) {
        // After a save in the user's own editor, the selection is free to go to what that has broken.
        self.steered &= self.awaiting.is_some() || snapshot.generation == self.snapshot.generation;
        self.awaiting = self
            .awaiting
            .filter(|(old, since)| snapshot.outdated || (snapshot.generation == *old && since.elapsed() < PATIENCE));
        self.snapshot = snapshot;
        let Some(results) = self.snapshot.results.clone() else { return };
        self.rows = results.folded().map(|(place, ..)| place).collect();
        let steps = || self.rows.iter().map(|place| &results.plan.steps[*place]);
        let wanted = self.wanted.take_if(|_| self.awaiting.is_none()).and_then(|lemma| {
            let is_it = |step: &Step| step.sentence.is_some() && lemma.is_at(&results.plan.claim, &step.spans[0]);
            steps()
                .enumerate()
                .filter(|(_, step)| is_it(step))
                .min_by_key(|(_, step)| self.selected.map(|(_, direction)| direction != step.direction))
                .map(|(row, _)| row)
        });
        let is_final = |row: &usize| {
            let is_open = self.snapshot.settled && results.verdict == Verdict::Open;
            is_open || results.progress[self.rows[*row]].counterexample.is_some()
        };
        let broken = trouble::ranked(&results, &self.rows).into_iter().find(is_final).filter(|_| !self.steered);
        let same = steps().position(|step| self.selected.is_some_and(|(id, _)| id == step.id));
        if wanted.is_some() {
            self.proposals.cursor = None;
        }
        self.point_at(wanted.or(broken).or(same).unwrap_or(self.cursor));
    }

    fn point_at(&mut self, row: usize) {
        self.cursor = row.min(self.rows.len().saturating_sub(1));
        let selected = self.step().map(|(_, step, _)| (step.id, step.direction));
        if let Some((id, _)) = selected.filter(|_| selected != self.selected) {
            self.send(Command::Select(id));
        }
        self.selected = selected;
    }

    pub fn select(&mut self, row: usize) {
        (self.steered, self.proposals.cursor) = (true, None);
        self.point_at(row);
    }

    /// Goes round the steps that are in trouble. False if there is none.
    pub fn select_next_trouble(&mut self) -> bool {
        let rows = self.current().map(|results| trouble::ranked(results, &self.rows)).unwrap_or_default();
        let after = rows.iter().position(|row| *row == self.cursor).map_or(0, |place| place + 1);
        rows.iter().cycle().nth(after).map(|row| self.select(*row)).is_some()
    }

    /// Until the change has been read, the results count as old.
    pub fn expect_change(&mut self, command: Command, wanted: Option<LemmaRef>) {
        (self.awaiting, self.wanted, self.steered) = (Some((self.snapshot.generation, Instant::now())), wanted, true);
        self.send(command);
    }

    pub fn is_catching_up(&self) -> bool {
        self.awaiting.is_some_and(|(_, since)| since.elapsed() < PATIENCE)
    }

    /// The results, if they are of the files as they now are.
    pub fn current(&self) -> Option<&Results> {
        self.snapshot.current().filter(|_| !self.is_catching_up()).map(|results| &**results)
    }

    pub fn verdict(&self) -> Verdict {
        if self.is_catching_up() { Verdict::Open } else { self.snapshot.verdict() }
    }

    pub fn step(&self) -> Option<(&Results, &Step, &Progress)> {
        let (results, place) = (self.snapshot.results.as_deref()?, *self.rows.get(self.cursor)?);
        Some((results, &results.plan.steps[place], &results.progress[place]))
    }

    /// The selected step's counterexample, or else the claim's.
    pub fn example(&self) -> Option<&Arc<Counterexample>> {
        let results = self.current()?;
        let own = self.step().map(|(.., progress)| progress).filter(|own| !trouble::refutes(results, own));
        own.and_then(|progress| progress.counterexample.as_ref()).or(results.counterexample.as_ref())
    }

    pub fn investigate(&mut self, notices: &UnboundedSender<Notice>, wants_stories: bool) {
        let (snapshot, selected) = (self.snapshot.clone(), self.example().cloned());
        let parsed = snapshot.project.as_ref().and_then(|project| project.parsed.as_ref());
        let Some((results, parsed)) = snapshot.current().zip(parsed) else {
            return self.inquests.clear();
        };
        let wanted = || results.counterexample.iter().chain(&selected);
        self.inquests.retain(|inquest| wanted().any(|example| inquest.is_about(example)));
        for example in wanted() {
            if self.inquest(example).is_none() {
                let question = Question::new(&results.plan.claim, &parsed.files, example);
                self.inquests.push(Inquest::start(question, notices));
            }
        }
        if let Some(inquest) = selected.filter(|_| wants_stories).and_then(|example| self.inquest_mut(&example)) {
            inquest.ask_for_stories(notices);
        }
    }

    fn inquest(&self, example: &Arc<Counterexample>) -> Option<&Inquest> {
        self.inquests.iter().find(|inquest| inquest.is_about(example))
    }

    pub fn inquest_mut(&mut self, example: &Arc<Counterexample>) -> Option<&mut Inquest> {
        self.inquests.iter_mut().find(|inquest| inquest.is_about(example))
    }

    /// None while it is being worked out.
    pub fn explanation_of(&self, example: &Arc<Counterexample>) -> Option<&Explanation> {
        self.inquest(example)?.explanation.as_ref()
    }

    pub fn explanation(&self) -> Option<&Explanation> {
        self.explanation_of(self.example()?)
    }

    pub fn stories(&self) -> Option<&[Story]> {
        self.inquest(self.example()?)?.stories.as_deref()
    }

    /// None while they are being looked for.
    pub fn suggestions(&self, step: Key) -> Option<&[Suggestion]> {
        self.current()?.suggestions.as_ref().filter(|(id, _)| *id == step)?.1.as_deref()
    }

    /// The names that the editor completes.
    pub fn vocabulary(&self) -> Vec<String> {
        let planned = self.snapshot.results.as_ref().map(|results| &*results.plan.claim);
        let Some(claim) = self.proposals.inspected().or(planned) else { return Vec::new() };
        let own = claim.sides.iter().flat_map(|side| &side.completed).chain(claim.interface.inputs.keys());
        let predicates = own.chain(claim.user_definitions().map(|definition| &definition.predicate));
        let names = predicates.map(|predicate| {
            format!("{}{}", predicate.name.trim_start_matches('-'), if predicate.arity > 0 { "(" } else { "" })
        });
        names.chain(claim.interface.names.taken().map(|name| name.to_string())).sorted().dedup().collect()
    }
}
