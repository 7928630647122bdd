//! A program's text with one rule or one body literal taken out.

use std::ops::Range;
use std::sync::Arc;

use itertools::Itertools;

use crate::meaning::claim::unsafe_variable;
use crate::meaning::syntax::program::{Head, Rule};
use crate::meaning::syntax::scan::{self, Class, Language, Token};
use crate::meaning::syntax::{Source, Span, parse_program};

#[derive(Clone)]
pub struct Removal {
    pub rule: Rule,
    /// None for the whole rule.
    pub literal: Option<Span>,
}

fn tokens(text: &str) -> impl Iterator<Item = Token> {
    scan::tokens(text, Language::Program).filter(|token| token.class != Class::Comment)
}

/// On one line, without comments.
pub fn one_line(text: &str) -> String {
    let (mut line, mut end) = (String::new(), None);
    for Token { range, .. } in tokens(text) {
        line.extend(end.replace(range.end).filter(|end| *end < range.start).map(|_| ' '));
        line.push_str(&text[range]);
    }
    line
}

/// The parts between the separators of its body. Within a condition, a comma separates none.
fn body_parts(rule: &Rule) -> Vec<Span> {
    let text = rule.span.text();
    let body = tokens(text).skip_while(|token| &text[token.range.clone()] != ":-").skip(1);
    let (mut parts, mut part, mut depth, mut in_condition) = (Vec::new(), None::<Range<usize>>, 0, false);
    for Token { range, .. } in body {
        let word = &text[range.clone()];
        if depth == 0 && (word == ";" || word == "." || (word == "," && !in_condition)) {
            parts.extend(part.take());
            in_condition = false;
            continue;
        }
        depth += i32::from(matches!(word, "(" | "{")) - i32::from(matches!(word, ")" | "}"));
        in_condition |= depth == 0 && word == ":";
        part = Some(part.map_or(range.start, |part| part.start)..range.end);
    }
    let start = rule.span.start;
    parts.into_iter().map(|part| rule.span.source.span(start + part.start..start + part.end)).collect()
}

/// As a constraint without its full stop; none for a fact.
pub fn denial_of_body(rule: &Rule) -> Option<String> {
    let parts = body_parts(rule);
    Some(format!(":- {}", one_line(parts.first()?.through(parts.last()?).text())))
}

/// The edits are in the order of the text.
fn edited(sources: &[Arc<Source>], edits: &[(Span, String)]) -> Vec<Arc<Source>> {
    let edit = |source: &Arc<Source>| {
        let mut text = source.text.clone();
        for (span, new) in edits.iter().rev().filter(|(span, _)| Arc::ptr_eq(&span.source, source)) {
            text.replace_range(span.start..span.end, new);
        }
        Source::decoded(source.path.clone(), source.name.clone(), text, source.saved)
    };
    sources.iter().map(edit).collect()
}

/// The constraints stay in the text, so that the program has the same inputs.
pub fn with_idle_constraints(sources: &[Arc<Source>], rules: &[Rule]) -> Vec<Arc<Source>> {
    let constraints = rules.iter().filter(|rule| matches!(rule.head, Head::Constraint));
    let firsts = constraints.filter_map(|rule| body_parts(rule).into_iter().next());
    edited(sources, &firsts.map(|first| (first.clone(), format!("#false; {}", first.text()))).collect_vec())
}

impl Removal {
    /// A directive says what the inputs and outputs are, so it is not for removal.
    pub fn of_rule(rule: &Rule) -> Option<Self> {
        (!rule.is_directive()).then(|| Self { rule: rule.clone(), literal: None })
    }

    /// Only those after which clingo can still ground the rule.
    pub fn of_literals(rule: &Rule) -> Vec<Self> {
        let is_safe_without = |part: &Span| {
            let (text, start) = (rule.span.text(), rule.span.start);
            let rest = [&text[..part.start - start], "#true", &text[part.end - start..]].concat();
            parse_program(&Source::named("", &rest))
                .is_ok_and(|program| program.rules.iter().all(|rule| unsafe_variable(rule).is_none()))
        };
        let parts = body_parts(rule).into_iter().filter(is_safe_without);
        parts.map(|part| Self { rule: rule.clone(), literal: Some(part) }).collect()
    }

    pub fn span(&self) -> &Span {
        self.literal.as_ref().unwrap_or(&self.rule.span)
    }

    /// `sources` are the files of the program.
    pub fn apply(&self, sources: &[Arc<Source>]) -> Vec<Arc<Source>> {
        let rest = if self.literal.is_some() { "#true" } else { "" };
        edited(sources, &[(self.span().clone(), rest.to_owned())])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn removable(text: &str) -> Vec<String> {
        let program = parse_program(&Source::named("a.lp", text)).unwrap();
        Removal::of_literals(&program.rules[0]).iter().map(|removal| one_line(removal.span().text())).collect()
    }

    #[test]
    fn a_body_is_split_at_its_own_separators() {
        let rule = "{a : b, c} :- p(1;2,3), q : r, % why\n s; 1 {t : u, v; w}, not x(\",\").";
        assert_eq!(removable(rule), ["p(1;2,3)", "q : r, s", "1 {t : u, v; w}", "not x(\",\")"]);
    }

    #[test]
    fn a_literal_that_binds_a_variable_stays() {
        assert_eq!(removable("p(X) :- q(X,Y), r(X), Y > 1."), ["r(X)", "Y > 1"]);
    }
}
