//! What each step should try next.

use std::time::Duration;

use itertools::Itertools;

use super::attempt::Attempt;
use super::board::{Board, Token};
use super::ladder::{self, Help, Means, Rung, Strategy};
use super::roster::Roster;
use super::{Mode, Settings};
use crate::meaning::logic::Key;
use crate::meaning::plan::{Found, Premise, Purpose, Standing, Step};
use crate::search::hints::Offer;
use crate::shell::prover::{Kind, Prover};

/// A slice is not worth starting with less of the step's time left.
const SHORTEST: Duration = Duration::from_millis(1);

/// With `--strategy`, a step has all its time in one slice, and a check, which mostly has no proof, this.
const CHECK_ALONE: Duration = Duration::from_millis(400);

/// A found lemma is only a guess, so it gets the likeliest instances alone.
const INDUCTIONS_OF_FOUND: usize = 4;

#[derive(Clone, Copy)]
pub struct Pick {
    pub step: usize,
    pub part: usize,
    pub rung: Rung,
    pub round: usize,
    /// Lower goes first.
    pub urgency: usize,
    pub token: Token,
    /// Leave out the premises that are not proved.
    pub strict: bool,
}

#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a pick is made for each step at each turn, and should not allocate")]
pub enum Next {
    Try(Pick),
    /// Its plain tries have stalled, and it is time to look for hints.
    Hints,
    /// For a self-test, or for the steps that it rests on.
    Wait,
    Done,
}

pub struct Scheduler<'a> {
    pub board: &'a Board,
    pub settings: &'a Settings,
    pub roster: &'a Roster,
    /// The step whose suggestions are on the screen.
    pub suggesting: Option<Key>,
    /// The verdict is known, so `Mode::Once` gives the other steps only short tries.
    pub decided: bool,
    /// Provers with no job to spare.
    pub full: &'a [Kind],
}

impl Scheduler<'_> {
    /// `is_finished` tells of earlier steps whether they have had their last try.
    pub fn next(&self, place: usize, is_finished: impl Fn(usize) -> bool) -> Next {
        let own = self.own_try(place, is_finished);
        let step = &self.board.plan.steps[place];
        let has_trials = self.suggesting == Some(step.id)
            && step.blocked.is_none()
            && self.board.judged[place].standing != Standing::False;
        match (has_trials.then(|| self.trial(place)).flatten(), own) {
            (Some(Next::Try(trial)), Next::Try(pick)) if pick.urgency < trial.urgency => own,
            (trial, _) => trial.unwrap_or(own),
        }
    }

    fn own_try(&self, place: usize, is_finished: impl Fn(usize) -> bool) -> Next {
        let board = self.board;
        let (step, judgement) = (&board.plan.steps[place], &board.judged[place]);
        let effort = &board.efforts[&step.id];
        let over = judgement.standing == Standing::False
            || (judgement.standing == Standing::Proved && !self.settings.cross_check);
        if over || step.blocked.is_some() {
            return Next::Done;
        }
        let Some(rounds) = self.rounds(step).filter(|_| !effort.stopped && effort.spent + SHORTEST <= effort.limit)
        else {
            return Next::Done;
        };
        let unsettled = judgement
            .rests_on
            .iter()
            .any(|need| board.judged[*need].standing != Standing::Proved && !is_finished(*need));
        let mut next = Next::Done;
        for (urgency, round) in rounds {
            for part in 0..step.parts.len() {
                match self.in_round(place, part, round, unsettled) {
                    Next::Try(pick) => return Next::Try(Pick { urgency, ..pick }),
                    Next::Hints => return Next::Hints,
                    Next::Wait => next = Next::Wait,
                    Next::Done => {}
                }
            }
        }
        next
    }

    /// The rounds that a step may take, each with its urgency; none if it is not to run.
    fn rounds(&self, step: &Step) -> Option<Vec<(usize, usize)>> {
        let board = self.board;
        let up_to = |last: usize| Some((0..=last).map(|round| (round, round)).collect());
        let once = self.settings.mode == Mode::Once;
        match step.purpose {
            Purpose::Clash | Purpose::NoAnswerSet if !board.searches.lacks_witness(step) => None,
            Purpose::Clash if board.suspects_clash(step) => up_to(ladder::LONG),
            Purpose::Clash | Purpose::NoAnswerSet if once => up_to(ladder::FIRST),
            Purpose::Clash | Purpose::NoAnswerSet => {
                Some(vec![(0, ladder::FIRST), (ladder::LONG, ladder::SHORT), (ladder::LAST, ladder::LONG)])
            }
            Purpose::Found(parent) => {
                let effort = &board.efforts[&parent];
                let is_open =
                    matches!(board.judged[board.places[&parent]].standing, Standing::Unproved | Standing::ProvedIf);
                let helps = step.origin.as_ref().is_some_and(|found| found.candidate.offer != Offer::Never);
                let wanted =
                    is_open && helps && !effort.stopped && effort.spent < effort.limit && !(once && self.decided);
                let later = ladder::HELPED + 2;
                let rounds = match step.origin.as_ref().map(|found| &found.candidate).filter(|lemma| lemma.inductive) {
                    Some(lemma) if lemma.offer == Offer::Together || lemma.formula.predicates().is_empty() => {
                        [(ladder::HELPED, ladder::FIRST), (ladder::HELPED, ladder::SHORT), (later + 2, ladder::LONG)]
                    }
                    Some(_) => [(ladder::HELPED, ladder::FIRST), (later, ladder::SHORT), (later + 4, ladder::LONG)],
                    None => [(ladder::HELPED, ladder::FIRST), (ladder::HELPED, ladder::HELPED), (later, ladder::SHORT)],
                };
                (wanted || self.suggesting == Some(parent)).then(|| rounds.into())
            }
            _ if once && board.searches.refutation.is_some() => up_to(ladder::FIRST),
            // The user's lemmas are likelier to lead to a proof than ours, so theirs get a long try first.
            _ if board.has_lemmas => {
                let swapped = |turn| match turn {
                    ladder::HELPED => ladder::LONG,
                    ladder::LONG => ladder::HELPED,
                    other => other,
                };
                Some((0..=ladder::LAST).map(|turn| (turn, swapped(turn))).collect())
            }
            _ => up_to(ladder::LAST),
        }
    }

    fn in_round(&self, place: usize, part: usize, round: usize, unsettled: bool) -> Next {
        let board = self.board;
        let step = &board.plan.steps[place];
        let (effort, key, prefix) =
            (&board.efforts[&step.id], step.parts[part].key, board.prefixes[step.chain][step.reach]);
        let is_found = matches!(step.purpose, Purpose::Found(_));
        let mut provers =
            self.roster.hopeful().filter(|kind| effort.only.is_none_or(|only| only == *kind)).collect_vec();
        let strict = match &board.judged[place].proofs[part] {
            None => is_found,
            // Long tries without a lemma wait until that lemma has had its own.
            Some((_, false)) if unsettled && round > ladder::FIRST => return Next::Wait,
            Some((_, false)) => true,
            Some((_, true)) if !self.settings.cross_check || step.is_check() => return Next::Done,
            Some((_, true)) => {
                let done = board.provers_of(step, key);
                provers.retain(|kind| done.len() < 2 && !done.contains(kind.name()));
                true
            }
        };
        let premises = if strict { prefix.proved } else { prefix.usable };
        let helped = round >= ladder::HELPED && round.is_multiple_of(2);
        // Once a prover has a model, a proof is unlikely: the user's steps get one more look.
        if effort.satisfiable.contains(&(key, premises))
            && (step.is_check() || is_found || helped || round > ladder::LONG)
        {
            return Next::Done;
        }
        if helped && (!self.settings.hints || step.is_check() || provers.is_empty()) {
            return Next::Done;
        }
        // A cached proof that does not stand may rest on a found lemma.
        let remembered =
            !strict && board.evidence.proofs.get(&key).is_some_and(|proofs| proofs.iter().any(|proof| proof.cached));
        if effort.inductions.is_none()
            && (helped || (remembered && round == ladder::SHORT && self.settings.hints && !step.is_check()))
        {
            return Next::Hints;
        }
        let means = Means {
            provers,
            favourite: board.favourite(key),
            has_lemmas: prefix.together != Key::default(),
            single_lemmas: if helped && !is_found { self.single_lemmas(step) } else { Vec::new() },
            inductions: effort.inductions.as_ref().map_or(0, Vec::len).min(if is_found {
                INDUCTIONS_OF_FOUND
            } else {
                usize::MAX
            }),
        };
        let mut next = Next::Done;
        for rung in self.rungs(step, round, &means) {
            let token = Token {
                part: key,
                strategy: rung.strategy,
                help: rung.help,
                premises,
                lemmas: Some(prefix.together).filter(|_| rung.help.has_lemmas()),
            };
            if effort.has_tried(&token, rung.slice) {
                continue;
            }
            if self.roster.ready(rung.strategy.prover).is_none() || self.full.contains(&rung.strategy.prover) {
                next = Next::Wait;
                continue;
            }
            return Next::Try(Pick { step: place, part, rung, round, urgency: round, token, strict });
        }
        next
    }

    fn single_lemmas(&self, step: &Step) -> Vec<Key> {
        let fits = |(premise, found): &(&Premise, &Found)| {
            found.candidate.offer == Offer::Singly && self.board.standing_of(premise) == Standing::Proved
        };
        self.board.found_before(step).filter(fits).map(|(premise, _)| premise.content.key).collect()
    }

    fn rungs(&self, step: &Step, round: usize, means: &Means) -> Vec<Rung> {
        match self.settings.strategy.as_deref().map(Strategy::named) {
            None => ladder::round(round, means),
            Some(only) => {
                let usable = only.filter(|strategy| round == ladder::FIRST && means.provers.contains(&strategy.prover));
                let slice = if step.is_check() { CHECK_ALONE } else { self.board.limit };
                usable.map(|strategy| Rung { strategy, help: Help::None, slice }).into_iter().collect()
            }
        }
    }
}

impl Board {
    /// A proof that did not use its goal hints at contradictory premises.
    pub fn suspects_clash(&self, check: &Step) -> bool {
        let own = self
            .plan
            .steps
            .iter()
            .zip(&self.judged)
            .filter(|(step, _)| step.direction == check.direction && !step.is_check());
        own.flat_map(|(_, judgement)| judgement.proofs.iter().flatten()).any(|(proof, _)| !proof.used_goal)
    }

    /// Notes the try as made, and gathers what it needs.
    pub fn begin(&mut self, pick: &Pick, prover: Prover, cores: usize) -> Attempt {
        let plan = self.plan.clone();
        let step = &plan.steps[pick.step];
        let offers = |premise: &Premise| match (self.plan.origin_of(premise), self.standing_of(premise), pick.rung.help)
        {
            (Some(_), _, Help::Assume(lemma) | Help::Lemmas(Some(lemma))) if lemma == premise.content.key => true,
            (Some(found), standing, help) => {
                standing == Standing::Proved && help.has_lemmas() && found.candidate.offer == Offer::Together
            }
            (None, standing, _) => standing == Standing::Proved || (standing != Standing::False && !pick.strict),
        };
        let offered = plan.premises(step).iter().positions(offers).collect();
        let effort = self.efforts.entry(step.id).or_default();
        effort.tokens.insert(pick.token, Some(pick.rung.slice));
        let (induction, left) = match pick.rung.help {
            Help::Induction { place, .. } => {
                (effort.inductions.iter().flatten().nth(place).cloned(), effort.limit.saturating_sub(effort.spent))
            }
            Help::Assume(_) => (None, pick.rung.slice),
            _ => (None, effort.limit.saturating_sub(effort.spent)),
        };
        let rung = Rung { slice: pick.rung.slice.min(left), ..pick.rung };
        Attempt {
            chain: step.chain,
            theory: self.theories[step.chain].clone(),
            goal: step.parts[pick.part].clone(),
            offered,
            induction,
            rung,
            prover,
            seed: pick.round,
            cores,
            wants_lead: self.searches.takes_leads()
                && matches!(step.purpose, Purpose::Goal | Purpose::Lemma)
                && pick.rung.help == Help::None,
            plan,
        }
    }
}
