//! The verdict line, and under it what the verdict must be read with.

use itertools::Itertools;
use ratatui::text::Line;

use super::ink::{Ink, spread, wrap};
use crate::meaning::claim::Kind;
use crate::meaning::plan::Verdict;
use crate::shell::engine::{Member, Readiness, Results};
use crate::shell::tui::advice::{self, Move};
use crate::shell::tui::app::{App, Page};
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
        Some(results) if wording::is_partial(results) => ("✓ holds, converse refuted".to_owned(), Scope::Good),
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

/// The first is the last to be cut short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Weight {
    /// The verdict would mislead without it, so even a slide has it.
    Caveat,
    Finding,
    Evidence,
    Aside,
}

pub struct Remark {
    pub text: String,
    pub scope: Scope,
    weight: Weight,
}

impl Weight {
    fn remark(self, scope: Scope, text: impl Into<String>) -> Remark {
        Remark { text: text.into(), scope, weight: self }
    }
}

fn explanation(app: &App, results: &Results) -> Vec<Remark> {
    let is_partial = wording::is_partial(results);
    let remark = |line: String| match results.verdict {
        _ if line == wording::STATEMENTS_HOLD => Weight::Finding.remark(Scope::Good, line),
        Verdict::Open => Weight::Finding.remark(Scope::Pending, line),
        _ if line.starts_with(' ') => Weight::Evidence.remark(Scope::Text, line),
        _ if is_partial => Weight::Aside.remark(Scope::Text, line),
        verdict => Weight::Finding.remark(scope_of(verdict), line),
    };
    let explained = results.counterexample.as_ref().and_then(|example| app.session.explanation_of(example));
    let cause = explained.and_then(|explanation| explanation.causes.first()).map(wording::cause::row);
    let one_way = (results.verdict == Verdict::Open && app.session.snapshot.settled && wording::holds_one_way(results))
        .then(|| Weight::Finding.remark(Scope::Good, "the statements hold in every answer set; the converse is open"));
    let lines = one_way.into_iter().chain(wording::explanation(results).into_iter().map(remark));
    lines.chain(cause.map(|row| Weight::Finding.remark(Scope::Text, row))).collect()
}

/// The summary page has all of it at full length.
pub fn remarks(app: &App) -> Vec<Remark> {
    let (snapshot, mut remarks) = (&app.session.snapshot, Vec::new());
    let fault = |text: String| Weight::Caveat.remark(Scope::Bad, text);
    if let Some(error) = snapshot.error.as_ref().filter(|_| !is_alone(app)) {
        let place = error.span.as_ref().map(|span| format!("{span}:{}: ", span.column())).unwrap_or_default();
        remarks.push(fault(place + &error.message));
        let help = error.help.iter().flat_map(|help| help.lines());
        remarks.extend(help.map(|line| Weight::Caveat.remark(Scope::Text, line)));
    }
    if let Some(results) = app.session.current() {
        let (plan, aside) = (&results.plan, |text: String| Weight::Aside.remark(Scope::Dim, text));
        // A hollow verdict's line is long, and ends in its remedy.
        let (hollow, brief): (Vec<_>, Vec<_>) = plan.trusted.iter().partition(|item| plan.claim.hollow.contains(item));
        let trusted = hollow.into_iter().cloned().chain((!brief.is_empty()).then(|| brief.iter().join("; ")));
        remarks.extend(trusted.map(|item| Weight::Caveat.remark(Scope::Pending, format!("trusted: {item}"))));
        remarks.extend(explanation(app, results));
        let assumed = wording::assumptions(&plan.claim, app.session.proposals.assumptions());
        remarks.extend(assumed.map(|text| Weight::Finding.remark(Scope::Good, text)));
        remarks.extend(results.is_finite().then(|| Weight::Caveat.remark(Scope::Text, wording::FINITE)));
        remarks.extend(wording::second_opinion(results).map(aside));
        remarks.extend((!plan.claim.notes.is_empty()).then(|| aside(plan.claim.notes.join("; "))));
    }
    let inspected = app.session.proposals.inspected().filter(|_| is_alone(app));
    remarks.extend(inspected.map(|claim| Weight::Aside.remark(Scope::Dim, claim.notes.join("; "))));
    remarks.extend(snapshot.unwatched.iter().map(|reason| fault(format!("the files cannot be watched: {reason}"))));
    let installing =
        app.installer.progress.iter().map(|(tool, progress)| format!("installing {}: {progress}", tool.name()));
    remarks.extend(installing.map(|text| Weight::Caveat.remark(Scope::Running, text)));
    remarks.extend(app.installer.failures.iter().cloned().map(fault));
    remarks.extend(snapshot.provers.iter().filter_map(Member::complaint).map(fault));
    if snapshot.lacks_provers() && app.installer.progress.is_none() {
        let text = format!("no usable prover; {} installs the provers and clingo", app.keymap.key(Action::Install));
        remarks.push(Weight::Caveat.remark(Scope::Pending, text));
    }
    remarks
}

fn warnings(app: &App, width: usize) -> Option<Remark> {
    let text = match &app.session.current()?.warnings[..] {
        [] => return None,
        [only] => shortened(&format!("warning: {}", only.message), width - 2),
        all => format!("{} warnings; {} lists them", all.len(), app.keymap.key(Action::Summary)),
    };
    Some(Weight::Evidence.remark(Scope::Pending, text))
}

/// As many of the moves as fit, and always the first.
fn next_line(moves: Vec<Move>, ink: Ink<'_>, width: usize) -> Line<'static> {
    let mut line = ink.line(" next:", Scope::Title);
    for (place, Move { key, effect }) in moves.into_iter().enumerate() {
        let gap = ink.span(if place == 0 { " " } else { " · " }, Scope::Dim);
        let spans = [gap, ink.span(key, Scope::Key), ink.span(format!(" {effect}"), Scope::Text)];
        if place == 0 || line.width() + spans.iter().map(|span| span.width()).sum::<usize>() <= width {
            line.extend(spans);
        }
    }
    line
}

/// The remarks in their order, within `most` lines, and whether that is all of them. Caveats come whole
/// before anything else has a line; then each remark gets one line before any gets a second.
fn fitted(remarks: &[Remark], ink: Ink<'_>, width: usize, most: usize) -> (Vec<Line<'static>>, bool) {
    let wrapped = |remark: &Remark| {
        let indent = if remark.text.starts_with(' ') && remark.scope == Scope::Text { 12 } else { 3 };
        wrap(ink.line(format!(" {}", remark.text), remark.scope), width, indent)
    };
    let whole = remarks.iter().map(wrapped).collect_vec();
    let requests = remarks.iter().enumerate().flat_map(|(place, Remark { weight, .. })| {
        let turn = move |line: usize| (*weight > Weight::Caveat, *weight == Weight::Aside, line > 0, *weight);
        (0..whole[place].len()).map(move |line| (turn(line), place))
    });
    let granted = requests.sorted().take(most).counts_by(|(_, place)| place);

    let is_all = granted.values().sum::<usize>() == whole.iter().map(Vec::len).sum::<usize>();
    let shown = whole.into_iter().zip(remarks).enumerate().flat_map(|(place, (mut lines, remark))| {
        let count = granted.get(&place).copied().unwrap_or(0);
        if (1..lines.len()).contains(&count) {
            let rest = format!("{} {}", lines[count - 1], lines[count].to_string().trim_start());
            lines[count - 1] = ink.line(shortened(&format!("{rest} …"), width), remark.scope);
        }
        lines.into_iter().take(count)
    });
    (shown.collect(), is_all)
}

/// Over a page or a slide, only the caveats stand under the verdict.
pub fn lines(app: &App, ink: Ink<'_>, width: usize, most: usize) -> Vec<Line<'static>> {
    let page = app.overlay.as_ref().map(|overlay| &overlay.page);
    let is_brief = app.presenting || page.is_some();
    let mut remarks = remarks(app).into_iter().chain(warnings(app, width)).collect_vec();
    remarks.retain(|remark| page != Some(&Page::Summary) && (!is_brief || remark.weight == Weight::Caveat));

    let mut moves =
        if is_brief || app.editor.is_some() { Vec::new() } else { advice::next_moves(&app.session, &app.keymap) };
    let (lines, is_all) = fitted(&remarks, ink, width, most - 2);
    let key = app.keymap.key(Action::Summary).to_owned();
    if !is_all && app.editor.is_none() && moves.iter().all(|own| own.key != key) {
        moves.insert(moves.len().min(2), Move { key, effect: "shows all of this".to_owned() });
    }
    let next = (!moves.is_empty()).then(|| next_line(moves, ink, width));
    [verdict_line(app, ink, width)].into_iter().chain(lines).chain(next).collect()
}
