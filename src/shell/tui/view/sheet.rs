//! The rows of the three text panes, laid out once for each width.

use std::sync::Arc;

use itertools::Itertools;
use ratatui::text::Line;

use super::ink::{Ink, wrap};
use crate::meaning::claim::{Claim, Kind};
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::scan::{self, Language};
use crate::meaning::syntax::{Diagnostic, Severity, Source, Span};
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

/// Of a longer line, only the start is shown.
const LONGEST_LINE: usize = 4_000;

/// What a row shows: a line of a file, or a formula from the rules there.
#[derive(Clone)]
pub struct Origin {
    pub source: Arc<Source>,
    pub line: usize,
    pub predicate: Option<Predicate>,
}

pub struct Row {
    pub text: Line<'static>,
    pub origin: Option<Origin>,
    /// The first row of its line, which has the number and the status.
    pub leads: bool,
}

#[derive(Default)]
pub struct Sheet {
    pub rows: Vec<Row>,
    /// The row that an error is about.
    pub error: Option<usize>,
    /// Columns for line numbers.
    pub digits: usize,
}

/// A caret in the column, with the message on the side that has room for it.
fn pointing(message: &str, column: usize, room: usize) -> String {
    let length = message.chars().count();
    if column + length >= room && length + 2 <= column {
        format!("{:>column$}", format!("{message} ^"))
    } else {
        format!("{:>column$} {message}", "^")
    }
}

impl Sheet {
    fn add(&mut self, lines: Vec<Line<'static>>, origin: Option<Origin>) {
        self.rows.extend(lines.into_iter().enumerate().map(|(place, text)| Row {
            text,
            leads: place == 0 && origin.is_some(),
            origin: origin.clone(),
        }));
    }

    pub fn note(text: &str, ink: Ink<'_>, width: usize) -> Self {
        let mut sheet = Self::default();
        sheet.add(wrap(ink.line(text, Scope::Dim), width.saturating_sub(2), 0), None);
        sheet
    }

    /// Each error and warning stands under its line.
    pub fn of_files(
        files: &[(&Arc<Source>, Language)],
        diagnostics: &[&Diagnostic],
        ink: Ink<'_>,
        width: usize,
    ) -> Self {
        let digits =
            files.iter().map(|(source, _)| source.line_count().max(1).ilog10() as usize + 2).max().unwrap_or(0);
        let (mut sheet, room) = (Self { digits, ..Self::default() }, width.saturating_sub(digits + 2));
        for (source, language) in files {
            if files.len() > 1 {
                sheet.add(vec![ink.line(format!("── {}", source.name), Scope::Dim)], None);
            }
            let tokens = scan::tokens(&source.text, *language).collect_vec();
            let last = source.line_count().max(1);
            let own = diagnostics.iter().filter_map(|diagnostic| {
                Some((
                    diagnostic.span.as_ref().filter(|span| span.source.path == source.path)?.line().min(last),
                    *diagnostic,
                ))
            });
            let mut own = own.into_group_map();
            for line in 1..=last {
                let range = source.line(line);
                let range = range.start..source.text.floor_char_boundary(range.end.min(range.start + LONGEST_LINE));
                let first = sheet.rows.len();
                sheet.add(
                    wrap(ink.coloured(&source.text, &tokens, range), room, 2),
                    Some(Origin { source: Arc::clone(source), line, predicate: None }),
                );
                for diagnostic in own.remove(&line).unwrap_or_default() {
                    let is_error = diagnostic.severity == Severity::Error;
                    sheet.error = sheet.error.or(is_error.then_some(first));
                    let column = diagnostic
                        .span
                        .as_ref()
                        .map(Span::column)
                        .filter(|column| *column < room && sheet.rows.len() == first + 1)
                        .unwrap_or(1);
                    sheet.add(
                        wrap(
                            ink.line(
                                pointing(&diagnostic.message, column, room),
                                if is_error { Scope::Bad } else { Scope::Pending },
                            ),
                            room,
                            2,
                        ),
                        None,
                    );
                }
            }
        }
        sheet
    }

    pub fn of_completion(claim: &Claim, ink: Ink<'_>, width: usize) -> Self {
        let (mut sheet, room) = (Self::default(), width.saturating_sub(2));
        for side in &claim.sides {
            let tightness = wording::tightness(claim, side);
            if claim.sides.len() > 1 {
                sheet.add(wrap(ink.line(format!("── {}: {tightness}", side.source.name), Scope::Dim), room, 3), None);
            } else if tightness.contains(':') {
                sheet.add(wrap(ink.line(tightness, Scope::Pending), room, 2), None);
            }
            // With no spec, a predicate that no rule derives is taken for an input.
            let entries = wording::completion(claim, side, false).into_iter();
            for entry in entries.filter(|entry| claim.kind != Kind::Nothing || !entry.spans.is_empty()) {
                let (source, line) =
                    entry.spans.first().map_or((side.source.clone(), 1), |span| (span.source.clone(), span.line()));
                let renaming = entry.predicate.as_ref().and_then(|predicate| wording::renaming(claim, predicate));
                let heading = [entry.heading].into_iter().chain(renaming).join(": ");
                let lines =
                    [wrap(ink.line(heading, Scope::Dim), room, 2), ink.formula(&entry.formula, room, 1)].concat();
                sheet.add(lines, Some(Origin { source, line, predicate: entry.predicate }));
            }
        }
        sheet
    }
}
