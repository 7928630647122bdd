//! What each action does.

use super::app::{App, Overlay, Page, Request};
use super::keys::Action;
use super::replay;
use super::session::Session;
use super::theme::{self, Theme};
use super::view::{Pane, Panes};
use crate::meaning::logic::print::Notation;
use crate::meaning::plan::Step;
use crate::search::explain::Explanation;
use crate::shell::engine::Command;
use crate::shell::project::History;

const FAR: isize = isize::MAX / 2;

impl App {
    fn distance(&self, action: Action) -> Option<isize> {
        let page = if self.presenting && self.overlay.is_none() { 1 } else { self.panes.page() };
        Some(match action {
            Action::Down => 1,
            Action::Up => -1,
            Action::PageDown => page,
            Action::PageUp => -page,
            Action::Bottom => FAR,
            Action::Top => -FAR,
            _ => return None,
        })
    }

    pub fn perform(&mut self, action: Action) -> Option<Request> {
        match action {
            Action::Quit => return Some(Request::Quit),
            Action::Suspend => return Some(Request::Suspend),
            Action::Theme => self.next_theme(),
            Action::Notation => {
                self.notation = if self.notation == Notation::Ascii { Notation::Unicode } else { Notation::Ascii }
            }
            _ if self.overlay.is_some() => return self.perform_in_overlay(action),
            // Presenters' remote controls send these.
            Action::Toggle | Action::NextPane if self.presenting => self.scroll(Pane::Steps, 1),
            Action::PreviousPane if self.presenting => self.scroll(Pane::Steps, -1),
            Action::Open | Action::OpenCause => {
                let cause = (action == Action::OpenCause).then(|| self.cause_to_open()).flatten();
                return cause.or_else(|| self.place_to_open()).filter(|request| self.can_open(request));
            }
            _ => match self.distance(action) {
                Some(by) => self.scroll(if self.presenting { Pane::Steps } else { self.panes.focus }, by),
                None => self.perform_in_panes(action).unwrap_or_else(|message| self.warn(message)),
            },
        }
        None
    }

    /// A version from git has a path, but no file.
    fn can_open(&mut self, request: &Request) -> bool {
        let is_missing = matches!(request, Request::Open(path, _) if !path.exists());
        if is_missing {
            self.warn("that is no file on disk; a version from git can only be read");
        }
        !is_missing
    }

    fn perform_in_panes(&mut self, action: Action) -> Result<(), String> {
        if let Some(outcome) = self.take_offer(action) {
            return outcome;
        }
        match action {
            Action::NextPane => self.panes.cycle(1),
            Action::PreviousPane => self.panes.cycle(3),
            Action::Zoom => self.panes.zoomed ^= true,
            Action::Present => self.presenting ^= true,
            Action::Back => (self.presenting, self.panes.zoomed) = (false, false),
            Action::Help => self.show(Page::Help),
            Action::Summary => self.show(Page::Summary),
            Action::Details => self.show(if self.session.step().is_some() { Page::Details } else { Page::Summary }),
            Action::Technical => self.provable().map(drop).map(|()| self.show(Page::Technical))?,
            Action::Counterexample | Action::Why if self.session.example().is_none() => {
                return Err("there is no counterexample to show".to_owned());
            }
            Action::Counterexample => self.show(Page::Counterexample),
            Action::Why => self.show(Page::Why),
            Action::NextTrouble if self.session.select_next_trouble() => self.panes.focus = Pane::Steps,
            Action::NextTrouble => return Err("no step is open, blocked or false".to_owned()),
            Action::Projects if self.targets.len() > 1 => self.show(Page::Projects),
            Action::Projects => return Err("open a directory of projects to get a list".to_owned()),
            Action::Install => self.install(),
            Action::Retry => self.session.send(Command::Retry(self.provable()?.id, None)),
            Action::RetryAll => self.session.send(Command::RetryOpen),
            Action::RetryWith => self.provable().map(drop).map(|()| self.show(Page::Provers))?,
            Action::Stop => self.session.send(Command::Stop(self.provable()?.id)),
            Action::Suggest => {
                let id = self.provable()?.id;
                self.session.select(self.session.cursor);
                self.session.send(Command::Suggest(Some(id)));
                self.show(Page::Suggestions(id));
            }
            Action::SaveCounterexample => {
                self.show(Page::Note("Counterexample", replay::save(&self.session, &self.settings.directories)?))
            }
            _ => self.change_files(action)?,
        }
        Ok(())
    }

    /// The selected step, if provers have anything to do with it.
    fn provable(&self) -> Result<&Step, String> {
        let (_, step, _) =
            self.session.step().filter(|_| self.session.current().is_some()).ok_or("there is no step to work on")?;
        match &step.blocked {
            Some(obstacle) => Err(format!("this step is blocked: {}", obstacle.reason)),
            None if step.parts.is_empty() => Err(format!("this {} is not one to prove", step.word())),
            None => Ok(step),
        }
    }

    /// Any action that an overlay has no use for closes it, and then acts on the panes.
    fn perform_in_overlay(&mut self, action: Action) -> Option<Request> {
        let distance = self.distance(action);
        let overlay = self.overlay.as_mut()?;
        if let Some(by) = distance {
            overlay.position = overlay.position.saturating_add_signed(by);
            return None;
        }
        let (page, position) = (overlay.page.clone(), overlay.position);
        self.close_overlay();
        match (&page, action) {
            (Page::Offer, Action::Details | Action::Keep | Action::Install) => self.install(),
            (Page::Projects, Action::Details) => self.open_project(position),
            (Page::Provers, Action::Details) => {
                let chosen = self.provable().ok().zip(self.session.snapshot.provers.get(position));
                chosen
                    .into_iter()
                    .for_each(|(step, member)| self.session.send(Command::Retry(step.id, Some(member.prover.kind))));
            }
            (Page::Suggestions(_), Action::Details | Action::Keep | Action::Edit) => {
                self.accept_suggestion(position, action == Action::Edit).unwrap_or_else(|message| self.warn(message));
            }
            (Page::Why, Action::Details) => self.show(Page::Story(position)),
            (Page::Story(atom), Action::Back | Action::Details) => {
                self.overlay = Some(Overlay { page: Page::Why, position: *atom });
            }
            (_, Action::Back | Action::Details)
            | (Page::Counterexample, Action::Counterexample)
            | (Page::Why, Action::Why)
            | (Page::Technical, Action::Technical)
            | (Page::Help, Action::Help)
            | (Page::Summary, Action::Summary)
            | (Page::Offer, Action::NewSpec) => {}
            (Page::Projects, Action::Projects) | (Page::Suggestions(_), Action::Suggest) => {}
            (_, Action::Help) => self.show(Page::Help),
            _ if self.overlay.is_none() => {
                self.session.send(Command::Suggest(None));
                return self.perform(action);
            }
            _ => {}
        }
        self.session.send(Command::Suggest(None));
        None
    }

    fn open_project(&mut self, position: usize) {
        let target = self.targets[position.min(self.targets.len() - 1)].clone();
        if !self.session.is_open() || target != self.session.target {
            // The old engine goes first, with its provers.
            self.session = Session::idle(target.clone());
            (self.session, self.history, self.panes) =
                (Session::open(target, self.settings.clone()), History::default(), Panes::default());
        }
        self.overlay = None;
    }

    /// A theme with an error in it is passed over.
    fn next_theme(&mut self) {
        let names = theme::names(&self.settings.directories);
        let next = names.iter().position(|name| *name == self.theme.name).map_or(0, |place| place + 1);
        for name in names.iter().cycle().skip(next).take(names.len()) {
            match Theme::load(name, &self.settings.directories) {
                Ok(theme) => {
                    self.message.get_or_insert_with(|| (format!("theme: {name}"), false));
                    self.theme = theme;
                    return;
                }
                Err(error) => self.warn(format!("theme {name}: {}", error.summary())),
            }
        }
    }

    fn cause_to_open(&self) -> Option<Request> {
        let mut clash = self.session.current()?.clash.iter().filter_map(|premise| premise.span.as_ref());
        let span = self.session.explanation().and_then(Explanation::place).or(clash.next())?;
        Some(Request::Open(span.source.path.clone(), span.line()))
    }

    fn place_to_open(&mut self) -> Option<Request> {
        let error = self.session.snapshot.error.as_ref().and_then(|error| error.span.as_ref());
        let error = error.or(self.session.proposals.selected().map(|finding| &finding.span));
        let of_step = self.session.step().and_then(|(_, step, progress)| {
            progress.counterexample.as_ref().and_then(|example| example.fault.spans.first()).or(step.spans.first())
        });
        let [error, of_step] = [error, of_step].map(|span| span.map(|span| (span.source.path.clone(), span.line())));
        let in_pane = self.panes.place(self.panes.focus).filter(|_| !self.presenting);
        let place = error.or(in_pane).or(of_step).or_else(|| self.panes.place(Pane::Program));
        if place.is_none() {
            self.warn("there is no file to open");
        }
        place.map(|(path, line)| Request::Open(path, line))
    }
}
