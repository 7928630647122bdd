//! The provers that are running.

use std::time::Instant;

use itertools::Itertools;
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::AbortHandle;

use crate::meaning::logic::Key;
use crate::meaning::plan::{Purpose, Standing};
use crate::search::Cost;
use crate::shell::engine::event::Event;
use crate::shell::engine::job::{Job, Report};
use crate::shell::engine::roster::Roster;
use crate::shell::engine::routes::Role;
use crate::shell::engine::schedule::{Next, Pick};
use crate::shell::engine::settings::{Mode, Settings};
use crate::shell::engine::state::ProofState;
use crate::shell::engine::status::Activity;
use crate::shell::prover::{Kind, WarmPool};

struct Run {
    number: u64,
    step: Key,
    /// Its `step` is a place in the plan of its time, and is not used again.
    pick: Pick,
    offered: Vec<Key>,
    /// What it is doing, for the screen.
    label: String,
    is_local: bool,
    task: AbortHandle,
}

impl Run {
    fn prover(&self) -> Kind {
        self.pick.attempt.strategy.prover
    }

    fn is_long(&self) -> bool {
        self.pick.attempt.cost >= Cost::LONG
    }

    fn is_trial(&self) -> bool {
        self.pick.key.trial_of.is_some()
    }

    /// The first proof stops the rest, and so does a counterexample or the end of a step's time.
    fn is_needless(&self, state: &ProofState, cross_check: bool) -> bool {
        let Some(place) = state.ledger.place(self.step) else { return true };
        let (step, judgement, part) =
            (state.ledger.step(place), &state.ledger.judged()[place], self.pick.key.sequent.part);
        let backing =
            step.parts.iter().position(|own| own.key() == part).and_then(|at| judgement.backings[at].as_ref());
        let is_answered = backing.is_some_and(|backing| match backing.is_firm() {
            true if cross_check => {
                let provers = state.ledger.provers_of(step, part);
                provers.len() > 1 || provers.contains(self.prover().name())
            }
            is_firm => is_firm || !self.pick.is_strict,
        });
        judgement.standing == Standing::False
            || step.blocked.is_some()
            || (!step.is_check() && state.ledger.routes().role(step.route) == Role::Idle)
            || (step.purpose == Purpose::Ranking && !cross_check && !state.ledger.awaits_ranking(place))
            || (step.follows_from.is_some() && judgement.standing == Standing::Proved)
            || (!self.is_trial() && (is_answered || state.history(step).left().is_zero()))
    }
}

impl Drop for Run {
    fn drop(&mut self) {
        self.task.abort();
    }
}

pub struct Runs {
    all: Vec<Run>,
    started: u64,
    events: UnboundedSender<Event>,
    charged: Instant,
    pub pool: WarmPool,
    /// Some part has got past its very first attempt without a proof.
    pub has_stalled: bool,
}

impl Runs {
    pub fn new(events: UnboundedSender<Event>) -> Self {
        let (charged, pool) = (Instant::now(), WarmPool::default());
        Self { all: Vec::new(), started: 0, events, charged, pool, has_stalled: false }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    /// How many of this machine's jobs are taken.
    pub fn local(&self) -> usize {
        self.all.iter().filter(|run| run.is_local).count()
    }

    pub fn works_on(&self, step: Key) -> bool {
        self.all.iter().any(|run| run.step == step)
    }

    /// Whether one of the step's first attempts is running.
    pub fn has_first_attempt(&self, step: Key) -> bool {
        self.all.iter().any(|run| run.step == step && run.pick.attempt.cost == Cost::FIRST)
    }

    /// Once for each run.
    pub fn parts(&self) -> Vec<Key> {
        self.all.iter().map(|run| run.pick.key.sequent.part).collect()
    }

    /// A step's time runs while a prover is at work on it or on a lemma found for it.
    pub fn charge(&mut self, state: &mut ProofState) {
        let time = std::mem::replace(&mut self.charged, Instant::now()).elapsed();
        let parent = |step: Key| Some(state.ledger.step(state.ledger.place(step)?).origin.as_ref()?.for_step);
        let counted = self.all.iter().filter(|run| !run.is_trial());
        for step in counted.flat_map(|run| [Some(run.step), parent(run.step)]).flatten().unique().collect_vec() {
            state.history_mut(step).into_iter().for_each(|history| history.spent += time.min(history.left()));
        }
    }

    /// The provers whose own jobs are all taken.
    pub fn full(&self, roster: &Roster) -> Vec<Kind> {
        let taken = |kind: Kind| self.all.iter().filter(|run| run.prover() == kind).count();
        let provers = roster.members().iter().map(|member| &member.prover);
        provers.filter(|own| own.jobs.is_some_and(|jobs| taken(own.kind) >= jobs)).map(|own| own.kind).collect()
    }

    /// The cheapest attempt that has a job to run in. A short one takes the job of a long one whose
    /// step has another; in a live session it may also run beside long ones.
    pub fn choose(
        &mut self,
        state: &mut ProofState,
        nexts: &[Next],
        selected: Option<Key>,
        roster: &Roster,
        settings: &Settings,
    ) -> Option<Pick> {
        let is_local = |pick: &Pick| roster.ready(pick.attempt.strategy.prover).is_some_and(|own| own.0.jobs.is_none());
        let picks = || nexts.iter().filter_map(|next| next.pick.as_ref());
        let rank = |pick: &&Pick| {
            let step = state.ledger.step(pick.step);
            let same_part = self.all.iter().filter(|run| run.pick.key.sequent.part == pick.key.sequent.part).count();
            // One failure is enough for `--fail-fast`, so after their short attempts the steps take turns.
            let is_in_line = settings.fail_fast && pick.price > Cost::SHORT && !step.is_check();
            let turn = is_in_line.then(|| state.ledger.parent(step).unwrap_or(pick.step));
            (turn, pick.price, same_part, selected != Some(step.id), state.history(step).spent)
        };
        if let Some(remote) = picks().filter(|pick| !is_local(pick)).min_by_key(rank) {
            return Some(remote.clone());
        }
        let best = picks().min_by_key(rank)?.clone();
        let local = || self.all.iter().filter(|run| run.is_local);
        let is_short = best.price <= Cost::SHORT;
        if local().count() < settings.jobs || (is_short && settings.mode == Mode::Live && local().all(Run::is_long)) {
            return Some(best);
        }
        let is_second = |run: &&Run| local().any(|other| other.step == run.step && other.number < run.number);
        let second = local().filter(|run| run.is_long()).filter(is_second).map(|run| run.number).max();
        let displaced = second.filter(|_| is_short && local().count() == settings.jobs)?;
        self.stop(state, |run, _| run.number == displaced);
        Some(best)
    }

    pub fn start(&mut self, pick: Pick, job: Job) {
        let premises = job.plan.chains[job.chain].premises();
        let offered = job.offered.iter().map(|place| premises[*place].key()).collect();
        let (step, is_local) = (job.plan.steps[pick.step].id, job.prover.jobs.is_none());
        let encoding = || format!("{:?}", pick.attempt.strategy.encoding).to_lowercase();
        let label = pick.attempt.label.map_or_else(encoding, str::to_owned);
        self.started += 1;
        let (number, events, pool) = (self.started, self.events.clone(), self.pool.clone());
        let task = tokio::spawn(async move {
            let report =
                job.run(pool, |strategy| drop(events.send(Event::Strategy(number, strategy.to_owned())))).await;
            drop(events.send(Event::Answered(number, Box::new(report))));
        });
        if self.all.is_empty() {
            self.charged = Instant::now();
        }
        self.all.push(Run { number, step, pick, offered, label, is_local, task: task.abort_handle() });
    }

    pub fn note_strategy(&mut self, number: u64, strategy: String) {
        if let Some(run) = self.all.iter_mut().find(|run| run.number == number) {
            run.label = strategy;
        }
    }

    /// The answer of a run that was cancelled is dropped.
    pub fn finish(&mut self, number: u64, report: Report, state: &mut ProofState) {
        let Some(run) = self.all.extract_if(.., |run| run.number == number).next() else { return };
        let attempt = &run.pick.attempt;
        let is_very_first = attempt.cost == Cost::FIRST && run.prover() == Kind::Z3 && attempt.strategy.near;
        self.has_stalled |= report.proof.is_none() && !is_very_first;
        state.record(run.step, run.pick.key, attempt, report);
    }

    fn stop(&mut self, state: &mut ProofState, is_unwanted: impl Fn(&Run, &ProofState) -> bool) {
        for run in self.all.extract_if(.., |run| is_unwanted(run, state)).collect_vec() {
            state.history_mut(run.step).into_iter().for_each(|history| history.forget(&run.pick.key));
        }
    }

    pub fn cancel(&mut self, state: &mut ProofState, step: Key) {
        self.stop(state, |run, _| run.step == step);
    }

    /// After a change, a run goes on if its step is still there and has all the premises offered.
    pub fn adopt(&mut self, state: &mut ProofState) {
        self.stop(state, |run, state| {
            let Some(step) = state.ledger.place(run.step).map(|place| state.ledger.step(place)) else { return true };
            run.offered.iter().any(|key| state.ledger.plan().premises_with(step, *key).next().is_none())
        });
    }

    pub fn drop_needless(&mut self, state: &mut ProofState, cross_check: bool) {
        self.stop(state, |run, state| run.is_needless(state, cross_check));
    }

    pub fn activities(&self, state: &ProofState, nexts: &[Next]) -> Vec<Activity> {
        let ledger = &state.ledger;
        let mut all = nexts.iter().map(|next| Activity { running: Vec::new(), finished: next.is_done() }).collect_vec();
        for run in &self.all {
            let Some(place) = ledger.place(run.step) else { continue };
            all[place].finished = false;
            all[place].running.push((run.prover(), run.label.clone()));
        }
        // A step is at work while the lemmas found for it are.
        for (place, step) in ledger.plan().steps.iter().enumerate() {
            let parent = ledger.parent(step).filter(|parent| ledger.standing(*parent) == Standing::Unproved);
            if let Some(parent) = parent.filter(|_| !all[place].finished) {
                let helpers = all[place].running.iter().map(|(prover, _)| (*prover, "lemmas".to_owned())).collect_vec();
                all[parent].finished = false;
                all[parent].running.extend(helpers);
            }
        }
        all
    }
}
