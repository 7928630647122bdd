//! A plan with its found lemmas, the evidence so far, and what that makes of each step.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::routes::Routes;
use crate::meaning::encode::Theory;
use crate::meaning::logic::Key;
use crate::meaning::plan::{Evidence, Found, Judgement, Plan, Premise, Proof, Purpose, Standing, Step, judge};
use crate::search::{Conjecture, ProvedLemma};

/// Proofs kept for one formula.
const KEPT: usize = 8;
/// Formulas that are no longer in the plan, but whose proofs are kept for an undo.
const SPARE: usize = 500;

/// Fingerprints of a step's premises. Found lemmas count only in the last.
#[derive(Clone, Copy, Default)]
pub struct Fingerprints {
    pub all: Key,
    pub not_false: Key,
    pub proved: Key,
    pub proved_found: Key,
}

pub struct Ledger {
    /// Without found lemmas.
    base: Arc<Plan>,
    plan: Arc<Plan>,
    theories: Vec<Arc<Theory>>,
    /// Each with the step that it is for.
    conjectures: Vec<(Key, Conjecture)>,
    places: FxHashMap<Key, usize>,
    evidence: Evidence,
    /// The evidence has changed since `judged` and `prefixes` were worked out.
    is_stale: bool,
    judged: Vec<Judgement>,
    routes: Routes,
    /// The route on which the claim was refuted.
    refuting: Option<usize>,
    /// For each chain, of each of its prefixes.
    prefixes: Vec<Vec<Fingerprints>>,
}

/// Of all that the lemmas do not change.
fn substance(plan: &Plan) -> Key {
    let premises = plan.chains.iter().flat_map(|chain| chain.premises());
    let given = premises.filter(|premise| premise.needs().is_empty()).map(Premise::key);
    let goals = plan.steps.iter().filter(|step| step.purpose == Purpose::Goal).map(|step| step.id);
    given.chain(goals).fold(Key::default(), Key::with)
}

/// Changing it.
impl Ledger {
    pub fn new(plan: Plan) -> Self {
        let base = Arc::new(plan);
        let mut ledger = Self {
            theories: base.chains.iter().map(|chain| Arc::new(Theory::new(chain))).collect(),
            plan: base.clone(),
            base,
            conjectures: Vec::new(),
            places: FxHashMap::default(),
            evidence: Evidence::default(),
            is_stale: true,
            judged: Vec::new(),
            routes: Routes::default(),
            refuting: None,
            prefixes: Vec::new(),
        };
        ledger.replan();
        ledger
    }

    /// Proofs carry over, since each says what it rests on; counterexamples are looked for again.
    /// Found lemmas carry over if only lemmas have changed, which is what it returns.
    pub fn inherit(&mut self, earlier: Self) -> bool {
        let steps = self.base.steps.iter().chain(&earlier.plan.steps);
        let parts: FxHashSet<_> = steps.flat_map(|step| &step.parts).map(|part| part.key()).collect();
        self.evidence.proofs = earlier.evidence.proofs;
        if self.evidence.proofs.len() > parts.len() + SPARE {
            self.evidence.proofs.retain(|part, _| parts.contains(part));
        }
        let is_same = substance(&self.base) == substance(&earlier.base);
        let is_kept = |(step, _): &(Key, Conjecture)| is_same && self.places.contains_key(step);
        self.conjectures = earlier.conjectures.into_iter().filter(is_kept).collect();
        self.replan();
        is_same
    }

    fn replan(&mut self) {
        let found = |(number, (step, lemma)): (usize, &(Key, Conjecture))| Found {
            number,
            for_step: *step,
            formula: lemma.formula.clone(),
            inductive: lemma.inductive,
        };
        let found: Vec<_> = self.conjectures.iter().enumerate().map(found).collect();
        self.plan = if found.is_empty() { self.base.clone() } else { Arc::new(self.base.with_found(&found)) };
        self.places = self.plan.steps.iter().enumerate().map(|(place, step)| (step.id, place)).collect();
        self.is_stale = true;
        self.judge();
    }

    pub fn propose(&mut self, step: Key, conjectures: Vec<Conjecture>) {
        self.conjectures.extend(conjectures.into_iter().map(|conjecture| (step, conjecture)));
        self.replan();
    }

    /// The proofs of a formula, the newest first, for changing them.
    pub fn proofs_mut(&mut self, formula: Key) -> &mut Vec<Arc<Proof>> {
        self.is_stale = true;
        self.evidence.proofs.entry(formula).or_default()
    }

    /// A proof is filed under the formula that was given to the prover, whatever has happened since.
    pub fn add_proof(&mut self, proof: Proof) {
        let proofs = self.proofs_mut(proof.goal());
        proofs.insert(0, Arc::new(proof));
        proofs.truncate(KEPT);
    }

    pub fn falsify(&mut self, step: Key, refutes_claim: bool) {
        let route = self.place(step).filter(|_| refutes_claim).map(|place| self.step(place).route);
        self.refuting = self.refuting.or(route);
        self.is_stale |= self.evidence.falsified.insert(step);
    }

    /// Brings the judgements up to date.
    pub fn judge(&mut self) {
        if std::mem::take(&mut self.is_stale) {
            self.judged = judge(&self.plan, &self.evidence);
            self.routes = Routes::new(&self.plan, &self.judged, self.refuting);
            self.prefixes = self.plan.chains.iter().map(|chain| self.running_sums(chain.premises())).collect();
        }
    }

    fn running_sums(&self, premises: &[Premise]) -> Vec<Fingerprints> {
        let (mut sum, mut sums) = (Fingerprints::default(), vec![Fingerprints::default()]);
        for premise in premises {
            let (standing, is_found) = (self.standing_of(premise), self.plan.origin_of(premise).is_some());
            let add = |sum: Key, counts: bool| if counts { sum.with(premise.key()) } else { sum };
            sum = Fingerprints {
                all: add(sum.all, !is_found),
                not_false: add(sum.not_false, !is_found && standing != Standing::False),
                proved: add(sum.proved, !is_found && standing == Standing::Proved),
                proved_found: add(sum.proved_found, is_found && standing == Standing::Proved),
            };
            sums.push(sum);
        }
        sums
    }
}

/// Reading it.
impl Ledger {
    pub fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }

    pub fn theories(&self) -> &[Arc<Theory>] {
        &self.theories
    }

    pub fn routes(&self) -> &Routes {
        &self.routes
    }

    /// For a ranking step: whether some step that is still open would follow from it, or counts only after it.
    pub fn awaits_ranking(&self, place: usize) -> bool {
        let needs = |step: &Step| step.follows_from.iter().flatten().chain(&step.after).any(|need| *need == place);
        (place..self.judged.len()).any(|later| self.is_open(later) && needs(self.step(later)))
    }

    pub fn place(&self, step: Key) -> Option<usize> {
        self.places.get(&step).copied()
    }

    pub fn step(&self, place: usize) -> &Step {
        &self.plan.steps[place]
    }

    pub fn judged(&self) -> &[Judgement] {
        &self.judged
    }

    pub fn steps(&self) -> impl Iterator<Item = (&Step, &Judgement)> + Clone {
        self.plan.steps.iter().zip(&self.judged)
    }

    pub fn standing(&self, place: usize) -> Standing {
        self.judged[place].standing
    }

    pub fn is_open(&self, place: usize) -> bool {
        matches!(self.standing(place), Standing::Unproved | Standing::ProvedIf)
    }

    pub fn standing_of(&self, premise: &Premise) -> Standing {
        premise.needs().iter().map(|need| self.standing(*need)).max().unwrap_or(Standing::Proved)
    }

    pub fn has_false_step(&self) -> bool {
        !self.evidence.falsified.is_empty()
    }

    /// None until the formula has been looked up.
    pub fn proofs(&self, formula: Key) -> Option<&[Arc<Proof>]> {
        self.evidence.proofs.get(&formula).map(Vec::as_slice)
    }

    pub fn fingerprints(&self, step: &Step) -> Fingerprints {
        self.prefixes[step.chain][step.reach]
    }

    /// The place of the step that a found lemma is for.
    pub fn parent(&self, step: &Step) -> Option<usize> {
        self.place(step.origin.as_ref()?.for_step)
    }

    pub fn conjecture(&self, found: &Found) -> &Conjecture {
        &self.conjectures[found.number].1
    }

    /// The found lemmas among a step's premises.
    pub fn found_before(&self, step: &Step) -> impl Iterator<Item = (&Premise, &Found)> {
        let premises = if self.conjectures.is_empty() { &[] } else { self.plan.premises(step) };
        premises.iter().filter_map(|premise| Some((premise, self.plan.origin_of(premise)?)))
    }

    pub fn proved_lemmas(&self, step: &Step) -> Vec<ProvedLemma<'_>> {
        let proved = self.found_before(step).filter(|(premise, _)| self.standing_of(premise) == Standing::Proved);
        proved.map(|(premise, found)| ProvedLemma { key: premise.key(), conjecture: self.conjecture(found) }).collect()
    }

    /// The provers with a proof of the part from premises that are all proved.
    pub fn provers_of(&self, step: &Step, part: Key) -> BTreeSet<String> {
        let is_proved = |key: &Key| {
            self.plan.premises_with(step, *key).any(|premise| self.standing_of(premise) == Standing::Proved)
        };
        let firm = self.proofs(part).into_iter().flatten().filter(|proof| proof.offered().iter().all(is_proved));
        firm.map(|proof| proof.credit.prover.clone()).collect()
    }

    /// The steps that `is_root` picks, and all that their proofs used.
    pub fn closure(&self, is_root: impl Fn(usize, &Step) -> bool) -> Vec<bool> {
        let mut reached: Vec<_> =
            self.plan.steps.iter().enumerate().map(|(place, step)| is_root(place, step)).collect();
        for place in (0..reached.len()).rev() {
            if reached[place] {
                self.judged[place].rests_on.iter().for_each(|need| reached[*need] = true);
            }
        }
        reached
    }

    /// A proof that did not use its goal hints at contradictory premises.
    pub fn suspects_clash(&self, check: &Step) -> bool {
        let own = self.steps().filter(|(step, _)| step.direction == check.direction && !step.is_check());
        own.flat_map(|(_, judgement)| judgement.proofs()).any(|proof| !proof.used_goal)
    }
}
