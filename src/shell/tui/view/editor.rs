//! The lemma editor's box.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::Paragraph;

use super::ink::{Ink, wrap};
use crate::meaning::syntax::Diagnostic;
use crate::shell::tui::editor::{Editor, Intent};
use crate::shell::tui::theme::Scope;
use crate::shell::wording::shortened;

/// Rows under the text, for an error or the completions.
const FEEDBACK: u16 = 2;

pub fn height(editor: &Editor, screen: Rect) -> u16 {
    let rows: usize =
        editor.area.lines().iter().map(|line| line.chars().count() / (usize::from(screen.width) - 16) + 1).sum();
    rows.clamp(2, usize::from(screen.height) / 4) as u16 + FEEDBACK + 2
}

fn complaint(error: &Diagnostic) -> String {
    let near = error
        .span
        .as_ref()
        .map(|span| span.text())
        .filter(|text| !text.is_empty() && !error.message.contains(text) && !text.contains('\n'));
    format!(
        "✗ {}{}",
        near.map(|text| format!("at `{}`: ", shortened(text, 20))).unwrap_or_default(),
        error.summary().replace("found `.`", "but the formula ends")
    )
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, editor: &mut Editor) {
    let title = match editor.intent {
        Intent::Replace(_) => "Edit lemma",
        Intent::Add(_) => "New lemma",
        Intent::Property => "New property",
    };
    let names = editor.completions().join("  ");
    let completions = if names.is_empty() {
        Line::default()
    } else {
        ink.line(format!(" tab: {} ", shortened(&names, usize::from(area.width) - 12)), Scope::Key)
    };
    frame.render_widget(ink.frame(title, &editor.file, true).title_bottom(completions), area);
    let [text, feedback] =
        Layout::vertical([Constraint::Fill(1), Constraint::Length(FEEDBACK)]).areas(area.inner(Margin::new(2, 1)));
    editor.area.set_placeholder_style(ink.style(Scope::Dim));
    frame.render_widget(&editor.area, text);
    let lines = editor
        .error
        .iter()
        .flat_map(|error| wrap(ink.line(complaint(error), Scope::Bad), usize::from(feedback.width), 2));
    frame.render_widget(Paragraph::new(lines.collect::<Vec<_>>()), feedback);
}
