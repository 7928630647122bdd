//! What two programs pay for the same output.

use itertools::Itertools;

use super::atoms::Atoms;
use super::description::{CostDifference, witness};
use super::fuel::{Exhausted, Fueled};
use super::ground::Grounder;
use super::stable::Program;
use crate::meaning::claim::{Claim, Cost, Direction, Kind};
use crate::meaning::logic::{Formula, Relation, Sort, Term, Total, Tuples, Value, Variable, World};
use crate::meaning::translate::in_world;

/// The tuples of both programs at one priority.
struct Level {
    priority: Value,
    given: Tuples,
    wanted: Tuples,
}

/// Where any term may be a priority, the integers at hand are tried.
fn levels(claim: &Claim, direction: Direction, model: &Grounder) -> Vec<Level> {
    let at = |cost: &Cost, priority: Value| {
        let pair = cost.priority.as_variable().map(|variable| (variable.clone(), priority.term()));
        let [first, second] = cost.tuples.clone().map(|tuples| tuples.substitute(pair.as_slice()));
        let (given, wanted) = if direction == Direction::SpecToProgram { (first, second) } else { (second, first) };
        Level { priority, given, wanted }
    };
    let in_atoms = model.tables.values().flat_map(|table| table.keys().flatten());
    let at_hand =
        model.guesses.iter().chain(&model.values).chain(in_atoms).filter(|value| value.has_sort(Sort::Integer));
    let at_hand = at_hand.sorted().rev().dedup().cloned().collect_vec();
    let priorities = |cost: &Cost| cost.priority.value().map_or_else(|| at_hand.clone(), |own| vec![own]);
    claim.costs.iter().flatten().flat_map(|cost| priorities(cost).into_iter().map(move |own| at(cost, own))).collect()
}

fn pays(tuples: &Tuples, value: Term) -> Formula {
    tuples.compared(Total::Sum, Relation::Equal, value)
}

fn paid(claim: &Claim, model: &mut Grounder, tuples: &Tuples) -> Fueled<Value> {
    let value = Variable::fresh(Sort::Integer);
    let world = if claim.kind == Kind::StrongEquivalence { World::There } else { World::Only };
    witness(model, in_world(pays(tuples, value.term()), world), &[value]).and_then(|mut own| own.pop()).ok_or(Exhausted)
}

/// Where the model alone fixes what both programs pay: the priorities at which they are sure to differ.
pub fn differences(claim: &Claim, direction: Direction, model: &mut Grounder) -> Fueled<Vec<CostDifference>> {
    let mut found = Vec::new();
    for Level { priority, given, wanted } in levels(claim, direction, model) {
        let (given, wanted) = (paid(claim, model, &given)?, paid(claim, model, &wanted)?);
        found.extend((given != wanted).then_some(CostDifference { priority, given, wanted }));
    }
    Ok(found)
}

/// The same where the goal program has private atoms to choose. Empty unless it is sure that no choice pays
/// what the model does; the differences are then those of one choice.
pub fn differences_for_any_choice(
    claim: &Claim,
    direction: Direction,
    model: &mut Grounder,
    program: &Program,
    public: &Atoms,
) -> Fueled<Vec<CostDifference>> {
    let levels = levels(claim, direction, model);
    let given: Vec<_> = levels.iter().map(|level| paid(claim, model, &level.given)).try_collect()?;
    let pays_the_same = Formula::and(levels.iter().zip(&given).map(|(level, value)| pays(&level.wanted, value.term())));
    let Some(atoms) = program.only_without(model, public, &model.vocabulary.compile(&pays_the_same, &[])?)? else {
        return Ok(Vec::new());
    };
    let (mut other, mut found) = (model.with_only(&atoms, model.fuel), Vec::new());
    for (level, given) in levels.into_iter().zip(given) {
        let wanted = paid(claim, &mut other, &level.wanted)?;
        found.extend((given != wanted).then_some(CostDifference { priority: level.priority, given, wanted }));
    }
    Ok(found)
}
