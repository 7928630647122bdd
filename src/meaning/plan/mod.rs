//! A claim as steps with premises, and the verdict from their results. Knows nothing of time or processes.

mod build;
mod premises;
mod ranking;
mod verdict;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::Serialize;

pub use self::verdict::{Evidence, Judgement, Proof, Standing, Verdict, judge, verdict};
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::{Formula, Key, Predicate};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Definition;
use crate::search::hints::Candidate;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// The one direction to prove; none for both.
    pub only: Option<Direction>,
    pub no_lemmas: bool,
    pub bypass_tightness: bool,
    pub no_simplify: bool,
}

/// A formula, classical and closed, with its fingerprint.
#[derive(Clone, Debug)]
pub struct Keyed {
    pub formula: Arc<Formula>,
    pub key: Key,
}

impl From<Formula> for Keyed {
    fn from(formula: Formula) -> Self {
        Self { key: Key::of(&formula), formula: Arc::new(formula) }
    }
}

#[derive(Clone, Debug)]
pub struct Premise {
    pub content: Keyed,
    pub label: String,
    pub span: Option<Span>,
    /// The earlier steps that establish it. Empty if it is given.
    pub needs: Vec<usize>,
    /// Set if the formula is this definition.
    pub definition: Option<Arc<Definition>>,
}

/// Premises in order. Each step may use those up to some point.
#[derive(Clone, Debug, Default)]
pub struct Chain {
    pub premises: Vec<Premise>,
    places: FxHashMap<Key, Vec<usize>>,
}

impl Chain {
    fn push(&mut self, premise: Premise) {
        self.places.entry(premise.content.key).or_default().push(self.premises.len());
        self.premises.push(premise);
    }

    /// The premises with this formula among the first `reach`.
    pub fn find(&self, key: Key, reach: usize) -> impl Iterator<Item = &Premise> {
        self.places
            .get(&key)
            .into_iter()
            .flatten()
            .filter(move |place| **place < reach)
            .map(|place| &self.premises[*place])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Lemma,
    Spec,
    Definition,
    Constraint,
    Rule,
    Ranking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    Goal,
    /// A positive dependency falls in rank, so that the completion is right.
    Ranking,
    Lemma,
    /// A lemma that the workbench proposed for the step with this identity.
    Found(Key),
    /// Taken on trust. There is nothing to prove, but it may turn out false.
    Axiom,
    /// A lemma that is switched off: listed, and nothing more.
    Off,
    /// Its proof would show that the assumptions and axioms are contradictory.
    Clash,
    /// Its proof would show that a program has no answer set for any input.
    NoAnswerSet,
}

#[derive(Clone, Debug)]
pub struct Step {
    /// The same from one plan to the next while the step's direction, purpose and formula are.
    pub id: Key,
    pub direction: Direction,
    pub purpose: Purpose,
    pub kind: Kind,
    /// Its name, or `base` or `step` of an induction.
    pub detail: Option<String>,
    /// Its place among the direction's lemmas, from 1.
    pub number: Option<usize>,
    /// As the user thinks of it: in a claim of strong equivalence, before γ.
    pub shown: Arc<Formula>,
    pub goal: Keyed,
    /// Together equivalent to the goal.
    pub parts: Vec<Keyed>,
    pub chain: usize,
    /// How many premises of its chain it may use.
    pub reach: usize,
    /// Steps without which its proof would not show what the claim needs.
    pub after: Vec<usize>,
    pub blocked: Option<Arc<Obstacle>>,
    pub spans: Vec<Span>,
    /// The user's statement, by its place in the claim.
    pub sentence: Option<usize>,
    /// The found lemma that it is, or is a case of.
    pub origin: Option<Arc<Found>>,
    /// The predicate whose definition it is.
    pub predicate: Option<Predicate>,
}

impl Step {
    pub fn word(&self) -> &'static str {
        match (self.purpose, self.kind) {
            (Purpose::Axiom, _) => "axiom",
            (Purpose::Found(_), _) => "found",
            (_, Kind::Lemma) => "lemma",
            (_, Kind::Spec) => "spec",
            (_, Kind::Definition) => "definition",
            (_, Kind::Constraint) => "constraint",
            (_, Kind::Rule) => "rule",
            (_, Kind::Ranking) => "ranking",
        }
    }

    /// A short name, as in "proved if lemma 3".
    pub fn title(&self) -> String {
        match (self.number, &self.predicate, self.spans.first()) {
            (Some(number), ..) => format!("lemma {number}"),
            (_, Some(predicate), _) => format!("definition of {predicate}"),
            (.., Some(span)) => format!("{} at {span}", self.word()),
            _ => "found lemma".to_owned(),
        }
    }

    /// Whether it only looks for a fault in the claim, and is not listed.
    pub fn is_check(&self) -> bool {
        matches!(self.purpose, Purpose::Clash | Purpose::NoAnswerSet)
    }
}

/// Why the completion does not settle a direction.
#[derive(Debug)]
pub struct Obstacle {
    pub reason: String,
    pub spans: Vec<Span>,
}

/// A lemma proposed for a step. It is proved like any other.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    pub for_step: Key,
    pub candidate: Candidate,
}

/// A step's premises need only steps that come before it.
#[derive(Clone)]
pub struct Plan {
    pub claim: Arc<Claim>,
    pub options: Options,
    pub chains: Vec<Chain>,
    pub steps: Vec<Step>,
    /// What makes the claim weaker than equivalence, or is taken on trust.
    pub trusted: Vec<String>,
}

impl Plan {
    pub fn directions(&self) -> impl Iterator<Item = Direction> + use<> {
        let only = self.options.only;
        Direction::BOTH.into_iter().filter(move |direction| only.is_none_or(|only| only == *direction))
    }

    pub fn position(&self, id: Key) -> Option<usize> {
        self.steps.iter().position(|step| step.id == id)
    }

    /// The found lemma that a premise is, if it is one.
    pub fn origin_of(&self, premise: &Premise) -> Option<&Found> {
        self.steps[*premise.needs.first()?].origin.as_deref()
    }

    pub fn premises(&self, step: &Step) -> &[Premise] {
        &self.chains[step.chain].premises[..step.reach]
    }
}
