//! Building the statements of a specification file from the parse tree.

use std::ops::Range;
use std::sync::Arc;

use super::formulas::FormulaReader;
use super::run::each_statement;
use super::tree::{Node, Parsed, Rule};
use super::{rules, spelling, terms};
use crate::meaning::logic::{Dialect, Sort};
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::spec::{Content, Declaration, Formula, Role, Sentence, SpecFile, Statement, Way};
use crate::meaning::syntax::{Diagnostic, Source};

/// After the comment sign, this starts each line of a lemma that is switched off.
pub const OFF_MARK: &str = "off ";

pub fn parse_spec(source: &Arc<Source>, dialect: Dialect) -> Result<SpecFile, Diagnostic> {
    let mut file = parse_part(source, &source.text, 0, dialect)?;
    file.warnings.extend(spelling::of_spec(source, dialect));
    for (range, text) in marked_blocks(source, dialect) {
        let inside = file.statements.partition_point(|statement| statement.span.start < range.start);
        if inside > 0 && file.statements[inside - 1].span.end > range.start {
            continue;
        }
        // Marked lines that are no lemma are an ordinary comment.
        let found = parse_part(source, &text, range.start, dialect).map(|part| part.statements).unwrap_or_default();
        let lemmas = found.into_iter().filter_map(|Statement { content, span }| match content {
            Content::Sentence(sentence) if sentence.role.is_lemma() => {
                Some(Statement { content: Content::Sentence(Sentence { off: true, ..sentence }), span })
            }
            _ => None,
        });
        file.statements.splice(inside..inside, lemmas);
    }
    Ok(file)
}

/// Tells `lemma(forward):` from a line of a formula that starts with `lemma(X)` or `lemma_p`.
fn starts_lemma(line: &str) -> bool {
    let squeezed: String = line.split_whitespace().collect();
    let rest = squeezed.strip_prefix("inductive-").unwrap_or(&squeezed).strip_prefix("lemma");
    let goes_on = [":", "[", "(forward)", "(backward)", "(both)", "(universal)"];
    rest.is_some_and(|rest| goes_on.iter().any(|next| rest.starts_with(next)))
}

/// Runs of lines that carry the mark, one for each lemma, with the marks blanked.
fn marked_blocks(source: &Source, dialect: Dialect) -> Vec<(Range<usize>, String)> {
    let mut blocks: Vec<(Range<usize>, String)> = Vec::new();
    let mut ended = false;
    for range in (1..=source.line_count()).map(|line| source.whole_line(line)) {
        let Some(rest) =
            source.text[range.clone()].strip_prefix(['%', '#']).and_then(|rest| rest.strip_prefix(OFF_MARK))
        else {
            continue;
        };
        let line = " ".repeat(1 + OFF_MARK.len()) + rest;
        let starts_lemma = starts_lemma(rest);
        match blocks.last_mut() {
            Some((block, text)) if block.end == range.start && !starts_lemma && !ended => {
                block.end = range.end;
                text.push_str(&line);
            }
            _ => blocks.push((range, line)),
        }
        let last = scan::tokens(rest, Language::Spec(dialect)).filter(|token| token.class != Class::Comment).last();
        ended = last.is_some_and(|token| &rest[token.range] == ".");
    }
    blocks
}

fn parse_part(source: &Arc<Source>, text: &str, offset: usize, dialect: Dialect) -> Parsed<SpecFile> {
    let mut reader = FormulaReader { dialect, warnings: Vec::new() };
    let mut statements = Vec::new();
    each_statement(source, text, offset, Language::Spec(dialect), |node| {
        let inner = node.first()?;
        let content = if inner.rule() == Rule::sentence {
            Content::Sentence(sentence(&inner, &mut reader)?)
        } else {
            declarations(&inner)?
        };
        statements.push(Statement { content, span: node.span() });
        Ok(())
    })?;
    Ok(SpecFile { statements, warnings: reader.warnings })
}

fn declarations(node: &Node<'_>) -> Parsed<Content> {
    if node.find(Rule::no_outputs).is_some() {
        return Ok(Content::Output(Vec::new()));
    }
    let items = node.children().skip(1).map(|item| declaration(&item)).collect::<Parsed<_>>()?;
    Ok(if node.get(Rule::side)?.text() == "input" { Content::Input(items) } else { Content::Output(items) })
}

fn declaration(node: &Node<'_>) -> Parsed<Declaration> {
    if node.rule() == Rule::signature {
        return Ok(Declaration::Predicate(terms::signature(node)?, node.span()));
    }
    let (name, suffix) = terms::sorted_name(&node.get(Rule::name)?)?;
    let stated = node.find(Rule::sort_name).and_then(|sort| terms::sort_named(sort.text()));
    if suffix.zip(stated).is_some_and(|(suffix, stated)| suffix != stated) {
        return Err(Diagnostic::error(&node.span(), format!("`{name}` is given two sorts")));
    }
    Ok(Declaration::Placeholder(name, stated.or(suffix).unwrap_or(Sort::General), node.span()))
}

fn sentence(node: &Node<'_>, reader: &mut FormulaReader) -> Parsed<Sentence> {
    let word = node.get(Rule::role)?;
    let role = match word.text() {
        "axiom" => Role::Axiom,
        "spec" => Role::Spec,
        "lemma" => Role::Lemma,
        "inductive-lemma" => Role::InductiveLemma,
        "definition" => Role::Definition,
        "inductive-definition" => Role::InductiveDefinition,
        "property" => Role::Property,
        "witness" => Role::Witness,
        _ => Role::Assumption,
    };
    let way = node.find(Rule::way).map(|way| match way.first().map(|name| name.text()) {
        Ok("forward") => (Way::Forward, way.span()),
        Ok("backward") => (Way::Backward, way.span()),
        _ => (Way::Both, way.span()),
    });
    let name = node.find(Rule::label).and_then(|label| label.find(Rule::label_name)).map(|name| name.text().to_owned());
    let formula = match node.find(Rule::denial) {
        Some(denial) => Formula::Denial(Box::new(rules::rule(&denial)?)),
        None => reader.formula(&node.get(Rule::formula)?, 0)?,
    };
    Ok(Sentence { role, role_span: word.span(), way, name, formula, off: false })
}
