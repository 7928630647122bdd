//! The state of the workbench, and where each event goes.

use std::path::PathBuf;

use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;
use tokio::sync::mpsc::UnboundedSender;

use super::editor::Editor;
use super::installer::Installer;
use super::keys::{Action, Keymap};
use super::notice::Notice;
use super::session::Session;
use super::theme::Theme;
use super::view::{Pane, Panes};
use crate::meaning::logic::Key;
use crate::meaning::logic::print::Notation;
use crate::meaning::syntax::{Diagnostic, printable};
use crate::shell::clingo::Installation;
use crate::shell::config::Config;
use crate::shell::engine::{Command, Settings};
use crate::shell::project::{History, Target};
use crate::shell::prover::Kind;
use crate::shell::tool::Tool;

pub struct Start {
    pub targets: Vec<Target>,
    pub settings: Settings,
    /// The provers that may be used, installed or not.
    pub kinds: Vec<Kind>,
    pub config: Config,
    pub theme: Option<String>,
    pub present: bool,
    pub install: bool,
}

/// What only the loop that owns the terminal can do.
pub enum Request {
    Quit,
    Suspend,
    Open(PathBuf, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Page {
    Help,
    Details,
    /// The runs of the provers on the selected step, and its problem.
    Technical,
    Summary,
    Counterexample,
    /// The atoms of the counterexample.
    Why,
    /// The tree of the atom at this place among them.
    Story(usize),
    /// A title and its text.
    Note(&'static str, Vec<String>),
    Offer,
    Projects,
    Provers,
    Suggestions(Key),
}

pub struct Overlay {
    pub page: Page,
    /// The chosen item of a list, or else the first line shown.
    pub position: usize,
}

pub struct App {
    pub targets: Vec<Target>,
    pub settings: Settings,
    pub config: Config,
    pub keymap: Keymap,
    pub theme: Theme,
    pub notation: Notation,
    pub session: Session,
    pub history: History,
    pub installer: Installer,
    pub notices: UnboundedSender<Notice>,
    pub panes: Panes,
    pub presenting: bool,
    pub overlay: Option<Overlay>,
    pub editor: Option<Editor>,
    /// All that was typed into the editor, saved or not, the latest last.
    pub typed: Vec<String>,
    /// Shown in place of the hints until the next key, with whether it tells of a failure.
    pub message: Option<(String, bool)>,
}

impl App {
    pub fn new(start: Start, notices: UnboundedSender<Notice>) -> Result<Self, Diagnostic> {
        let Start { targets, settings, kinds, config, theme, present, install } = start;
        let no_colour =
            std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()).then(|| "colourless".to_owned());
        let theme = Theme::load(
            theme.or(no_colour).as_ref().or(config.theme.as_ref()).map_or("dark", String::as_str),
            &settings.directories,
        )?;
        let mut app = Self {
            keymap: Keymap::new(&config.keys)?,
            notation: config.notation.filter(|notation| *notation != Notation::Latex).unwrap_or(Notation::Unicode),
            session: if targets.len() == 1 {
                Session::open(targets[0].clone(), settings.clone())
            } else {
                Session::idle(targets[0].clone())
            },
            history: History::default(),
            installer: Installer::new(kinds),
            panes: Panes::default(),
            presenting: present,
            overlay: None,
            editor: None,
            typed: Vec::new(),
            message: None,
            targets,
            settings,
            config,
            theme,
            notices,
        };
        if install {
            app.install();
        }
        if app.settings.provers.is_empty() && !install {
            app.show(Page::Offer)
        } else {
            app.close_overlay()
        }
        Ok(app)
    }

    pub fn install(&mut self) {
        self.installer.start(self.config.clone(), self.settings.directories.clone(), self.notices.clone());
    }

    pub fn inform(&mut self, message: impl Into<String>) {
        self.message = Some((message.into(), false));
    }

    pub fn warn(&mut self, message: impl Into<String>) {
        self.message = Some((message.into(), true));
    }

    pub fn show(&mut self, page: Page) {
        let position = self
            .targets
            .iter()
            .position(|target| page == Page::Projects && *target == self.session.target)
            .unwrap_or(0);
        self.overlay = Some(Overlay { page, position });
    }

    /// With no project open, the list is what lies beneath.
    pub fn close_overlay(&mut self) {
        if self.session.is_open() { self.overlay = None } else { self.show(Page::Projects) }
    }

    /// Waits for the next snapshot; false if the engine has failed. A suggestion that the user has
    /// moved to stays chosen while the list is ranked.
    pub async fn follow(&mut self) -> bool {
        let chosen = match self.overlay {
            Some(Overlay { page: Page::Suggestions(step), position: position @ 1.. }) => {
                self.session.suggestions(step).and_then(|all| Some((step, all.get(position)?.candidate.clone())))
            }
            _ => None,
        };
        let alive = self.session.follow().await;
        if let Some(((step, chosen), overlay)) = chosen.zip(self.overlay.as_mut()) {
            let mut all = self.session.suggestions(step).into_iter().flatten();
            overlay.position = all.position(|one| one.candidate == chosen).unwrap_or(overlay.position);
        }
        alive
    }

    /// Starts on the explanations that the next frame would like to show.
    pub fn investigate(&mut self) {
        let wants_stories = matches!(self.overlay, Some(Overlay { page: Page::Why | Page::Story(_), .. }));
        self.session.investigate(&self.notices, wants_stories);
        self.session.proposals.update(&self.session.snapshot, &self.settings, &self.notices);
    }

    pub fn on_event(&mut self, event: Event) -> Option<Request> {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => {
                self.message = None;
                if self.editor.is_some() && (key.code, key.modifiers) != (KeyCode::Char('c'), KeyModifiers::CONTROL) {
                    self.on_editor_key(key);
                    return None;
                }
                return self.keymap.action(key).and_then(|action| self.perform(action));
            }
            Event::Paste(text) => self.on_paste(&text),
            Event::Mouse(mouse) if self.editor.is_none() => return self.on_mouse(mouse),
            _ => {}
        }
        None
    }

    fn on_mouse(&mut self, mouse: MouseEvent) -> Option<Request> {
        let step = match mouse.kind {
            MouseEventKind::ScrollDown => 1,
            MouseEventKind::ScrollUp => -1,
            MouseEventKind::Down(MouseButton::Left) => 0,
            _ => return None,
        };
        if self.overlay.is_some() || self.presenting {
            return (step != 0).then(|| self.perform(if step > 0 { Action::Down } else { Action::Up })).flatten();
        }
        let (pane, row) = self.panes.at(Position::new(mouse.column, mouse.row))?;
        if step != 0 {
            self.scroll(pane, if pane == Pane::Steps { step } else { 3 * step });
        } else {
            self.panes.focus = pane;
            row.into_iter().for_each(|row| self.session.select(row));
        }
        None
    }

    pub fn scroll(&mut self, pane: Pane, by: isize) {
        if pane == Pane::Steps { self.session.move_by(by) } else { self.panes.scroll(pane, by) }
    }

    /// A repaired tool has the command of the broken one, and must be added all the same.
    fn adopt(&mut self, tool: Tool) {
        let Tool::Prover(kind) = tool else {
            self.settings.clingo = Installation::locate(&self.config, &self.settings.directories);
            return self.settings.clingo.iter().for_each(|found| self.session.send(Command::AddClingo(found.clone())));
        };
        if let Some(prover) = crate::shell::prover::locate(kind, &self.config, &self.settings.directories) {
            self.settings.provers.retain(|other| other.kind != kind);
            self.settings.provers.push(prover.clone());
            self.session.send(Command::AddProver(prover));
        }
    }

    pub fn on_notice(&mut self, notice: Notice) -> Option<Request> {
        match notice {
            Notice::Installing(tool, progress) => self.installer.progress = Some((tool, progress)),
            Notice::Installed(tool, result) => {
                self.installer.progress = None;
                self.adopt(tool);
                if let Err(message) = result {
                    self.installer.failures.push(message.clone());
                    self.warn(message);
                }
            }
            Notice::Checked(text, error) => self.on_checked(&text, error),
            Notice::Proposed => {}
            Notice::Explained(example, explanation) => {
                if let Some(inquest) = self.session.inquest_mut(&example) {
                    inquest.explanation = Some(*explanation);
                }
            }
            Notice::Told(example, stories) => {
                if let Some(inquest) = self.session.inquest_mut(&example) {
                    inquest.stories = Some(stories);
                }
            }
        }
        None
    }
}

/// Typing that was never saved is left on the terminal.
impl Drop for App {
    fn drop(&mut self) {
        if let Some(text) = self.editor.as_ref().map(Editor::text).filter(|text| !text.trim().is_empty()) {
            let lines: Vec<_> = text.lines().map(printable).collect();
            // The terminal may be gone.
            let _ = std::io::Write::write_all(
                &mut std::io::stderr(),
                format!("This lemma was not saved:\n{}\n", lines.join("\n")).as_bytes(),
            );
        }
    }
}
