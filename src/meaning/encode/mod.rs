//! From premises and a goal to the text that a prover reads. Each encoding is sound by itself:
//! the standard values are a model of every axiom that it adds.

mod instances;
mod naming;
mod narrowing;
mod pose;
mod problem;
mod signature;
mod smtlib;
mod theory;
mod tptp;
mod triggers;
mod writer;

pub use self::instances::with_witnesses;
pub use self::naming::{SMALL_COUNT, has_named};
pub use self::pose::{Offer, Posed, Posing};
pub use self::problem::{Encoding, Format, Problem};
pub use self::signature::placeholder_name;
pub use self::theory::{Prepared, Theory};

/// Part of the key of every cached proof. Raise it whenever a change could alter what a proof means.
pub const VERSION: u32 = 2;

impl Problem {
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
