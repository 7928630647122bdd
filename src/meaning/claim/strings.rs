//! clingo compares the bytes of strings, while the logic compares their characters. The two agree
//! on UTF-8, and may not once a program is saved as Windows-1252.

use itertools::Itertools;

use super::{Claim, Files};
use crate::meaning::logic::{self, Formula};
use crate::meaning::syntax::term::{Kind, Term};
use crate::meaning::syntax::{Doubt, Saved, Span};

struct Spelled<'a> {
    text: &'a str,
    bytes: Vec<u8>,
    span: &'a Span,
}

impl<'a> Spelled<'a> {
    fn new(text: &'a str, saved: Saved, span: &'a Span) -> Self {
        let (legacy, _, is_lossy) = encoding_rs::WINDOWS_1252.encode(text);
        let bytes = if saved == Saved::Windows1252 && !is_lossy { legacy.into() } else { text.into() };
        Self { text, bytes, span }
    }
}

pub(super) fn doubt(claim: &Claim, files: &Files) -> Option<Doubt> {
    let mut strings = of_programs(files);
    let legacy = strings.iter().find(|string| string.bytes != string.text.as_bytes())?.span;
    let sentences = claim.sentences.iter().map(|sentence| (&sentence.formula, &sentence.span));
    let definitions = claim.user_definitions().filter_map(|own| Some((&own.body, own.spans.first()?)));
    let stated = sentences.chain(definitions).collect_vec();
    let spellings = strings.iter().unique_by(|string| (string.text, &string.bytes)).count();
    let is_one_to_one = strings.iter().unique_by(|string| string.text).count() == spellings
        && strings.iter().unique_by(|string| &string.bytes).count() == spellings;

    // clingo never sees a spec, whose strings stand for the program's.
    for (formula, span) in &stated {
        formula.walk_terms(&mut |term| {
            if let logic::Term::Text(text) = term {
                strings.push(Spelled::new(text, Saved::Windows1252, span));
            }
        });
    }
    strings.sort_by_key(|string| string.text);
    let keeps_order = strings.iter().dedup_by(|a, b| a.text == b.text).tuple_windows().all(|(a, b)| a.bytes < b.bytes);
    let rules = claim.sides.iter().flat_map(|side| side.translation.formulas()).map(|(formula, _)| formula);
    let rules = rules.chain(claim.sides.iter().flat_map(|side| &side.translation.costs).map(|cost| cost.support()));
    let has_order = rules.collect_vec().iter().chain(stated.iter().map(|(formula, _)| *formula)).any(orders_values);

    (!is_one_to_one || (has_order && !keeps_order)).then(|| Doubt {
        reason: format!(
            "{} is saved as Windows-1252, and clingo compares the bytes of its strings; save it as UTF-8",
            legacy.source.name
        ),
        spans: vec![legacy.clone()],
    })
}

fn of_programs(files: &Files) -> Vec<Spelled<'_>> {
    let mut strings = Vec::new();
    for (_, program) in &files.programs {
        let values = program.constants.iter().map(|constant| &constant.value);
        for term in
            program.rules.iter().chain(program.costs.iter().flatten()).flat_map(|rule| rule.terms()).chain(values)
        {
            term.walk(&mut |Term { kind, span }| {
                if let Kind::Text(text) = kind {
                    strings.push(Spelled::new(text, span.source.saved, span));
                }
            });
        }
    }
    strings
}

fn orders_values(formula: &Formula) -> bool {
    match formula {
        Formula::Compare(relation, left, right) => relation.is_order() && !left.is_integer() && !right.is_integer(),
        _ => formula.children().any(orders_values),
    }
}
