//! A program's completion, with headings.

use itertools::Itertools;

use crate::meaning::claim::{Claim, Kind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Completion;

pub fn tightness(claim: &Claim, side: &Side) -> String {
    let cycles = &side.dependencies.positive_cycles;
    let tight = cycles.first().map_or_else(|| "tight".to_owned(), |cycle| format!("not tight: {cycle}"));
    match side.dependencies.private_recursion() {
        _ if claim.kind == Kind::StrongEquivalence => "τ* of each rule".to_owned(),
        Some(rules) => {
            format!("{tight}; private recursion: {}", rules.iter().map(ToString::to_string).unique().join(", "))
        }
        None => tight,
    }
}

/// One formula of a completion.
pub struct Entry {
    pub heading: String,
    pub formula: Formula,
    pub spans: Vec<Span>,
    pub predicate: Option<Predicate>,
}

/// For strong equivalence, which has no use for the completion, the rules as formulas.
pub fn completion(claim: &Claim, side: &Side, raw: bool) -> Vec<Entry> {
    let plain = |word: &str, formula, span: &Span| Entry {
        heading: format!("{word} at {span}"),
        formula,
        spans: vec![span.clone()],
        predicate: None,
    };
    if claim.kind == Kind::StrongEquivalence {
        let rules = side.translation.formulas().into_iter();
        return rules
            .map(|(formula, span)| {
                plain("rule", if raw { formula } else { simplify(formula, Logic::HereAndThere) }, span)
            })
            .collect();
    }
    let Completion { definitions, constraints } =
        if raw { Completion::raw(&side.translation, &side.completed) } else { side.completion.clone() };
    let definitions = definitions.into_iter().map(|definition| Entry {
        heading: format!(
            "{} {}",
            if side.private.contains(&definition.predicate) { "private" } else { "output" },
            definition.predicate
        ),
        formula: if raw { definition.raw_formula() } else { definition.formula() },
        spans: definition.spans,
        predicate: Some(definition.predicate),
    });
    let loops = side.dependencies.positive_cycles.iter().map(|cycle| {
        let rules = side.translation.derivations.iter().filter(|rule| cycle.component.contains(&rule.predicate));
        let closure = Formula::and(rules.clone().map(|rule| rule.tau_star()));
        Entry {
            heading: format!("loop {}: no smaller set satisfies", cycle.component.iter().join(", ")),
            formula: if raw { closure } else { simplify(closure, Logic::HereAndThere) },
            spans: rules.map(|rule| rule.span.clone()).collect(),
            predicate: cycle.component.first().cloned(),
        }
    });
    definitions
        .chain(loops)
        .chain(constraints.into_iter().map(|constraint| plain("constraint", constraint.formula, &constraint.span)))
        .collect()
}
