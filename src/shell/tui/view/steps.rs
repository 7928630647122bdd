//! The Steps pane. Only the rows in sight are laid out.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::ink::{Ink, scope_of, spread};
use crate::meaning::plan::Purpose;
use crate::shell::engine::{Results, Status};
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::{self, shortened};

/// As much of the status as fits: its word always, then what goes with it.
fn outcome(results: &Results, place: usize, unneeded: bool, room: usize) -> String {
    let progress = &results.progress[place];
    let (word, remark) = (wording::status(&progress.status).1, wording::remark(results, progress));
    let unneeded = unneeded && progress.status != Status::Running;
    let full = format!("{word} {remark}{}", if unneeded { ", unneeded" } else { "" });
    let brief = match &progress.status {
        _ if unneeded => format!("{word}, unneeded"),
        Status::Proved if progress.proofs().any(|proof| proof.induction().is_some()) => format!("{word} by induction"),
        Status::Proved if progress.is_cached() => format!("{word} cached"),
        Status::Proved => format!("{word} {}", progress.prover().unwrap_or_default()),
        Status::Running => remark.clone(),
        Status::ProvedIf(_) => full.clone(),
        _ => word.to_owned(),
    };
    shortened(if full.chars().count() <= room { full.trim_end() } else { &brief }, room)
}

fn line(results: &Results, place: usize, unneeded: bool, selected: bool, ink: Ink<'_>, width: usize) -> Line<'static> {
    let (step, status) = (&results.plan.steps[place], &results.progress[place].status);
    let unchanged = results.unchanged_with(step, &results.progress[place]);
    if !unchanged.is_empty() {
        let words = shortened(&format!(" unchanged: {}", wording::unchanged(&unchanged)), width.saturating_sub(2));
        return vec![
            ink.span(if selected { "▸" } else { " " }, Scope::Focus),
            ink.glyph(status),
            ink.span(words, Scope::Dim),
        ]
        .into();
    }
    let name = match step
        .detail
        .as_deref()
        .filter(|_| wording::gist(step).is_none())
        .filter(|detail| width > 60 && !["base", "step"].iter().any(|case| detail.ends_with(case)))
    {
        Some(detail) => format!("{} [{}]", wording::step_name(step), shortened(detail, 20)),
        None => wording::step_name(step),
    };
    let right = match wording::is_unimplied(results, step, &results.progress[place]) {
        true => ink.line(wording::UNIMPLIED.1, Scope::Pending),
        false => ink.line(outcome(results, place, unneeded, width * 2 / 5), scope_of(status)),
    };
    let mut left = Line::from(vec![
        ink.span(if selected { "▸" } else { " " }, Scope::Focus),
        ink.sign(results, step, &results.progress[place]),
        ink.span(format!(" {name:7} "), Scope::Text),
    ]);
    let room = width.saturating_sub(left.width() + right.width() + 1);
    let in_words = wording::gist(step).map(|gist| ink.line(shortened(&gist, room), Scope::Text));
    let formula = in_words.unwrap_or_else(|| ink.formula_line(&step.shown, room));
    match step.purpose {
        Purpose::Off => left.push_span(ink.span(
            shortened(
                &step.spans[0].text().split_whitespace().collect::<Vec<_>>().join(" "),
                width.saturating_sub(left.width() + 4),
            ),
            Scope::Dim,
        )),
        _ => left.extend(formula.spans),
    }
    spread(left, right, width)
}

/// Returns the step on each row in sight, and the number of all rows.
pub fn draw(
    frame: &mut Frame<'_>,
    area: Rect,
    ink: Ink<'_>,
    session: &Session,
    top: &mut usize,
) -> (Vec<Option<usize>>, usize) {
    let Some(results) = &session.snapshot.results else { return (Vec::new(), 0) };
    let direction = |row: usize| results.plan.steps[session.rows[row]].direction;
    // Each row is a step, or the heading above one.
    let rows: Vec<_> = (0..session.rows.len())
        .flat_map(|row| {
            (row == 0 || direction(row) != direction(row - 1)).then_some((row, true)).into_iter().chain([(row, false)])
        })
        .collect();
    let (height, unneeded) = (usize::from(area.height), results.unneeded());
    let cursor = rows.iter().position(|row| *row == (session.cursor, false)).unwrap_or(0);
    *top = (*top)
        .min(cursor.saturating_sub(1))
        .max((cursor + 1).saturating_sub(height))
        .min(rows.len().saturating_sub(height));
    for ((row, is_heading), area) in rows.iter().skip(*top).zip(area.rows()) {
        let is_chosen = *row == session.cursor && session.proposals.selected().is_none();
        let (place, selected) = (session.rows[*row], is_chosen && !is_heading);
        if *is_heading {
            frame.render_widget(
                ink.line(format!(" {}", wording::direction(&results.plan.claim, direction(*row))), Scope::Title),
                area,
            );
            continue;
        }
        let unneeded = results.plan.steps[place].sentence.is_some_and(|sentence| unneeded.contains(&sentence));
        frame.render_widget(line(results, place, unneeded, selected, ink, usize::from(area.width)), area);
        if selected {
            frame.buffer_mut().set_style(area, ink.style(Scope::Selected));
        }
    }
    (rows.iter().skip(*top).take(height).map(|(row, is_heading)| (!is_heading).then_some(*row)).collect(), rows.len())
}
