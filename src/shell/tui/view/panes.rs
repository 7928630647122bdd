//! The four panes: where they are, what is lit in them, and how far they are scrolled.

use std::path::PathBuf;
use std::sync::Arc;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect, Size};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Padding, Paragraph};
use rustc_hash::FxHashMap;

use super::goal::{self, Allowance};
use super::ink::Ink;
use super::layout::{ALL, Arrangement, Pane, Slot};
use super::light::Light;
use super::page::Writer;
use super::sheet::{Row, Sheet};
use super::{evidence, findings, folding, steps};
use crate::meaning::claim::{Claim, Kind};
use crate::meaning::logic::Key;
use crate::meaning::logic::print::Notation;
use crate::meaning::syntax::Source;
use crate::meaning::syntax::scan::Language;
use crate::shell::engine::Status;
use crate::shell::project::Project;
use crate::shell::tui::keys::{Action, Keymap};
use crate::shell::tui::session::Session;
use crate::shell::tui::theme::Scope;
use crate::shell::wording::shortened;

/// Rows of the list of steps that the selected one's formula leaves free.
const FEWEST_STEPS: u16 = 3;

/// What the panes are drawn from.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub ink: Ink<'a>,
    pub session: &'a Session,
    pub keymap: &'a Keymap,
}

/// What a sheet was laid out for.
#[derive(PartialEq)]
struct Purpose {
    generation: u64,
    diagnostics: Vec<String>,
    width: u16,
    is_folded: bool,
    notation: Notation,
    theme: String,
}

/// What a pane was last scrolled for.
#[derive(Clone, Copy, PartialEq)]
struct Subject {
    step: Key,
    blamed: usize,
    size: Size,
}

/// The glyph for each line of a file on which steps start.
type Marks<'a> = FxHashMap<(&'a str, usize), Span<'static>>;

#[derive(Default)]
struct View {
    area: Rect,
    sheet: Sheet,
    made_for: Option<Purpose>,
    top: usize,
    /// Where it was scrolled to before an error drew it away.
    before_error: Option<usize>,
    showing: Option<Subject>,
    /// The first lit line in sight, or else the first line.
    place: Option<(PathBuf, usize)>,
}

#[derive(Default)]
pub struct Panes {
    pub focus: Pane,
    pub zoomed: bool,
    pub arrangement: Arrangement,
    /// Where a click brings each pane to the front.
    tabs: Vec<(Rect, Pane)>,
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
        Pane::Program if session.target.is_diff() => ("New", names),
        Pane::Spec if session.target.is_diff() => ("Old", names),
        Pane::Program => ("Program", names),
        Pane::Spec => ("Spec", names),
        Pane::Completion => ("Completion", claim(session).map_or("", shape).to_owned()),
        Pane::Steps if session.claims_nothing() => ("Findings", String::new()),
        Pane::Steps => (
            "Steps",
            if session.snapshot.error.is_some() && session.step().is_some() { "from before the error" } else { "" }
                .to_owned(),
        ),
    }
}

/// The worst status among the steps that start on each line.
fn marks<'a>(session: &'a Session, ink: Ink<'_>) -> Marks<'a> {
    let badness = |status: &Status| match status {
        Status::Proved | Status::Off | Status::Trusted => 0,
        Status::Queued | Status::ProvedIf(_) => 1,
        Status::Running => 2,
        Status::Open(_) | Status::Blocked(_) | Status::Error(_) => 3,
        Status::False => 4,
    };
    let (mut marks, Some(results)) = (Marks::default(), session.current()) else { return Marks::default() };
    for (_, step, progress) in results.listed().sorted_by_key(|(.., progress)| badness(&progress.status)) {
        let sign = ink.sign(results, step, progress);
        marks.extend(step.spans.iter().map(|span| ((span.source.name.as_str(), span.line()), sign.clone())));
    }
    marks
}

impl View {
    fn height(&self) -> usize {
        usize::from(self.area.height.saturating_sub(2))
    }

    fn lay_out(&mut self, pane: Pane, Scene { ink, session, keymap }: Scene<'_>, light: &Light, is_folded: bool) {
        let (snapshot, width) = (&session.snapshot, usize::from(self.area.width.saturating_sub(2)));
        let warnings = snapshot
            .results
            .iter()
            .filter(|_| snapshot.error.is_none() && pane != Pane::Completion)
            .flat_map(|results| light.pointer.iter().chain(&results.warnings));
        let diagnostics = snapshot.error.iter().chain(warnings).collect_vec();
        let purpose = Some(Purpose {
            generation: snapshot.generation,
            diagnostics: diagnostics.iter().map(|diagnostic| diagnostic.message.clone()).collect(),
            width: self.area.width,
            is_folded,
            notation: ink.notation,
            theme: ink.theme.name.clone(),
        });
        if self.made_for == purpose {
            return;
        }
        let files = snapshot.project.as_ref().map(|project| files(project, pane)).unwrap_or_default();
        self.sheet = match (pane, claim(session)) {
            (Pane::Completion, claim) => claim.map(|claim| Sheet::of_completion(claim, ink, width)).unwrap_or_default(),
            (Pane::Spec, Some(_)) if files.is_empty() => Sheet::note(
                &format!("There is no spec yet. Press {} to start one.", keymap.key(Action::NewSpec)),
                ink,
                width,
            ),
            _ => Sheet::of_files(&files, &diagnostics, ink, width),
        };
        if is_folded && self.sheet.rows.len() > self.height() {
            folding::fold(&mut self.sheet, &light.changes, ink);
        }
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

    fn follow(&mut self, light: &Light, step: Option<Key>) {
        let step = step.map(|step| Subject { step, blamed: light.blamed_count(), size: self.area.as_size() });
        if step.is_none() || std::mem::replace(&mut self.showing, step) == step {
            return;
        }
        let lit = self.sheet.rows.iter().enumerate().filter_map(|(place, row)| Some((light.on(row)?.0, place)));
        if let Some((_, first)) = lit.min() {
            let is_lit = |row: &&Row| row.origin.is_none() || light.on(row).is_some();
            self.reveal(first, self.sheet.rows[first..].iter().take_while(is_lit).count());
        }
    }

    fn draw(&mut self, frame: &mut Frame<'_>, ink: Ink<'_>, light: &Light, marks: &Marks<'_>) {
        self.top = self.top.min(self.sheet.rows.len().saturating_sub(self.height()));
        let (rows, digits) = (self.sheet.rows.iter().skip(self.top).take(self.height()), self.sheet.digits);
        let chosen = rows
            .clone()
            .filter(|row| row.origin.is_some())
            .min_by_key(|row| light.on(row).map_or((true, None), |(rank, _)| (false, Some(rank))));
        self.place = chosen.and_then(|row| row.origin.as_ref()).map(|origin| (origin.source.path.clone(), origin.line));
        for (row, area) in rows.zip(self.area.inner(Margin::new(1, 1)).rows()) {
            let (origin, lit) = (row.origin.as_ref().filter(|_| row.leads && digits > 0), light.on(row));
            let status = origin.and_then(|origin| marks.get(&(origin.source.name.as_str(), origin.line)));
            let number = origin.map(|origin| origin.line.to_string()).unwrap_or_default();
            let number = match origin.and_then(|origin| light.changes.mark(&origin.source, origin.line)) {
                Some(mark) => ink.span(format!("{mark}{number:>0$}", digits - 1), Scope::Pending),
                None => ink.span(format!("{number:>digits$}"), Scope::Dim),
            };
            let bar = match lit {
                Some((_, Scope::Fault)) => ink.span("█", Scope::Bad),
                Some(_) => ink.span("▌", Scope::Focus),
                None => ink.span(" ", Scope::Focus),
            };
            let gutter = [status.cloned().unwrap_or_else(|| " ".into()), number];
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
        if let Some((_, pane)) = self.tabs.iter().find(|(area, _)| area.contains(point)) {
            return Some((*pane, None));
        }
        let pane = ALL.into_iter().find(|pane| self.views[*pane as usize].area.contains(point))?;
        let row =
            usize::from(point.y - self.views[pane as usize].area.y).checked_sub(1).filter(|_| pane == Pane::Steps);
        Some((pane, row.and_then(|row| *self.step_rows.get(row)?)))
    }

    pub fn place(&self, pane: Pane) -> Option<(PathBuf, usize)> {
        self.views[pane as usize].place.clone()
    }

    pub fn is_tabbed(&self) -> bool {
        self.arrangement == Arrangement::Tabs
    }

    /// A lone pane shows the file with the error, sooner than an empty list of steps.
    fn front(&self, session: &Session) -> Pane {
        let is_empty = self.is_tabbed() && self.focus == Pane::Steps && session.step().is_none();
        let error = session.snapshot.error.as_ref().and_then(|error| error.span.as_ref()).filter(|_| is_empty);
        let has_error = |pane: &Pane| {
            let mut sources = session.snapshot.project.iter().flat_map(|project| files(project, *pane));
            sources.any(|(source, _)| error.is_some_and(|span| span.source.path == source.path))
        };
        [Pane::Program, Pane::Spec]
            .into_iter()
            .filter(|_| !session.claims_nothing())
            .find(has_error)
            .unwrap_or(self.focus)
    }

    /// The selected step's formula is shown whole, even if the other panes must give way.
    fn slots(&self, area: Rect, Scene { ink, session, keymap }: Scene<'_>) -> (Vec<Slot>, Vec<Line<'static>>) {
        let arrangement = if self.zoomed { Arrangement::Tabs } else { self.arrangement };
        let room = Allowance {
            easy: usize::from(area.height) / 4,
            most: usize::from(area.height.saturating_sub(FEWEST_STEPS + 2)),
        };
        let goal = |width: u16| goal::lines(session, keymap, ink, usize::from(width) - 2, room);
        let lines = goal(arrangement.steps_width(area));
        match arrangement.slots(area, lines.len() as u16 + FEWEST_STEPS + 2) {
            one if one.len() == 1 => (one, goal(area.width)),
            slots => (slots, lines),
        }
    }

    /// The frame of a slot, with the names of its other panes as tabs.
    fn frame(&mut self, slot: &Slot, Scene { ink, session, .. }: Scene<'_>) -> Block<'static> {
        let (shown, width) = (slot.shown(self.front(session)), usize::from(slot.area.width));
        let (name, detail) = title(shown, session);
        if slot.tabs.len() == 1 {
            return ink.frame(name, &shortened(&detail, width.saturating_sub(name.len() + 6)), shown == self.focus);
        }
        let mut line = Line::default();
        for pane in slot.tabs {
            let tab = match title(*pane, session).0 {
                name if *pane == shown => ink.span(format!("[{name}]"), Scope::Title),
                name => ink.span(format!(" {name} "), Scope::Dim),
            };
            let area = Rect::new(slot.area.x + 1 + line.width() as u16, slot.area.y, tab.width() as u16, 1);
            self.tabs.push((area, *pane));
            line.push_span(tab);
        }
        let detail = Some(shortened(&detail, width.saturating_sub(line.width() + 5))).filter(|text| !text.is_empty());
        let detail = ink.line(detail.map(|text| format!(" {text} ")).unwrap_or_default(), Scope::Dim);
        ink.border(shown == self.focus).title(line).title(detail.right_aligned())
    }

    /// Returns how many rows are in sight, and how many there are.
    fn draw_steps(&mut self, frame: &mut Frame<'_>, goal: &[Line<'static>], scene: Scene<'_>) -> (usize, usize) {
        let view = &mut self.views[Pane::Steps as usize];
        let goal = if scene.session.proposals.cursor.is_some() { &[] } else { goal };
        let heights = [Constraint::Fill(1), Constraint::Length(goal.len() as u16)];
        let wanted = scene.session.rows.len() + 2 + goal.len();
        let area = findings::draw(frame, view.area.inner(Margin::new(1, 1)), scene.ink, scene.session, wanted);
        let [list, foot] = Layout::vertical(heights).areas(area);
        let (rows, length) = steps::draw(frame, list, scene.ink, scene.session, &mut view.top);
        frame.render_widget(Paragraph::new(goal.to_vec()), foot);
        self.step_rows = rows;
        (usize::from(list.height), length)
    }

    pub fn draw(&mut self, frame: &mut Frame<'_>, area: Rect, scene: Scene<'_>) {
        let Scene { ink, session, .. } = scene;
        let (light, marks, (slots, goal)) = (Light::of(session), marks(session, ink), self.slots(area, scene));
        let step = session.step().filter(|_| session.current().is_some()).map(|(_, step, _)| step.id);
        let step = session.proposals.selected().map(|finding| Key::of_text(&finding.span.to_string())).or(step);
        self.views.iter_mut().for_each(|view| view.area = Rect::ZERO);
        self.tabs.clear();
        for slot in slots.iter().filter(|slot| slot.area.height >= 3) {
            let pane = slot.shown(self.front(session));
            let view = &mut self.views[pane as usize];
            view.area = slot.area;
            if pane == Pane::Completion && pane != self.focus && draw_evidence(frame, slot.area, scene).is_some() {
                continue;
            }
            let (height, length) = if pane == Pane::Steps {
                self.draw_steps(frame, &goal, scene)
            } else {
                let is_quiet = session.target.is_diff() && session.snapshot.error.is_none() && pane != Pane::Completion;
                view.lay_out(pane, scene, &light, is_quiet && pane != self.focus);
                view.follow(&light, step);
                view.draw(frame, ink, &light, &marks);
                (view.height(), view.sheet.rows.len())
            };
            let is_old = session.snapshot.error.is_some() && session.step().is_some() && !session.claims_nothing();
            if is_old && matches!(pane, Pane::Completion | Pane::Steps) {
                let faded = ink.style(Scope::Dim).add_modifier(ratatui::style::Modifier::DIM);
                frame.buffer_mut().set_style(slot.area, faded);
            }
            let more = ink.more(self.views[pane as usize].top, height, length);
            frame.render_widget(self.frame(slot, scene).title_bottom(more), slot.area);
        }
    }
}

/// A counterexample takes the completion's place, until that pane is asked for. None if there is nothing to draw.
fn draw_evidence(frame: &mut Frame<'_>, area: Rect, Scene { ink, session, keymap }: Scene<'_>) -> Option<()> {
    let (mut page, explanation) = (Writer::new(ink, usize::from(area.width) - 3), session.explanation()?);
    evidence::shapes(&mut page, session.current()?, session.example()?, explanation);
    evidence::causes(&mut page, explanation);
    let is_cut = page.lines.len() + 2 > usize::from(area.height);
    let more = if is_cut { format!(" {} shows all ", keymap.key(Action::Counterexample)) } else { String::new() };
    let block = ink.frame("Counterexample", "", false).title_bottom(ink.line(more, Scope::Dim).right_aligned());
    let padded = block.padding(Padding::left(1));
    (!page.lines.is_empty()).then(|| frame.render_widget(Paragraph::new(page.lines).block(padded), area))
}
