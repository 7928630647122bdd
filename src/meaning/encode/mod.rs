//! From premises and a goal to the text that a prover reads. Each encoding is sound by itself:
//! the standard values are a model of every axiom that it adds.

mod instances;
mod narrowing;
mod signature;
mod smtlib;
mod theory;
mod tptp;

use std::sync::Arc;

pub use self::instances::with_witnesses;
pub use self::signature::placeholder_name;
pub use self::theory::{Prepared, Theory};
use crate::meaning::logic::{Formula, IntegerArguments};

/// Part of the key of every cached proof. Raise it whenever a change could alter what a proof means.
pub const VERSION: u32 = 1;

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
}

/// Closed formulas without counting quantifiers.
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

    /// With `named`, the premises are `a0`, `a1`, … and the goal is `goal`; TPTP always names them.
    pub fn text(&self, format: Format, named: bool) -> String {
        match format {
            Format::Tptp => tptp::write(self),
            Format::Smtlib => smtlib::write(self, named),
        }
    }

    /// A file that a prover accepts on its own.
    pub fn standalone(&self, format: Format) -> String {
        let logic = if format == Format::Smtlib { "(set-logic ALL)\n" } else { "" };
        logic.to_owned() + &self.text(format, true)
    }
}
