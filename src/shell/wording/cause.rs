//! The causes of a counterexample, and the lines of a "why" tree.

use itertools::Itertools;

use crate::meaning::syntax::Span;
use crate::search::explain::{Cause, Effect, Ground, Reason};

fn one_line(span: &Span) -> String {
    span.text().split_whitespace().join(" ")
}

/// What is wrong with a part of a body that does not hold.
pub fn failure(reason: &Reason) -> String {
    match reason.written.as_ref().map(one_line) {
        Some(written) if matches!(reason.ground, Ground::NoInput) && reason.text != written => {
            format!("{written} fails, as the input has no {}", reason.text)
        }
        Some(written) if !matches!(reason.ground, Ground::Counted) && reason.text != written => {
            format!("{written} fails, as {}", reason.text)
        }
        _ => format!("{} fails", reason.text),
    }
}

fn atoms(reason: &Reason) -> String {
    let parts = reason.children.iter().filter(|part| part.holds);
    let deciding = parts.clone().filter(|part| !matches!(part.ground, Ground::Input | Ground::Compared));
    let chosen = if deciding.clone().count() > 0 { deciding.collect_vec() } else { parts.collect() };
    chosen.into_iter().map(|part| &part.text).join(", ")
}

/// What the program does with the output.
pub fn heading(cause: &Cause) -> String {
    let place = cause.reason.ground.rule().map_or_else(|| cause.program.clone(), ToString::to_string);
    let atom = &cause.reason.text;
    match (cause.effect, &cause.reason.ground) {
        (Effect::Rejects, _) => format!("{place} rejects it"),
        (Effect::NearlyRejects, _) => format!("{place} nearly rejects it"),
        (Effect::Derives, Ground::Chosen(_)) => format!("{place} may choose {atom}"),
        (Effect::Derives, _) => format!("{place} derives {atom}"),
        (Effect::DoesNotDerive, Ground::NotChosen(_)) => format!("{place} may leave out {atom}"),
        (Effect::DoesNotDerive, Ground::Loop) => format!("only a loop of {place} supports {atom}"),
        (Effect::DoesNotDerive, _) => format!("{place} does not derive {atom}"),
    }
}

/// The heading, and the part of a rule that decides it.
fn summary(cause: &Cause) -> String {
    let own_lines = cause.reason.ground.rule();
    let place = |part: &Reason| {
        let is_elsewhere = |span: &&Span| own_lines.is_none_or(|rule| rule.to_string() != span.to_string());
        part.written.as_ref().filter(is_elsewhere).map(|span| format!("at {span}, ")).unwrap_or_default()
    };
    match (cause.failing(), cause.effect, atoms(&cause.reason)) {
        (Some(part), ..) => format!("{}: {}{}", heading(cause), place(part), failure(part)),
        (None, Effect::Rejects | Effect::Derives, atoms) if !atoms.is_empty() => {
            format!("{}, given {atoms}", heading(cause))
        }
        _ => heading(cause),
    }
}

/// To stand under the rows of a counterexample.
pub fn row(cause: &Cause) -> String {
    format!("  {:8} {}", "cause", summary(cause))
}

/// What goes beside a line of a tree.
pub fn ground(reason: &Reason) -> String {
    match &reason.ground {
        Ground::Input => "in the input".to_owned(),
        Ground::NoInput => "not in the input".to_owned(),
        Ground::Derived(rule) => format!("derived at {rule}"),
        Ground::Due(rule) => format!("derived at {rule}, and missing from the output"),
        Ground::Chosen(rule) => format!("chosen at {rule}"),
        Ground::NotChosen(rule) => format!("not chosen at {rule}"),
        Ground::Missed(rule) => format!("not derived at {rule}"),
        Ground::AllMissed => "none of its rules applies".to_owned(),
        Ground::NoRule => "no rule has this head".to_owned(),
        Ground::Loop => "only a loop supports it".to_owned(),
        Ground::Constraint(_) | Ground::Counted | Ground::Unknown => String::new(),
        Ground::Compared => {
            reason.written.as_ref().map(one_line).filter(|text| reason.text != *text).unwrap_or_default()
        }
        Ground::Repeated => "explained elsewhere".to_owned(),
    }
}

pub struct Branch<'a> {
    /// The lines that lead to it.
    pub stem: String,
    pub reason: &'a Reason,
}

/// The lines of a tree, from its root.
pub fn branches(root: &Reason) -> Vec<Branch<'_>> {
    fn grow<'a>(parent: &'a Reason, indent: &str, all: &mut Vec<Branch<'a>>) {
        for (place, reason) in parent.children.iter().enumerate() {
            let (fork, onward) = if place + 1 == parent.children.len() { ("└ ", "  ") } else { ("├ ", "│ ") };
            all.push(Branch { stem: format!("{indent}{fork}"), reason });
            grow(reason, &format!("{indent}{onward}"), all);
        }
    }
    let mut all = vec![Branch { stem: String::new(), reason: root }];
    grow(root, "", &mut all);
    all
}
