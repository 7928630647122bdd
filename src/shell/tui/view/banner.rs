//! The verdict line, and under it what the verdict must be read with.

use itertools::Itertools;
use ratatui::text::Line;

use super::ink::{Ink, spread, wrap};
use crate::meaning::claim::Kind;
use crate::meaning::plan::Verdict;
use crate::shell::engine::{Member, Readiness};
use crate::shell::tui::app::App;
use crate::shell::tui::keys::Action;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::{self, shortened};

pub fn is_alone(app: &App) -> bool {
    app.session
        .snapshot
        .project
        .as_ref()
        .is_some_and(|project| project.claim.as_ref().is_ok_and(|claim| claim.kind == Kind::Nothing))
}

fn scope_of(verdict: Verdict) -> Scope {
    match verdict {
        Verdict::Verified => Scope::Good,
        Verdict::Open | Verdict::Vacuous => Scope::Pending,
        Verdict::Refuted | Verdict::Error => Scope::Bad,
    }
}

fn member(member: &Member, with_version: bool) -> String {
    let name = member.prover.kind.name();
    match &member.readiness {
        Readiness::Ready(version) if with_version => format!("{name} {version}"),
        Readiness::Ready(_) => name.to_owned(),
        Readiness::Untested | Readiness::Testing => format!("{name} self-test"),
        Readiness::Failed(_) => format!("{name} failed"),
    }
}

fn verdict_line(app: &App, ink: Ink<'_>, width: usize) -> Line<'static> {
    let (session, verdict) = (&app.session, app.session.verdict());
    let (glyph, word) = wording::verdict(verdict);
    let (state, scope) = match session.current() {
        _ if is_alone(app) => ("no spec yet".to_owned(), Scope::Pending),
        None if verdict != Verdict::Error => ("reading the files".to_owned(), Scope::Dim),
        _ => (format!("{glyph} {word}"), scope_of(verdict)),
    };
    let figures = session
        .current()
        .map(|results| format!(" · {} · {}", results.tally(), wording::seconds(session.snapshot.elapsed())))
        .unwrap_or_default();
    let state = ink.span(state, scope).patch_style(ink.style(Scope::Title));
    let left = Line::from(vec![
        ink.span(format!(" {}   ", shortened(&session.name, width / 4)), Scope::Title),
        state,
        ink.span(figures, Scope::Text),
    ]);
    let provers = [true, false].map(|with_version| {
        session.snapshot.provers.iter().map(|prover| member(prover, with_version)).join(" · ") + " "
    });
    let right = provers.into_iter().find(|text| left.width() + text.chars().count() < width).unwrap_or_default();
    spread(left, ink.line(right, Scope::Dim), width)
}

/// The most important first. The summary page has all of it at full length.
pub fn remarks(app: &App) -> Vec<(String, Scope)> {
    let (snapshot, mut remarks) = (&app.session.snapshot, Vec::new());
    if let Some(error) = snapshot.error.as_ref().filter(|_| !is_alone(app)) {
        let place = error.span.as_ref().map(|span| format!("{span}:{}: ", span.column())).unwrap_or_default();
        remarks.push((place + &error.message, Scope::Bad));
        remarks.extend(error.help.iter().flat_map(|help| help.lines()).map(|line| (line.to_owned(), Scope::Text)));
    }
    if let Some(results) = app.session.current() {
        let plan = &results.plan;
        remarks.extend(
            (!plan.trusted.is_empty()).then(|| (format!("trusted: {}", plan.trusted.join("; ")), Scope::Pending)),
        );
        let explanation = wording::explanation(results).into_iter().enumerate();
        remarks.extend(explanation.map(|(place, line)| {
            (line, if place == 0 || results.verdict == Verdict::Open { scope_of(results.verdict) } else { Scope::Text })
        }));
        remarks.extend(results.is_finite().then(|| (wording::FINITE.to_owned(), Scope::Text)));
        remarks.extend(wording::second_opinion(results).map(|line| (line, Scope::Dim)));
        remarks.extend((!plan.claim.notes.is_empty()).then(|| (plan.claim.notes.join("; "), Scope::Dim)));
    }
    remarks
        .extend(snapshot.unwatched.iter().map(|reason| (format!("the files cannot be watched: {reason}"), Scope::Bad)));
    remarks.extend(
        app.installer
            .progress
            .iter()
            .map(|(tool, progress)| (format!("installing {}: {progress}", tool.name()), Scope::Running)),
    );
    remarks.extend(app.installer.failures.iter().map(|failure| (failure.clone(), Scope::Bad)));
    remarks.extend(snapshot.provers.iter().filter_map(Member::complaint).map(|complaint| (complaint, Scope::Bad)));
    if snapshot.lacks_provers() && app.installer.progress.is_none() {
        remarks.push((
            format!("no usable prover; {} installs Z3, clingo and Vampire", app.keymap.key(Action::Install)),
            Scope::Pending,
        ));
    }
    remarks
}

pub fn lines(app: &App, ink: Ink<'_>, width: usize, most: usize) -> Vec<Line<'static>> {
    let (mut remarks, key) = (remarks(app), app.keymap.key(Action::Summary));
    match app.session.current().map(|results| &results.warnings[..]).filter(|_| !app.presenting) {
        Some([only]) => remarks.push((shortened(&format!("warning: {}", only.message), width - 2), Scope::Pending)),
        Some(all @ [_, ..]) => remarks.push((format!("{} warnings; {key} lists them", all.len()), Scope::Pending)),
        _ => {}
    }
    let mut lines = vec![verdict_line(app, ink, width)];
    let wrapped =
        remarks.iter().flat_map(|(text, scope)| wrap(ink.line(format!(" {text}"), *scope), width, 3)).collect_vec();
    if wrapped.len() < most {
        lines.extend(wrapped);
    } else {
        lines.extend(
            remarks.iter().take(most - 2).map(|(text, scope)| ink.line(shortened(&format!(" {text}"), width), *scope)),
        );
        lines.push(ink.line(format!(" {key} shows all of this"), Scope::Dim));
    }
    lines
}
