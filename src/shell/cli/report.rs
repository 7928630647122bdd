//! The text of `verify`: a line for each step, then the verdict.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::meaning::claim::Direction;
use crate::meaning::logic::Key;
use crate::meaning::logic::print::Printer;
use crate::meaning::plan::{Purpose, Step, Verdict};
use crate::search::explain::Question;
use crate::search::patterns::Pattern;
use crate::shell::engine::{Progress, Results, Snapshot, Status};
use crate::shell::wording::{self, shortened};

const FORMULA_WIDTH: usize = 52;

/// Prints the steps in order, each as soon as its status is final.
#[derive(Default)]
pub struct Report {
    printed: FxHashSet<Key>,
    direction: Option<Direction>,
}

fn step_line(results: &Results, step: &Step, progress: &Progress) -> String {
    if progress.is_free(step) {
        let names = shortened(&wording::unchanged(&results.unchanged_with(step, progress)), FORMULA_WIDTH);
        return format!("  ✓ {:9} {:14} {}", "proved", "unchanged", names.trim_end());
    }
    let formula = shortened(&Printer::ascii(results.plan.claim.dialect).line(&step.shown), FORMULA_WIDTH);
    let place = step.spans.first().map(ToString::to_string).unwrap_or_default();
    let is_unimplied = wording::is_unimplied(results, step, progress);
    let (glyph, word) = if is_unimplied { wording::UNIMPLIED } else { wording::status(&progress.status) };
    let line = format!(
        "  {glyph} {word:9} {:14} {formula:FORMULA_WIDTH$}  {place}  {}",
        wording::step_name(step),
        // The verdict says once why a direction is blocked.
        if step.blocked.is_some() { String::new() } else { wording::remark(results, progress) }
    );
    let example = progress
        .counterexample
        .iter()
        .filter(|_| step.purpose != Purpose::Goal || results.verdict != Verdict::Refuted)
        .flat_map(|example| example.rows(&results.plan.claim));
    [line.trim_end().to_owned()]
        .into_iter()
        .chain(example.map(|(label, text)| format!("      {label:8} {text}")))
        .join("\n")
}

impl Report {
    pub fn new_lines(&mut self, results: &Results, settled: bool) -> Vec<String> {
        let mut lines = Vec::new();
        for (_, step, progress) in results
            .folded()
            .filter(|(_, step, own)| !self.printed.contains(&step.id) && own.is_reported())
            .collect_vec()
        {
            // An open step may still turn out false, or be proved by a found lemma.
            // Whether a false step of the converse is a fault depends on how the other direction ends.
            let is_false = progress.status == Status::False && step.direction == Direction::ProgramToSpec;
            if !(settled || (progress.finished && (progress.status == Status::Proved || is_false))) {
                break;
            }
            if self.direction.replace(step.direction) != Some(step.direction) {
                lines.push(wording::direction(&results.plan.claim, step.direction));
            }
            self.printed.insert(step.id);
            lines.push(step_line(results, step, progress));
        }
        lines
    }
}

/// None if there are none.
pub fn assumptions(snapshot: &Snapshot, assumptions: &[Pattern]) -> Option<String> {
    let claim = &snapshot.current().filter(|_| !assumptions.is_empty())?.plan.claim;
    let heading = wording::holds_if(claim);
    let statement =
        |own: &Pattern| format!("  assumption: {}.  {} {}", own.formula(), claim.dialect.comment(), own.words());
    let advice = "  This is proved. To accept the assumptions, put them in a `.ug` file and name it with --guide.";
    Some(
        [heading.to_owned()].into_iter().chain(assumptions.iter().map(statement)).chain([advice.to_owned()]).join("\n"),
    )
}

fn cause(snapshot: &Snapshot, results: &Results) -> Option<String> {
    let (project, example) = snapshot.project.as_ref().zip(results.counterexample.as_ref())?;
    Question::new(&results.plan.claim, &project.parsed.as_ref()?.files, example)
        .explain()
        .causes
        .first()
        .map(wording::cause::row)
}

pub fn verdict(snapshot: &Snapshot, results: &Results, cross_check: bool) -> String {
    let plan = &results.plan;
    let summary = format!("{} in {:.2} s", results.tally(), snapshot.elapsed().as_secs_f64());
    let mut lines = match (results.verdict, wording::explanation(results)) {
        (Verdict::Verified | Verdict::Open, rest) => {
            [format!("{}: {summary}", wording::verdict(results.verdict).1)].into_iter().chain(rest).collect()
        }
        (_, lines) => lines,
    };
    lines.extend(cause(snapshot, results));
    if cross_check {
        let confirmed = results.reported().filter(|(_, _, progress)| progress.confirmed_by.len() > 1).count();
        lines.push(format!(
            "  cross-checked: {confirmed} of {} steps proved by two different provers",
            results.reported().count()
        ));
    }
    lines.extend(wording::second_opinion(results).map(|line| format!("  {line}")));
    let witnesses = results.listed().filter_map(|(_, step, _)| plan.guessed_witness(step));
    let written = witnesses.map(|witness| shortened(&Printer::ascii(plan.claim.dialect).line(&witness.formula()), 200));
    lines
        .extend(written.filter(|_| results.verdict != Verdict::Refuted).map(|witness| format!("  witness: {witness}")));
    lines.extend(plan.trusted.iter().map(|item| format!("  trusted: {item}")));
    lines.extend(results.is_finite().then(|| format!("  note: {}", wording::FINITE)));
    lines.extend(plan.claim.notes.iter().map(|note| format!("  note: {note}")));
    let unneeded = results.unneeded().into_iter().map(|sentence| &plan.claim.sentences[sentence].span).join(", ");
    lines.extend(
        (!unneeded.is_empty()).then(|| format!("  note: no goal needs the lemmas at {}", shortened(&unneeded, 200))),
    );
    lines.join("\n")
}
