//! Inferred declarations as text.

use itertools::Itertools;

use crate::meaning::logic::Sort;
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::spec::{Content, Declaration};

fn written(declaration: &Declaration) -> String {
    match declaration {
        Declaration::Predicate(predicate, _) => predicate.to_string(),
        Declaration::Placeholder(name, Sort::Integer, _) => format!("{name} -> integer"),
        Declaration::Placeholder(name, ..) => format!("{name} -> general"),
    }
}

/// One for the inputs, and one for the outputs.
pub fn notes(inferred: &[Content]) -> Vec<String> {
    let note = |content: &Content| match content {
        Content::Input(items) if items.is_empty() => Some("inferred inputs: none".to_owned()),
        Content::Output(items) if items.is_empty() => Some("inferred outputs: none".to_owned()),
        Content::Input(items) => Some(format!("inferred inputs: {}", items.iter().map(written).join(", "))),
        Content::Output(items) => Some(format!("inferred outputs: {}", items.iter().map(written).join(", "))),
        Content::Sentence(_) => None,
    };
    inferred.iter().filter_map(note).collect()
}

/// For a user guide. Printed terms that look like no atom cannot be declared, so then the outputs stay inferred.
pub fn statements(inferred: &[Content]) -> Vec<String> {
    let is_term = |item: &Declaration| matches!(item, Declaration::Predicate(own, _) if *own == shown_term());
    let each =
        |word: &str, items: &[Declaration]| items.iter().map(|own| format!("{word}: {}.", written(own))).collect();
    let lines = |content: &Content| match content {
        Content::Input(items) => each("input", items),
        Content::Output(items) if items.is_empty() => vec!["output: none.".to_owned()],
        Content::Output(items) if !items.iter().any(is_term) => each("output", items),
        _ => Vec::new(),
    };
    inferred.iter().flat_map(lines).collect()
}
