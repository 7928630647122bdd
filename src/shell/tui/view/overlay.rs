//! Pages and lists that take the place of the panes.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;
use ratatui::widgets::{Block, Clear};

use super::ink::Ink;
use super::page::Writer;
use super::{banner, details, evidence, help};
use crate::meaning::logic::Key;
use crate::meaning::plan::{Purpose, Verdict};
use crate::shell::engine::{Status, Suggestion};
use crate::shell::tui::advice::{self, Move};
use crate::shell::tui::app::{App, Page};
use crate::shell::tui::keys::Action;
use crate::shell::tui::theme::Scope;
use crate::shell::wording;
use crate::shell::wording::cause::Branch;

const OFFER: &str = "No prover is installed. Install them now?

Z3, cvc5 and clingo take a few seconds, and proofs start as soon as Z3 is there. Vampire then builds in the background, for about 15 minutes. All go to your data directory, and `anthem-tui setup` does the same.";

const NO_EXAMPLE: &str = "There is no counterexample now.";

pub struct Content {
    title: (&'static str, String),
    lines: Vec<Line<'static>>,
    /// The lines of each item, if it is a list to choose from.
    items: Vec<Range<usize>>,
    /// Kept from frame to frame, since it can be long.
    pub problem: Option<(Key, Arc<str>)>,
}

fn summary(page: &mut Writer<'_>, app: &App) {
    page.heading("Verdict");
    let verdict =
        if banner::is_alone(app) { "none: nothing is claimed yet" } else { wording::verdict(app.session.verdict()).1 };
    page.text(verdict, Scope::Text);
    banner::remarks(app).iter().for_each(|remark| page.text(&remark.text, remark.scope));
    page.heading("Next");
    for Move { key, effect } in advice::next_moves(&app.session, &app.keymap) {
        page.entry(page.ink.span(key, Scope::Key), 0, &effect);
    }
    for warning in app.session.current().into_iter().flat_map(|results| &results.warnings).take(200) {
        page.lines.push(Line::default());
        page.text(&warning.render(), Scope::Text);
    }
    page.heading("Provers");
    for member in &app.session.snapshot.provers {
        page.text(&format!("{:8} {}", member.prover.kind.name(), member.prover.command.join(" ")), Scope::Text);
    }
}

fn suggestion(page: &mut Writer<'_>, suggestion: &Suggestion) {
    let (worth, scope) = match (suggestion.proved, suggestion.closes) {
        (true, true) => ("✓ proved, and closes the step", Scope::Good),
        (false, true) => ("◐ would close the step", Scope::Pending),
        (true, false) => ("✓ proved", Scope::Text),
        (false, false) => ("? not proved", Scope::Dim),
    };
    page.text(&format!("{worth} · {}", suggestion.candidate.idea), scope);
    page.lines.extend(page.ink.formula(&suggestion.candidate.formula, page.width, 4));
}

pub fn content(app: &App, ink: Ink<'_>, area: Rect) -> Content {
    let mut page = Writer::new(ink, usize::from(area.width) - 4);
    let (mut items, mut problem, session) = (Vec::new(), None, &app.session);
    let mut item = |page: &mut Writer<'_>, write: &dyn Fn(&mut Writer<'_>)| {
        let start = page.lines.len();
        write(page);
        items.push(start..page.lines.len());
    };
    let about =
        session.step().map(|(_, step, _)| format!("{} · {}", step.title(), step.direction.arrow())).unwrap_or_default();
    let title = match app.overlay.as_ref().map_or(&Page::Help, |overlay| &overlay.page) {
        Page::Help => {
            help::write(&mut page, &app.keymap);
            ("Help", "keys, then signs and words".to_owned())
        }
        Page::Summary => {
            summary(&mut page, app);
            ("Summary", String::new())
        }
        Page::Offer => {
            page.text(OFFER, Scope::Text);
            ("Set-up", String::new())
        }
        Page::Note(title, lines) => {
            page.text(&lines.join("\n"), Scope::Text);
            (*title, String::new())
        }
        Page::Details => {
            if let Some(selected @ (results, step, _)) = session.step() {
                details::write(&mut page, selected, &wording::notes(results, step, app.keymap.key(Action::Turn)));
            }
            ("Details", about)
        }
        Page::Technical => {
            if let Some((results, step, progress)) = session.step() {
                let format = progress.tried.last().map(|tried| tried.prover.format());
                let version = step.id.with(Key::of_text(&format!("{} {format:?}", session.snapshot.generation)));
                let known = app.panes.problem.clone().filter(|(key, _)| *key == version);
                let (_, text) = problem
                    .insert(known.unwrap_or_else(|| (version, details::problem(results, step, progress).into())));
                details::technical(&mut page, progress, text);
            }
            ("Provers", about)
        }
        Page::Counterexample => {
            let known = session.current().zip(session.example());
            match known {
                Some((results, example)) => evidence::write(&mut page, results, example, session.explanation()),
                None => page.text(NO_EXAMPLE, Scope::Dim),
            }
            let refuting = known.filter(|_| session.step().is_none_or(|(_, step, _)| step.purpose == Purpose::Goal));
            let headline = refuting.filter(|(results, _)| results.verdict == Verdict::Refuted);
            ("Counterexample", headline.map_or(about, |(results, example)| example.headline(&results.plan.claim)))
        }
        Page::Why => {
            match session.stories() {
                None if session.example().is_none() => page.text(NO_EXAMPLE, Scope::Dim),
                None => page.text("Tracing the atoms…", Scope::Dim),
                Some([]) => page.text("No rule has anything to say about this counterexample.", Scope::Dim),
                Some(all) => all.iter().for_each(|story| {
                    item(&mut page, &|page| {
                        evidence::branch(page, &Branch { stem: String::new(), reason: &story.reason })
                    })
                }),
            }
            ("Why", "the atoms of the counterexample".to_owned())
        }
        Page::Story(place) => {
            let story = session.stories().and_then(|all| all.get(*place));
            match story {
                Some(story) => evidence::tree(&mut page, &story.reason),
                None => page.text("This atom is in no counterexample now.", Scope::Dim),
            }
            ("Why", story.map(|story| format!("{} in {}", story.reason.text, story.program)).unwrap_or_default())
        }
        Page::Projects => {
            app.targets.iter().for_each(|target| item(&mut page, &|page| page.text(&target.label(), Scope::Text)));
            ("Projects", String::new())
        }
        Page::Provers => {
            session
                .snapshot
                .provers
                .iter()
                .for_each(|member| item(&mut page, &|page| page.text(member.prover.kind.name(), Scope::Text)));
            ("Retry with", about)
        }
        Page::Suggestions(id) => {
            match session.suggestions(*id) {
                _ if session.step().is_some_and(|(_, _, progress)| progress.status == Status::False) => {
                    page.text("This step is false, so no lemma can prove it. Its details say why.", Scope::Dim)
                }
                None => page.text("Looking for lemmas…", Scope::Dim),
                Some([]) => page.text("No candidate survived the small models.", Scope::Dim),
                Some(all) => all.iter().for_each(|one| item(&mut page, &|page| suggestion(page, one))),
            }
            ("Suggestions", about)
        }
    };
    Content { title, lines: page.lines, items, problem }
}

pub fn draw(frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, content: &Content, position: &mut usize) {
    let inner = area.inner(Margin::new(2, 1));
    let height = usize::from(inner.height);
    let last =
        if content.items.is_empty() { content.lines.len().saturating_sub(height) } else { content.items.len() - 1 };
    *position = (*position).min(last);
    let chosen = content.items.get(*position);
    let top = chosen.map_or(*position, |lines| lines.end.saturating_sub(height).min(lines.start));
    frame.render_widget(Clear, area);
    frame.render_widget(Block::new().style(ink.style(Scope::Text)), area);
    let (name, detail) = &content.title;
    let detail = wording::shortened(detail, usize::from(area.width).saturating_sub(name.len() + 6));
    frame.render_widget(ink.frame(name, &detail, true).title_bottom(ink.more(top, height, content.lines.len())), area);
    for ((place, line), row) in content.lines.iter().enumerate().skip(top).zip(inner.rows().collect_vec()) {
        frame.render_widget(line, row);
        if chosen.is_some_and(|lines| lines.contains(&place)) {
            frame.render_widget(
                ink.line(if chosen.is_some_and(|lines| lines.start == place) { "▸" } else { "" }, Scope::Focus),
                row,
            );
            frame.buffer_mut().set_style(row, ink.style(Scope::Selected));
        }
    }
}
