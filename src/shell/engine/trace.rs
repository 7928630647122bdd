//! For work on the search: with `ANTHEM_TUI_TRACE` naming a directory, each run of a prover leaves a file there.

use std::path::PathBuf;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::snapshot::Tried;
use crate::meaning::encode::{Format, Problem};
use crate::meaning::logic::Dialect;
use crate::meaning::logic::print::Printer;
use crate::search::Attempt;

static DIRECTORY: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::var_os("ANTHEM_TUI_TRACE").map(Into::into));
static RUNS: AtomicUsize = AtomicUsize::new(0);

/// The file is the problem in SMT-LIB. Its comments give the attempt with its outcome, the goal and the premises.
pub fn record(attempt: &Attempt, problem: &Problem, tried: &Tried) {
    let Some(directory) = &*DIRECTORY else { return };
    let Tried { strategy, time, answer, .. } = tried;
    let label = attempt.label.unwrap_or("first-order");
    let mut text = format!("; {label}, {strategy}, {:?}, {time:.0?}: {:?}\n", attempt.cost, answer.outcome);
    for formula in [&problem.goal].into_iter().chain(&problem.premises) {
        text += &format!("; {}\n", Printer::ascii(Dialect::Anthem2).line(formula));
    }
    text += &problem.standalone(Format::Smtlib);
    let file = directory.join(format!("{:04}.smt2", RUNS.fetch_add(1, Ordering::Relaxed)));
    // A trace that cannot be written must not stop a proof.
    drop(std::fs::write(file, text));
}
