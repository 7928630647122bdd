//! Running the grammar, one statement at a time.

use std::sync::Arc;

use pest::Parser;

use super::expected;
use super::tree::{Grammar, Node, Parsed, Rule, too_deep};
use crate::meaning::limits;
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::{Diagnostic, Source};

/// Parses `text`, which stands at `offset` in the file, and hands each statement to `visit`.
pub fn each_statement(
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
    let mut braces = 0usize;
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
        braces = match spelling {
            "{" => braces + 1,
            "}" => braces.saturating_sub(1),
            "." => 0,
            _ => braces,
        };
        if braces > limits::AGGREGATE_NESTING && language != Language::Program {
            let limit = format!("{} levels", limits::AGGREGATE_NESTING);
            return Err(Diagnostic::over_limit(&span(1), "this aggregate is nested too deeply", limit));
        }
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
