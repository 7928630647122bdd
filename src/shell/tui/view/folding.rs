//! Folding away the unchanged lines of a version, so that the changed ones fit its pane.

use itertools::Itertools;

use super::ink::Ink;
use super::sheet::{Row, Sheet};
use crate::shell::tui::changes::Changes;
use crate::shell::tui::theme::Scope;

const SHORTEST_FOLD: usize = 3;

/// Headings and warnings stay, and so does a user guide.
pub fn fold(sheet: &mut Sheet, changes: &Changes, ink: Ink<'_>) {
    let is_far = |row: &Row| row.origin.as_ref().is_some_and(|origin| changes.is_far(&origin.source, origin.line));
    for (is_far, run) in &std::mem::take(&mut sheet.rows).into_iter().chunk_by(is_far) {
        let run = run.collect_vec();
        let lines = run.iter().filter(|row| row.leads).count();
        if is_far && lines >= SHORTEST_FOLD {
            let text = ink.line(format!("… {lines} unchanged lines"), Scope::Dim);
            sheet.rows.push(Row { text, origin: None, leads: false });
        } else {
            sheet.rows.extend(run);
        }
    }
}
