//! The help page: the keys, the signs, and the words.

use ratatui::text::Line;

use super::ink::scope_of;
use super::page::Writer;
use crate::shell::engine::Status;
use crate::shell::tui::keys::Keymap;
use crate::shell::tui::theme::Scope;
use crate::shell::wording;

const KEYS_WIDTH: usize = 13;
const MEANING_WIDTH: usize = 22;
const TERM_WIDTH: usize = 16;

const NOTATION: [(&str, &str); 5] = [
    ("∀ ∃", "for all, for some"),
    ("∧ ∨ ¬", "and, or, not"),
    ("→ ↔", "implies, exactly if"),
    ("N$", "an integer; in a spec without `$`, so are I to N"),
    ("p_p p' p^s", "a program's own p, where the name is taken; a subset of p"),
];

const WORDS: [(&str, &str); 15] = [
    ("verified", "proved for every input"),
    ("refuted", "false; the counterexample is an input that shows it"),
    ("open", "neither proved nor refuted"),
    ("vacuous", "the assumptions contradict each other"),
    ("trusted", "what the verdict takes for granted"),
    ("property", "a statement that holds in every answer set"),
    ("spec", "statements that describe the answer sets exactly"),
    ("program ⇒ spec", "every answer set meets the spec; of two programs, the first is the spec"),
    ("spec ⇒ program", "the converse: all that meets the spec is an answer set"),
    ("completion", "the rules as formulas: an atom holds exactly if one of its rules applies"),
    ("tight", "no predicate depends on itself, other than through `not`"),
    ("private", "a predicate that is neither an input nor an output"),
    ("lemma", "a stepping stone: it is proved first, and later steps may use it"),
    ("induction", "true for the first number, and from each to the next"),
    ("witness", "a value for a private predicate that the program guesses"),
];

fn keys(page: &mut Writer<'_>, keymap: &Keymap) {
    let (entries, ink) = (keymap.help(), page.ink);
    let columns = (page.width / (KEYS_WIDTH + MEANING_WIDTH + 2)).max(1);
    let height = entries.len().div_ceil(columns);
    let entry = |(keys, meaning): &(String, &str)| {
        let meaning = ink.span(format!("{meaning:MEANING_WIDTH$}"), Scope::Text);
        [ink.span(format!("{keys:>KEYS_WIDTH$}  "), Scope::Key), meaning]
    };
    let row = |row: usize| entries.iter().skip(row).step_by(height).flat_map(entry).collect::<Line<'_>>();
    page.lines.extend((0..height).map(row));
}

fn signs(page: &mut Writer<'_>) {
    let statuses = [
        (Status::Proved, "holds for every input"),
        (Status::ProvedIf(Vec::new()), "follows from steps that are not proved yet"),
        (Status::Open(String::new()), "no proof was found; it may still be true"),
        (Status::False, "has a counterexample"),
        (Status::Blocked(String::new()), "needs a witness, or a rule reworded"),
        (Status::Error(String::new()), "every prover failed on it"),
        (Status::Trusted, "an axiom, taken on trust"),
        (Status::Off, "a lemma that is switched off"),
        (Status::Running, "a prover is at work"),
        (Status::Queued, "waits for a prover"),
    ];
    let steps = statuses.map(|(status, meaning)| {
        let (glyph, word) = wording::status(&status);
        (format!("{glyph} {word}"), scope_of(&status), meaning)
    });
    let others = [
        (
            format!("{} {}", wording::UNIMPLIED.0, wording::UNIMPLIED.1),
            Scope::Pending,
            "the spec does not demand this rule",
        ),
        ("▌".to_owned(), Scope::Focus, "a line that the selected step is about"),
        ("█".to_owned(), Scope::Bad, "a line that a counterexample points at"),
        ("[●]".to_owned(), Scope::Bad, "in a picture, an atom that it turns on"),
    ];
    page.heading("Signs");
    for (sign, scope, meaning) in steps.into_iter().chain(others) {
        page.entry(page.ink.span(sign, scope), TERM_WIDTH, meaning);
    }
    NOTATION.iter().for_each(|(sign, meaning)| page.entry(page.ink.span(sign, Scope::Operator), TERM_WIDTH, meaning));
}

pub fn write(page: &mut Writer<'_>, keymap: &Keymap) {
    keys(page, keymap);
    signs(page);
    page.heading("Words");
    WORDS.iter().for_each(|(word, meaning)| page.entry(page.ink.span(word, Scope::Title), TERM_WIDTH, meaning));
}
