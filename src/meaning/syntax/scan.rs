//! A forgiving pass over a file's tokens. It finds the comments and bounds the nesting before the
//! grammar sees the text, and it colours the panes.

use std::ops::Range;

use crate::meaning::logic::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Program,
    Spec(Dialect),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Comment,
    /// A `%*` that nothing closes.
    UnclosedComment,
    Keyword,
    Name,
    Variable,
    Number,
    Text,
    Operator,
    Open,
    Close,
    Punctuation,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub class: Class,
    pub range: Range<usize>,
}

const SPEC_WORDS: [&str; 7] = ["and", "or", "forall", "exists", "true", "false", "count"];
pub const ROLES: [&str; 12] = [
    "input",
    "output",
    "assume",
    "assumption",
    "axiom",
    "spec",
    "lemma",
    "inductive-lemma",
    "definition",
    "inductive-definition",
    "property",
    "witness",
];
/// After `#`, these words start no comment in a specification.
const HASH_WORDS: [&str; 6] = ["inf", "sup", "infimum", "supremum", "true", "false"];
pub const AGGREGATES: [&str; 4] = ["count", "sum", "min", "max"];
const DIRECTIVES: [&str; 5] = ["show", "const", "include", "external", "program"];

pub fn tokens(text: &str, language: Language) -> impl Iterator<Item = Token> {
    let mut scanner = Scanner { text, language, at: 0, previous: None, starts_statement: true };
    std::iter::from_fn(move || scanner.next())
}

pub fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{feff}')
}

pub fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || matches!(letter, '_' | '\'' | '$')
}

fn word_length(text: &str) -> usize {
    text.find(|letter| !is_word(letter)).unwrap_or(text.len())
}

/// For clingo, a carriage return alone ends no line.
fn line_length(text: &str, language: Language) -> usize {
    let ends: &[char] = if language == Language::Program { &['\n'] } else { &['\n', '\r'] };
    let line = &text[..text.find(ends).unwrap_or(text.len())];
    line.trim_end_matches('\r').len()
}

/// Whether the text starts with `#count {` or the like.
pub fn starts_aggregate(text: &str) -> bool {
    let mut rests = AGGREGATES.iter().filter_map(|word| text.strip_prefix('#')?.strip_prefix(word));
    rests.any(|rest| rest.trim_start_matches('+').trim_start_matches(is_space).starts_with('{'))
}

struct Scanner<'a> {
    text: &'a str,
    language: Language,
    at: usize,
    /// The last token that was no comment.
    previous: Option<Class>,
    starts_statement: bool,
}

impl Scanner<'_> {
    fn next(&mut self) -> Option<Token> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let (class, length) = self.classify(rest, rest.chars().next()?);
        self.at = start + length;
        if class != Class::Comment {
            self.previous = Some(class);
            self.starts_statement = &rest[..length] == ".";
        }
        Some(Token { class, range: start..self.at })
    }

    fn classify(&self, rest: &str, first: char) -> (Class, usize) {
        let after_operand =
            matches!(self.previous, Some(Class::Name | Class::Variable | Class::Number | Class::Text | Class::Close));
        let class = match first {
            '%' => return self.percent(rest),
            '#' => return self.hash(rest),
            '"' => return (Class::Text, string_length(rest)),
            _ if is_word(first) => return self.word(rest),
            '.' if rest.starts_with("..") => return (Class::Operator, 2),
            ':' if rest.starts_with(":-") => return (Class::Keyword, 2),
            '|' if after_operand => Class::Close,
            '(' | '{' | '[' | '|' => Class::Open,
            ')' | '}' | ']' => Class::Close,
            '.' | ',' | ';' | ':' => Class::Punctuation,
            '∀' | '∃' | '¬' | '∧' | '∨' | '→' | '←' | '↔' | '⊤' | '⊥' => Class::Keyword,
            _ => Class::Operator,
        };
        (class, first.len_utf8())
    }

    fn word(&self, rest: &str) -> (Class, usize) {
        let in_spec = self.language != Language::Program;
        let hyphenated = ROLES.iter().find(|role| role.contains('-') && rest.starts_with(**role));
        let length =
            hyphenated.filter(|_| in_spec && self.starts_statement).map_or(word_length(rest), |role| role.len());
        let word = &rest[..length];
        let keyword = word == "not"
            || (in_spec && (SPEC_WORDS.contains(&word) || (self.starts_statement && ROLES.contains(&word))));
        let class = match word.trim_start_matches(['_', '\'']).chars().next() {
            _ if keyword => Class::Keyword,
            Some('0'..='9') => Class::Number,
            Some('a'..='z') => Class::Name,
            _ => Class::Variable,
        };
        (class, length)
    }

    fn hash(&self, rest: &str) -> (Class, usize) {
        let length = 1 + word_length(&rest[1..]);
        let word = &rest[1..length];
        match self.language {
            _ if HASH_WORDS.contains(&word) => (Class::Number, length),
            Language::Program if rest.starts_with("#!") => (Class::Comment, line_length(rest, self.language)),
            Language::Program if word == "script" => (Class::Text, rest.find("#end").unwrap_or(rest.len())),
            Language::Program => (Class::Keyword, length),
            Language::Spec(_) if !self.starts_statement && starts_aggregate(rest) => (Class::Keyword, length),
            Language::Spec(_) if rest.starts_with("#count{") => (Class::Keyword, length),
            // Here `#` is no documented comment, so a stray directive must not vanish as one.
            Language::Spec(Dialect::Anthem2) if DIRECTIVES.contains(&word) => (Class::Keyword, length),
            Language::Spec(_) => (Class::Comment, line_length(rest, self.language)),
        }
    }

    fn percent(&self, rest: &str) -> (Class, usize) {
        if self.language == Language::Program && rest.starts_with("%*") {
            return block_length(rest).map_or((Class::UnclosedComment, rest.len()), |length| (Class::Comment, length));
        }
        let line = &rest[..line_length(rest, self.language)];
        let next = line[1..].trim_start();
        // `N % 2` in the paper's dialect is more likely a remainder than a comment.
        let remainder = self.language == Language::Spec(Dialect::Paper)
            && matches!(self.previous, Some(Class::Variable | Class::Number | Class::Close | Class::Name))
            && (next.starts_with(|letter: char| letter.is_ascii_digit() || letter == '(') || word_length(next) == 1);
        match block_length(line) {
            Some(length) if line.starts_with("%*") => (Class::Comment, length),
            _ if remainder => (Class::Operator, 1),
            _ => (Class::Comment, line.len()),
        }
    }
}

/// As in clingo, block comments nest, and a lone `%` inside one hides the rest of its line.
fn block_length(text: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        at += text[at..].find(['%', '*'])?;
        let rest = &text[at..];
        if rest.starts_with("%*") {
            (depth, at) = (depth + 1, at + 2);
        } else if rest.starts_with("*%") {
            (depth, at) = (depth - 1, at + 2);
        } else {
            at += if rest.starts_with('%') { line_length(rest, Language::Program) } else { 1 };
        }
        if depth <= 0 {
            return Some(at);
        }
    }
}

/// An unclosed string ends with its line.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    for (at, letter) in text.char_indices().skip(1) {
        match letter {
            '\n' => return text[..at].trim_end_matches('\r').len(),
            '"' if !escaped => return at + 1,
            _ => escaped = letter == '\\' && !escaped,
        }
    }
    text.len()
}
