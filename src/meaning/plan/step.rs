//! One thing to prove.

use std::sync::Arc;

use super::item::Kind;
use super::premise::Keyed;
use crate::meaning::claim::Direction;
use crate::meaning::logic::{Formula, Key, Predicate};
use crate::meaning::syntax::Span;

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
    /// Earlier steps from which it follows with no prover. With none at all, it is one of its premises.
    pub follows_from: Option<Vec<usize>>,
    /// Its place among the plan's routes.
    pub route: usize,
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
        match self.purpose {
            Purpose::Axiom => "axiom",
            Purpose::Found(_) => "found",
            _ => self.kind.word(),
        }
    }

    /// A short name, as in "proved if lemma 3".
    pub fn title(&self) -> String {
        match (self.number, &self.predicate, self.spans.first()) {
            (Some(number), ..) => format!("lemma {number}"),
            _ if self.kind == Kind::Minimality => {
                format!("minimality of {}", self.detail.as_deref().unwrap_or_default())
            }
            (_, Some(predicate), _) => format!("definition of {predicate}"),
            (.., Some(span)) => format!("{} at {span}", self.word()),
            _ => "found lemma".to_owned(),
        }
    }

    pub fn is_unchanged(&self) -> bool {
        self.follows_from.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether it only looks for a fault in the claim, and is not listed.
    pub fn is_check(&self) -> bool {
        matches!(self.purpose, Purpose::Clash | Purpose::NoAnswerSet)
    }
}

/// Why no proof would settle a direction.
#[derive(Debug)]
pub struct Obstacle {
    /// A statement for the user to fill in, that would remove it.
    pub start: Option<String>,
    pub reason: String,
    pub spans: Vec<Span>,
}

/// A lemma proposed for a step. It is proved like any other.
#[derive(Clone, Debug, PartialEq)]
pub struct Found {
    /// Its place among all that were found.
    pub number: usize,
    pub for_step: Key,
    pub formula: Formula,
    /// It is to be proved by induction on the variable of its guard.
    pub inductive: bool,
}
