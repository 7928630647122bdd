//! A claim as steps with premises, and the verdict from their proofs.

mod build;
mod builder;
mod chain;
mod choices;
mod extension;
mod found;
mod item;
mod layout;
mod options;
mod premise;
mod proof;
mod route;
mod sameness;
mod step;
mod supply;
mod verdict;
mod writer;

pub use self::chain::Chain;
pub use self::choices::{Choices, Guess};
pub use self::item::Kind;
pub use self::layout::Plan;
pub use self::options::Options;
pub use self::premise::{Instance, Keyed, Premise};
pub use self::proof::{Citation, Credit, Proof};
pub use self::step::{Found, Purpose, Step};
pub use self::verdict::{
    Backing, Evidence, Judgement, Standing, Verdict, judge, proved_routes, stands_by_cores, verdict,
};
