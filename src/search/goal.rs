//! What a tactic looks at.

use std::sync::Arc;

use super::attempt::Attempt;
use super::conjecture::{Conjecture, Sharing};
use super::cost::Cost;
use super::strategy::{ProverKind, Strategy};
use crate::meaning::encode::Theory;
use crate::meaning::logic::{Key, Term};
use crate::meaning::plan::{Plan, Premise, Proof, Purpose, Step};

/// What the user has asked of the search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Wishes {
    /// Guess instances of schemas, and lemmas.
    pub hints: bool,
    /// Use this strategy alone.
    pub strategy: Option<Strategy>,
    /// The step's suggested lemmas are on the screen.
    pub suggestions: bool,
}

/// A step in its plan.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub plan: &'a Plan,
    pub step: &'a Step,
    pub theory: &'a Theory,
    pub wishes: Wishes,
}

impl Goal<'_> {
    pub fn premises(&self) -> &[Premise] {
        self.plan.premises(self.step)
    }

    pub fn is_conjecture(&self) -> bool {
        matches!(self.step.purpose, Purpose::Found(_))
    }

    pub fn takes_guesses(&self) -> bool {
        self.wishes.hints && self.wishes.strategy.is_none() && !self.step.is_check()
    }

    /// The user's lemmas are likelier to lead to a proof than our guesses, so theirs get a long attempt first.
    pub fn cost_of_guessing(&self) -> Cost {
        let has_lemmas = !self.plan.options.no_lemmas
            && self.plan.claim.sentences.iter().any(|sentence| sentence.role.is_lemma() && !sentence.off);
        if has_lemmas { Cost::GUESS.times(3) } else { Cost::GUESS }
    }
}

#[derive(Clone, Copy)]
pub struct ProvedLemma<'a> {
    pub key: Key,
    pub conjecture: &'a Conjecture,
}

impl ProvedLemma<'_> {
    pub fn as_aid(&self) -> (Key, Option<Term>) {
        (self.key, self.conjecture.likeliest_case.clone())
    }
}

/// One part of a goal, and what is known of it so far.
#[derive(Clone, Copy)]
pub struct Situation<'a> {
    pub goal: Goal<'a>,
    /// The provers to use, the one for first attempts first.
    pub provers: &'a [ProverKind],
    /// Proofs of the same formula, the newest first. They may rest on what this step lacks.
    pub proofs: &'a [Arc<Proof>],
    /// What last won on a formula of the same shape.
    pub favourite: Option<&'a Attempt>,
    /// A prover has claimed a model in which the premises hold and the part does not.
    pub has_model: bool,
    /// The found lemmas among the premises.
    pub lemmas: &'a [ProvedLemma<'a>],
}

impl Situation<'_> {
    pub fn shared_lemmas(&self) -> Vec<(Key, Option<Term>)> {
        let shared = self.lemmas.iter().filter(|lemma| lemma.conjecture.sharing == Sharing::Together);
        shared.map(ProvedLemma::as_aid).collect()
    }
}
