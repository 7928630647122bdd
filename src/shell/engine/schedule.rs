//! What each step should try next: the cheapest attempt that it has not had.

use std::time::Duration;

use itertools::Itertools;

use super::agenda::{Agenda, Study};
use super::history::RunKey;
use super::job::Job;
use super::roster::Roster;
use super::routes::Role;
use super::settings::{Mode, Settings};
use super::state::ProofState;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Premise, Purpose, Standing, Step};
use crate::search::{Attempt, Cost, Pace, Sharing};
use crate::shell::prover::{Kind, Prover};

/// A slice is not worth starting with less of the step's time left.
const SHORTEST: Duration = Duration::from_millis(1);
/// An everyday step is proved within this time, and no study need slow it.
const HEAD_START: Duration = Duration::from_millis(20);
/// The checks of a live session go on after the verdict, when nothing else is to do.
const AT_LEISURE: Pace = Pace { weight: 20, ..Pace::up_to(Cost::LONG) };

#[derive(Clone)]
pub struct Pick {
    pub step: usize,
    pub part: usize,
    pub attempt: Attempt,
    /// Its cost beside the attempts of other steps.
    pub price: Cost,
    pub key: RunKey,
    /// Leave out the premises that are not proved.
    pub is_strict: bool,
}

#[derive(Clone, Default)]
pub struct Next {
    pub pick: Option<Pick>,
    /// With its price for its cost.
    pub study: Option<Study>,
    /// For a self-test, a job, a study, or the steps that it rests on.
    pub waits: bool,
}

impl Next {
    pub fn is_done(&self) -> bool {
        self.pick.is_none() && self.study.is_none() && !self.waits
    }
}

pub struct Scheduler<'a> {
    pub state: &'a ProofState,
    pub settings: &'a Settings,
    pub roster: &'a Roster,
    /// The step whose suggestions are on the screen.
    pub suggesting: Option<Key>,
    /// The verdict is known, so `Mode::Once` gives the other steps only their first attempts.
    pub decided: bool,
    /// Provers with no job to spare.
    pub full: &'a [Kind],
    /// The parts that provers are at work on, once for each prover.
    pub running: &'a [Key],
}

impl Scheduler<'_> {
    /// `is_finished` tells of earlier steps whether they have had their last attempt.
    pub fn next(&self, place: usize, is_finished: impl Fn(usize) -> bool) -> Next {
        let (ledger, step) = (&self.state.ledger, self.state.ledger.step(place));
        if step.blocked.is_some() || ledger.standing(place) == Standing::False {
            return Next::default();
        }
        if !step.is_check() && self.state.is_held_back(step.route) {
            return Next { waits: true, ..Next::default() };
        }
        let own = self.own_next(place, is_finished);
        let Some(trial) = (self.suggesting == Some(step.id)).then(|| self.trial(place)) else { return own };
        let pick = [trial.pick, own.pick].into_iter().flatten().min_by_key(|pick| pick.price);
        Next { pick, study: trial.study.or(own.study), waits: own.waits }
    }

    fn own_next(&self, place: usize, is_finished: impl Fn(usize) -> bool) -> Next {
        let (ledger, step) = (&self.state.ledger, self.state.ledger.step(place));
        let (history, mut next) = (self.state.history(step), Next::default());
        let agendas = || self.state.agendas(step).filter(|(_, agenda)| !agenda.stamp.provers.is_empty());
        if agendas().next().is_none() || history.stopped || history.left() < SHORTEST {
            return next;
        }
        let Some(mut pace) = self.pace(place).and_then(|pace| self.on_route(step, pace)) else { return next };
        // A ranking is the likelier way, so its steps go first.
        if step.follows_from.iter().flatten().any(|need| !is_finished(*need)) {
            pace.delay = pace.delay.max(Cost::SHORT);
        }
        let mut picks = Vec::new();
        for (part, agenda) in agendas() {
            let runs = self.running.iter().filter(|key| **key == agenda.stamp.sequent.part).count();
            // Long attempts without a lemma wait until that lemma has had its own.
            let mut awaited = ledger.judged()[place].backings[part].iter().flat_map(|backing| &backing.waits_for);
            let is_unsettled = awaited.any(|need| !is_finished(*need));
            let own_pace = if is_unsettled { Pace { ceiling: Cost::FIRST, ..pace } } else { pace };
            next.waits |= is_unsettled;
            let pick = self.cheapest(place, part, agenda, own_pace, &mut next.waits);
            // A second prover on a part, and a second proof of it, wait for the first attempts of all other parts.
            let is_second = runs > 0 || is_unsettled;
            let repriced =
                |pick: Pick| Pick { price: if is_second { pick.price.max(Cost::SECOND) } else { pick.price }, ..pick };
            picks.extend(pick.filter(|_| !(is_unsettled && runs > 0)).map(|pick| (runs, repriced(pick))));
            let study = agenda.study.and_then(|study| Some(Study { cost: own_pace.priced(study.cost)?, ..study }));
            next.study = next.study.into_iter().chain(study).min();
        }
        next.pick = picks.into_iter().min_by_key(|(runs, pick)| (pick.price, *runs)).map(|(_, pick)| pick);
        let has_stalled = history.spent >= HEAD_START || history.latest().len() > step.parts.len();
        let is_due = |study: &Study| {
            next.pick.as_ref().is_none_or(|pick| study.cost <= pick.price && (has_stalled || study.cost == Cost::FIRST))
        };
        next.study = next.study.filter(is_due);
        // What a study brings should not have to wait for a long run to end.
        next.pick = next.pick.filter(|pick| next.study.is_none() || pick.attempt.cost < Cost::LONG);
        next
    }

    /// None if the step is not to run.
    fn on_route(&self, step: &Step, pace: Pace) -> Option<Pace> {
        match self.state.ledger.routes().role(step.route) {
            _ if step.is_check() => Some(pace),
            Role::Leading { .. } => Some(pace),
            Role::Spare { .. } if self.decided => None,
            Role::Spare { is_large } => Some(pace.delayed(if is_large { Cost::GUESS } else { Cost::PROMISING })),
            Role::Idle => None,
        }
    }

    /// The same, by the step's purpose.
    fn pace(&self, place: usize) -> Option<Pace> {
        let step = self.state.ledger.step(place);
        let (ledger, once) = (&self.state.ledger, self.settings.mode == Mode::Once);
        match step.purpose {
            Purpose::Clash | Purpose::NoAnswerSet if !self.state.models.needs_provers(step) => None,
            Purpose::Clash if ledger.suspects_clash(step) => Some(Pace::up_to(Cost::LONG)),
            Purpose::Clash | Purpose::NoAnswerSet => Some(if once { Pace::up_to(Cost::FIRST) } else { AT_LEISURE }),
            Purpose::Found(parent) => {
                let (place, conjecture) = (ledger.parent(step)?, ledger.conjecture(step.origin.as_ref()?));
                let history = self.state.history(ledger.step(place));
                let is_pursued = ledger.is_open(place) && !history.stopped && !history.left().is_zero();
                let helps = is_pursued && conjecture.sharing != Sharing::Never && !(once && self.decided);
                (helps || self.suggesting == Some(parent)).then(|| conjecture.pace())
            }
            Purpose::Ranking if !self.settings.cross_check && !ledger.awaits_ranking(place) => None,
            _ if once && self.state.models.refutation().is_some() => Some(Pace::up_to(Cost::FIRST)),
            _ => Some(Pace::FULL),
        }
    }

    pub(super) fn has_job_for(&self, attempt: &Attempt) -> bool {
        self.roster.ready(attempt.strategy.prover).is_some() && !self.full.contains(&attempt.strategy.prover)
    }

    /// Sets `waits` if an attempt is passed over for want of its prover.
    fn cheapest(&self, step: usize, part: usize, agenda: &Agenda, pace: Pace, waits: &mut bool) -> Option<Pick> {
        let (history, mut best) = (self.state.history(self.state.ledger.step(step)), None::<Pick>);
        for listed in &agenda.attempts {
            if listed.cost > pace.ceiling || best.as_ref().is_some_and(|best| best.attempt.cost <= listed.cost) {
                break;
            }
            let key = RunKey { sequent: agenda.stamp.sequent, attempt: listed.key(), trial_of: None };
            let Some(attempt) = history.untried(&key, listed) else { continue };
            let Some(price) = pace.priced(attempt.cost) else { continue };
            if !self.has_job_for(&attempt) {
                *waits = true;
            } else if best.as_ref().is_none_or(|best| attempt.cost < best.attempt.cost) {
                best = Some(Pick { step, part, attempt, price, key, is_strict: agenda.stamp.is_strict });
            }
        }
        best
    }
}

impl ProofState {
    /// Notes the run as made, and gathers what it needs.
    pub fn begin(&mut self, pick: &Pick, prover: Prover, version: String, cores: usize) -> Job {
        let (ledger, aids) = (&self.ledger, pick.attempt.aids());
        let (plan, step) = (ledger.plan().clone(), ledger.step(pick.step));
        let is_offered = |premise: &Premise| match (&aids.only, ledger.standing_of(premise)) {
            (_, Standing::False) => false,
            (Some(only), _) if only.contains(&premise.key()) => true,
            (Some(_), _) if plan.origin_of(premise).is_none() => false,
            _ if plan.origin_of(premise).is_some() => aids.lemmas.iter().any(|(lemma, _)| *lemma == premise.key()),
            (_, standing) => standing == Standing::Proved || !pick.is_strict,
        };
        let mut attempt = pick.attempt.clone();
        if pick.key.trial_of.is_none() {
            attempt.slice = attempt.slice.min(self.history(step).left());
        }
        // A model against a guessed witness says nothing of the claim.
        let may_be_false =
            matches!(step.purpose, Purpose::Goal | Purpose::Lemma) && plan.guessed_witness(step).is_none();
        let (id, job) = (
            step.id,
            Job {
                chain: step.chain,
                theory: ledger.theories()[step.chain].clone(),
                goal: step.parts[pick.part].clone(),
                offered: plan.premises(step).iter().positions(is_offered).collect(),
                wants_lead: self.models.takes_leads() && may_be_false && aids.is_empty(),
                attempt,
                prover,
                version,
                cores,
                plan,
            },
        );
        self.history_mut(id).into_iter().for_each(|history| history.begin(pick.key, pick.attempt.slice));
        job
    }
}
