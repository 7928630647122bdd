//! What a step means, for someone who has never seen a proof.

use std::collections::BTreeSet;

use crate::meaning::claim::Claim;
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::plan::{Kind, Purpose, Step};
use crate::meaning::syntax::scan::is_word;
use crate::shell::engine::Results;

/// Words that stand in a row in place of a formula that would tell the user nothing.
pub fn gist(step: &Step) -> Option<String> {
    let subject = step.detail.as_deref().unwrap_or("the loop");
    (step.kind == Kind::Minimality).then(|| format!("no atom of {subject} holds by a loop alone"))
}

/// Explains a name that the user did not write.
pub fn renaming(claim: &Claim, predicate: &Predicate) -> Option<String> {
    let side = claim.sides.iter().find(|side| side.private.contains(predicate))?;
    let (name, file) = (&*predicate.name, &side.source.name);
    let stem = name.trim_end_matches("_p").trim_end_matches('\'');
    let words = || side.source.text.split(|letter| !is_word(letter));
    let why = if name.ends_with('\'') { "an input or output" } else { "the other side" };
    (stem != name && words().all(|word| word != name))
        .then(|| format!("{name} is the {stem} of {file}; {why} has that name too."))
}

pub fn renamings(claim: &Claim, formula: &Formula) -> Vec<String> {
    formula.predicates().into_iter().filter_map(|predicate| renaming(claim, predicate)).collect()
}

fn purpose(step: &Step) -> Option<&'static str> {
    let case = step.detail.as_deref().and_then(|detail| detail.rsplit(", ").next());
    Some(match (step.kind, step.purpose, case) {
        (Kind::Minimality, ..) => "p^s is a subset of p. If it obeys the loop's rules, it must be all of p.",
        (Kind::Ranking, ..) => "The recursion moves one way along an argument, so it comes to an end.",
        (Kind::Witness, ..) => "The value given to a hidden predicate obeys that predicate's rules.",
        (Kind::Lemma, _, Some("base")) => "The first half of an induction: the lemma holds for the first number.",
        (Kind::Lemma, _, Some("step")) => {
            "The second half of an induction: if it holds for one number, so for the next."
        }
        (_, Purpose::Found(_), _) => "The workbench proposed this lemma, because another step had stalled.",
        _ => return None,
    })
}

fn is_listed_twice(results: &Results, step: &Step) -> bool {
    let same = results.listed().filter(|(_, other, _)| other.sentence == step.sentence);
    let directions: BTreeSet<_> = same.map(|(_, other, _)| other.direction).collect();
    step.purpose == Purpose::Lemma && directions.len() > 1
}

/// `turn` is the key that limits a lemma to one direction.
pub fn notes(results: &Results, step: &Step, turn: &str) -> Vec<String> {
    let twice = is_listed_twice(results, step)
        .then(|| format!("Listed twice: each direction proves it anew. {turn} limits it to one."));
    let renamed = renamings(&results.plan.claim, &step.shown);
    purpose(step).map(str::to_owned).into_iter().chain(twice).chain(renamed).collect()
}
