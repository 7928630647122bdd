//! One round of clingo's search for a difference: a family of instances, and an effort.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::coverage::Coverage;
use super::questions::Effort;
use super::referee::{Patient, Referee};
use super::runner::Silence;
use crate::meaning::claim::{Direction, Kind};
use crate::meaning::logic::{Key, Value};
use crate::meaning::model::{Candidate, CostDifference, Counterexample, Instance, Listing, Replay, Replayer, Target};
use crate::meaning::syntax::spec::Role;
use crate::search::model::{Family, Pool, pools, spec_models};

/// Each family, with how many times the least effort it gets.
const LADDER: [(Family, u32); 16] = [
    (Family::Empty, 1),
    (Family::Tuples(0), 1),
    (Family::Tuples(1), 1),
    (Family::Seeds(1), 1),
    (Family::Tuples(2), 1),
    (Family::Drawn(1), 2),
    (Family::Seeds(2), 3),
    (Family::Tuples(3), 3),
    (Family::Empty, 6),
    (Family::Drawn(3), 3),
    (Family::Tuples(4), 6),
    (Family::Seeds(4), 6),
    (Family::Tuples(5), 12),
    (Family::Drawn(5), 6),
    (Family::Seeds(6), 12),
    (Family::Tuples(7), 24),
];
/// Rounds before this one are cheap.
const BRIEF: usize = 5;
const LEAST_CONFLICTS: usize = 4_000;
const LEAST_SOLVING: Duration = Duration::from_millis(400);
const LEAST_LIMIT: Duration = Duration::from_millis(1500);
/// A real encoding may take seconds to ground, and if the empty input is too much, all are.
const LONGEST_GROUNDING: Duration = Duration::from_secs(12);
/// Answer sets on which the specs are evaluated, for the least effort.
const SAMPLES: usize = 24;
/// Instances that are tried in place of one that shows a difference.
const MOST_SHRINKING: usize = 150;
const SHRINKING_TIME: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Round(usize);

pub struct Outcome {
    pub coverage: Coverage,
    pub refutation: Option<Arc<Counterexample>>,
    /// The goal that the refutation breaks, if we can tell.
    pub broken: Option<Key>,
    pub next: Option<Round>,
}

/// The directions that are claimed, each with its goals.
pub type Goals = BTreeMap<Direction, Vec<Target>>;

impl Round {
    pub const FIRST: Self = Self(0);

    pub fn is_brief(self) -> bool {
        self.0 < BRIEF
    }

    pub fn run(self, referee: &Referee, goals: &Goals, coverage: Coverage) -> Outcome {
        let (family, weight) = LADDER[self.0];
        let limit = if family == Family::Empty { LONGEST_GROUNDING } else { LEAST_LIMIT * weight };
        let effort = Effort {
            conflicts: LEAST_CONFLICTS * weight as usize,
            solving: LEAST_SOLVING * weight,
            limit: limit.min(referee.limit),
        };
        let oracle = Patient { referee, limit: LONGEST_GROUNDING };
        let Some(replayer) = oracle.replayer().filter(|_| referee.runner.version().is_ok()) else {
            return Outcome { coverage, refutation: None, broken: None, next: None };
        };

        let listings = replayer.listings.iter().map(Listing::for_properties).collect();
        let deadline = Instant::now() + (LEAST_LIMIT * weight).min(referee.limit);
        let directions = &goals.keys().copied().collect_vec();
        let mut search =
            Search { referee, replayer, listings, directions, goals, effort, deadline, coverage, broken: None };
        let (refutation, goes_on) = match search.explore(family) {
            Ok(refutation) => (refutation.map(Arc::new), true),
            Err(Silence::Stopped) => (None, family != Family::Empty),
            Err(Silence::Declined(_) | Silence::Unusable(_)) => (None, false),
        };
        let next = Some(Self(self.0 + 1)).filter(|next| goes_on && refutation.is_none() && next.0 < LADDER.len());
        Outcome { coverage: search.coverage, refutation, broken: search.broken, next }
    }
}

struct Search<'a> {
    referee: &'a Referee,
    replayer: Replayer<'a>,
    listings: Vec<Listing>,
    directions: &'a [Direction],
    goals: &'a Goals,
    effort: Effort,
    /// No further pool is begun after it.
    deadline: Instant,
    coverage: Coverage,
    broken: Option<Key>,
}

/// What one pool has given.
struct Attempt {
    candidate: Option<Candidate>,
    is_complete: bool,
    matched: usize,
}

impl Search<'_> {
    fn explore(&mut self, family: Family) -> Result<Option<Counterexample>, Silence> {
        if let Some(example) = self.try_instances() {
            return Ok(Some(example));
        }
        let claim = self.replayer.claim;
        if claim.kind == Kind::Specification {
            let is_claimed = |direction| self.directions.contains(&direction);
            let (forth, back) = (is_claimed(Direction::ProgramToSpec), is_claimed(Direction::SpecToProgram));
            let found = if forth { self.try_family(family, &[Direction::ProgramToSpec])? } else { None };
            return Ok(found.or_else(|| back.then(|| self.try_spec_models(family)).flatten()));
        }

        // In here-and-there, either program's answer set can break either direction.
        let holders = if claim.kind == Kind::StrongEquivalence { &Direction::BOTH } else { self.directions };
        let shares_assumptions = claim.with_role(Role::Assumption).all(|assumption| assumption.only.is_none());
        for group in holders.chunks(if shares_assumptions { 2 } else { 1 }) {
            if let Some(example) = self.try_family(family, group)? {
                return Ok(Some(example));
            }
        }
        Ok(None)
    }

    /// One that is too large for clingo does not end the search.
    fn try_instances(&mut self) -> Option<Counterexample> {
        let claim = self.replayer.claim;
        let has_program = |direction: &Direction| claim.premise_side(*direction).is_some();
        let holders = self.directions.iter().copied().filter(has_program).collect_vec();
        if holders.is_empty() || !self.coverage.takes_instances() {
            return None;
        }
        for instance in self.referee.instances() {
            let Ok(Attempt { candidate, matched, .. }) = self.attempt(&Pool::of(instance), &holders) else { break };
            self.coverage.note_instance(matched);
            if let Some(example) = candidate.and_then(|candidate| self.confirm(candidate, false)) {
                return Some(example);
            }
        }
        self.deadline = self.deadline.max(Instant::now() + LEAST_LIMIT.min(self.referee.limit));
        None
    }

    fn try_family(&mut self, family: Family, holders: &[Direction]) -> Result<Option<Counterexample>, Silence> {
        let claim = self.replayer.claim;
        let pools = pools(claim, holders[0], family, self.referee.cancelled.clone()).unwrap_or_default();
        let key = |pool: &Pool| Key::of_text(&format!("{holders:?}{}", pool.text(claim)));
        let deadline = self.deadline;
        for pool in pools.iter().take_while_inclusive(|_| Instant::now() < deadline) {
            if self.coverage.has_tried(key(pool), self.effort.conflicts) {
                continue;
            }
            // It stands as tried even if it gets no answer.
            self.coverage.note(key(pool), Some(self.effort.conflicts), 0);
            let Attempt { candidate, is_complete, matched } = self.attempt(pool, holders)?;
            match candidate {
                None => self.coverage.note(key(pool), (!is_complete).then_some(self.effort.conflicts), matched),
                Some(candidate) => {
                    if let Some(example) = self.confirm(candidate, !pool.facts.is_empty()) {
                        return Ok(Some(example));
                    }
                }
            }
        }
        if !matches!(family, Family::Drawn(_)) && self.directions.iter().all(|own| holders.contains(own)) {
            let exhausted = pools.iter().filter(|pool| self.coverage.is_complete(key(pool))).collect_vec();
            self.coverage.note_exhausted(&exhausted);
        }
        Ok(None)
    }

    fn attempt(&self, pool: &Pool, holders: &[Direction]) -> Result<Attempt, Silence> {
        let (runner, added) = (&self.referee.runner, pool.text(self.replayer.claim));
        // Without a marker they are the listings that confirm a difference, and are not grounded again.
        let marker = (!pool.facts.is_empty()).then(Pool::marker);
        let listings = &self.listings.iter().map(|listing| listing.also_showing(&marker)).collect_vec()[..];
        let candidate = |has_output, mut output, telling| Candidate {
            has_output,
            instance: pool.take_instance(&mut output),
            output,
            costs: Vec::new(),
            telling,
        };

        if let [program] = listings {
            let outputs =
                runner.sample(program, &added, SAMPLES * self.effort.conflicts / LEAST_CONFLICTS, self.effort)?;
            let matched = outputs.len();
            let candidates = outputs.into_iter().map(|output| candidate(Direction::ProgramToSpec, output.0, None));
            let mut smallest_first = candidates.sorted_by_key(|own| (own.instance.facts.len(), own.output.len()));
            let candidate = smallest_first.find(|own| self.replayer.is_promising(own));
            return Ok(Attempt { candidate, is_complete: false, matched });
        }

        // The first program plays the spec.
        const BY_PLACE: [Direction; 2] = [Direction::SpecToProgram, Direction::ProgramToSpec];
        let places = holders.iter().map(|holder| usize::from(*holder == BY_PLACE[1])).collect_vec();
        let comparison = runner.compare(listings, &added, &places, self.replayer.claim.costs.is_some(), self.effort)?;
        let candidate = comparison.difference.and_then(|found| {
            let telling = found.telling.filter(|_| pool.facts.is_empty());
            let costs = found.costs.into_iter().map(|numbers| {
                let [priority, given, wanted] = numbers.map(Value::integer);
                CostDifference { priority, given, wanted }
            });
            Some(Candidate {
                costs: costs.collect(),
                ..candidate(*BY_PLACE.get(found.holder)?, found.output.0, telling)
            })
        });
        Ok(Attempt { candidate, is_complete: comparison.is_complete, matched: comparison.matched })
    }

    fn try_spec_models(&mut self, family: Family) -> Option<Counterexample> {
        let Family::Tuples(level) = family else { return None };
        let claim = self.replayer.claim;
        for candidate in spec_models(claim, level, self.referee.cancelled.clone()).ok()? {
            if Instant::now() >= self.deadline {
                break;
            }
            match self.replayer.confirm(&candidate) {
                Replay::Confirmed(example) => return Some(*example),
                Replay::Denied => {
                    let question = format!("{}{:?}", candidate.instance.text(claim), candidate.output);
                    self.coverage.note(Key::of_text(&question), None, 1);
                }
                Replay::Unknown => {}
            }
        }
        None
    }

    fn confirm(&mut self, found: Candidate, was_guessed: bool) -> Option<Counterexample> {
        // With its input as facts, the question is the one that the user would ask.
        let fixed = was_guessed.then(|| self.differs_on(found.instance.clone(), found.has_output)).flatten();
        let smallest = self.shrink(fixed.unwrap_or(found));
        let Replay::Confirmed(example) = self.replayer.confirm(&smallest) else { return None };
        let goals = self.goals.get(&example.direction)?;
        self.broken = self.replayer.broken_goal(&smallest, &example, goals).map(|goal| goal.id);
        Some(*example)
    }

    fn differs_on(&self, instance: Instance, holder: Direction) -> Option<Candidate> {
        let is_admitted = self.replayer.admits(holder, &instance);
        is_admitted.then(|| self.attempt(&Pool::of(instance), &[holder]).ok()?.candidate).flatten()
    }

    /// Drops ever shorter runs of facts and rules, until no single one can go.
    fn shrink(&self, mut best: Candidate) -> Candidate {
        let size = |candidate: &Candidate| candidate.instance.facts.len() + candidate.instance.rules.len();
        let (started, mut tries) = (Instant::now(), 0..MOST_SHRINKING);
        let mut run = size(&best).div_ceil(2);
        while run > 0 {
            let (before, mut end) = (size(&best), size(&best));
            while end > 0 && tries.next().is_some() && started.elapsed() < SHRINKING_TIME {
                let start = end.saturating_sub(run);
                best = self.differs_on(without(&best.instance, start..end), best.has_output).unwrap_or(best);
                end = start;
            }
            // One fact may have kept another in place, by an assumption.
            run = if run == 1 && size(&best) < before { 1 } else { run / 2 };
        }
        best
    }
}

/// The rules are counted after the facts.
fn without(instance: &Instance, dropped: std::ops::Range<usize>) -> Instance {
    let mut smaller = instance.clone();
    let mut is_kept = (0..).map(|place| !dropped.contains(&place));
    smaller.facts.retain(|_| is_kept.next() == Some(true));
    smaller.rules.retain(|_| is_kept.next() == Some(true));
    smaller
}
