//! Writing a page of text, line by line.

use ratatui::text::{Line, Span};

use super::ink::{Ink, scope_of, wrap};
use crate::meaning::plan::Step;
use crate::search::model::Counterexample;
use crate::shell::engine::{Progress, Results};
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

pub struct Writer<'a> {
    pub ink: Ink<'a>,
    pub width: usize,
    pub lines: Vec<Line<'static>>,
}

impl<'a> Writer<'a> {
    pub fn new(ink: Ink<'a>, width: usize) -> Self {
        Self { ink, width, lines: Vec::new() }
    }

    pub fn heading(&mut self, text: &str) {
        self.lines.extend((!self.lines.is_empty()).then(Line::default));
        self.lines.extend(wrap(self.ink.line(text, Scope::Key), self.width, 2));
    }

    pub fn text(&mut self, text: &str, scope: Scope) {
        for line in text.split('\n') {
            self.lines.extend(wrap(self.ink.line(format!("  {line}"), scope), self.width, 4));
        }
    }

    /// A term in a column of its own, and what goes with it.
    pub fn entry(&mut self, term: Span<'static>, column: usize, text: &str) {
        let gap = " ".repeat(column.saturating_sub(term.width()).max(1));
        let line = vec!["  ".into(), term, gap.into(), self.ink.span(text, Scope::Text)];
        self.lines.extend(wrap(line.into(), self.width, column + 2));
    }

    pub fn status(&mut self, results: &Results, step: &Step, progress: &Progress) {
        let (glyph, word, scope) = match wording::is_unimplied(results, step, progress) {
            true => (self.ink.unimplied(), "does not follow from the spec", Scope::Pending),
            false => {
                (self.ink.glyph(&progress.status), wording::status(&progress.status).1, scope_of(&progress.status))
            }
        };
        let words = self.ink.span(format!(" {word} {}", wording::remark(results, progress)), scope);
        self.lines.extend(wrap(vec!["  ".into(), glyph, words].into(), self.width, 4));
    }

    pub fn counterexample(&mut self, results: &Results, example: &Counterexample) {
        for (label, text) in example.rows(&results.plan.claim) {
            self.entry(self.ink.span(label, Scope::Dim), 9, &text);
        }
    }
}

/// At most so many lines, the last of which says that there were more.
pub fn cut(mut lines: Vec<Line<'static>>, most: usize, more: Line<'static>) -> Vec<Line<'static>> {
    if lines.len() > most {
        lines.truncate(most.saturating_sub(1));
        lines.extend((most > 0).then_some(more));
    }
    lines
}
