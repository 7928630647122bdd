//! One way to try one part of a step.

use std::sync::Arc;
use std::time::Duration;

use itertools::Itertools;

use super::cost::Cost;
use super::relevance;
use super::strategy::Strategy;
use crate::meaning::encode::{Encoding, Posed, Posing, Theory};
use crate::meaning::logic::{Formula, Key, Term};
use crate::meaning::plan::{Instance, Keyed, Premise};

/// What a prover gets beside the goal and the user's premises, or in place of those.
#[derive(Clone, Debug, Default)]
pub struct Aids {
    pub instances: Vec<Instance>,
    /// Found lemmas, each with the one value of its first variable to which it is cut down, if any.
    pub lemmas: Vec<(Key, Option<Term>)>,
    /// If set, the only premises.
    pub only: Option<Vec<Key>>,
}

impl Aids {
    pub fn instances(instances: Vec<Instance>) -> Self {
        Self { instances, ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.instances.is_empty() && self.lemmas.is_empty() && self.only.is_none()
    }

    fn key(&self) -> Key {
        let instances = self.instances.iter().map(|instance| instance.content().key());
        let lemmas = self.lemmas.iter().map(|(lemma, _)| *lemma);
        let only = self.only.iter().flat_map(|only| only.iter().copied().chain([Key::of_text("only")]));
        instances.chain(lemmas).chain(only).fold(Key::default(), Key::with)
    }
}

/// Attempts with the same key differ only in their time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AttemptKey {
    strategy: Strategy,
    aids: Key,
}

#[derive(Clone, Debug)]
pub struct Attempt {
    /// The tactic, as the screen names it; none for a prover alone.
    pub label: Option<&'static str>,
    pub cost: Cost,
    pub strategy: Strategy,
    /// The time that the prover gets.
    pub slice: Duration,
    /// For Z3, so that one attempt does not repeat another.
    pub seed: usize,
    /// If its time runs out, it is worth making again with more, at a higher cost.
    pub repeats: bool,
    aids: Arc<Aids>,
    aids_key: Key,
}

impl Attempt {
    pub fn new(cost: Cost, strategy: Strategy, slice: Duration) -> Self {
        let (aids, aids_key) = Default::default();
        Self { label: None, cost, strategy, slice, seed: 0, repeats: false, aids, aids_key }
    }

    pub fn aided(self, label: &'static str, aids: Aids) -> Self {
        Self { label: Some(label), aids_key: aids.key(), aids: aids.into(), ..self }
    }

    pub fn seeded(self, seed: usize) -> Self {
        Self { seed, ..self }
    }

    pub fn costing(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    pub fn repeating(self) -> Self {
        Self { repeats: true, ..self }
    }

    pub fn aids(&self) -> &Aids {
        &self.aids
    }

    pub fn key(&self) -> AttemptKey {
        AttemptKey { strategy: self.strategy, aids: self.aids_key }
    }

    /// The same with three times the time, at three times the cost.
    pub fn again(&self) -> Option<Self> {
        let slice = self.slice.checked_mul(3).filter(|_| self.repeats)?;
        Some(Self { cost: self.cost.times(3), slice, seed: self.seed + 2, ..self.clone() })
    }

    /// The problem, and whether the prover sees all the premises, so that a model of it means something.
    pub fn pose(&self, theory: &Theory, premises: &[&Premise], goal: &Keyed) -> (Posed, bool) {
        let posing = Posing { theory, encoding: self.strategy.encoding };
        let case = |premise: &Premise| self.aids.lemmas.iter().find(|(lemma, _)| *lemma == premise.key())?.1.as_ref();
        let offers = premises.iter().filter_map(|premise| posing.offer(premise, case(premise))).collect_vec();
        let all = offers.len();
        // Every premise is near a goal that is plain falsity.
        let is_choosy = self.strategy.near && self.aids.only.is_none() && *goal.formula() != Formula::Truth(false);
        // Only the laws show which predicates a named aggregate is about.
        let laws = self
            .aids
            .instances
            .iter()
            .map(Instance::content)
            .filter(|_| posing.encoding.with_quantifiers() == Encoding::Counted);
        let topics =
            || [goal].into_iter().chain(laws).flat_map(|own| theory.prepare(own, posing.encoding).predicates.clone());
        let offers = if is_choosy { relevance::near(offers, &topics().collect_vec()) } else { offers };
        let is_complete =
            offers.len() == all && self.aids.only.is_none() && posing.encoding.with_quantifiers() == posing.encoding;
        (posing.pose(&offers, &self.aids.instances, goal), is_complete)
    }
}
