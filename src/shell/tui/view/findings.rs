//! The findings about a program with no spec, under its steps.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::ink::{Ink, wrap};
use crate::shell::engine::{Finding, FindingKind, Inspection, Status};
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::{self, shortened};

fn row(finding: &Finding, is_selected: bool, ink: Ink<'_>, width: usize) -> Line<'static> {
    let (label, text, scope) = match finding.kind {
        FindingKind::Property => ("property", &finding.words, Scope::Good),
        FindingKind::DeadRule => ("never fires", &finding.text, Scope::Pending),
        FindingKind::RedundantRule => ("idle rule", &finding.text, Scope::Pending),
        FindingKind::RedundantLiteral => ("idle literal", &finding.text, Scope::Pending),
    };
    let mut line = Line::from(vec![
        ink.span(if is_selected { "▸" } else { " " }, Scope::Focus),
        ink.span(format!("{label:13}"), scope),
        ink.span(format!("{:>3} ", finding.span.line()), Scope::Dim),
    ]);
    line.push_span(ink.span(shortened(text, width.saturating_sub(line.width())), Scope::Text));
    if is_selected { line.style(ink.style(Scope::Lit)) } else { line }
}

fn heading(inspection: &Inspection, ink: Ink<'_>) -> Line<'static> {
    let glyph = ink.glyph(if inspection.is_over { &Status::Proved } else { &Status::Running });
    let text = format!(" proved for every input: {}", wording::inspection(inspection));
    Line::from(vec![" ".into(), glyph, ink.span(text, Scope::Dim)])
}

fn foot(finding: &Finding, ink: Ink<'_>, width: usize) -> Vec<Line<'static>> {
    let lines = match finding.kind {
        FindingKind::Property => [format!(" property: {}.", finding.text), String::new()],
        _ => [format!(" {} {}", finding.text, finding.words), format!(" {}", wording::JUDGED_ALONE)],
    };
    let finite = finding.is_finite.then(|| format!(" {}", wording::FINITE));
    let texts = lines.into_iter().filter(|text| !text.is_empty()).chain(finite);
    texts.flat_map(|text| wrap(ink.line(text, Scope::Dim), width, 3)).collect()
}

/// Takes the lower part of the area, or all of it, and gives what is left for the steps.
pub fn draw(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, session: &Session, steps_want: usize) -> Rect {
    let (proposals, width) = (&session.proposals, usize::from(area.width));
    let Some(inspection) = &proposals.inspection else { return area };
    let for_steps = match proposals.cursor {
        _ if session.claims_nothing() => 0,
        Some(_) => (session.rows.len() + 1).min(usize::from(area.height) / 3),
        None => steps_want.min(usize::from(area.height.saturating_sub(1))),
    };
    let foot = proposals.selected().map(|finding| foot(finding, ink, width)).unwrap_or_default();
    let lengths =
        [for_steps, 1, foot.len().min(usize::from(area.height) / 3)].map(|rows| Constraint::Length(rows as u16));
    let [steps, top, list, bottom] =
        Layout::vertical([lengths[0], lengths[1], Constraint::Fill(1), lengths[2]]).areas(area);

    let first = (proposals.cursor.unwrap_or(0) + 1).saturating_sub(usize::from(list.height));
    let rows = inspection.findings.iter().enumerate().skip(first).take(usize::from(list.height));
    let rows = rows.map(|(place, finding)| row(finding, proposals.cursor == Some(place), ink, width));
    frame.render_widget(heading(inspection, ink), top);
    frame.render_widget(Paragraph::new(rows.collect::<Vec<_>>()), list);
    frame.render_widget(Paragraph::new(foot), bottom);
    steps
}
