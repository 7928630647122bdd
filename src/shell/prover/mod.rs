//! Problems as TPTP and SMT-LIB, prover processes and their answers, and installing provers.
//! Knows nothing of programs or the screen.

mod command;
pub mod guardian;
pub mod install;
mod lead;
mod locate;
mod pool;
mod probes;
mod process;
mod run;
mod selftest;
mod ssh;

pub use self::command::Prover;
pub use self::lead::Lead;
pub use self::locate::{locate, memory_mib};
pub use self::pool::WarmPool;
pub use self::process::Process;
pub use self::run::Job;
pub use self::selftest::{passed_before, qualify, self_test};
pub use crate::meaning::answer::{Answer, Outcome};
pub use crate::search::{ProverKind as Kind, Style};
