//! The page about one step.

use itertools::Itertools;

use super::ink::wrap;
use super::page::Writer;
use crate::meaning::encode::{Encoding, Format};
use crate::meaning::plan::{Premise, Step};
use crate::meaning::syntax::scan::Language;
use crate::shell::engine::{Progress, Results};
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

/// Premises, and lines of a problem, beyond which the page says how many more there are.
const MOST_PREMISES: usize = 60;
const MOST_LINES: usize = 300;

impl Writer<'_> {
    fn premises(&mut self, heading: &str, premises: &[&Premise]) {
        if !premises.is_empty() {
            self.heading(heading);
        }
        for premise in premises.iter().take(MOST_PREMISES) {
            self.text(&premise.label, Scope::Dim);
            self.lines.extend(self.ink.formula(premise.formula(), self.width, 4));
        }
        if premises.len() > MOST_PREMISES {
            self.text(&format!("and {} more", premises.len() - MOST_PREMISES), Scope::Dim);
        }
    }
}

fn capitalised(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

/// In the format of the prover that last ran.
pub fn problem(results: &Results, step: &Step, progress: &Progress) -> String {
    let format = progress.tried.last().map_or(Format::Smtlib, |tried| tried.prover.format());
    let text = results.theories[step.chain]
        .whole(results.plan.premises(step), &step.goal, Encoding::Narrowed)
        .standalone(format);
    let more = (text.lines().count() > MOST_LINES).then_some("… `anthem-tui export` writes all of it");
    text.lines().take(MOST_LINES).map(|line| wording::shortened(line, 2_000)).chain(more.map(str::to_owned)).join("\n")
}

pub fn write(page: &mut Writer<'_>, (results, step, progress): (&Results, &Step, &Progress), notes: &[String]) {
    let (ink, width, plan) = (page.ink, page.width, &results.plan);
    let unchanged = results.unchanged_with(step, progress);
    if !unchanged.is_empty() {
        page.heading("Unchanged");
        page.text("The other program says the same, up to names and order, so no prover ran.", Scope::Dim);
        unchanged.iter().for_each(|step| page.text(&step.title(), Scope::Text));
        return;
    }
    page.heading(&format!(
        "Goal  {}",
        step.spans.iter().map(ToString::to_string).chain(step.detail.clone()).join(", ")
    ));
    page.lines.extend(ink.formula(&step.shown, width, 2));
    notes.iter().for_each(|note| page.text(note, Scope::Dim));
    page.status(results, step, progress);
    if let Some(witness) = plan.guessed_witness(step) {
        page.heading("Guessed witness");
        page.lines.extend(ink.formula(&witness.formula(), width, 2));
    }
    if let Some(example) = &progress.counterexample {
        page.heading("Counterexample");
        page.counterexample(results, example);
    }
    if step.parts.len() > 1 {
        page.heading("Cases");
        for (part, backing) in step.parts.iter().zip(&progress.judgement.backings) {
            let (words, scope) = backing.as_ref().map_or(("? not proved".to_owned(), Scope::Pending), |backing| {
                (format!("✓ proved by {}", backing.proof.credit.prover), Scope::Good)
            });
            page.text(&words, scope);
            page.lines.extend(ink.formula(part.formula(), width, 4));
        }
    }
    for citation in progress.proofs().flat_map(|proof| &proof.citations).unique_by(|citation| &citation.text) {
        page.heading(&capitalised(&citation.name));
        page.lines.extend(wrap(ink.code(&format!("  {}", citation.text), Language::Spec(ink.dialect)), width, 4));
    }
    let place = plan.position(step.id);
    let resting = results
        .listed()
        .filter(|(_, _, other)| place.is_some_and(|place| other.judgement.rests_on.contains(&place)))
        .map(|(place, ..)| place)
        .collect_vec();
    if !resting.is_empty() {
        page.heading("Steps that rest on it");
        page.text(&results.titles(&resting), Scope::Text);
    }
    let is_used = |premise: &&Premise| progress.proofs().any(|proof| proof.used.contains(&premise.key()));
    let listed = plan
        .premises(step)
        .iter()
        .filter(|premise| premise.needs().iter().all(|need| results.progress[*need].listed))
        .unique_by(|premise| premise.key());
    let (used, others): (Vec<_>, Vec<_>) = listed.partition(is_used);
    page.premises("Premises used", &used);
    page.premises(if progress.proofs().next().is_some() { "Premises not used" } else { "Premises" }, &others);
}

/// What the provers were given, and what they said.
pub fn technical(page: &mut Writer<'_>, progress: &Progress, problem: &str) {
    if !progress.running.is_empty() {
        page.heading("Running");
        progress.running.iter().for_each(|(prover, way)| page.text(&format!("{} {way}", prover.name()), Scope::Text));
    }
    if progress.proofs().next().is_some() {
        page.heading("Proved with");
        page.text(&progress.proofs().map(|proof| &proof.credit.strategy).unique().join(", "), Scope::Text);
    }
    if let Some(last) = progress.tried.last() {
        page.heading("Latest runs");
        for tried in &progress.tried {
            let (time, outcome) = (wording::seconds(tried.time), tried.answer.outcome.describe());
            page.text(&format!("{:32} {time:>8}  {outcome}", tried.strategy), Scope::Text);
        }
        page.heading(&format!("Prover output  {}", last.prover.name()));
        page.text(last.answer.output.trim_end(), Scope::Dim);
    }
    page.heading("Problem");
    page.text(problem, Scope::Dim);
}
