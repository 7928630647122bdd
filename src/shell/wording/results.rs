//! Verdicts, steps and their statuses.

use itertools::Itertools;

use super::partial::{STATEMENTS_HOLD, is_partial};
use super::text::seconds;
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::plan::{Step, Verdict};
use crate::shell::engine::{Progress, Results, Status};

/// In place of `false`, for a rule that a partial spec does not demand.
pub const UNIMPLIED: (&str, &str) = ("◇", "not implied");
pub const FINITE: &str = "for finite inputs";

pub fn status(status: &Status) -> (&'static str, &'static str) {
    match status {
        Status::Queued => ("·", "queued"),
        Status::Running => ("⠹", "running"),
        Status::Proved => ("✓", "proved"),
        Status::ProvedIf(_) => ("◐", "proved if"),
        Status::Open(_) => ("?", "open"),
        Status::False => ("✗", "false"),
        Status::Blocked(_) => ("⊘", "blocked"),
        Status::Error(_) => ("!", "error"),
        Status::Trusted => ("≡", "assumed"),
        Status::Off => ("○", "off"),
    }
}

pub fn verdict(verdict: Verdict) -> (&'static str, &'static str) {
    match verdict {
        Verdict::Verified => ("✓", "verified"),
        Verdict::Open => ("◐", "open"),
        Verdict::Refuted => ("✗", "refuted"),
        Verdict::Vacuous => ("∅", "vacuous"),
        Verdict::Error => ("!", "error"),
    }
}

/// With two programs, their files are named too.
pub fn direction(claim: &Claim, direction: Direction) -> String {
    match claim.premise_side(direction).zip(claim.goal_side(direction)) {
        Some((from, to)) => format!("{}  ({} ⇒ {})", direction.arrow(), from.source.name, to.source.name),
        None => direction.arrow().to_owned(),
    }
}

pub fn step_name(step: &Step) -> String {
    let case = step
        .detail
        .as_deref()
        .and_then(|detail| detail.rsplit(", ").next())
        .filter(|case| ["base", "step"].contains(case));
    [Some(step.word().to_owned()), step.number.map(|number| number.to_string()), case.map(str::to_owned)]
        .into_iter()
        .flatten()
        .join(" ")
}

/// What goes with the word for a step's status.
pub fn remark(results: &Results, progress: &Progress) -> String {
    match &progress.status {
        Status::Proved if progress.judgement.backings.iter().any(Option::is_none) => "by the ranking".to_owned(),
        Status::Proved if progress.judgement.backings.is_empty() => "unchanged".to_owned(),
        Status::Proved => {
            let provers = if progress.confirmed_by.len() > 1 {
                progress.confirmed_by.iter().join("+")
            } else {
                progress.prover().unwrap_or_default().to_owned()
            };
            let how = if progress.proofs().any(|proof| proof.induction().is_some()) { " by induction" } else { "" };
            format!(
                "{provers} {}{how}",
                if progress.is_cached() { "cached".to_owned() } else { seconds(progress.spent) }
            )
        }
        Status::ProvedIf(conditions) => results.titles(conditions),
        Status::Running => {
            let provers = progress.running.iter().map(|(prover, _)| prover.name()).sorted().dedup().join("+");
            format!("{provers} {}/{} s", progress.spent.as_secs(), progress.limit.as_secs_f64())
        }
        Status::Open(reason) | Status::Blocked(reason) | Status::Error(reason) => reason.clone(),
        Status::Queued | Status::False | Status::Trusted | Status::Off => String::new(),
    }
}

/// Why the verdict is what it is, where there is more to say than the steps do.
pub fn explanation(results: &Results) -> Vec<String> {
    let claim = &results.plan.claim;
    if let Some(example) = &results.counterexample {
        let rows = example.rows(claim).into_iter().map(|(label, text)| format!("  {label:8} {text}"));
        let success = is_partial(results).then(|| STATEMENTS_HOLD.to_owned());
        return success.into_iter().chain([format!("refuted: {}", example.headline(claim))]).chain(rows).collect();
    }
    if results.verdict == Verdict::Vacuous {
        let clash = results.clash.iter().map(|premise| format!("  {}", premise.label));
        return ["vacuous: these statements contradict each other, so anything would follow".to_owned()]
            .into_iter()
            .chain(clash)
            .collect();
    }
    let obstacles = results.listed().filter_map(|(_, step, _)| {
        Some(format!("  {} is blocked: {}", step.direction.arrow(), step.blocked.as_ref()?.reason))
    });
    obstacles.unique().collect()
}

/// What clingo has confirmed.
pub fn second_opinion(results: &Results) -> Option<String> {
    let is_replayed = results.counterexample.as_ref().is_some_and(|example| example.replayed);
    let label = if results.verdict == Verdict::Verified { "audited" } else { "checked" };
    let checked = results.checked.as_ref().map(|words| format!("{label}: {words}"));
    checked.or_else(|| is_replayed.then(|| "replayed: clingo confirms it".to_owned()))
}

/// In place of a formula, for the steps that fold into one row.
pub fn unchanged(steps: &[&Step]) -> String {
    let names = steps.iter().filter_map(|step| step.predicate.as_ref()).take(12).join(" ");
    format!("{} part{} {names}", steps.len(), if steps.len() == 1 { "" } else { "s" })
}
