//! Inferred declarations as text.

use itertools::Itertools;

use crate::meaning::logic::Sort;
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
