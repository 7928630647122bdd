//! The words and glyphs for results, shared by the commands and the screen.

use std::time::Duration;

use itertools::Itertools;
use unicode_width::UnicodeWidthChar;

use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::plan::{Step, Verdict};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Completion;
use crate::shell::engine::{Inspection, Progress, Results, Status};

pub const JUDGED_ALONE: &str = "each removal is judged alone: after making one, inspect again";
pub const FINITE: &str = "for finite inputs";

/// The text cut to a width in columns, with `…` where it was cut.
pub fn shortened(text: &str, width: usize) -> String {
    let fitting = |room: usize| {
        let mut used = 0;
        text.chars().take_while(move |letter| {
            used += letter.width().unwrap_or(1);
            used <= room
        })
    };
    let whole: String = fitting(width).collect();
    if whole.len() == text.len() {
        whole
    } else {
        fitting(width.saturating_sub(1)).chain((width > 0).then_some('…')).collect()
    }
}

pub fn seconds(time: Duration) -> String {
    format!("{:.*} s", if time.as_secs() < 10 { 2 } else { 0 }, time.as_secs_f64())
}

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
            let (prover, strategy) = progress
                .running
                .iter()
                .max_by_key(|(prover, _)| *prover == crate::shell::prover::Kind::Vampire)
                .map_or(("", ""), |(prover, strategy)| (prover.name(), strategy));
            format!("{prover} {}/{} s {strategy}", progress.spent.as_secs(), progress.limit.as_secs_f64())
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
        return [format!("refuted: {}", example.headline(claim))].into_iter().chain(rows).collect();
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

/// As in "3 findings, 2 guesses undecided".
pub fn inspection(inspection: &Inspection) -> String {
    let (found, left) = (inspection.findings.len(), inspection.undecided);
    let findings = format!("{found} finding{}", if found == 1 { "" } else { "s" });
    match left {
        0 => findings,
        1 => format!("{findings}, 1 guess undecided"),
        _ => format!("{findings}, {left} guesses undecided"),
    }
}

pub fn tightness(claim: &Claim, side: &Side) -> String {
    let cycles = &side.dependencies.positive_cycles;
    let tight = cycles.first().map_or_else(|| "tight".to_owned(), |cycle| format!("not tight: {cycle}"));
    match side.dependencies.private_recursion() {
        _ if claim.kind == Kind::StrongEquivalence => "τ* of each rule".to_owned(),
        Some(rules) => {
            format!("{tight}; private recursion: {}", rules.iter().map(ToString::to_string).unique().join(", "))
        }
        None => tight,
    }
}

/// One formula of a completion.
pub struct Entry {
    pub heading: String,
    pub formula: Formula,
    pub spans: Vec<Span>,
    pub predicate: Option<Predicate>,
}

/// For strong equivalence, which has no use for the completion, the rules as formulas.
pub fn completion(claim: &Claim, side: &Side, raw: bool) -> Vec<Entry> {
    let plain = |word: &str, formula, span: &Span| Entry {
        heading: format!("{word} at {span}"),
        formula,
        spans: vec![span.clone()],
        predicate: None,
    };
    if claim.kind == Kind::StrongEquivalence {
        let rules = side.translation.formulas().into_iter();
        return rules
            .map(|(formula, span)| {
                plain("rule", if raw { formula } else { simplify(formula, Logic::HereAndThere) }, span)
            })
            .collect();
    }
    let Completion { definitions, constraints } =
        if raw { Completion::raw(&side.translation, &side.completed) } else { side.completion.clone() };
    let definitions = definitions.into_iter().map(|definition| Entry {
        heading: format!(
            "{} {}",
            if side.private.contains(&definition.predicate) { "private" } else { "output" },
            definition.predicate
        ),
        formula: if raw { definition.raw_formula() } else { definition.formula() },
        spans: definition.spans,
        predicate: Some(definition.predicate),
    });
    let loops = side.dependencies.positive_cycles.iter().map(|cycle| {
        let rules = side.translation.derivations.iter().filter(|rule| cycle.component.contains(&rule.predicate));
        let closure = Formula::and(rules.clone().map(|rule| rule.tau_star()));
        Entry {
            heading: format!("loop {}: no smaller set satisfies", cycle.component.iter().join(", ")),
            formula: if raw { closure } else { simplify(closure, Logic::HereAndThere) },
            spans: rules.map(|rule| rule.span.clone()).collect(),
            predicate: cycle.component.first().cloned(),
        }
    });
    definitions
        .chain(loops)
        .chain(constraints.into_iter().map(|constraint| plain("constraint", constraint.formula, &constraint.span)))
        .collect()
}
