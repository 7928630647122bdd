//! The box in which a lemma is typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use itertools::Itertools;
use ratatui::style::Style;
use ratatui_textarea::{CursorMove, DataCursor, TextArea, WrapMode};

use crate::meaning::syntax::scan::is_word;
use crate::meaning::syntax::{Diagnostic, printable};
use crate::shell::project::{Edit, LemmaRef};

const KEYWORDS: [&str; 2] = ["exists ", "forall "];

#[derive(Clone)]
pub enum Intent {
    /// Before this lemma, or else at the end.
    Add(Option<LemmaRef>),
    Replace(LemmaRef),
    Property,
}

pub struct Editor {
    pub area: TextArea<'static>,
    pub intent: Intent,
    pub file: String,
    pub error: Option<Diagnostic>,
    names: Vec<String>,
    /// What was typed before, and last of all what is being typed now.
    texts: Vec<String>,
    /// The one among them that is shown.
    recalled: usize,
    /// The text that was last sent to be checked, and whether the answer is still to come.
    checked: (String, bool),
}

impl Editor {
    pub fn new(text: &str, intent: Intent, file: String, names: Vec<String>, earlier: &[String]) -> Self {
        let (texts, recalled) = ([earlier, &[String::new()]].concat(), earlier.len());
        let checked = (String::new(), false);
        let mut editor = Self { area: TextArea::default(), intent, file, error: None, names, texts, recalled, checked };
        editor.area.set_cursor_line_style(Style::new());
        editor.area.set_wrap_mode(WrapMode::WordOrGlyph);
        editor.area.set_placeholder_text("a formula, or a whole statement such as lemma(forward): …");
        editor.paste(text);
        editor.area.move_cursor(CursorMove::End);
        editor
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn edit(&self) -> Edit {
        match self.intent.clone() {
            Intent::Add(before) => Edit::Add(self.text(), before),
            Intent::Property => Edit::State(self.text()),
            Intent::Replace(lemma) => Edit::Replace(lemma, self.text()),
        }
    }

    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n");
        self.area
            .insert_str(text.split(['\n', '\r']).map(|line| line.split('\t').map(printable).join("\t")).join("\n"));
    }

    /// Whether to save or to cancel; none to go on.
    pub fn on_key(&mut self, key: KeyEvent) -> Option<bool> {
        match (key.code, key.modifiers) {
            (KeyCode::Enter, KeyModifiers::NONE) => return Some(true),
            (KeyCode::Esc, _) => return Some(false),
            (KeyCode::Enter, _) | (KeyCode::Char('j'), KeyModifiers::CONTROL) => self.area.insert_newline(),
            (KeyCode::Char('u'), KeyModifiers::CONTROL) => drop(self.area.delete_line_by_head()),
            (KeyCode::Char('z'), KeyModifiers::CONTROL) => drop(self.area.undo()),
            (KeyCode::Char(letter), _) if letter.is_control() => {}
            (KeyCode::Tab, _) => self.complete(),
            (KeyCode::Up | KeyCode::Down, KeyModifiers::NONE) => {
                let before = self.area.cursor();
                self.area.input(key);
                if self.area.cursor() == before {
                    self.recall(if key.code == KeyCode::Up { -1 } else { 1 });
                }
            }
            _ => drop(self.area.input(key)),
        }
        None
    }

    fn recall(&mut self, by: isize) {
        let Some(other) = self.recalled.checked_add_signed(by).filter(|other| *other < self.texts.len()) else {
            return;
        };
        self.texts[self.recalled] = self.text();
        self.recalled = other;
        self.area.select_all();
        self.area.cut();
        self.area.insert_str(&self.texts[other]);
    }

    /// The history with all that was typed here, the text in sight last.
    pub fn history(&self) -> Vec<String> {
        let others = self.texts.iter().enumerate().filter(|(place, _)| *place != self.recalled);
        let all = others.map(|(_, text)| text.clone()).chain([self.text()]).filter(|text| !text.trim().is_empty());
        all.rev().unique().collect_vec().into_iter().rev().collect()
    }

    fn word(&self) -> String {
        let DataCursor(row, column) = self.area.cursor();
        let before: String = self.area.lines()[row].chars().take(column).collect();
        before.rsplit(|letter| !is_word(letter)).next().unwrap_or_default().to_owned()
    }

    /// The names that go on from the word at the cursor; keywords only if no name does.
    pub fn completions(&self) -> Vec<&str> {
        let word = self.word();
        let fits = |name: &&str| !word.is_empty() && name.starts_with(&word) && name.len() > word.len();
        let names = self.names.iter().map(String::as_str).filter(fits).collect_vec();
        if names.is_empty() { KEYWORDS.into_iter().filter(fits).collect() } else { names }
    }

    /// Adds what all completions have in common.
    fn complete(&mut self) {
        let all = self.completions();
        let Some(first) = all.first() else { return };
        let shared =
            (0..=first.len()).rfind(|length| all.iter().all(|name| name.starts_with(&first[..*length]))).unwrap_or(0);
        let rest = first[self.word().len()..shared].to_owned();
        self.area.insert_str(rest);
    }

    /// The text to check now, if it has changed and no check is under way.
    pub fn take_check(&mut self) -> Option<(String, Edit)> {
        let text = self.text();
        if self.checked.1 || self.checked.0 == text {
            return None;
        }
        self.checked = (text.clone(), true);
        Some((text, self.edit()))
    }

    pub fn on_checked(&mut self, text: &str, error: Option<Diagnostic>) {
        if self.checked.1 && self.checked.0 == text {
            (self.error, self.checked.1) = (error.filter(|_| !text.trim().is_empty()), false);
        }
    }

    /// Saving failed. The reason stays until the text changes.
    pub fn refuse(&mut self, error: Diagnostic) {
        (self.error, self.checked) = (Some(error), (self.text(), false));
    }
}
