//! The four panes: where they are, what is lit in them, and how far they are scrolled.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::text::Line;
use rustc_hash::FxHashMap;

use super::ink::Ink;
use super::light::Light;
use super::sheet::Sheet;
use super::steps;
use crate::meaning::claim::{Claim, Kind};
use crate::meaning::logic::Key;
use crate::meaning::logic::print::Notation;
use crate::meaning::syntax::Source;
use crate::meaning::syntax::scan::Language;
use crate::shell::engine::Status;
use crate::shell::project::Project;
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Pane {
    Program,
    Spec,
    Completion,
    #[default]
    Steps,
}

const ALL: [Pane; 4] = [Pane::Program, Pane::Spec, Pane::Completion, Pane::Steps];

#[derive(Default)]
struct View {
    area: Rect,
    sheet: Sheet,
    /// What the sheet was laid out for: the files, the warnings, the width, the notation and the theme.
    made_for: Option<(u64, usize, u16, Notation, String)>,
    top: usize,
    /// Where it was scrolled to before an error drew it away.
    before_error: Option<usize>,
    /// The step that it was last scrolled to.
    showing: Option<(Key, bool)>,
    /// The first lit line in sight, or else the first line.
    place: Option<(PathBuf, usize)>,
}

#[derive(Default)]
pub struct Panes {
    pub focus: Pane,
    pub zoomed: bool,
    views: [View; 4],
    /// For each row of the Steps pane in sight, the step on it.
    step_rows: Vec<Option<usize>>,
    /// The problem text of the step whose details were last shown.
    pub problem: Option<(Key, Arc<str>)>,
}

/// With two programs, the first plays the spec.
fn files(project: &Project, pane: Pane) -> Vec<(&Arc<Source>, Language)> {
    let first = usize::from(project.programs.len() == 2);
    let programs = if pane == Pane::Program { &project.programs[first..] } else { &project.programs[..first] };
    let texts = project
        .texts
        .iter()
        .filter(|_| pane == Pane::Spec)
        .map(|(_, source)| (source, Language::Spec(project.dialect)));
    programs.iter().flatten().map(|source| (source, Language::Program)).chain(texts).collect()
}

/// While the files have an error, the last claim that could be read.
fn claim(session: &Session) -> Option<&Arc<Claim>> {
    session.snapshot.project.as_ref()?.claim.as_ref().ok().or(session
        .snapshot
        .results
        .as_ref()
        .map(|results| &results.plan.claim))
}

fn title(pane: Pane, session: &Session) -> (&'static str, String) {
    let names = session
        .snapshot
        .project
        .iter()
        .flat_map(|project| files(project, pane))
        .map(|(source, _)| &source.name)
        .join(" ");
    let shape = |claim: &Arc<Claim>| match claim.sides.iter().all(|side| side.dependencies.is_tight()) {
        _ if claim.kind == Kind::StrongEquivalence => "τ*",
        true => "tight",
        false => "not tight",
    };
    match pane {
        Pane::Program => ("Program", names),
        Pane::Spec => ("Spec", names),
        Pane::Completion => ("Completion", claim(session).map_or("", shape).to_owned()),
        Pane::Steps => (
            "Steps",
            if session.snapshot.error.is_some() && session.step().is_some() { "from before the error" } else { "" }
                .to_owned(),
        ),
    }
}

/// The worst status among the steps that start on each line.
fn marks(session: &Session) -> FxHashMap<(&str, usize), &Status> {
    let badness = |status: &Status| match status {
        Status::Proved | Status::Off | Status::Trusted => 0,
        Status::Queued | Status::ProvedIf(_) => 1,
        Status::Running => 2,
        Status::Open(_) | Status::Blocked(_) | Status::Error(_) => 3,
        Status::False => 4,
    };
    let mut marks = FxHashMap::default();
    for (_, step, progress) in session.current().into_iter().flat_map(|results| results.listed()) {
        for span in &step.spans {
            let worst = marks.entry((span.source.name.as_str(), span.line())).or_insert(&progress.status);
            *worst = std::cmp::max_by_key(*worst, &progress.status, |status| badness(status));
        }
    }
    marks
}

impl View {
    fn height(&self) -> usize {
        usize::from(self.area.height.saturating_sub(2))
    }

    fn lay_out(&mut self, pane: Pane, ink: Ink<'_>, session: &Session, new_spec_key: &str) {
        let (snapshot, width) = (&session.snapshot, usize::from(self.area.width.saturating_sub(2)));
        let warnings = snapshot
            .results
            .iter()
            .filter(|_| snapshot.error.is_none() && pane != Pane::Completion)
            .flat_map(|results| &results.warnings);
        let diagnostics = snapshot.error.iter().chain(warnings).collect_vec();
        let purpose =
            Some((snapshot.generation, diagnostics.len(), self.area.width, ink.notation, ink.theme.name.clone()));
        if self.made_for == purpose {
            return;
        }
        let files = snapshot.project.as_ref().map(|project| files(project, pane)).unwrap_or_default();
        self.sheet = match (pane, claim(session)) {
            (Pane::Completion, claim) => claim.map(|claim| Sheet::of_completion(claim, ink, width)).unwrap_or_default(),
            (Pane::Spec, Some(_)) if files.is_empty() => {
                Sheet::note(&format!("There is no spec yet. Press {new_spec_key} to start one."), ink, width)
            }
            _ => Sheet::of_files(&files, &diagnostics, ink, width),
        };
        self.made_for = purpose;
        match self.sheet.error {
            Some(row) => {
                self.before_error.get_or_insert(self.top);
                self.reveal(row, 3);
            }
            None => self.top = self.before_error.take().unwrap_or(self.top),
        }
    }

    fn reveal(&mut self, row: usize, length: usize) {
        if row < self.top || row + length.min(self.height()) > self.top + self.height() {
            self.top = row.saturating_sub(self.height().saturating_sub(length) / 3);
        }
    }

    fn follow(&mut self, light: &Light, step: Option<(Key, bool)>) {
        if step.is_none() || std::mem::replace(&mut self.showing, step) == step {
            return;
        }
        let lit = self.sheet.rows.iter().enumerate().filter_map(|(place, row)| Some((light.on(row)?.0, place)));
        if let Some((_, first)) = lit.min() {
            self.reveal(first, self.sheet.rows[first..].iter().take_while(|row| light.on(row).is_some()).count());
        }
    }

    fn draw(&mut self, frame: &mut Frame<'_>, ink: Ink<'_>, light: &Light, marks: &FxHashMap<(&str, usize), &Status>) {
        self.top = self.top.min(self.sheet.rows.len().saturating_sub(self.height()));
        let (rows, digits) = (self.sheet.rows.iter().skip(self.top).take(self.height()), self.sheet.digits);
        let chosen = rows
            .clone()
            .filter(|row| row.origin.is_some())
            .min_by_key(|row| light.on(row).map_or(u8::MAX, |(rank, _)| rank));
        self.place = chosen.and_then(|row| row.origin.as_ref()).map(|origin| (origin.source.path.clone(), origin.line));
        for (row, area) in rows.zip(self.area.inner(Margin::new(1, 1)).rows()) {
            let (origin, lit) = (row.origin.as_ref().filter(|_| row.leads && digits > 0), light.on(row));
            let status = origin.and_then(|origin| marks.get(&(origin.source.name.as_str(), origin.line)));
            let number = origin.map(|origin| origin.line.to_string()).unwrap_or_default();
            let bar = ink.span(
                if lit.is_some() { "▌" } else { " " },
                if matches!(lit, Some((_, Scope::Fault))) { Scope::Bad } else { Scope::Focus },
            );
            let gutter = [
                status.map_or_else(|| ink.span(" ", Scope::Text), |status| ink.glyph(status)),
                ink.span(format!("{number:>digits$}"), Scope::Dim),
            ];
            let line: Line<'_> =
                gutter.into_iter().filter(|_| digits > 0).chain([bar]).chain(row.text.spans.iter().cloned()).collect();
            frame.render_widget(line.style(lit.map(|(_, scope)| ink.style(scope)).unwrap_or_default()), area);
        }
    }
}

impl Panes {
    pub fn cycle(&mut self, by: usize) {
        self.focus = ALL[(self.focus as usize + by) % ALL.len()];
    }

    pub fn scroll(&mut self, pane: Pane, by: isize) {
        let view = &mut self.views[pane as usize];
        view.top = view.top.saturating_add_signed(by).min(view.sheet.rows.len().saturating_sub(view.height()));
    }

    pub fn page(&self) -> isize {
        self.views[self.focus as usize].height().max(6) as isize - 1
    }

    /// The pane at a point, and the step there if it is the Steps pane.
    pub fn at(&self, point: Position) -> Option<(Pane, Option<usize>)> {
        let pane = ALL.into_iter().find(|pane| self.views[*pane as usize].area.contains(point))?;
        let row =
            usize::from(point.y - self.views[pane as usize].area.y).checked_sub(1).filter(|_| pane == Pane::Steps);
        Some((pane, row.and_then(|row| *self.step_rows.get(row)?)))
    }

    pub fn place(&self, pane: Pane) -> Option<(PathBuf, usize)> {
        self.views[pane as usize].place.clone()
    }

    pub fn draw(&mut self, frame: &mut Frame<'_>, area: Rect, ink: Ink<'_>, session: &Session, new_spec_key: &str) {
        let [upper, lower] = Layout::vertical([Constraint::Fill(9), Constraint::Fill(11)]).areas(area);
        let halves =
            |area, left, right| Layout::horizontal([Constraint::Fill(left), Constraint::Fill(right)]).areas::<2>(area);
        let (light, marks) = (Light::of(session), marks(session));
        let step = session
            .step()
            .filter(|_| session.current().is_some())
            .map(|(results, step, _)| (step.id, results.counterexample.is_some() || !results.clash.is_empty()));
        for (pane, quarter) in ALL.into_iter().zip([halves(upper, 1, 1), halves(lower, 2, 3)].concat()) {
            let view = &mut self.views[pane as usize];
            view.area = if !self.zoomed {
                quarter
            } else if pane == self.focus {
                area
            } else {
                Rect::ZERO
            };
            if view.area.height < 3 {
                continue;
            }
            let length = if pane == Pane::Steps {
                let (rows, length) =
                    steps::draw(frame, view.area.inner(Margin::new(1, 1)), ink, session, &mut view.top);
                self.step_rows = rows;
                length
            } else {
                view.lay_out(pane, ink, session, new_spec_key);
                view.follow(&light, step);
                view.draw(frame, ink, &light, &marks);
                view.sheet.rows.len()
            };
            if session.snapshot.error.is_some()
                && session.step().is_some()
                && matches!(pane, Pane::Completion | Pane::Steps)
            {
                frame
                    .buffer_mut()
                    .set_style(view.area, ink.style(Scope::Dim).add_modifier(ratatui::style::Modifier::DIM));
            }
            let (name, detail) = title(pane, session);
            let detail =
                crate::shell::wording::shortened(&detail, usize::from(view.area.width).saturating_sub(name.len() + 6));
            frame.render_widget(
                ink.frame(name, &detail, pane == self.focus).title_bottom(ink.more(view.top, view.height(), length)),
                view.area,
            );
        }
    }
}
