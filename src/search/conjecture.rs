//! A lemma that a tactic proposes. It becomes a step, and must be proved like any other.

use super::cost::{Cost, Pace};
use crate::meaning::logic::{Formula, Term};

/// How a lemma is offered to provers, once it is proved. Too many at once bury a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sharing {
    /// With all others of this kind.
    Together,
    /// One at a time, beside those.
    Singly,
    /// Provers see it for themselves, so it is only suggested.
    Never,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Conjecture {
    pub formula: Formula,
    /// What sort of lemma it is, in a few words.
    pub idea: &'static str,
    pub sharing: Sharing,
    pub inductive: bool,
    /// A value of its first variable that provers would seldom guess. They are given that case alone.
    pub likeliest_case: Option<Term>,
    /// The cost of its first attempt.
    pub cost: Cost,
}

impl Conjecture {
    pub fn new(idea: &'static str, sharing: Sharing, formula: Formula) -> Self {
        Self { formula: formula.closed(), idea, sharing, inductive: false, likeliest_case: None, cost: Cost::GUESS }
    }

    pub fn by_induction(self) -> Self {
        Self { inductive: true, ..self }
    }

    /// Most guesses are useless, so only the likelier ones get more than a first attempt soon.
    pub fn pace(&self) -> Pace {
        let is_likely = self.inductive && (self.sharing == Sharing::Together || self.formula.predicates().is_empty());
        let ceiling = if self.inductive { Cost::LONG } else { Cost::SHORT };
        Pace { delay: self.cost, weight: if is_likely { 4 } else { 15 }, ceiling }
    }
}
