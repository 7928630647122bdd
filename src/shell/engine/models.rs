//! Which search for small models is due, and what those searches have found.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::ledger::Ledger;
use super::task::BRIEF;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Judgement, Kind, Plan, Purpose, Standing, Step};
use crate::search::model::{self, Counterexample, Findings, Question, Stake, Target};
use crate::shell::prover::Lead;

/// An easy claim is proved within this time, and no search need slow it.
const HEAD_START: Duration = Duration::from_millis(60);
/// Of the provers' models, this many are followed up for each step, at this level.
const MOST_LEADS: usize = 3;
const LED_LEVEL: usize = 2;
/// While provers are at work, the costly levels get one part of the time in this many.
const SHARE: u32 = 5;

/// What a prover's model of a step suggests.
struct Clue {
    step: Key,
    lead: Lead,
    is_followed: bool,
}

pub struct ModelSearch {
    started: Instant,
    /// The checks that a small model has made needless; none until that has been looked for.
    consistent: Option<BTreeSet<Key>>,
    /// The next level of each route.
    levels: BTreeMap<usize, usize>,
    /// The route that the last question was about.
    asked: Option<usize>,
    clues: Vec<Clue>,
    is_off: bool,
    is_eager: bool,
    spent: Duration,
    examples: FxHashMap<Key, Arc<Counterexample>>,
    refutation: Option<Arc<Counterexample>>,
    cancelled: Arc<AtomicBool>,
}

impl Drop for ModelSearch {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }
}

/// An axiom or a bypass can give a proof of what is false, so the verdict waits for a brief search.
fn doubts_proofs(plan: &Plan) -> bool {
    let has_axiom = plan.steps.iter().any(|step| step.purpose == Purpose::Axiom && step.detail.is_none());
    has_axiom || (plan.options.bypass_tightness && plan.claim.sides.iter().any(|side| !side.dependencies.is_tight()))
}

fn targets(ledger: &Ledger, route: usize, with_proved: bool) -> Vec<Target> {
    let is_target = |(step, judgement): &(&Step, &Judgement)| match (step.purpose, judgement.standing) {
        _ if step.route != route => false,
        (_, Standing::False) => false,
        (Purpose::Axiom, _) => with_proved && step.detail.is_none(),
        (Purpose::Goal | Purpose::Lemma, standing) => with_proved || standing != Standing::Proved,
        _ => false,
    };
    ledger.steps().filter(is_target).map(|(step, _)| Target::of(ledger.plan(), step)).collect()
}

/// Whether the goal side may lack an output although no step that a model can falsify fails.
fn doubts_completion(ledger: &Ledger, route: usize) -> bool {
    let (plan, direction) = (ledger.plan(), ledger.plan().routes[route].direction);
    let is_in_doubt = |(step, judgement): (&Step, &Judgement)| {
        step.route == route && step.kind == Kind::Minimality && judgement.standing != Standing::Proved
    };
    plan.options.bypass_tightness
        || plan.claim.goal_side(direction).is_some_and(|side| !side.determines_private())
        || ledger.steps().any(is_in_doubt)
}

fn leading_routes(ledger: &Ledger) -> impl Iterator<Item = usize> {
    ledger.plan().directions().filter_map(|direction| ledger.routes().leading(ledger.plan(), direction))
}

impl ModelSearch {
    pub fn new(started: Instant) -> Self {
        Self {
            started,
            consistent: None,
            levels: BTreeMap::new(),
            asked: None,
            clues: Vec::new(),
            is_off: false,
            is_eager: false,
            spent: Duration::ZERO,
            examples: FxHashMap::default(),
            refutation: None,
            cancelled: Arc::default(),
        }
    }

    /// Gives the provers no head start.
    pub fn start_at_once(&mut self) {
        self.is_eager = true;
    }

    pub fn switch_off(&mut self) {
        (self.consistent, self.is_off) = (Some(BTreeSet::new()), true);
    }

    pub fn refutation(&self) -> Option<&Arc<Counterexample>> {
        self.refutation.as_ref()
    }

    /// One that clingo has found, with the step that it breaks.
    pub fn adopt_refutation(&mut self, example: Arc<Counterexample>, step: Option<Key>) {
        self.examples.extend(step.map(|step| (step, example.clone())));
        self.refutation = Some(example);
    }

    pub fn example(&self, step: &Step) -> Option<&Arc<Counterexample>> {
        self.examples.get(&step.id)
    }

    pub fn has_checked_consistency(&self) -> bool {
        self.consistent.is_some()
    }

    /// No small model has made the check needless.
    pub fn needs_provers(&self, check: &Step) -> bool {
        self.consistent.as_ref().is_some_and(|consistent| !consistent.contains(&check.id))
    }

    pub fn takes_leads(&self) -> bool {
        !self.is_off && self.refutation.is_none()
    }

    pub fn note_lead(&mut self, step: Key, lead: Lead) {
        let own = || self.clues.iter().filter(|clue| clue.step == step);
        if !lead.is_empty() && own().count() < MOST_LEADS && own().all(|clue| clue.lead != lead) {
            self.clues.push(Clue { step, lead, is_followed: false });
        }
    }

    pub fn note_consistent(&mut self, checks: BTreeSet<Key>) {
        self.consistent = Some(checks);
    }

    pub fn note_findings(&mut self, question: &Question, findings: Findings, time: Duration) {
        if let Some(route) = self.asked.take().filter(|_| question.lead.is_empty()) {
            self.levels.insert(route, question.level + 1);
        }
        for clue in self.clues.iter_mut().filter(|clue| clue.lead == question.lead) {
            clue.is_followed |= question.targets.iter().any(|target| target.id == clue.step);
        }
        self.spent += time;
        self.refutation = self.refutation.take().or(findings.refutation);
        self.examples.extend(findings.falsified);
    }

    fn level(&self, route: usize) -> usize {
        if self.is_off { model::LEVELS } else { self.levels.get(&route).copied().unwrap_or(0) }
    }

    /// Whether even a claim whose goals are all proved must wait for the cheap levels. They get this time at most.
    pub fn holds_verdict(&self, ledger: &Ledger, cross_check: bool, patience: Duration) -> bool {
        let brief_left =
            self.started.elapsed() < patience && leading_routes(ledger).any(|route| self.level(route) <= BRIEF);
        (cross_check || doubts_proofs(ledger.plan())) && brief_left && self.refutation.is_none()
    }

    /// Some step is unproved, and the cheap levels or its leads have not all been tried on it.
    pub fn owes_brief_search(&self, ledger: &Ledger) -> bool {
        let owes = |route| self.level(route) <= BRIEF && !targets(ledger, route, false).is_empty();
        leading_routes(ledger).any(owes) || self.next_lead(ledger).is_some()
    }

    fn next_lead(&self, ledger: &Ledger) -> Option<(usize, &Lead)> {
        let mut waiting = self.clues.iter().filter(|clue| !clue.is_followed && self.takes_leads());
        waiting.find_map(|clue| {
            let route = ledger.step(ledger.place(clue.step).filter(|place| ledger.is_open(*place))?).route;
            ledger.routes().is_leading(route).then_some((route, &clue.lead))
        })
    }

    /// The next search for counterexamples, if any is left.
    pub fn next_question(&mut self, ledger: &Ledger, cross_check: bool) -> Option<Question> {
        let plan = ledger.plan();
        loop {
            let (level, route) = leading_routes(ledger).map(|route| (self.level(route), route)).min()?;
            // Leads wait for the cheap levels, whose counterexamples are the smaller.
            let (level, route, lead) = match self.next_lead(ledger).filter(|_| level > BRIEF) {
                Some((route, lead)) => (LED_LEVEL, route, lead.clone()),
                None => (level, route, Lead::new()),
            };
            if level >= model::LEVELS || (level > BRIEF && self.refutation.is_some()) {
                return None;
            }
            let targets = targets(ledger, route, level <= BRIEF && (cross_check || doubts_proofs(plan)));
            // A wrong witness leaves the claim itself to be tested.
            let is_lost = self.refutation.is_none()
                && ledger.steps().any(|(step, own)| {
                    step.route == route && step.purpose == Purpose::Goal && own.standing == Standing::False
                });
            if targets.is_empty() && !is_lost {
                self.levels.insert(route, level + 1);
                continue;
            }
            let has_goal = is_lost || targets.iter().any(|target| target.stake != Stake::Itself);
            let beyond_completion = has_goal && doubts_completion(ledger, route);
            let (claim, direction, cancelled) =
                (plan.claim.clone(), plan.routes[route].direction, self.cancelled.clone());
            self.asked = Some(route);
            return Some(Question { claim, direction, targets, beyond_completion, level, lead, cancelled });
        }
    }

    /// Whether a search may start although provers are at work.
    pub fn is_due(&self, question: &Question) -> bool {
        let elapsed = self.started.elapsed();
        if question.level <= BRIEF { self.is_eager || elapsed >= HEAD_START } else { elapsed >= SHARE * self.spent }
    }
}
