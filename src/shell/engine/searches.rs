//! Which search for small models or for hints is due, and what the searches have found.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::board::Board;
use super::task::{Finding, Task};
use crate::meaning::claim::Direction;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Found, Judgement, Plan, Purpose, Standing, Step};
use crate::search::model::{self, Counterexample, Question, Target};
use crate::shell::prover::Lead;

/// Levels up to this one are cheap. They run at once, and on proved steps too where trust is at stake.
pub const BRIEF: usize = 3;
/// An easy claim is proved within this time, and no search need slow it.
const HEAD_START: Duration = Duration::from_millis(60);
const WITNESSING: Duration = Duration::from_millis(40);
/// Of the provers' models, this many are followed up for each step, at this level.
const MOST_LEADS: usize = 3;
const LED_LEVEL: usize = 2;

#[derive(Default)]
pub struct Searches {
    /// The checks that a small model has made needless; none until that has been looked for.
    witnessed: Option<BTreeSet<Key>>,
    /// The next level of each direction.
    levels: BTreeMap<Direction, usize>,
    /// What provers' models suggest, each with its step and whether it has been followed up.
    leads: Vec<(Key, Lead, bool)>,
    skipped: bool,
    pub examples: FxHashMap<Key, Arc<Counterexample>>,
    pub refutation: Option<Arc<Counterexample>>,
    /// The files before the last change had a counterexample.
    pub eager: bool,
    pub spent: Duration,
    cancelled: Arc<AtomicBool>,
    /// When the search for witnesses began, and the flag that ends it.
    witnessing: Option<(Instant, Arc<AtomicBool>)>,
}

impl Drop for Searches {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

impl Searches {
    pub fn lacks_witness(&self, check: &Step) -> bool {
        self.witnessed.as_ref().is_some_and(|witnessed| !witnessed.contains(&check.id))
    }

    pub fn has_looked_for_witnesses(&self) -> bool {
        self.witnessed.is_some()
    }

    /// A witness that does not turn up at once is left to the provers.
    pub fn limit_witnessing(&self) {
        self.witnessing
            .iter()
            .for_each(|(since, cancelled)| cancelled.store(since.elapsed() > WITNESSING, Ordering::Relaxed));
    }

    pub fn takes_leads(&self) -> bool {
        !self.skipped && self.refutation.is_none()
    }

    pub fn note_lead(&mut self, step: Key, lead: Lead) {
        let own = || self.leads.iter().filter(|(other, ..)| *other == step);
        if !lead.is_empty() && own().count() < MOST_LEADS && own().all(|(_, other, _)| *other != lead) {
            self.leads.push((step, lead, false));
        }
    }

    pub fn skip(&mut self, plan: &Plan) {
        (self.witnessed, self.skipped) = (Some(BTreeSet::new()), true);
        self.levels = plan.directions().map(|direction| (direction, model::LEVELS)).collect();
    }
}

impl Board {
    pub fn witness_task(&mut self) -> Option<Task> {
        let (_, cancelled) = self.searches.witnessing.get_or_insert_with(|| (Instant::now(), Arc::default()));
        self.searches.witnessed.is_none().then(|| Task::Witnesses(self.plan.clone(), cancelled.clone()))
    }

    pub fn hints_task(&self, place: usize) -> Task {
        let step = &self.plan.steps[place];
        let with_lemmas =
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma) && !self.efforts[&step.id].has_lemma_hints;
        Task::Hints {
            plan: self.plan.clone(),
            theory: self.theories[step.chain].clone(),
            step: place,
            with_lemmas,
            cancelled: self.searches.cancelled.clone(),
        }
    }

    /// An axiom or a bypass can give a proof of what is false, so the verdict waits for a brief search.
    fn doubts_proofs(&self) -> bool {
        let has_axiom = self.plan.steps.iter().any(|step| step.purpose == Purpose::Axiom && step.detail.is_none());
        has_axiom
            || (self.plan.options.bypass_tightness
                && self.plan.claim.sides.iter().any(|side| !side.dependencies.is_tight()))
    }

    pub fn awaits_search(&self, cross_check: bool) -> bool {
        let brief_left = self.plan.directions().any(|direction| self.level(direction) <= BRIEF);
        (cross_check || self.doubts_proofs()) && brief_left && self.searches.refutation.is_none()
    }

    /// Some step is unproved, and the cheap levels or its leads have not all been tried on it.
    pub fn owes_brief_search(&self) -> bool {
        let owes = |direction| self.level(direction) <= BRIEF && !self.targets(direction, false).is_empty();
        self.plan.directions().any(owes) || self.next_lead().is_some()
    }

    fn next_lead(&self) -> Option<(Direction, &Lead)> {
        let waiting = self.searches.leads.iter().filter(|(.., followed)| !followed && self.searches.takes_leads());
        let mut placed = waiting.filter_map(|(step, lead, _)| Some((*self.places.get(step)?, lead)));
        let (place, lead) = placed
            .find(|(place, _)| matches!(self.judged[*place].standing, Standing::Unproved | Standing::ProvedIf))?;
        Some((self.plan.steps[place].direction, lead))
    }

    fn level(&self, direction: Direction) -> usize {
        self.searches.levels.get(&direction).copied().unwrap_or(0)
    }

    fn targets(&self, direction: Direction, with_proved: bool) -> Vec<Target> {
        let open = self.plan.steps.iter().zip(&self.judged).filter(|(step, judgement)| {
            match (step.purpose, judgement.standing) {
                (_, Standing::False) => false,
                (Purpose::Axiom, _) => with_proved && step.detail.is_none(),
                (Purpose::Goal | Purpose::Lemma, standing) => with_proved || standing != Standing::Proved,
                _ => false,
            }
        });
        let target = |(step, _): (&Step, _)| Target {
            id: step.id,
            formula: step.shown.clone(),
            spans: step.spans.clone(),
            predicate: step.predicate.clone(),
            is_goal: step.purpose == Purpose::Goal,
        };
        open.filter(|(step, _)| step.direction == direction).map(target).collect()
    }

    /// The next search for counterexamples, if any is left, and whether it is due. While provers are
    /// at work, the costly levels get about a tenth of the time.
    pub fn counterexample_task(&mut self, cross_check: bool, provers_busy: bool) -> Option<(Task, bool)> {
        loop {
            let (level, direction) =
                self.plan.directions().map(|direction| (self.level(direction), direction)).min()?;
            // Leads wait for the cheap levels, whose counterexamples are the smaller.
            let led = self.next_lead().filter(|_| level > BRIEF);
            let (level, direction, lead) =
                led.map_or((level, direction, Lead::new()), |(own, lead)| (LED_LEVEL, own, lead.clone()));
            if level >= model::LEVELS || (level > BRIEF && self.searches.refutation.is_some()) {
                return None;
            }
            let targets = self.targets(direction, level <= BRIEF && (cross_check || self.doubts_proofs()));
            let in_doubt = |(step, judgement): (&Step, &Judgement)| {
                step.direction == direction
                    && (step.blocked.is_some()
                        || (step.purpose == Purpose::Ranking && judgement.standing != Standing::Proved))
            };
            let beyond_completion = targets.iter().any(|target| target.is_goal)
                && (self.plan.options.bypass_tightness || self.plan.steps.iter().zip(&self.judged).any(in_doubt));
            if targets.is_empty() {
                self.searches.levels.insert(direction, level + 1);
                continue;
            }
            let elapsed = self.started.elapsed();
            let waited = if level <= BRIEF {
                self.searches.eager || elapsed >= HEAD_START
            } else {
                elapsed >= 5 * self.searches.spent
            };
            let question = Question {
                claim: self.plan.claim.clone(),
                direction,
                targets,
                beyond_completion,
                level,
                lead,
                cancelled: self.searches.cancelled.clone(),
            };
            return Some((Task::Counterexamples(question), waited || !provers_busy));
        }
    }

    pub fn learn(&mut self, finding: Finding) {
        match finding {
            Finding::Witnesses(checks) => self.searches.witnessed = Some(checks),
            Finding::Counterexamples(question, findings, time) => {
                if question.lead.is_empty() {
                    self.searches.levels.insert(question.direction, question.level + 1);
                }
                for (step, lead, followed) in &mut self.searches.leads {
                    *followed |= *lead == question.lead && question.targets.iter().any(|target| target.id == *step);
                }
                self.searches.spent += time;
                self.searches.refutation = self.searches.refutation.take().or(findings.refutation);
                self.evidence.falsified.extend(findings.falsified.iter().map(|(step, _)| *step));
                self.searches.examples.extend(findings.falsified);
            }
            Finding::Hints { step, inductions, lemmas } => {
                let Some(effort) = self.efforts.get_mut(&step) else { return };
                (effort.inductions, effort.has_lemma_hints) = (Some(inductions), true);
                if let Some(lemmas) = lemmas {
                    self.found.extend(lemmas.into_iter().map(|candidate| Found { for_step: step, candidate }));
                    self.replan();
                }
            }
        }
    }
}
