//! What a prover is asked, and the forms that the question can take.

use std::sync::Arc;

use crate::meaning::logic::{Formula, IntegerArguments, Predicate, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    Tptp,
    Smtlib,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Plain,
    /// Arguments that the premises force to be integers have the integer sort.
    Narrowed,
    /// Narrowed, with short ranges written out and linear equations solved.
    Solved,
    /// Solved, and with definitions in place of the predicates that they define.
    Unfolded,
    /// Unfolded, and with chosen instances in place of the quantifiers. A model of it shows nothing.
    Instantiated,
    /// Unfolded, and with larger counts named as sums are, for the laws to speak of.
    Counted,
    /// Counted, and with the instances that its atoms call for in place of some quantifiers. A model of it shows nothing.
    Matched,
}

impl Encoding {
    /// The encoding before its quantifiers are replaced.
    pub fn with_quantifiers(self) -> Self {
        match self {
            Self::Instantiated => Self::Unfolded,
            Self::Matched => Self::Counted,
            other => other,
        }
    }
}

/// Closed formulas without counting quantifiers and aggregates.
pub struct Problem {
    pub premises: Vec<Arc<Formula>>,
    pub goal: Arc<Formula>,
    /// Every term at one of these positions has the integer sort.
    pub integers: Arc<IntegerArguments>,
}

impl Problem {
    pub fn plain(premises: Vec<Formula>, goal: Formula) -> Self {
        Self { premises: premises.into_iter().map(Arc::new).collect(), goal: Arc::new(goal), integers: Arc::default() }
    }

    pub(super) fn sorts_of(&self, predicate: &Predicate) -> impl Iterator<Item = Sort> {
        (0..predicate.arity).map(|position| {
            if self.integers.contains(&(predicate.clone(), position)) { Sort::Integer } else { Sort::General }
        })
    }
}
