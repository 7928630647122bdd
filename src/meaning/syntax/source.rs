//! Decoded files and places in them.

use std::fmt;
use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;
use std::sync::Arc;

/// How a file's bytes spell its text. clingo does not decode them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Saved {
    Utf8,
    Utf8WithMark,
    Utf16,
    Windows1252,
}

pub struct Source {
    pub path: PathBuf,
    /// The path as shown to the user: relative to the project where possible.
    pub name: String,
    pub text: String,
    pub saved: Saved,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(path: PathBuf, name: String, text: String) -> Arc<Self> {
        Self::decoded(path, name, text, Saved::Utf8)
    }

    pub fn decoded(path: PathBuf, name: String, text: String, saved: Saved) -> Arc<Self> {
        let bytes = text.as_bytes();
        let ends_line = |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
        let line_starts =
            std::iter::once(0).chain((0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at + 1)).collect();
        Arc::new(Self { path, name, text, saved, line_starts })
    }

    pub fn named(name: &str, text: &str) -> Arc<Self> {
        Self::new(name.into(), name.to_owned(), text.to_owned())
    }

    pub fn span(self: &Arc<Self>, range: Range<usize>) -> Span {
        Span { source: self.clone(), start: range.start, end: range.end }
    }

    /// A final line end starts no further line.
    pub fn line_count(&self) -> usize {
        self.line_starts.len() - usize::from(self.line_starts.last() == Some(&self.text.len()))
    }

    /// The number, from 1, of the line that holds a byte.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The bytes of a line with its line end.
    pub fn whole_line(&self, line: usize) -> Range<usize> {
        let start_of = |index: usize| self.line_starts.get(index).copied().unwrap_or(self.text.len());
        start_of(line - 1)..start_of(line)
    }

    /// The bytes of a line without its line end.
    pub fn line(&self, line: usize) -> Range<usize> {
        let whole = self.whole_line(line);
        whole.start..whole.start + self.text[whole].trim_end_matches(['\r', '\n']).len()
    }
}

#[derive(Clone)]
pub struct Span {
    pub source: Arc<Source>,
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn text(&self) -> &str {
        &self.source.text[self.start..self.end]
    }

    pub fn line(&self) -> usize {
        self.source.line_of(self.start)
    }

    pub fn lines(&self) -> RangeInclusive<usize> {
        self.line()..=self.source.line_of(self.end.saturating_sub(1).max(self.start))
    }

    /// Counted in characters, from 1.
    pub fn column(&self) -> usize {
        self.source.text[self.source.whole_line(self.line()).start..self.start].chars().count() + 1
    }

    pub fn through(&self, last: &Self) -> Self {
        self.source.span(self.start..last.end)
    }
}

/// `file:line`
impl fmt::Display for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.source.name, self.line())
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}:{}", self.column())
    }
}
