//! Warnings about text that is accepted, and may not be read as its author thinks.

use std::sync::Arc;

use itertools::Itertools;

use crate::meaning::logic::Dialect;
use crate::meaning::syntax::program::Rule;
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::{Diagnostic, Saved, Source, Span};

/// What clingo rejects, and comments that are longer than they look: the first of each kind.
pub fn of_program(source: &Arc<Source>, rules: &[Rule]) -> Vec<Diagnostic> {
    let rejects =
        |span: &Span, what: &str, help: &str| Diagnostic::warning(span, format!("clingo rejects {what}")).help(help);
    let mut warnings = Vec::new();
    let encoding = match source.saved {
        Saved::Utf8WithMark => Some("a file with a byte order mark"),
        Saved::Utf16 => Some("a file in UTF-16"),
        Saved::Utf8 | Saved::Windows1252 => None,
    };
    warnings.extend(encoding.map(|what| rejects(&source.span(0..0), what, "save it as UTF-8 without a mark")));

    let (text, mut checked) = (&source.text, 0);
    let foreign = |from: usize, to: usize| {
        let is_known = |letter: char| letter.is_ascii_graphic() || matches!(letter, ' ' | '\t' | '\r' | '\n');
        let (at, letter) = text[from..to].char_indices().find(|(_, letter)| !is_known(*letter))?;
        let span = source.span(from + at..from + at + letter.len_utf8());
        Some(rejects(&span, "this character", "outside strings and comments, write plain ASCII"))
    };
    for token in scan::tokens(text, Language::Program) {
        let span = source.span(token.range.clone());
        match token.class {
            Class::Comment | Class::Text => {
                warnings.extend(foreign(checked, span.start));
                checked = span.end;
            }
            _ => {}
        }
        match (token.class, span.text().as_bytes()) {
            (Class::Number, [b'0', b'0'..=b'9', ..]) => {
                warnings.push(rejects(&span, "a number with a leading zero", "drop the zero"));
            }
            (Class::Comment, _) if hides_lines(span.text()) => warnings.push(
                Diagnostic::warning(&span, "this comment goes on: for clingo a carriage return alone ends no line")
                    .help("save the file with LF or CRLF line ends"),
            ),
            _ => {}
        }
    }
    warnings.extend(foreign(checked, text.len()));

    let is_bracketed = |span: &&Span| span.text().trim_start_matches(['-', ' ']).starts_with('(');
    let bracketed = rules.iter().flat_map(Rule::atoms).map(|atom| &atom.span).find(is_bracketed);
    warnings.extend(bracketed.map(|span| rejects(span, "an atom in parentheses", "drop them, as in `not b`")));
    warnings.into_iter().unique_by(|warning| warning.message.clone()).collect()
}

/// Whether a line comment has text after a carriage return.
fn hides_lines(comment: &str) -> bool {
    !comment.starts_with("%*") && comment.split_once('\r').is_some_and(|(_, rest)| !rest.trim().is_empty())
}

/// Comments that look like a part of a formula.
pub fn of_spec(source: &Arc<Source>, dialect: Dialect) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    let mut previous: Option<(Class, Span)> = None;
    for token in scan::tokens(&source.text, Language::Spec(dialect)) {
        let span = source.span(token.range);
        if token.class != Class::Comment {
            previous = (span.text() != ".").then_some((token.class, span));
            continue;
        }
        let (sign, rest) = span.text().split_at(1);
        let follows_term = |(class, before): &(Class, Span)| {
            matches!(class, Class::Variable | Class::Number | Class::Name | Class::Close)
                && before.line() == span.line()
        };
        let help = match (sign, &previous) {
            ("#", _) if scan::starts_aggregate(span.text()) => "a formula stands after `spec:` or the like",
            ("#", Some(_)) if rest.starts_with(char::is_alphabetic) || has_set(rest) => {
                "a count is written `count{X : p(X)} <= 2`; for a comment, put a space and words after `#`"
            }
            ("%", Some(before)) if follows_term(before) && starts_term(rest) => {
                "write a remainder as `N \\ 2`; put a comment on a line of its own"
            }
            _ => continue,
        };
        warnings.push(Diagnostic::warning(&span, "this looks like a formula, but is a comment").help(help));
    }
    warnings
}

fn has_set(text: &str) -> bool {
    text.split_once('{').is_some_and(|(_, inside)| inside.contains(':'))
}

/// A number, a bracket, a sorted name, or a name that no second word follows.
fn starts_term(text: &str) -> bool {
    let mut tokens = scan::tokens(text, Language::Spec(Dialect::Anthem2));
    let Some(first) = tokens.next() else { return false };
    let word = &text[first.range];
    let goes_on_as_prose =
        tokens.next().is_some_and(|second| matches!(second.class, Class::Name | Class::Variable | Class::Number));
    match first.class {
        Class::Number | Class::Open => true,
        Class::Operator => word == "-" && !text.contains("--"),
        Class::Name | Class::Variable => word.contains('$') || (word.len() <= 2 && !goes_on_as_prose),
        _ => false,
    }
}
