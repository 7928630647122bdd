//! What the premises of a goal say about predicates.

use std::collections::{BTreeMap, BTreeSet};

use crate::meaning::logic::{Formula, Predicate, Variable, World};
use crate::meaning::plan::Premise;
use crate::meaning::translate::Definition;
use crate::search::goal::Goal;

/// Definitions are followed this far.
const DEPTH: usize = 3;

/// An argument of a predicate, by its position.
pub type Column = (Predicate, usize);

pub struct Surroundings<'a> {
    /// Found lemmas are left out.
    pub premises: Vec<&'a Premise>,
    definitions: BTreeMap<&'a Predicate, &'a Definition>,
}

impl<'a> Surroundings<'a> {
    pub fn new(goal: &Goal<'a>) -> Self {
        let premises: Vec<_> =
            goal.plan.premises(goal.step).iter().filter(|premise| goal.plan.origin_of(premise).is_none()).collect();
        let definitions = premises.iter().filter_map(|premise| premise.definition()).map(|own| (&own.predicate, own));
        Self { definitions: definitions.collect(), premises }
    }

    pub fn definition(&self, predicate: &Predicate) -> Option<&'a Definition> {
        self.definitions.get(predicate).copied()
    }

    /// The formula's predicates, and those that their definitions lead to.
    pub fn footprint(&self, formula: &Formula) -> BTreeSet<Predicate> {
        let mut reached: BTreeSet<_> = formula.predicates().into_iter().cloned().collect();
        for _ in 0..DEPTH {
            let bodies = reached.iter().filter_map(|predicate| self.definition(predicate)).map(|own| &own.body);
            reached.extend(bodies.flat_map(Formula::predicates).cloned().collect::<Vec<_>>());
        }
        reached
    }

    /// Where the variable stands in the formula, and in the definitions that it is handed to.
    pub fn columns(&self, formula: &Formula, variable: &Variable) -> BTreeSet<Column> {
        let mut reached = direct_columns(formula, variable);
        for _ in 0..DEPTH {
            let handed = reached.iter().filter_map(|(predicate, position)| {
                let definition = self.definition(predicate)?;
                Some(direct_columns(&definition.body, &definition.arguments[*position]))
            });
            reached.extend(handed.flatten().collect::<Vec<_>>());
        }
        reached.into_iter().map(|(predicate, position)| (predicate.in_world(World::Only), position)).collect()
    }
}

fn direct_columns(formula: &Formula, variable: &Variable) -> BTreeSet<Column> {
    let mut columns = BTreeSet::new();
    formula.walk(&mut |part| {
        let Formula::Atom(predicate, terms) = part else { return };
        let positions = (0..terms.len()).filter(|position| terms[*position].mentions(variable));
        columns.extend(positions.map(|position| (predicate.clone(), position)));
    });
    columns
}

/// How much two sets have in common, from 0 to 100.
pub fn overlap<T: Ord>(first: &BTreeSet<T>, second: &BTreeSet<T>) -> usize {
    (100 * first.intersection(second).count()).checked_div(first.union(second).count()).unwrap_or(0)
}
