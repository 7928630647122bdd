//! Actions and their keys. The key table, the help page and the hint bar all come from `TABLE`.

use std::collections::BTreeMap;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use itertools::Itertools;

use crate::meaning::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Down,
    Up,
    PageDown,
    PageUp,
    Top,
    Bottom,
    NextPane,
    PreviousPane,
    Details,
    Technical,
    Summary,
    Counterexample,
    Why,
    NextTrouble,
    Back,
    Add,
    AddFromGoal,
    Edit,
    Delete,
    Toggle,
    Turn,
    MoveUp,
    MoveDown,
    Undo,
    Redo,
    Suggest,
    Keep,
    Prune,
    Weaken,
    Assume,
    SaveGuide,
    Retry,
    RetryAll,
    RetryWith,
    Stop,
    SaveCounterexample,
    Open,
    OpenCause,
    NewSpec,
    Install,
    Projects,
    Zoom,
    Present,
    Notation,
    Theme,
    Help,
    Suspend,
    Quit,
}

/// The action, its name in the configuration, its keys, and what it does.
const TABLE: &[(Action, &str, &str, &str)] = &[
    (Action::Down, "down", "j down", "move down"),
    (Action::Up, "up", "k up", "move up"),
    (Action::PageDown, "page-down", "pagedown", "page down"),
    (Action::PageUp, "page-up", "pageup", "page up"),
    (Action::Top, "top", "g home", "first line"),
    (Action::Bottom, "bottom", "G end", "last line"),
    (Action::NextPane, "next-pane", "tab right", "next pane"),
    (Action::PreviousPane, "previous-pane", "backtab left", "previous pane"),
    (Action::Details, "details", "enter", "details"),
    (Action::Technical, "technical", "T", "prover runs, SMT-LIB"),
    (Action::Summary, "summary", "v", "verdict, warnings"),
    (Action::Counterexample, "counterexample", "c", "counterexample"),
    (Action::Why, "why", "W", "why an atom holds"),
    (Action::NextTrouble, "next-unproved", "N", "next unproved step"),
    (Action::Back, "back", "esc", "back"),
    (Action::Add, "add", "a", "add lemma"),
    (Action::AddFromGoal, "add-from-goal", "A", "add, from this goal"),
    (Action::Edit, "edit", "e", "edit"),
    (Action::Delete, "delete", "d", "delete"),
    (Action::Toggle, "toggle", "space", "switch off or on"),
    (Action::Turn, "direction", "D", "change direction"),
    (Action::MoveUp, "move-up", "K", "move lemma up"),
    (Action::MoveDown, "move-down", "J", "move lemma down"),
    (Action::Undo, "undo", "u", "undo"),
    (Action::Redo, "redo", "ctrl-r", "redo"),
    (Action::Suggest, "suggest", "s", "suggest"),
    (Action::Keep, "keep", "y", "keep found lemma"),
    (Action::Prune, "prune", "X", "prune unneeded lemmas"),
    (Action::Weaken, "make-properties", "M", "make specs properties"),
    (Action::Assume, "assume", "Y", "accept assumptions"),
    (Action::SaveGuide, "save-guide", "S", "save what is inferred"),
    (Action::Retry, "retry", "r", "retry"),
    (Action::RetryAll, "retry-all", "R", "retry all open steps"),
    (Action::RetryWith, "retry-with", "P", "retry with one prover"),
    (Action::Stop, "stop", "x", "stop"),
    (Action::SaveCounterexample, "save-counterexample", "w", "save counterexample"),
    (Action::Open, "open", "o", "open in $EDITOR"),
    (Action::OpenCause, "open-cause", "O", "open the cause"),
    (Action::NewSpec, "new-spec", "n", "start a spec"),
    (Action::Install, "install", "i", "install provers"),
    (Action::Projects, "projects", "l", "project list"),
    (Action::Zoom, "zoom", "z", "zoom"),
    (Action::Present, "present", "p", "presentation"),
    (Action::Notation, "notation", "f", "Unicode or ASCII"),
    (Action::Theme, "theme", "t", "theme"),
    (Action::Help, "help", "?", "help"),
    (Action::Suspend, "suspend", "ctrl-z", "suspend"),
    (Action::Quit, "quit", "q ctrl-c", "quit"),
];

type Chord = (KeyCode, KeyModifiers);

fn parse(name: &str) -> Option<Chord> {
    let lower = name.to_lowercase();
    for (prefix, modifier) in [("ctrl-", KeyModifiers::CONTROL), ("alt-", KeyModifiers::ALT)] {
        if let Some(lower) = lower.strip_prefix(prefix) {
            let rest = if modifier == KeyModifiers::CONTROL { lower } else { name.get(prefix.len()..)? };
            return parse(rest).map(|(code, modifiers)| (code, modifiers | modifier));
        }
    }
    let code = match (name.chars().exactly_one(), lower.as_str()) {
        (Ok(letter), _) => KeyCode::Char(letter),
        (_, "space") => KeyCode::Char(' '),
        (_, "enter") => KeyCode::Enter,
        (_, "esc") => KeyCode::Esc,
        (_, "tab") => KeyCode::Tab,
        (_, "backtab") => KeyCode::BackTab,
        (_, "backspace") => KeyCode::Backspace,
        (_, "delete") => KeyCode::Delete,
        (_, "up") => KeyCode::Up,
        (_, "down") => KeyCode::Down,
        (_, "left") => KeyCode::Left,
        (_, "right") => KeyCode::Right,
        (_, "home") => KeyCode::Home,
        (_, "end") => KeyCode::End,
        (_, "pageup") => KeyCode::PageUp,
        (_, "pagedown") => KeyCode::PageDown,
        (_, other) => KeyCode::F(other.strip_prefix('f')?.parse().ok()?),
    };
    Some((code, KeyModifiers::NONE))
}

/// The user's keys come first, and take their places from the built-in ones.
pub struct Keymap(Vec<(Chord, String, Action)>);

impl Keymap {
    /// `own` maps keys to the names of actions.
    pub fn new(own: &BTreeMap<String, String>) -> Result<Self, Diagnostic> {
        let mut bindings = Vec::new();
        for (key, name) in own {
            let refuse = |what: String, help: String| {
                Diagnostic::unplaced(format!("config.toml: under [keys], {what}")).help(help)
            };
            let chord = parse(key).ok_or_else(|| {
                refuse(
                    format!("`{key}` is no key"),
                    "write a key to the left, as in `\"ctrl-n\" = \"down\"`".to_owned(),
                )
            })?;
            let unknown = || {
                refuse(
                    format!("`{name}` is no action"),
                    format!("choose from {}", TABLE.iter().map(|row| row.1).join(", ")),
                )
            };
            bindings.push((chord, key.clone(), TABLE.iter().find(|row| row.1 == name).ok_or_else(unknown)?.0));
        }
        let usual = TABLE.iter().flat_map(|(action, _, keys, _)| {
            keys.split(' ').filter_map(|key| Some((parse(key)?, key.to_owned(), *action)))
        });
        Ok(Self(bindings.into_iter().chain(usual).unique_by(|(chord, ..)| *chord).collect()))
    }

    pub fn action(&self, event: KeyEvent) -> Option<Action> {
        let pressed = (event.code, event.modifiers - KeyModifiers::SHIFT);
        self.0.iter().find(|(chord, ..)| *chord == pressed).map(|(.., action)| *action)
    }

    fn keys(&self, wanted: Action) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(.., action)| *action == wanted).map(|(_, key, _)| key.as_str())
    }

    pub fn key(&self, action: Action) -> &str {
        self.keys(action).next().unwrap_or("")
    }

    pub fn hint(&self, action: Action) -> (String, &'static str) {
        (self.key(action).to_owned(), TABLE.iter().find(|row| row.0 == action).map_or("", |row| row.3))
    }

    pub fn help(&self) -> Vec<(String, &'static str)> {
        TABLE.iter().map(|(action, .., meaning)| (self.keys(*action).join(" "), *meaning)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_key_is_bound_once() {
        let listed: usize = TABLE.iter().map(|row| row.2.split(' ').count()).sum();
        assert_eq!(Keymap::new(&BTreeMap::new()).unwrap().0.len(), listed);
    }

    #[test]
    fn the_manual_lists_every_action() {
        let manual = include_str!("../../../docs/workbench.md");
        TABLE.iter().for_each(|(_, name, ..)| assert!(manual.contains(&format!("`{name}`")), "{name}"));
    }
}
