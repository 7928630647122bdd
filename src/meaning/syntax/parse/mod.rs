//! Running the grammar, one statement at a time.

mod expected;
mod formulas;
mod rules;
mod statements;
mod terms;

use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;

pub use self::rules::parse_program;
pub use self::statements::{OFF_MARK, parse_spec};
use super::scan::{self, Class, Language};
use super::{Diagnostic, Source, Span};
use crate::meaning::limits;

#[derive(pest_derive::Parser)]
#[grammar = "meaning/syntax/grammar/terms.pest"]
#[grammar = "meaning/syntax/grammar/program.pest"]
#[grammar = "meaning/syntax/grammar/spec.pest"]
struct Grammar;

type Parsed<T> = Result<T, Diagnostic>;

/// A part of the parse tree that knows its place in the file.
#[derive(Clone)]
struct Node<'a> {
    pair: Pair<'a, Rule>,
    source: &'a Arc<Source>,
    /// Where in the file the parsed text starts.
    offset: usize,
}

impl<'a> Node<'a> {
    fn rule(&self) -> Rule {
        self.pair.as_rule()
    }

    fn text(&self) -> &'a str {
        self.pair.as_str()
    }

    /// Without the blanks that the grammar skips in search of an optional part.
    fn span(&self) -> Span {
        let start = self.offset + self.pair.as_span().start();
        self.source.span(start..start + self.text().trim_end_matches(scan::is_space).len())
    }

    /// The parts that carry meaning.
    fn children(&self) -> impl Iterator<Item = Self> + use<'a> {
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

    fn all(&self, rule: Rule) -> impl Iterator<Item = Self> + use<'a> {
        self.children().filter(move |child| child.rule() == rule)
    }

    fn find(&self, rule: Rule) -> Option<Self> {
        self.all(rule).next()
    }

    /// A part that the grammar requires.
    fn get(&self, rule: Rule) -> Parsed<Self> {
        self.find(rule).ok_or_else(|| self.incomplete())
    }

    fn first(&self) -> Parsed<Self> {
        self.children().next().ok_or_else(|| self.incomplete())
    }

    fn incomplete(&self) -> Diagnostic {
        Diagnostic::error(&self.span(), "this statement is incomplete")
    }

    /// The depth of what stands under `levels` more operators.
    fn deeper(&self, depth: usize, levels: usize) -> Parsed<usize> {
        if depth + levels > limits::NESTING { Err(too_deep(&self.span())) } else { Ok(depth + levels) }
    }

    /// The parts of one kind, of which there must not be too many.
    fn few(&self, rule: Rule) -> Parsed<Vec<Self>> {
        let parts: Vec<_> = self.all(rule).take(limits::WIDTH + 1).collect();
        if parts.len() > limits::WIDTH { Err(too_wide(&self.span())) } else { Ok(parts) }
    }
}

fn too_deep(span: &Span) -> Diagnostic {
    Diagnostic::over_limit(span, "this is nested too deeply", format!("{} levels", limits::NESTING))
}

fn too_wide(span: &Span) -> Diagnostic {
    Diagnostic::over_limit(span, "this list is too long", format!("{} items", limits::WIDTH))
}

/// Parses `text`, which stands at `offset` in the file, and hands each statement to `visit`.
fn each_statement(
    source: &Arc<Source>,
    text: &str,
    offset: usize,
    language: Language,
    mut visit: impl FnMut(Node<'_>) -> Parsed<()>,
) -> Parsed<()> {
    let text = blank_comments(source, text, offset, language)?;
    let start = if language == Language::Program { Rule::program_statement } else { Rule::spec_statement };
    let mut rest = text.trim_start_matches(scan::is_space);
    let mut count = 0;
    while !rest.is_empty() {
        let offset = offset + text.len() - rest.len();
        let mut pairs =
            Grammar::parse(start, rest).map_err(|error| expected::explain(&error, source, rest, offset, language))?;
        let Some(pair) = pairs.next() else { break };
        rest = rest[pair.as_span().end()..].trim_start_matches(scan::is_space);
        let node = Node { pair, source, offset };
        count += 1;
        if count > limits::STATEMENTS {
            return Err(Diagnostic::over_limit(&node.span(), "this file has too many statements", limits::STATEMENTS));
        }
        visit(node)?;
    }
    Ok(())
}

/// The text with spaces in place of its comments. Checks on the way what would exhaust the parser,
/// which recurses at each bracket and holds a whole statement in memory.
fn blank_comments(source: &Arc<Source>, text: &str, offset: usize, language: Language) -> Parsed<String> {
    let mut blanked = String::with_capacity(text.len());
    let (mut brackets, mut bars, mut length) = (0usize, 0usize, 0);
    for token in scan::tokens(text, language) {
        let spelling = &text[token.range.clone()];
        let span = |bytes: usize| source.span(offset + token.range.start..offset + token.range.start + bytes);
        let depth = if spelling == "|" { &mut bars } else { &mut brackets };
        match token.class {
            Class::Comment => {
                blanked.push_str(&text[blanked.len()..token.range.start]);
                blanked.extend(std::iter::repeat_n(' ', spelling.len()));
                continue;
            }
            Class::UnclosedComment => {
                return Err(Diagnostic::error(&span(2), "this comment is never closed")
                    .help("end it with `*%`; block comments nest"));
            }
            Class::Open => *depth += 1,
            Class::Close => *depth = depth.saturating_sub(1),
            _ if spelling == "." => (brackets, bars, length) = (0, 0, 0),
            _ => {}
        }
        length += 1;
        if brackets + bars > limits::NESTING {
            return Err(too_deep(&span(spelling.len())));
        }
        if length > limits::EXPANSION {
            return Err(Diagnostic::over_limit(
                &span(spelling.len()),
                "this statement is too long",
                format!("{} tokens", limits::EXPANSION),
            ));
        }
    }
    blanked.push_str(&text[blanked.len()..]);
    Ok(blanked)
}
