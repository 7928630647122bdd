//! The layout for talks: one step, its rule, its formula and its proof.

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::widgets::Paragraph;

use super::details::Writer;
use super::ink::{Ink, spread, wrap};
use crate::meaning::plan::Kind;
use crate::meaning::syntax::Span;
use crate::meaning::syntax::scan::Language;
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

const WIDEST: u16 = 90;

fn quote(page: &mut Writer<'_>, spans: &[&Span], most: usize) {
    let Some(first) = spans.first() else { return };
    page.heading(&format!("Rule  {first}"));
    let (ink, width) = (page.ink, page.width);
    let lines = spans
        .iter()
        .flat_map(|span| span.text().lines())
        .flat_map(|line| wrap(ink.code(&format!("  {line}"), Language::Program), width, 4));
    page.lines.extend(cut(lines.take(most + 1).collect(), most, ink));
}

fn cut(mut lines: Vec<ratatui::text::Line<'static>>, most: usize, ink: Ink<'_>) -> Vec<ratatui::text::Line<'static>> {
    if lines.len() > most {
        lines.truncate(most.saturating_sub(1));
        lines.push(ink.line("  …", Scope::Dim));
    }
    lines
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, session: &Session) {
    let area = area.inner(Margin::new((area.width.saturating_sub(WIDEST) / 2).max(3), 1));
    let Some((results, step, progress)) = session.step().filter(|_| session.snapshot.error.is_none()) else { return };
    let (width, height) = (usize::from(area.width), usize::from(area.height));
    let place = ink.line(format!("step {} of {}", session.cursor + 1, session.rows.len()), Scope::Dim);
    let title = spread(
        ink.line(format!("{} · {}", step.direction.arrow(), wording::step_name(step)), Scope::Title),
        place,
        width,
    );
    let (mut page, mut proof) = (Writer { ink, width, lines: vec![title] }, Writer { ink, width, lines: Vec::new() });
    proof.heading("Proof");
    proof.status(results, progress);
    if results.counterexample.is_none() {
        proof.counterexample(results, progress);
    }
    let used = results
        .plan
        .premises(step)
        .iter()
        .filter(|premise| progress.proofs().any(|proof| proof.used.contains(&premise.key())));
    let labels = used.map(|premise| &premise.label).unique().join(", ");
    if progress.is_proved() && !labels.is_empty() {
        proof.text(&wording::shortened(&format!("from {labels}"), 2 * width - 20), Scope::Dim);
    }
    // The proof always shows; the rule and the formula share what is left.
    let room = height.saturating_sub(proof.lines.len() + 6);
    let spans = match step.kind {
        Kind::Spec | Kind::Lemma => {
            let mentioned = step.shown.predicates();
            let rules = results
                .plan
                .claim
                .sides
                .iter()
                .flat_map(|side| &side.translation.derivations)
                .filter(|rule| mentioned.contains(&rule.predicate));
            rules.map(|rule| &rule.span).unique_by(|span| (&span.source.path, span.start)).collect_vec()
        }
        _ => step.spans.iter().collect(),
    };
    quote(&mut page, &spans, (room / 2).max(1));
    let stated = step.spans.first().filter(|_| step.sentence.is_some()).map(ToString::to_string).unwrap_or_default();
    page.heading(&format!("Formula  {stated}"));
    let left = height.saturating_sub(page.lines.len() + proof.lines.len() + 1).max(1);
    page.lines.extend(cut(ink.formula(&step.shown, width, 2), left, ink));
    frame.render_widget(Paragraph::new([page.lines, vec![ratatui::text::Line::default()], proof.lines].concat()), area);
}
