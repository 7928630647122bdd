//! Ranking the lemmas found for a step, by trials that ask whether each would close it.

use itertools::{Itertools, iproduct};

use super::board::{Board, Token};
use super::ladder::{self, Help, Means, Rung};
use super::schedule::{Next, Pick, Scheduler};
use super::snapshot::Suggestion;
use crate::meaning::claim::Kind;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Found, Keyed, Premise, Proof, Standing, Step};
use crate::search::hints::{Candidate, Offer};

/// The rounds whose strategies and slices the trials take.
const ROUNDS: [usize; 3] = [ladder::HELPED, ladder::HELPED + 2, ladder::HELPED + 4];

impl Board {
    fn found_for<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a Premise, &'a Found)> {
        self.found_before(step).filter(|(_, found)| found.for_step == step.id)
    }

    /// The found lemmas that a proof used.
    fn helpers(&self, step: &Step, proof: &Proof) -> Vec<Key> {
        let found = self.found_before(step).map(|(premise, _)| premise.content.key);
        found.filter(|key| proof.used.contains(key)).unique().collect()
    }

    /// The parts with no proof from the user's premises alone. That the workbench has meanwhile
    /// found a proof of its own does not change what a lemma is worth.
    fn hard_parts(&self, place: usize) -> Vec<usize> {
        let step = &self.plan.steps[place];
        let is_plain = |proof: &Proof| proof.induction.is_none() && self.helpers(step, proof).is_empty();
        self.judged[place]
            .proofs
            .iter()
            .positions(|best| !best.as_ref().is_some_and(|best| is_plain(&best.0)))
            .collect()
    }

    fn closes_part(&self, place: usize, part: usize, lemma: Key) -> bool {
        let step = &self.plan.steps[place];
        let alone = |proof: &Proof| proof.induction.is_none() && self.helpers(step, proof) == [lemma];
        self.efforts[&step.id].closed_by.contains(&(step.parts[part].key, lemma))
            || self.judged[place].proofs[part].as_ref().is_some_and(|(proof, _)| alone(proof))
    }

    /// The best first; none until lemmas have been looked for.
    pub fn suggestions(&self, id: Key) -> Option<Vec<Suggestion>> {
        let place = *self.places.get(&id).filter(|_| self.efforts[&id].has_lemma_hints)?;
        let (step, hard) = (&self.plan.steps[place], self.hard_parts(place));
        let lemma = |(premise, found): (&Premise, &Found)| Suggestion {
            candidate: found.candidate.clone(),
            proved: self.standing_of(premise) == Standing::Proved,
            closes: !hard.is_empty() && hard.iter().all(|part| self.closes_part(place, *part, premise.content.key)),
        };
        let lemmas = self.found_for(step).map(lemma).sorted_by_key(|lemma| (!lemma.closes, !lemma.proved));
        // In strong equivalence a case speaks of the two worlds, which a lemma cannot.
        let can_split = step.parts.len() > 1 && self.plan.claim.kind != Kind::StrongEquivalence;
        let open = self.judged[place].proofs.iter().positions(Option::is_none).filter(|_| can_split).collect_vec();
        let case = |part: &Keyed| Suggestion {
            candidate: Candidate {
                likeliest_case: None,
                offer: Offer::Never,
                formula: (*part.formula).clone(),
                inductive: false,
                idea: "a case of the goal",
            },
            proved: false,
            closes: open.len() == 1,
        };
        Some(lemmas.chain(open.iter().map(|part| case(&step.parts[*part]))).collect())
    }
}

impl Scheduler<'_> {
    /// The next trial. Each lemma gets a short one at once; other strategies and longer slices
    /// follow only while no proved lemma closes the step.
    pub fn trial(&self, place: usize) -> Option<Next> {
        let (board, step) = (self.board, &self.board.plan.steps[place]);
        let effort = &board.efforts[&step.id];
        let Some(ranked) = board.suggestions(step.id) else { return Some(Next::Hints) };
        let is_answered = ranked.first().is_some_and(|best| best.closes && best.proved);
        let means = Means {
            provers: self.roster.hopeful().filter(|kind| self.roster.ready(*kind).is_some()).collect(),
            favourite: None,
            has_lemmas: true,
            single_lemmas: Vec::new(),
            inductions: 0,
        };
        let rungs = ROUNDS
            .into_iter()
            .flat_map(|round| ladder::round(round, &means).into_iter().map(move |rung| (round, rung)));
        let rungs = rungs.enumerate().take(if is_answered { 1 } else { usize::MAX });
        let lemmas = board.found_for(step).map(|(premise, _)| premise.content.key).collect_vec();
        let questions = iproduct!(lemmas, board.hard_parts(place))
            .filter(|(lemma, part)| !board.closes_part(place, *part, *lemma))
            .collect_vec();
        iproduct!(rungs, questions).find_map(|((turn, (round, rung)), (lemma, part))| {
            let rung = Rung { help: Help::Assume(lemma), slice: rung.slice.min(effort.limit), ..rung };
            let token = Token {
                part: step.parts[part].key,
                strategy: rung.strategy,
                help: rung.help,
                premises: board.prefixes[step.chain][step.reach].usable,
                lemmas: None,
            };
            let round = if turn == 0 { ladder::FIRST } else { round };
            let pick = Pick { step: place, part, rung, round, urgency: round, token, strict: false };
            let is_due = !effort.has_tried(&token, rung.slice) && !self.full.contains(&rung.strategy.prover);
            is_due.then_some(Next::Try(pick))
        })
    }
}
