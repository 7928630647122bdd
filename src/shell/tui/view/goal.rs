//! The selected step's formula, whole, at the foot of the Steps pane.

use ratatui::text::Line;

use super::ink::{Ink, wrap};
use super::page::cut;
use crate::meaning::plan::Purpose;
use crate::shell::tui::keys::{Action, Keymap};
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::{self, shortened};

/// How many lines it may take.
#[derive(Clone, Copy)]
pub struct Allowance {
    /// Within these, the formula is broken by its structure.
    pub easy: usize,
    pub most: usize,
}

pub fn lines(session: &Session, keymap: &Keymap, ink: Ink<'_>, width: usize, room: Allowance) -> Vec<Line<'static>> {
    let Some((results, step, progress)) = session.step() else { return Vec::new() };
    if progress.is_free(step) || step.purpose == Purpose::Off {
        return Vec::new();
    }
    let title = shortened(&format!("─ {} ", step.title()), width);
    let rule = "─".repeat(width.saturating_sub(title.chars().count()));
    let heading = Line::from(vec![ink.span(title, Scope::Dim), ink.span(rule, Scope::Border)]);
    let notes = wording::notes(results, step, keymap.key(Action::Turn));
    let notes: Vec<_> =
        notes.iter().flat_map(|note| wrap(ink.line(format!(" {note}"), Scope::Dim), width, 1)).collect();

    let mut formula = ink.formula(&step.shown, width, 1);
    if 1 + formula.len() + notes.len() > room.easy {
        let mut flat = ink.formula_line(&step.shown, width * (room.most + 1));
        flat.spans.insert(0, " ".into());
        formula = std::cmp::min_by_key(formula, wrap(flat, width, 3), Vec::len);
    }
    let more = ink.line(format!(" … {} shows all of it", keymap.key(Action::Details)), Scope::Dim);
    cut([vec![heading], formula, notes].concat(), room.most, more)
}
