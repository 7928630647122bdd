//! Syntax errors in the user's terms.

use std::sync::Arc;

use itertools::Itertools;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::tree::Rule;
use crate::meaning::syntax::scan::{self, Language};
use crate::meaning::syntax::{Diagnostic, Source};

/// `statement` is the text from the start of the failed statement on, and stands at `offset`.
pub fn explain(
    error: &Error<Rule>,
    source: &Arc<Source>,
    statement: &str,
    offset: usize,
    language: Language,
) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let rules = match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives.as_slice(),
        ErrorVariant::CustomError { .. } => &[],
    };
    let (before, rest) =
        (statement[..at].trim_end_matches(scan::is_space), statement[at..].trim_start_matches(scan::is_space));
    let found = scan::tokens(rest, language).next().map_or("", |token| &rest[token.range]);
    let start = offset + statement.len() - rest.len();
    let on_later_line = source.line_of(start) > source.line_of(offset + before.len());
    // A missing dot or bracket shows only on a later line, but belongs at the end of the last one.
    let unfinished =
        found.is_empty() || (on_later_line && rules.iter().any(|rule| matches!(rule, Rule::dot | Rule::close)));
    let span =
        source.span(if unfinished { offset + before.len()..offset + before.len() } else { start..start + found.len() });

    let expected = if before.is_empty() { "a statement".to_owned() } else { alternatives(rules) };
    let shown = if found.is_empty() {
        "the end of the text".to_owned()
    } else {
        format!("`{}`", found.chars().take(40).collect::<String>())
    };
    let error = Diagnostic::error(&span, format!("expected {expected}, found {shown}"));
    match advice(before, found, rules, unfinished, language) {
        Some(help) => error.help(help),
        None => error,
    }
}

fn alternatives(rules: &[Rule]) -> String {
    let mut words = rules.iter().filter_map(|rule| describe(*rule)).sorted().dedup().collect_vec();
    // Whatever starts a formula, literal or term goes without saying once that is named.
    if let Some(&(rank, _)) = words.first()
        && rank < 3
    {
        words.retain(|(other, _)| *other == rank || *other == 3);
    }
    let words = words.into_iter().map(|(_, word)| word).collect_vec();
    match words.split_last() {
        Some((last, [])) => (*last).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".to_owned(),
    }
}

/// What the user would call it, and how early it is listed.
fn describe(rule: Rule) -> Option<(u8, &'static str)> {
    Some(match rule {
        Rule::formula
        | Rule::disjunction
        | Rule::conjunction
        | Rule::prefixed
        | Rule::comparison
        | Rule::quantifier_word => (0, "a formula"),
        Rule::body | Rule::literal | Rule::conditional | Rule::signed_aggregate | Rule::theory | Rule::truth => {
            (1, "an atom or a comparison")
        }
        Rule::term
        | Rule::list
        | Rule::items
        | Rule::tilde
        | Rule::cost
        | Rule::priced
        | Rule::total_word
        | Rule::guard_before
        | Rule::element => (2, "a term"),
        Rule::dot => (3, "`.`"),
        Rule::close => (3, "`)`"),
        Rule::close_brace => (3, "`}`"),
        Rule::close_square => (3, "`]`"),
        Rule::comma => (4, "`,`"),
        Rule::neck => (4, "`:-`"),
        Rule::spec_colon => (4, "`:`"),
        Rule::slash => (4, "`/` and the number of arguments"),
        Rule::equals => (4, "`=`"),
        Rule::open_brace => (4, "`{`"),
        Rule::and | Rule::or | Rule::arrow => (5, "a connective"),
        Rule::relation => (6, "a comparison"),
        Rule::variable => (6, "a variable"),
        Rule::numeral => (6, "a number"),
        Rule::name | Rule::function | Rule::label_name => (6, "a name"),
        Rule::signature | Rule::placeholder => (6, "a predicate such as `p/2`"),
        Rule::text => (6, "a file name in double quotes"),
        Rule::sort_name => (6, "`integer`, `symbol` or `general`"),
        Rule::way_name => (6, "`forward`, `backward`, `both` or `universal`"),
        Rule::priority => (6, "`default` or `override`"),
        _ => return None,
    })
}

fn advice(before: &str, found: &str, rules: &[Rule], unfinished: bool, language: Language) -> Option<&'static str> {
    let in_spec = language != Language::Program;
    Some(match found.chars().next() {
        Some('“' | '”' | '„' | '‘' | '’') => "write a string between plain double quotes",
        Some('"') if found.len() == 1 || !found.ends_with('"') || found.contains('\\') => {
            "a string ends with `\"` on the same line, and its only escapes are `\\\"`, `\\\\` and `\\n`"
        }
        Some(letter) if !letter.is_ascii() && letter.is_alphabetic() => {
            "names and variables are made of the ASCII letters, digits, `_` and `'`"
        }
        Some('%') => "write a remainder as `N \\ 2`; start a comment with `#`",
        Some('#') if in_spec && scan::AGGREGATES.iter().any(|word| found[1..].starts_with(word)) => {
            "an aggregate is a term that follows `spec:` or the like, as in `sum{N, X : weight(X, N)} <= 9`"
        }
        Some('#') if in_spec => "clingo's directives belong in the program",
        _ if before.is_empty() && in_spec => {
            "a statement starts with `input`, `output`, `assume`, `assumption`, `axiom`, `spec`, `property`, `lemma`, `inductive-lemma`, `definition`, `inductive-definition` or `witness`"
        }
        _ if unfinished && rules.contains(&Rule::dot) => "end each statement with a dot",
        Some(',' | '&') if in_spec && rules.contains(&Rule::and) => "join formulas with `and`",
        // Formulas with a comma between them have been read as a tuple.
        Some('-' | '<' | '→' | '↔' | 'a' | 'o') if in_spec && rules.contains(&Rule::comma) && before.contains("),") => {
            "join formulas with `and`, not with a comma"
        }
        Some('|' | ';') if in_spec && rules.contains(&Rule::or) => "join formulas with `or`",
        Some('>') if in_spec && before.ends_with('=') => "write an implication as `->`",
        _ => return None,
    })
}
