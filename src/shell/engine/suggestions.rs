//! Ranking the lemmas found for a step, by trials that ask whether each would close it.

use itertools::{Itertools, iproduct};

use super::agenda::Study;
use super::history::{RunKey, Sequent};
use super::schedule::{Next, Pick, Scheduler};
use super::snapshot::Suggestion;
use super::state::ProofState;
use crate::meaning::claim::Kind;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Backing, Found, Keyed, Premise, Proof, Standing, Step};
use crate::search::{Aids, Conjecture, Cost, Sharing, portfolio};

impl ProofState {
    fn found_for<'a>(&'a self, step: &'a Step) -> impl Iterator<Item = (&'a Premise, &'a Found)> {
        self.ledger.found_before(step).filter(|(_, found)| found.for_step == step.id)
    }

    /// Whether a proof used no schema, and of the found lemmas just these.
    fn used_just(&self, step: &Step, proof: &Proof, lemmas: &[Key]) -> bool {
        let found = self.ledger.found_before(step).map(|(premise, _)| premise.key());
        proof.citations.is_empty() && found.filter(|key| proof.used.contains(key)).unique().collect_vec() == lemmas
    }

    /// The parts with no proof from the user's premises alone. That the workbench has meanwhile
    /// found a proof of its own does not change what a lemma is worth.
    fn hard_parts(&self, place: usize) -> Vec<usize> {
        let is_plain = |backing: &Backing| self.used_just(self.ledger.step(place), &backing.proof, &[]);
        self.ledger.judged()[place].backings.iter().positions(|best| !best.as_ref().is_some_and(is_plain)).collect()
    }

    fn closes_part(&self, place: usize, part: usize, lemma: Key) -> bool {
        let (step, backing) = (self.ledger.step(place), &self.ledger.judged()[place].backings[part]);
        self.history(step).is_closed_by(step.parts[part].key(), lemma)
            || backing.as_ref().is_some_and(|backing| self.used_just(step, &backing.proof, &[lemma]))
    }

    /// A tactic that has lemmas to suggest asks for its study at once.
    fn study_for_suggestions(&self, step: &Step) -> Option<Study> {
        self.agendas(step).filter_map(|(_, agenda)| agenda.study).find(|study| study.cost == Cost::FIRST)
    }

    /// The best first; none until lemmas have been looked for.
    pub fn suggestions(&self, id: Key) -> Option<Vec<Suggestion>> {
        let place = self.ledger.place(id)?;
        let (step, hard) = (self.ledger.step(place), self.hard_parts(place));
        if self.study_for_suggestions(step).is_some() {
            return None;
        }
        let lemma = |(premise, found): (&Premise, &Found)| Suggestion {
            candidate: self.ledger.conjecture(found).clone(),
            proved: self.ledger.standing_of(premise) == Standing::Proved,
            closes: !hard.is_empty() && hard.iter().all(|part| self.closes_part(place, *part, premise.key())),
        };
        let lemmas = self.found_for(step).map(lemma).sorted_by_key(|lemma| (!lemma.closes, !lemma.proved));
        // In strong equivalence a case speaks of the two worlds, which a lemma cannot.
        let can_split = step.parts.len() > 1 && self.ledger.plan().claim.kind != Kind::StrongEquivalence;
        let unproved = self.ledger.judged()[place].backings.iter().positions(Option::is_none);
        let open = unproved.filter(|_| can_split).collect_vec();
        let case = |part: &Keyed| Suggestion {
            candidate: Conjecture::new("a case of the goal", Sharing::Never, part.formula().clone()),
            proved: false,
            closes: open.len() == 1,
        };
        Some(lemmas.chain(open.iter().map(|part| case(&step.parts[*part]))).collect())
    }
}

impl Scheduler<'_> {
    /// The next trial. Each lemma gets a short one at once; other strategies and longer slices
    /// follow only while no proved lemma closes the step.
    pub(super) fn trial(&self, place: usize) -> Next {
        let (state, step) = (self.state, self.state.ledger.step(place));
        let Some(ranked) = state.suggestions(step.id) else {
            return Next { study: state.study_for_suggestions(step), ..Next::default() };
        };
        let (history, premises) = (state.history(step), state.ledger.fingerprints(step).not_false);
        let provers = self.roster.hopeful().filter(|kind| self.roster.ready(*kind).is_some()).collect_vec();
        let is_answered = ranked.first().is_some_and(|best| best.closes && best.proved);
        let attempts = portfolio::trials(&provers).into_iter().take(if is_answered { 1 } else { usize::MAX });
        let questions = iproduct!(state.found_for(step), state.hard_parts(place))
            .filter(|((premise, _), part)| !state.closes_part(place, *part, premise.key()))
            .collect_vec();
        let proved = state.ledger.proved_lemmas(step);
        let shared = proved.iter().filter(|lemma| lemma.conjecture.sharing == Sharing::Together);
        let pick = iproduct!(attempts, questions).find_map(|(mut attempt, ((premise, found), part))| {
            let sequent = Sequent { part: step.parts[part].key(), premises };
            let key = RunKey { sequent, attempt: attempt.key(), trial_of: Some(premise.key()) };
            attempt.slice = attempt.slice.min(history.limit);
            let attempt = history.untried(&key, &attempt).filter(|attempt| self.has_job_for(attempt))?;
            let assumed = (premise.key(), state.ledger.conjecture(found).likeliest_case.clone());
            let lemmas = shared.clone().map(|lemma| lemma.as_aid()).chain([assumed]).collect();
            let (price, attempt) = (attempt.cost, attempt.aided("trial", Aids { lemmas, ..Aids::default() }));
            Some(Pick { step: place, part, attempt, price, key, is_strict: false })
        });
        Next { pick, ..Next::default() }
    }
}
