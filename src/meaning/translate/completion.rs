//! Completed definitions.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::{Constraint, Derivation, Translation};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Variable};
use crate::meaning::syntax::Span;

/// `∀ arguments (predicate(arguments) ↔ body)`
#[derive(Clone, Debug)]
pub struct Definition {
    pub predicate: Predicate,
    /// General variables, all different.
    pub arguments: Vec<Variable>,
    pub body: Formula,
    /// The rules that it comes from.
    pub spans: Vec<Span>,
}

impl Definition {
    pub fn formula(&self) -> Formula {
        let head = self.predicate.of(&self.arguments);
        let formula = match &self.body {
            Formula::Truth(false) => head.negate(),
            Formula::Truth(true) => head,
            // `p ↔ B ∧ p`, the definition by a lone choice rule, is `p → B`.
            body if body.conjuncts().contains(&head) => {
                let rest = body.conjuncts().iter().filter(|part| **part != head).cloned().collect_vec();
                head.implies(Formula::and(rest))
            }
            body => head.iff(body.clone()),
        };
        Formula::forall(self.arguments.clone(), formula)
    }

    pub fn renamed(&self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        Self { predicate: map(self.predicate.clone()), body: self.body.clone().map_predicates(map), ..self.clone() }
    }

    pub fn raw_formula(&self) -> Formula {
        Formula::forall(self.arguments.clone(), self.predicate.of(&self.arguments).iff(self.body.clone()))
    }
}

impl Translation {
    /// One rule for each definition, from right to left.
    pub fn of_definitions<'a>(definitions: impl Iterator<Item = &'a Definition>) -> Self {
        let rule = |Definition { predicate, arguments, body, spans }: &Definition| {
            Some(Derivation::definite(predicate.clone(), arguments.clone(), body.clone(), spans.first()?.clone()))
        };
        Self { derivations: definitions.filter_map(rule).collect(), ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Completion {
    pub definitions: Vec<Definition>,
    pub constraints: Vec<Constraint>,
}

impl Completion {
    pub fn raw(translation: &Translation, predicates: &[Predicate]) -> Self {
        let mut rules: BTreeMap<&Predicate, Vec<&Derivation>> = BTreeMap::new();
        for derivation in &translation.derivations {
            rules.entry(&derivation.predicate).or_default().push(derivation);
        }
        let definitions = predicates
            .iter()
            .map(|predicate| completed_definition(predicate, rules.get(predicate).map_or(&[], |rules| rules)));
        Self { definitions: definitions.collect(), constraints: translation.constraints.clone() }
    }

    pub fn simplified(self) -> Self {
        let definitions = self
            .definitions
            .into_iter()
            .map(|definition| Definition { body: simplify(definition.body, Logic::Classical), ..definition });
        let constraints = self
            .constraints
            .into_iter()
            .map(|Constraint { formula, span }| Constraint { formula: simplify(formula, Logic::Classical), span });
        Self { definitions: definitions.collect(), constraints: constraints.collect() }
    }
}

fn completed_definition(predicate: &Predicate, rules: &[&Derivation]) -> Definition {
    let arguments = rules.first().map_or_else(|| predicate.fresh_arguments(), |first| first.arguments.clone());
    let cases =
        rules.iter().map(|rule| rule.support().instantiate(&rule.arguments, arguments.iter().map(Variable::term)));
    let body = Formula::or(cases.collect_vec());
    let spans = rules
        .iter()
        .map(|rule| rule.span.clone())
        .dedup_by(|a, b| a.start == b.start && a.source.path == b.source.path)
        .collect();
    Definition { predicate: predicate.clone(), arguments, body, spans }
}
