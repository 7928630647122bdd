//! The state of the work on one claim: its plan, the evidence so far, and the effort spent on each step.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::attempt::Report;
use super::cache::Cache;
use super::ladder::{self, Help, Rung, Strategy};
use super::searches::Searches;
use super::snapshot::Tried;
use crate::meaning::encode::Theory;
use crate::meaning::logic::Key;
use crate::meaning::logic::induction::Induction;
use crate::meaning::plan::{Evidence, Found, Judgement, Plan, Premise, Proof, Purpose, Standing, Step, judge};
use crate::search::hints::Offer;
use crate::shell::prover::{Kind, Outcome};

/// Proofs kept for one formula, and runs kept for the details of one step.
const KEPT: usize = 8;
/// Formulas that are no longer in the plan, but whose proofs are kept for an undo.
const SPARE: usize = 500;

/// What tells one try from another. A try is never made twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Token {
    pub part: Key,
    pub strategy: Strategy,
    pub help: Help,
    /// Of the user's premises offered, and of the found lemmas offered together.
    pub premises: Key,
    pub lemmas: Option<Key>,
}

#[derive(Default)]
pub struct Effort {
    /// Of the user's premises that the step has. When they change, the effort starts again.
    premises: Key,
    pub limit: Duration,
    pub spent: Duration,
    /// The longest slice that each try has had; none if more time would not help.
    pub tokens: FxHashMap<Token, Option<Duration>>,
    /// Parts and premises for which a prover has claimed a model.
    pub satisfiable: FxHashSet<(Key, Key)>,
    pub tried: Vec<Arc<Tried>>,
    pub only: Option<Kind>,
    pub stopped: bool,
    /// None until hints have been looked for.
    pub inductions: Option<Vec<Induction>>,
    pub has_lemma_hints: bool,
    /// Parts, each with a found lemma from which it follows.
    pub closed_by: FxHashSet<(Key, Key)>,
}

impl Effort {
    pub fn has_tried(&self, token: &Token, slice: Duration) -> bool {
        self.tokens.get(token).is_some_and(|longest| longest.is_none_or(|longest| longest >= slice))
    }
}

/// Running sums of keys along a chain, so that any prefix has a fingerprint at once.
#[derive(Clone, Copy, Default)]
pub struct Prefix {
    pub all: Key,
    pub usable: Key,
    pub proved: Key,
    /// The proved found lemmas that are offered together.
    pub together: Key,
}

pub struct Board {
    /// Without found lemmas.
    base: Arc<Plan>,
    pub plan: Arc<Plan>,
    pub theories: Vec<Arc<Theory>>,
    /// The user has written some.
    pub has_lemmas: bool,
    pub found: Vec<Found>,
    pub evidence: Evidence,
    pub judged: Vec<Judgement>,
    pub prefixes: Vec<Vec<Prefix>>,
    pub places: FxHashMap<Key, usize>,
    pub efforts: FxHashMap<Key, Effort>,
    pub searches: Searches,
    /// For each part, its shape; for each shape, the rung that won.
    shapes: FxHashMap<Key, Key>,
    favourites: FxHashMap<Key, Option<Rung>>,
    pub limit: Duration,
    pub started: Instant,
    cache: Cache,
    /// Cached proofs by other provers are not taken.
    pub accepted: Vec<Kind>,
}

/// Of all that the lemmas do not change.
fn substance(plan: &Plan) -> Key {
    let given = plan
        .chains
        .iter()
        .flat_map(|chain| &chain.premises)
        .filter(|premise| premise.needs.is_empty())
        .map(|premise| premise.content.key);
    given
        .chain(plan.steps.iter().filter(|step| step.purpose == Purpose::Goal).map(|step| step.id))
        .fold(Key::default(), Key::with)
}

impl Board {
    pub fn new(plan: Plan, limit: Duration, cache: Cache, accepted: Vec<Kind>, earlier: Option<Self>) -> Self {
        let base = Arc::new(plan);
        let mut board = Self {
            theories: base.chains.iter().map(|chain| Arc::new(Theory::new(chain))).collect(),
            has_lemmas: base.steps.iter().any(|step| step.purpose == Purpose::Lemma),
            plan: base.clone(),
            base,
            found: Vec::new(),
            evidence: Evidence::default(),
            judged: Vec::new(),
            prefixes: Vec::new(),
            places: FxHashMap::default(),
            efforts: FxHashMap::default(),
            searches: Searches::default(),
            shapes: FxHashMap::default(),
            favourites: FxHashMap::default(),
            limit,
            started: Instant::now(),
            cache,
            accepted,
        };
        earlier.into_iter().for_each(|earlier| board.inherit(earlier));
        board.replan();
        board
    }

    /// Proofs carry over, since each says what it rests on. Counterexamples are looked for again.
    fn inherit(&mut self, mut earlier: Self) {
        let parts: FxHashSet<_> = self
            .base
            .steps
            .iter()
            .chain(&earlier.plan.steps)
            .flat_map(|step| &step.parts)
            .map(|part| part.key)
            .collect();
        if earlier.evidence.proofs.len() > parts.len() + SPARE {
            earlier.evidence.proofs.retain(|part, _| parts.contains(part));
            earlier.favourites.clear();
        }
        self.searches.eager = !earlier.evidence.falsified.is_empty() || earlier.searches.refutation.is_some();
        (self.evidence.proofs, self.favourites) = (earlier.evidence.proofs, earlier.favourites);
        if substance(&self.base) == substance(&earlier.base) {
            self.found =
                earlier.found.into_iter().filter(|found| self.base.position(found.for_step).is_some()).collect();
        } else {
            earlier.efforts.values_mut().for_each(|effort| (effort.inductions, effort.has_lemma_hints) = (None, false));
        }
        self.efforts = if earlier.limit == self.limit { earlier.efforts } else { FxHashMap::default() };
    }

    /// Brings everything that depends on the list of steps up to date.
    pub fn replan(&mut self) {
        self.plan = if self.found.is_empty() { self.base.clone() } else { Arc::new(self.base.with_found(&self.found)) };
        let plan = self.plan.clone();
        self.places = plan.steps.iter().enumerate().map(|(place, step)| (step.id, place)).collect();
        self.efforts.retain(|id, _| self.places.contains_key(id));
        for part in plan.steps.iter().flat_map(|step| &step.parts) {
            let accepted = |proof: &Proof| self.accepted.iter().any(|kind| kind.name() == proof.prover);
            let cached = || {
                self.cache
                    .get::<Proof>(part.key)
                    .into_iter()
                    .filter(accepted)
                    .map(|proof| Arc::new(Proof { cached: true, ..proof }))
                    .collect()
            };
            self.evidence.proofs.entry(part.key).or_insert_with(cached);
            let shape = *self.shapes.entry(part.key).or_insert_with(|| ladder::shape(&part.formula));
            self.favourites
                .entry(shape)
                .or_insert_with(|| self.cache.get::<(String, f64)>(shape).first().and_then(favourite));
        }
        self.judge();
        for step in &plan.steps {
            let premises = self.prefixes[step.chain][step.reach].all;
            let effort = self.efforts.entry(step.id).or_insert_with(|| Effort {
                limit: self.limit,
                premises,
                ..Effort::default()
            });
            if effort.premises != premises && self.judged[self.places[&step.id]].standing != Standing::Proved {
                *effort = Effort {
                    limit: self.limit,
                    premises,
                    inductions: effort.inductions.take(),
                    has_lemma_hints: effort.has_lemma_hints,
                    ..Effort::default()
                };
            }
        }
    }

    pub fn judge(&mut self) {
        self.judged = judge(&self.plan, &self.evidence);
        let sums = |premises: &[Premise]| {
            let mut sum = Prefix::default();
            let add = |premise: &Premise| {
                let (standing, key) = (self.standing_of(premise), premise.content.key);
                let offer = self.plan.origin_of(premise).map(|found| found.candidate.offer);
                let found = offer.is_some();
                let counted = [
                    (&mut sum.all, !found),
                    (&mut sum.usable, !found && standing != Standing::False),
                    (&mut sum.proved, !found && standing == Standing::Proved),
                    (&mut sum.together, offer == Some(Offer::Together) && standing == Standing::Proved),
                ];
                counted.into_iter().filter(|(_, counts)| *counts).for_each(|(sum, _)| *sum = sum.with(key));
                sum
            };
            std::iter::once(Prefix::default()).chain(premises.iter().map(add)).collect()
        };
        self.prefixes = self.plan.chains.iter().map(|chain| sums(&chain.premises)).collect();
    }

    pub fn standing_of(&self, premise: &Premise) -> Standing {
        premise.needs.iter().map(|need| self.judged[*need].standing).max().unwrap_or(Standing::Proved)
    }

    /// The found lemmas among a step's premises.
    pub fn found_before(&self, step: &Step) -> impl Iterator<Item = (&Premise, &Found)> {
        let premises = if self.found.is_empty() { &[] } else { self.plan.premises(step) };
        premises.iter().filter_map(|premise| Some((premise, self.plan.origin_of(premise)?)))
    }

    pub fn favourite(&self, part: Key) -> Option<Rung> {
        *self.favourites.get(self.shapes.get(&part)?)?
    }

    /// The provers with a proof of the part from premises that are all proved.
    pub fn provers_of(&self, step: &Step, part: Key) -> BTreeSet<String> {
        let is_proved = |key: &Key| {
            self.plan.chains[step.chain]
                .find(*key, step.reach)
                .any(|premise| self.standing_of(premise) == Standing::Proved)
        };
        let proofs = self.evidence.proofs.get(&part).into_iter().flatten();
        proofs.filter(|proof| proof.used.iter().all(is_proved)).map(|proof| proof.prover.clone()).collect()
    }

    /// A proof is filed under the formula that was given to the prover, whatever has happened since.
    pub fn record(&mut self, step: Key, token: Token, round: usize, report: Report) {
        self.searches.note_lead(step, report.lead);
        let mut effort = self.efforts.get_mut(&step);
        if let Some(effort) = effort.as_mut().filter(|_| report.tried.answer.outcome != Outcome::TimedOut) {
            effort.tokens.insert(token, None);
        }
        if let Help::Assume(lemma) = token.help {
            if let Some(effort) = effort.filter(|_| report.proof.is_some_and(|proof| proof.used.contains(&lemma))) {
                effort.closed_by.insert((token.part, lemma));
            }
            return;
        }
        if let Some(effort) = effort {
            if report.tried.answer.outcome == Outcome::Satisfiable {
                effort.satisfiable.insert((token.part, token.premises));
            }
            effort.tried.push(Arc::new(report.tried));
            effort.tried.drain(..effort.tried.len().saturating_sub(KEPT));
        }
        let Some(proof) = report.proof else { return };
        if let Some(shape) = self.shapes.get(&token.part).filter(|_| round > ladder::FIRST && token.help == Help::None)
        {
            let winner = (proof.strategy.clone(), proof.seconds);
            self.cache.put(*shape, &winner);
            self.favourites.insert(*shape, favourite(&winner));
        }
        self.cache.put(token.part, &proof);
        let proofs = self.evidence.proofs.entry(token.part).or_default();
        proofs.insert(0, Arc::new(proof));
        proofs.truncate(KEPT);
    }

    /// A proved step is proved afresh, and an open one gets twice the time.
    pub fn retry(&mut self, place: usize, only: Option<Kind>) {
        let step = &self.plan.steps[place];
        let proved = self.judged[place].standing == Standing::Proved;
        for part in step.parts.iter().filter(|_| proved || only.is_some()) {
            self.evidence.proofs.insert(part.key, Vec::new());
        }
        // The same lemma in the other direction loses its proof too, and must be free to try again.
        for twin in self
            .plan
            .steps
            .iter()
            .filter(|other| other.parts.iter().any(|part| step.parts.iter().any(|own| own.key == part.key)))
        {
            self.efforts.get_mut(&twin.id).into_iter().for_each(|effort| effort.tokens.clear());
        }
        if let Some(effort) = self.efforts.get_mut(&step.id) {
            let limit = if proved { effort.limit } else { (effort.limit * 2).min(Duration::from_secs(1_000_000)) };
            *effort = Effort {
                limit,
                only,
                premises: effort.premises,
                inductions: effort.inductions.take(),
                has_lemma_hints: effort.has_lemma_hints,
                ..Effort::default()
            };
        }
        self.judge();
    }
}

fn favourite((name, seconds): &(String, f64)) -> Option<Rung> {
    let slice = Duration::try_from_secs_f64((2.0 * seconds + 0.1).min(20.0)).ok()?;
    Some(Rung { strategy: Strategy::named(name)?, help: Help::None, slice })
}
