//! Drawing. All text from files and provers passes through `ink`, which makes it printable.

mod banner;
mod details;
mod editor;
mod evidence;
mod findings;
mod folding;
mod goal;
mod help;
mod ink;
mod layout;
mod light;
mod overlay;
mod page;
mod panes;
mod present;
mod sheet;
mod steps;

use itertools::Itertools;
use ratatui::Frame;
use ratatui::layout::{Constraint, Layout};
use ratatui::text::Line;
use ratatui::widgets::{Block, Paragraph, Wrap};

use self::ink::Ink;
use self::layout::Arrangement;
pub use self::layout::Pane;
pub use self::panes::Panes;
use self::panes::Scene;
use super::app::{App, Page};
use super::keys::Action;
use super::theme::Scope;
use crate::meaning::plan::Purpose;
use crate::shell::engine::Status;

const SMALLEST: (u16, u16) = (60, 20);

pub fn draw(frame: &mut Frame<'_>, app: &mut App) {
    let area = frame.area();
    let dialect =
        app.session.snapshot.project.as_ref().map_or(crate::meaning::logic::Dialect::Paper, |project| project.dialect);
    let ink = Ink { theme: &app.theme, notation: app.notation, dialect };
    frame.render_widget(Block::new().style(ink.style(Scope::Text)), area);
    if area.width < SMALLEST.0 || area.height < SMALLEST.1 {
        let advice = format!(
            "The terminal is too small: {}×{}. The workbench needs {}×{}.",
            area.width, area.height, SMALLEST.0, SMALLEST.1
        );
        return frame.render_widget(Paragraph::new(advice).wrap(Wrap { trim: true }), area);
    }
    let width = usize::from(area.width);
    let banner =
        if app.session.is_open() { banner::lines(app, ink, width, usize::from(area.height) / 3) } else { Vec::new() };
    app.panes.arrangement = Arrangement::of_screen(area);
    let footer = footer(app, ink, width);
    let editing = app.editor.as_ref().map_or(0, |editor| editor::height(editor, area));
    let heights = [
        Constraint::Length(banner.len() as u16),
        Constraint::Fill(1),
        Constraint::Length(editing),
        Constraint::Length(footer.len() as u16),
    ];
    let [top, middle, typing, bottom] = Layout::vertical(heights).areas(area);
    frame.render_widget(Paragraph::new(banner), top);
    frame.render_widget(Paragraph::new(footer), bottom);
    if app.overlay.is_some() {
        let covers_all = app.overlay.as_ref().is_some_and(|overlay| overlay.page == Page::Help);
        let area = if covers_all { top.union(middle) } else { middle };
        let content = overlay::content(app, ink, area);
        app.overlay.iter_mut().for_each(|overlay| overlay::draw(frame, area, ink, &content, &mut overlay.position));
        app.panes.problem = content.problem;
    } else if app.presenting {
        present::draw(frame, middle, ink, &app.session);
    } else {
        let scene = Scene { ink, session: &app.session, keymap: &app.keymap };
        app.panes.draw(frame, middle, scene);
    }
    if let Some(editor) = &mut app.editor {
        editor::draw(frame, typing, ink, editor);
    }
}

/// The actions that fit the moment, the most useful first.
fn hints(app: &App) -> Vec<(String, &'static str)> {
    let called = |action, meaning| (app.keymap.key(action).to_owned(), meaning);
    let hint = |action| match action {
        Action::Add if app.session.wants_properties() => called(action, "add property"),
        _ => app.keymap.hint(action),
    };
    if app.editor.is_some() {
        let keys =
            [("enter", "save"), ("esc", "cancel"), ("tab", "complete"), ("↑", "history"), ("ctrl-j", "new line")];
        return keys.into_iter().chain([("ctrl-z", "undo")]).map(|(key, meaning)| (key.to_owned(), meaning)).collect();
    }
    let step = app.session.step().filter(|_| app.session.current().is_some());
    let mut actions = match step.map(|(_, step, progress)| (step.purpose, &progress.status)) {
        None if banner::is_alone(app) => vec![Action::Add, Action::NewSpec, Action::Open],
        None => vec![Action::Open, Action::Undo],
        Some((Purpose::Found(_), _)) => vec![Action::Keep, Action::Details],
        Some((Purpose::Lemma | Purpose::Off, _)) => vec![
            Action::Add,
            Action::Edit,
            Action::Retry,
            Action::Details,
            Action::Delete,
            Action::MoveUp,
            Action::Toggle,
        ],
        Some((_, Status::Open(_))) => vec![Action::Add, Action::Suggest, Action::Retry, Action::Details],
        Some((_, Status::Running)) => {
            vec![Action::Add, Action::Suggest, Action::Retry, Action::Details, Action::Stop]
        }
        Some((_, Status::False)) => vec![Action::Details, Action::Open],
        Some(_) => vec![Action::Add, Action::Retry, Action::Details],
    };
    let is_tabbed = app.panes.is_tabbed();
    let first = [
        (is_tabbed, Action::NextPane),
        (app.session.example().is_some(), Action::Why),
        (step.is_some_and(|(results, ..)| !results.unneeded().is_empty()), Action::Prune),
    ];
    actions.splice(0..0, first.into_iter().filter(|(applies, _)| *applies).map(|(_, action)| action));
    actions.extend((app.targets.len() > 1).then_some(Action::Projects).into_iter().chain([
        Action::Zoom,
        Action::Present,
        Action::NextPane,
    ]));
    actions.truncate(actions.len() - usize::from(is_tabbed));
    match app.overlay.as_ref().map(|overlay| &overlay.page) {
        Some(Page::Offer) => vec![called(Action::Keep, "install"), called(Action::Back, "not now")],
        Some(Page::Suggestions(_)) => vec![
            called(Action::Details, "accept"),
            called(Action::Edit, "edit first"),
            hint(Action::Down),
            hint(Action::Back),
        ],
        Some(Page::Projects | Page::Provers) => {
            vec![called(Action::Details, "choose"), hint(Action::Down), hint(Action::Up), hint(Action::Back)]
        }
        Some(Page::Why) => {
            vec![called(Action::Details, "why"), hint(Action::Back), hint(Action::Down), hint(Action::Up)]
        }
        Some(Page::Counterexample) => vec![
            hint(Action::Back),
            hint(Action::OpenCause),
            hint(Action::Why),
            called(Action::SaveCounterexample, "save"),
            hint(Action::Down),
        ],
        Some(Page::Details) => vec![hint(Action::Back), hint(Action::Technical), hint(Action::Down), hint(Action::Up)],
        Some(_) => vec![hint(Action::Back), hint(Action::Down), hint(Action::Up)],
        None if app.presenting => vec![
            called(Action::Toggle, "next"),
            called(Action::Up, "back"),
            called(Action::Retry, "prove again"),
            called(Action::Present, "panes"),
        ],
        None => actions.into_iter().map(hint).collect(),
    }
}

fn footer(app: &App, ink: Ink<'_>, width: usize) -> Vec<Line<'static>> {
    if let Some((message, failed)) = &app.message {
        return ink::wrap(ink.line(format!(" {message}"), if *failed { Scope::Bad } else { Scope::Good }), width, 1)
            .into_iter()
            .take(3)
            .collect();
    }
    let always = [Action::Help, Action::Quit]
        .map(|action| app.keymap.hint(action))
        .into_iter()
        .filter(|_| app.editor.is_none())
        .collect_vec();
    let length = |(key, meaning): &(String, &str)| key.chars().count() + meaning.chars().count() + 4;
    let mut room = width.saturating_sub(always.iter().map(length).sum()) + 2;
    let fitting =
        hints(app).into_iter().take_while(|hint| room.checked_sub(length(hint)).inspect(|left| room = *left).is_some());
    let spans = fitting.chain(always).flat_map(|(key, meaning)| {
        [ink.span(format!(" {key}"), Scope::Key), ink.span(format!(" {meaning}  "), Scope::Dim)]
    });
    vec![spans.collect()]
}
