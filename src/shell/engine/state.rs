//! The state of the work on one claim.

use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::agenda::{Agenda, Stamp, Studies};
use super::history::{History, RunKey, Sequent};
use super::job::Report;
use super::ledger::Ledger;
use super::memory::Memory;
use super::models::ModelSearch;
use super::roster::Roster;
use super::routes::Role;
use super::settings::Settings;
use super::task::Finding;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Plan, Standing, Step};
use crate::search::{Attempt, Goal, Situation, Wishes, portfolio};
use crate::shell::prover::Kind;

const LEAD: Duration = Duration::from_secs(1);

#[derive(Default)]
struct StepState {
    history: History,
    studies: Studies,
    /// One for each part; none where there is nothing left to do.
    agendas: Vec<Option<Agenda>>,
}

pub struct ProofState {
    pub ledger: Ledger,
    pub models: ModelSearch,
    memory: Memory,
    steps: FxHashMap<Key, StepState>,
    limit: Duration,
    started: Instant,
}

impl ProofState {
    pub fn new(plan: Plan, limit: Duration, memory: Memory, roster: &Roster, earlier: Option<Self>) -> Self {
        let (ledger, models) = (Ledger::new(plan), ModelSearch::new(Instant::now()));
        let mut state = Self { ledger, models, memory, steps: FxHashMap::default(), limit, started: Instant::now() };
        earlier.into_iter().for_each(|earlier| state.inherit(earlier));
        state.meet_steps(roster);
        state
    }

    fn inherit(&mut self, earlier: Self) {
        if earlier.ledger.has_false_step() || earlier.models.refutation().is_some() {
            self.models.start_at_once();
        }
        let keeps_ideas = self.ledger.inherit(earlier.ledger);
        self.memory.inherit(earlier.memory);
        for (id, old) in earlier.steps {
            let history =
                if earlier.limit == self.limit { old.history } else { History::new(Key::default(), self.limit) };
            let studies = if keeps_ideas { old.studies } else { Studies::default() };
            self.steps.insert(id, StepState { history, studies, agendas: Vec::new() });
        }
    }

    /// Looks up the steps that are new, and starts afresh on the open ones whose premises have changed.
    fn meet_steps(&mut self, roster: &Roster) {
        let plan = self.ledger.plan().clone();
        self.steps.retain(|id, _| self.ledger.place(*id).is_some());
        for part in plan.steps.iter().flat_map(|step| &step.parts) {
            if self.ledger.proofs(part.key()).is_none() {
                *self.ledger.proofs_mut(part.key()) = self.memory.proofs(part.key(), roster);
            }
        }
        self.ledger.judge();
        for (step, judgement) in self.ledger.steps() {
            let fresh = History::new(self.ledger.fingerprints(step).all, self.limit);
            let state = self.steps.entry(step.id).or_default();
            let is_outdated = state.history.premises != fresh.premises && judgement.standing != Standing::Proved;
            if is_outdated || state.history.limit.is_zero() {
                state.history = fresh;
            }
        }
    }

    /// After a prover has passed its self-test, or has been replaced: only proofs by the provers at hand count.
    pub fn review_proofs(&mut self, roster: &Roster) {
        let plan = self.ledger.plan().clone();
        for part in plan.steps.iter().flat_map(|step| &step.parts).map(|part| part.key()).unique() {
            let proofs = self.ledger.proofs_mut(part);
            proofs.retain(|proof| roster.vouches_for(&proof.credit));
            if proofs.is_empty() {
                *proofs = self.memory.proofs(part, roster);
            }
        }
        self.ledger.judge();
    }

    /// A large spare route starts only once the leading one has had some time to itself.
    pub fn is_held_back(&self, route: usize) -> bool {
        self.ledger.routes().role(route) == Role::Spare { is_large: true }
            && self.started.elapsed() < LEAD.min(self.limit)
    }

    pub fn limit(&self) -> Duration {
        self.limit
    }

    pub fn history(&self, step: &Step) -> &History {
        &self.steps[&step.id].history
    }

    /// None if the step is gone.
    pub fn history_mut(&mut self, step: Key) -> Option<&mut History> {
        self.steps.get_mut(&step).map(|state| &mut state.history)
    }

    /// Each with the place of its part.
    pub fn agendas(&self, step: &Step) -> impl Iterator<Item = (usize, &Agenda)> {
        self.steps[&step.id].agendas.iter().enumerate().filter_map(|(part, agenda)| Some((part, agenda.as_ref()?)))
    }

    /// Asks the tactics again wherever the situation has changed.
    pub fn refresh(&mut self, settings: &Settings, roster: &Roster, suggesting: Option<Key>) {
        let is_held_back = (0..self.ledger.plan().routes.len()).map(|route| self.is_held_back(route)).collect_vec();
        let Self { ledger, memory, steps, .. } = self;
        let strategy = settings.strategy.as_deref().and_then(portfolio::named);
        for (step, judgement) in
            ledger.steps().filter(|(step, _)| !step.parts.is_empty() && (step.is_check() || !is_held_back[step.route]))
        {
            let Some(state) = steps.get_mut(&step.id) else { continue };
            let wishes = Wishes { hints: settings.hints, strategy, suggestions: suggesting == Some(step.id) };
            let goal = Goal { plan: ledger.plan(), step, theory: &ledger.theories()[step.chain], wishes };
            let fingerprints = ledger.fingerprints(step);
            state.agendas.resize_with(step.parts.len(), || None);
            for ((part, backing), agenda) in step.parts.iter().zip(&judgement.backings).zip(&mut state.agendas) {
                let is_firm = backing.as_ref().is_some_and(|backing| backing.is_firm());
                let follows = step.follows_from.is_some() && judgement.standing == Standing::Proved;
                let is_done = follows || (is_firm && (!settings.cross_check || step.is_check()));
                if is_done && !wishes.suggestions {
                    *agenda = None;
                    continue;
                }
                let done = if is_firm { ledger.provers_of(step, part.key()) } else { Default::default() };
                let is_wanted = |kind: &Kind| {
                    let is_asked = state.history.only.is_none_or(|only| only == *kind);
                    is_asked && !is_done && done.len() < 2 && !done.contains(kind.name())
                };
                // Once there is a proof, only one from less is of use.
                let is_strict = backing.is_some() || goal.is_conjecture();
                let premises = if is_strict { fingerprints.proved } else { fingerprints.not_false };
                let sequent = Sequent { part: part.key(), premises };
                let (proofs, favourite) = (ledger.proofs(part.key()).unwrap_or_default(), memory.favourite(part));
                let stamp = Stamp {
                    sequent,
                    is_strict,
                    provers: roster.hopeful().filter(is_wanted).collect(),
                    wishes,
                    has_model: state.history.has_model(sequent),
                    lemmas: fingerprints.proved_found,
                    proofs: proofs.iter().map(|proof| proof.offered().len()).collect(),
                    favourite: favourite.map(|attempt| attempt.strategy),
                    studies: state.studies.count(),
                };
                if agenda.as_ref().is_none_or(|agenda| agenda.stamp != stamp) {
                    let (provers, lemmas) = (&stamp.provers.clone(), &ledger.proved_lemmas(step));
                    let situation = Situation { goal, provers, proofs, favourite, has_model: stamp.has_model, lemmas };
                    *agenda = Some(Agenda::new(stamp, &situation, &state.studies));
                }
            }
        }
    }

    pub fn record(&mut self, step: Key, key: RunKey, attempt: &Attempt, report: Report) {
        self.models.note_lead(step, report.lead);
        let mut history = self.history_mut(step);
        history.iter_mut().for_each(|history| history.end(key, report.tried.clone()));
        match (report.proof, key.trial_of) {
            (Some(proof), None) => {
                self.memory.keep(&proof, attempt);
                self.ledger.add_proof(proof);
            }
            (Some(proof), Some(lemma)) if proof.used.contains(&lemma) => {
                history.into_iter().for_each(|history| history.note_closed(key.sequent.part, lemma));
            }
            _ => {}
        }
    }

    pub fn learn(&mut self, finding: Finding, roster: &Roster) {
        match finding {
            Finding::Consistent(checks) => self.models.note_consistent(checks),
            Finding::Clingo(..) => {}
            Finding::Counterexamples { question, findings, time, .. } => {
                for (step, example) in &findings.falsified {
                    self.ledger
                        .falsify(*step, findings.refutation.as_ref().is_some_and(|own| Arc::ptr_eq(own, example)));
                }
                self.models.note_findings(&question, findings, time);
            }
            Finding::Ideas { step, tactic, mut ideas } => {
                let Some(state) = self.steps.get_mut(&step) else { return };
                let conjectures = std::mem::take(&mut ideas.conjectures);
                state.studies.add(tactic, ideas);
                if !conjectures.is_empty() {
                    self.ledger.propose(step, conjectures);
                    self.meet_steps(roster);
                }
            }
        }
    }

    /// A proved step is proved afresh, and an open one gets twice the time.
    pub fn retry(&mut self, place: usize, only: Option<Kind>) {
        let plan = self.ledger.plan().clone();
        let (step, is_proved) = (&plan.steps[place], self.ledger.standing(place) == Standing::Proved);
        for part in step.parts.iter().filter(|_| is_proved || only.is_some()) {
            self.ledger.proofs_mut(part.key()).clear();
        }
        // The same lemma in the other direction loses its proof too, and must be free to try again.
        let is_own = |key: Key| step.parts.iter().any(|own| own.key() == key);
        for twin in plan.steps.iter().filter(|other| other.parts.iter().any(|part| is_own(part.key()))) {
            self.history_mut(twin.id).into_iter().for_each(History::forget_all);
        }
        self.history_mut(step.id).into_iter().for_each(|history| *history = history.retried(!is_proved, only));
        self.ledger.judge();
    }
}
