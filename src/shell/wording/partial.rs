//! A spec that is true of the program, and does not say all there is to say.

use crate::meaning::claim::{Direction, Kind};
use crate::meaning::plan::{Purpose, Step, Verdict};
use crate::shell::engine::{Progress, Results, Status};

pub const STATEMENTS_HOLD: &str = "the statements hold, but allow more than the program gives";

/// Program ⇒ spec is proved, and the verdict is not `verified` for the sake of the converse alone.
pub fn holds_one_way(results: &Results) -> bool {
    let is_forward = |step: &Step| step.direction == Direction::ProgramToSpec && step.purpose == Purpose::Goal;
    let mut goals = results.listed().filter(|(_, step, _)| is_forward(step)).peekable();
    results.plan.claim.kind == Kind::Specification
        && matches!(results.verdict, Verdict::Refuted | Verdict::Open)
        && results.counterexample.as_ref().is_none_or(|example| example.direction == Direction::SpecToProgram)
        && results.listed().any(|(_, step, _)| step.direction == Direction::SpecToProgram)
        && goals.peek().is_some()
        && goals.all(|(.., progress)| progress.status == Status::Proved)
}

/// The converse is known to fail.
pub fn is_partial(results: &Results) -> bool {
    results.verdict == Verdict::Refuted && holds_one_way(results)
}

/// The rule may well be right: it is the spec that does not demand it.
pub fn is_unimplied(results: &Results, step: &Step, progress: &Progress) -> bool {
    progress.status == Status::False && step.purpose == Purpose::Goal && is_partial(results)
}
