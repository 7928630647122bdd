//! The few tuples that a set can have, where the program's facts or the assumptions spell them out.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use super::surroundings::Surroundings;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Tuples};
use crate::meaning::model::{Grounder, Mode, Setting, Tuple};
use crate::meaning::schema::finiteness::Bound;
use crate::search::goal::Goal;

const MOST_TUPLES: usize = 40;
/// Bounds on predicates are followed this far, and to this size.
const DEPTH: usize = 4;
const LARGEST: usize = 3_000;
const FUEL: usize = 20_000;

pub struct Lister<'a> {
    bounds: BTreeMap<&'a Predicate, Bound<'a>>,
    /// What the premises say of the placeholders alone.
    conditions: Formula,
    setting: Option<Setting>,
}

impl<'a> Lister<'a> {
    pub fn new(goal: &Goal<'_>, surroundings: &Surroundings<'a>) -> Self {
        let given = surroundings.premises.iter().filter(|own| own.needs().is_empty() && own.part().is_none());
        let given = given.map(|premise| premise.formula()).collect_vec();
        let bounds = given.iter().rev().flat_map(|formula| Bound::all_in(formula)).map(|own| (own.predicate, own));
        let conditions =
            given.iter().flat_map(|own| own.conjuncts()).filter(|part| matches!(part, Formula::Compare(..)));
        Self {
            bounds: bounds.collect(),
            conditions: Formula::and(conditions.cloned()),
            setting: Setting::new(&goal.plan.claim, goal.step.direction, &[], Arc::default()).ok(),
        }
    }

    /// For any values of the set's parameters. None if they are many, or cannot be told.
    pub fn members(&self, set: &Tuples) -> Option<BTreeSet<Tuple>> {
        let wider = Formula::and([self.conditions.clone(), self.widened(set.body.clone(), &[])]);
        let wider = simplify(Formula::exists(set.parameters(), wider), Logic::Classical);
        let vocabulary = &self.setting.as_ref()?.vocabulary;
        // With no values given, the placeholders are solved for like variables.
        let mut grounder = Grounder::new(vocabulary.clone(), Tuple::new(), [].into(), FUEL);
        let solutions = grounder.solutions(&vocabulary.compile(&wider, &set.variables).ok()?, Mode::Possible).ok()?;
        let tuples: BTreeSet<_> = solutions.iter().map(|solution| solution.tuple()).collect::<Option<_>>()?;
        (tuples.len() <= MOST_TUPLES).then_some(tuples)
    }

    /// A consequence of the formula that has no predicates.
    fn widened(&self, formula: Formula, above: &[&Predicate]) -> Formula {
        match formula {
            Formula::Atom(predicate, terms) => {
                let is_usable = |bound: &&Bound<'_>| above.len() < DEPTH && !above.contains(&bound.predicate);
                let Some(bound) = self.bounds.get(&predicate).filter(is_usable) else { return Formula::Truth(true) };
                let wider = self.widened(
                    bound.consequence.instantiate(&bound.arguments, terms),
                    &[above, &[bound.predicate]].concat(),
                );
                if wider.size() <= LARGEST { wider } else { Formula::Truth(true) }
            }
            Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
                formula.map_children(|part| self.widened(part, above))
            }
            Formula::Compare(..) | Formula::Truth(_) => formula,
            _ => Formula::Truth(true),
        }
    }
}
