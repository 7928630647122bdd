//! The provers that are running.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::AbortHandle;

use super::Event;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Purpose, Standing};
use crate::shell::engine::attempt::Report;
use crate::shell::engine::board::Board;
use crate::shell::engine::ladder::{self, Help};
use crate::shell::engine::roster::Roster;
use crate::shell::engine::schedule::{Next, Pick};
use crate::shell::engine::status::Activity;
use crate::shell::engine::{Mode, Settings};
use crate::shell::prover::{Kind, Prover, WarmPool};

struct Run {
    number: u64,
    step: Key,
    /// Its `step` is a place in the plan of its time, and is not used again.
    pick: Pick,
    offered: Arc<[Key]>,
    strategy: String,
    is_local: bool,
    task: AbortHandle,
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
    /// Some try has ended without a proof.
    pub has_stalled: bool,
}

impl Runs {
    pub fn new(events: UnboundedSender<Event>) -> Self {
        Self {
            all: Vec::new(),
            started: 0,
            events,
            charged: Instant::now(),
            pool: WarmPool::default(),
            has_stalled: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn works_on(&self, step: Key) -> bool {
        self.all.iter().any(|run| run.step == step)
    }

    /// Whether the step's tries are of those that the verdict does not wait for.
    pub fn is_leisurely(&self, step: Key) -> bool {
        self.works_on(step)
            && self.all.iter().filter(|run| run.step == step).all(|run| run.pick.urgency > run.pick.round)
    }

    /// A step's time runs while a prover is at work on it or on a lemma found for it.
    pub fn charge(&mut self, board: &mut Board) {
        let time = std::mem::replace(&mut self.charged, Instant::now()).elapsed();
        let parent = |step: Key| {
            if let Purpose::Found(parent) = board.plan.steps[*board.places.get(&step)?].purpose {
                Some(parent)
            } else {
                None
            }
        };
        let counted = self.all.iter().filter(|run| !matches!(run.pick.rung.help, Help::Assume(_)));
        for step in counted.flat_map(|run| [Some(run.step), parent(run.step)]).flatten().unique().collect_vec() {
            board
                .efforts
                .get_mut(&step)
                .into_iter()
                .for_each(|effort| effort.spent = (effort.spent + time).min(effort.limit));
        }
    }

    /// The provers whose own jobs are all taken.
    pub fn full(&self, roster: &Roster) -> Vec<Kind> {
        let taken = |kind: Kind| self.all.iter().filter(|run| run.pick.rung.strategy.prover == kind).count();
        roster
            .0
            .iter()
            .filter(|member| member.prover.jobs.is_some_and(|jobs| taken(member.prover.kind) >= jobs))
            .map(|member| member.prover.kind)
            .collect()
    }

    /// The most urgent try that has a job to run in. A short try takes the job of a long one whose
    /// step has another; in a live session it may also run beside long ones.
    pub fn choose(
        &mut self,
        board: &mut Board,
        nexts: &[Next],
        selected: Option<Key>,
        roster: &Roster,
        settings: &Settings,
    ) -> Option<Pick> {
        let is_local =
            |pick: &Pick| roster.ready(pick.rung.strategy.prover).is_some_and(|prover| prover.jobs.is_none());
        let picks = || nexts.iter().filter_map(|next| if let Next::Try(pick) = next { Some(*pick) } else { None });
        let rank = |pick: &Pick| {
            let id = board.plan.steps[pick.step].id;
            let same_part = self.all.iter().filter(|run| run.pick.token.part == pick.token.part).count();
            // A second prover on a part waits for the first tries of all other parts.
            (
                pick.urgency + usize::from(same_part > 0 && pick.urgency == ladder::FIRST),
                same_part,
                selected != Some(id),
                board.efforts[&id].spent,
            )
        };
        if let Some(remote) = picks().filter(|pick| !is_local(pick)).min_by_key(rank) {
            return Some(remote);
        }
        let best = picks().min_by_key(rank)?;
        let local = || self.all.iter().filter(|run| run.is_local);
        let is_long = |run: &&Run| run.pick.round >= ladder::LONG;
        let is_short = best.round <= ladder::SHORT && best.urgency <= ladder::SHORT;
        if local().count() < settings.jobs
            || (is_short && settings.mode == Mode::Live && local().all(|run| is_long(&run)))
        {
            return Some(best);
        }
        let second = local()
            .filter(is_long)
            .filter(|run| local().any(|other| other.step == run.step && other.number < run.number))
            .map(|run| run.number)
            .max();
        let displaced = second.filter(|_| is_short && local().count() == settings.jobs)?;
        self.stop(board, |run, _| run.number == displaced);
        Some(best)
    }

    pub fn start(&mut self, board: &mut Board, pick: Pick, prover: Prover, cores: usize) {
        let is_local = prover.jobs.is_none();
        let attempt = board.begin(&pick, prover, cores);
        let offered = attempt
            .offered
            .iter()
            .map(|place| attempt.plan.chains[attempt.chain].premises[*place].content.key)
            .collect();
        self.started += 1;
        let (number, events, pool) = (self.started, self.events.clone(), self.pool.clone());
        let task = tokio::spawn(async move {
            let report =
                attempt.run(pool, |strategy| drop(events.send(Event::Strategy(number, strategy.to_owned())))).await;
            drop(events.send(Event::Answered(number, Box::new(report))));
        });
        let strategy = if matches!(pick.rung.help, Help::Induction { .. }) {
            "induction".to_owned()
        } else {
            format!("{:?}", pick.rung.strategy.encoding).to_lowercase()
        };
        if self.all.is_empty() {
            self.charged = Instant::now();
        }
        self.all.push(Run {
            number,
            step: board.plan.steps[pick.step].id,
            pick,
            offered,
            strategy,
            is_local,
            task: task.abort_handle(),
        });
    }

    pub fn note_strategy(&mut self, number: u64, strategy: String) {
        self.all
            .iter_mut()
            .find(|run| run.number == number)
            .into_iter()
            .for_each(|run| run.strategy.clone_from(&strategy));
    }

    /// The answer of a run that was cancelled is dropped.
    pub fn finish(&mut self, number: u64, report: Report, board: &mut Board) {
        if let Some(run) = self.all.extract_if(.., |run| run.number == number).next() {
            self.has_stalled |= report.proof.is_none()
                && (run.pick.round > ladder::FIRST
                    || run.pick.rung.strategy.prover != Kind::Z3
                    || !run.pick.rung.strategy.near);
            board.record(run.step, run.pick.token, run.pick.round, report);
        }
    }

    /// A try that is stopped may be made again.
    fn stop(&mut self, board: &mut Board, unwanted: impl Fn(&Run, &Board) -> bool) {
        for run in self.all.extract_if(.., |run| unwanted(run, board)).collect_vec() {
            board.efforts.get_mut(&run.step).map(|effort| effort.tokens.remove(&run.pick.token));
        }
    }

    pub fn cancel(&mut self, board: &mut Board, step: Key) {
        self.stop(board, |run, _| run.step == step);
    }

    /// After a change, a run goes on if its step is still there and has all the premises offered.
    pub fn adopt(&mut self, board: &mut Board) {
        self.stop(board, |run, board| {
            let step = board.places.get(&run.step).map(|place| &board.plan.steps[*place]);
            step.is_none_or(|step| {
                run.offered.iter().any(|key| board.plan.chains[step.chain].find(*key, step.reach).next().is_none())
            })
        });
    }

    /// The first proof stops the rest, and so does a counterexample or the end of a step's time.
    pub fn drop_needless(&mut self, board: &mut Board, cross_check: bool) {
        self.stop(board, |run, board| {
            let Some(&place) = board.places.get(&run.step) else { return true };
            let (step, judgement, effort) = (&board.plan.steps[place], &board.judged[place], &board.efforts[&run.step]);
            let proof = step
                .parts
                .iter()
                .position(|part| part.key == run.pick.token.part)
                .and_then(|part| judgement.proofs[part].as_ref());
            let answered = proof.is_some_and(|(_, firm)| match firm {
                true if cross_check => {
                    let provers = board.provers_of(step, run.pick.token.part);
                    provers.len() > 1 || provers.contains(run.pick.rung.strategy.prover.name())
                }
                _ => *firm || !run.pick.strict,
            });
            let is_trial = matches!(run.pick.rung.help, Help::Assume(_));
            judgement.standing == Standing::False
                || step.blocked.is_some()
                || (!is_trial && (answered || effort.spent >= effort.limit))
        });
    }

    pub fn activities(&self, board: &Board, nexts: &[Next]) -> Vec<Activity> {
        let mut activities = nexts
            .iter()
            .map(|next| Activity { running: Vec::new(), finished: matches!(next, Next::Done) })
            .collect_vec();
        for run in &self.all {
            let Some(&place) = board.places.get(&run.step) else { continue };
            activities[place].finished = false;
            activities[place].running.push((run.pick.rung.strategy.prover, run.strategy.clone()));
        }
        // A step is at work while the lemmas found for it are.
        for (place, step) in board.plan.steps.iter().enumerate() {
            if let Purpose::Found(parent) = step.purpose
                && !activities[place].finished
                && board.judged[board.places[&parent]].standing == Standing::Unproved
            {
                let helpers =
                    activities[place].running.iter().map(|(prover, _)| (*prover, "lemmas".to_owned())).collect_vec();
                let parent = &mut activities[board.places[&parent]];
                parent.finished = false;
                parent.running.extend(helpers);
            }
        }
        activities
    }
}
