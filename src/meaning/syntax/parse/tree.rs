//! The grammar, and its parse tree.

use std::sync::Arc;

use pest::iterators::Pair;

use crate::meaning::limits;
use crate::meaning::syntax::{Diagnostic, Source, Span, scan};

#[derive(pest_derive::Parser)]
#[grammar = "meaning/syntax/grammar/terms.pest"]
#[grammar = "meaning/syntax/grammar/program.pest"]
#[grammar = "meaning/syntax/grammar/spec.pest"]
pub struct Grammar;

pub type Parsed<T> = Result<T, Diagnostic>;

/// A part of the parse tree that knows its place in the file.
#[derive(Clone)]
pub struct Node<'a> {
    pub pair: Pair<'a, Rule>,
    pub source: &'a Arc<Source>,
    /// Where in the file the parsed text starts.
    pub offset: usize,
}

impl<'a> Node<'a> {
    pub fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    pub fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    /// Without the blanks that the grammar skips in search of an optional part.
    pub fn span(&self) -> Span {
        let start = self.offset + self.pair.as_span().start();
        self.source.span(start..start + self.text().trim_end_matches(scan::is_space).len())
    }

    /// The parts that carry meaning.
    pub fn children(&self) -> impl Iterator<Item = Self> + use<'a> {
        use Rule::{
            bar, close, close_brace, close_square, colon, comma, dot, equals, open, open_brace, open_square, semicolon,
            slash, spec_colon,
        };
        let (source, offset) = (self.source, self.offset);
        let meaningful = self.pair.clone().into_inner().filter(|pair| {
            !matches!(
                pair.as_rule(),
                open | close
                    | open_brace
                    | close_brace
                    | open_square
                    | close_square
                    | bar
                    | comma
                    | semicolon
                    | slash
                    | colon
                    | spec_colon
                    | dot
                    | equals
            )
        });
        meaningful.map(move |pair| Node { pair, source, offset })
    }

    pub fn all(&self, rule: Rule) -> impl Iterator<Item = Self> + use<'a> {
        self.children().filter(move |child| child.rule() == rule)
    }

    pub fn find(&self, rule: Rule) -> Option<Self> {
        self.all(rule).next()
    }

    /// A part that the grammar requires.
    pub fn get(&self, rule: Rule) -> Parsed<Self> {
        self.find(rule).ok_or_else(|| self.incomplete())
    }

    pub fn first(&self) -> Parsed<Self> {
        self.children().next().ok_or_else(|| self.incomplete())
    }

    pub fn incomplete(&self) -> Diagnostic {
        Diagnostic::error(&self.span(), "this statement is incomplete")
    }

    /// The depth of what stands under `levels` more operators.
    pub fn deeper(&self, depth: usize, levels: usize) -> Parsed<usize> {
        if depth + levels > limits::NESTING { Err(too_deep(&self.span())) } else { Ok(depth + levels) }
    }

    /// The parts of one kind, of which there must not be too many.
    pub fn few(&self, rule: Rule) -> Parsed<Vec<Self>> {
        let parts: Vec<_> = self.all(rule).take(limits::WIDTH + 1).collect();
        if parts.len() > limits::WIDTH { Err(too_wide(&self.span())) } else { Ok(parts) }
    }
}

pub fn too_deep(span: &Span) -> Diagnostic {
    Diagnostic::over_limit(span, "this is nested too deeply", format!("{} levels", limits::NESTING))
}

pub fn too_wide(span: &Span) -> Diagnostic {
    Diagnostic::over_limit(span, "this list is too long", format!("{} items", limits::WIDTH))
}
