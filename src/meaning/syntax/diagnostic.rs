//! Errors and warnings about the user's files.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Span;

/// Longer messages and lines are cut, as they can only come from quoting a file.
const LONGEST_TEXT: usize = 2_000;
const NOT_SUPPORTED: &str = " is not supported";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    /// What to do about it.
    pub help: Option<String>,
}

/// A place where clingo may read a program in another way than the translation does. A claim with
/// a doubt is neither verified nor refuted.
#[derive(Clone, Debug)]
pub struct Doubt {
    /// With the remedy.
    pub reason: String,
    pub spans: Vec<Span>,
}

impl Diagnostic {
    pub fn error(span: &Span, message: impl Into<String>) -> Self {
        Self { span: Some(span.clone()), ..Self::unplaced(message) }
    }

    pub fn warning(span: &Span, message: impl Into<String>) -> Self {
        Self::error(span, message).into_warning()
    }

    pub fn into_warning(self) -> Self {
        Self { severity: Severity::Warning, ..self }
    }

    pub fn unplaced(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into().chars().take(LONGEST_TEXT).collect(),
            span: None,
            help: None,
        }
    }

    /// A construct that is understood, and refused.
    pub fn unsupported(span: &Span, what: &str, help: &str) -> Self {
        Self::error(span, format!("{what}{NOT_SUPPORTED}")).help(help)
    }

    /// The construct, if that is why it was refused.
    pub fn unsupported_construct(&self) -> Option<&str> {
        self.message.strip_suffix(NOT_SUPPORTED)
    }

    pub fn over_limit(span: &Span, what: &str, limit: impl std::fmt::Display) -> Self {
        Self::error(span, format!("{what}: the limit is {limit}"))
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into().chars().take(LONGEST_TEXT).collect());
        self
    }

    /// The message with the advice, on one line.
    pub fn summary(&self) -> String {
        match &self.help {
            Some(help) => format!("{}; {help}", self.message),
            None => self.message.clone(),
        }
    }

    /// The message, the place, the line with a marker, and the advice.
    pub fn render(&self) -> String {
        let level = if self.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        if let Some(span) = &self.span {
            let line = span.source.line(span.line());
            let text = &span.source.text;
            let (start, end) = (span.start.min(line.end), span.end.min(line.end));
            // Control characters become pictures one for one, which keeps the column right.
            let before = printable(&text[line.start..start]);
            let marked: String = printable(&text[start..end]).chars().take(LONGEST_TEXT).collect();
            let after: String = printable(&text[end..line.end]).chars().take(LONGEST_TEXT).collect();
            let range = before.len()..before.len() + marked.len();
            let snippet =
                Snippet::source(before + &marked + &after).line_start(span.line()).path(printable(&span.source.name));
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(range)));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help.lines().map(printable).collect::<Vec<_>>().join("\n")));
        }
        Renderer::plain().render(&[group])
    }
}

/// The text with nothing in it that a terminal would act on. One character stays one character.
pub fn printable(text: &str) -> String {
    let replace = |letter: char| match letter {
        '\t' => ' ',
        '\0'..='\x1f' => char::from_u32(0x2400 + u32::from(letter)).unwrap_or(char::REPLACEMENT_CHARACTER),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        _ => letter,
    };
    text.chars().map(replace).collect()
}
