//! The pigeonhole principle: where two arguments of a predicate range over the same finite set,
//! "at most one" in one of them is "at least one" in the other.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Quantifier, Term, Tuples, Variable};
use crate::meaning::plan::{Instance, Kind};
use crate::meaning::schema::finiteness::Bound;
use crate::meaning::schema::pairing::pigeonhole;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::sets::{FiniteSets, Surroundings};
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "pigeonhole";
const WIDEST: usize = 4;
const MOST: usize = 6;

pub struct Pigeonhole;

impl Tactic for Pigeonhole {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = situation.goal;
        let is_ours = goal.is_conjecture() || matches!(goal.step.kind, Kind::Ranking | Kind::Minimality);
        (goal.takes_guesses() && !is_ours).then_some(Cost::SHORT)
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let surroundings = Surroundings::new(goal);
        let footprint = surroundings.footprint(goal.step.goal.formula());
        let premises = surroundings.premises.iter().filter(|premise| premise.part().is_none());
        let bounds = premises.flat_map(|premise| Bound::all_in(premise.formula()));
        let near = bounds.filter(|bound| footprint.contains(bound.predicate) && bound.arguments.len() <= WIDEST);
        let squares = near.flat_map(|bound| Square::all(&bound)).take(MOST).collect_vec();

        let finite = FiniteSets::new(goal, &squares.iter().map(|square| &square.side).collect_vec(), hurry);
        let bundles = squares.iter().zip(finite.0).filter_map(|(square, finite)| {
            Some(Bundle::new([finite?].into_iter().chain(square.laws()).collect(), false))
        });
        Ideas { bundles: bundles.collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let aids = ideas.bundles.iter().map(|bundle| Aids::instances(bundle.instances.clone()));
        aids.flat_map(|aids| portfolio::with_a_law(LABEL, aids, situation.provers)).collect()
    }
}

/// An atom whose two arguments `ends` have the same range. Its other arguments are parameters.
struct Square {
    atom: Formula,
    ends: [Variable; 2],
    side: Tuples,
}

impl Square {
    fn all(bound: &Bound<'_>) -> Vec<Self> {
        let ranges = bound.arguments.iter().map(|own| range(bound, own)).collect_vec();
        let key = |range: &Tuples| Key::of(&range.is_finite());
        let pairs = ranges.iter().flatten().tuple_combinations().filter(|(one, other)| key(one) == key(other));
        let square = |(one, other): (&Tuples, &Tuples)| Self {
            atom: bound.predicate.of(&bound.arguments),
            ends: [one, other].map(|range| range.variables[0].clone()),
            side: one.clone(),
        };
        pairs.map(square).collect()
    }

    /// From rows to columns, and from columns to rows.
    fn laws(&self) -> [Instance; 2] {
        [[0, 1], [1, 0]].map(|places| {
            let ends = places.map(|place| self.ends[place].clone());
            let link = |from: &[Term], to: &[Term]| self.atom.instantiate(&ends, from.iter().chain(to).cloned());
            Instance::law(&pigeonhole(&self.side, &link))
        })
    }
}

/// What the bound says of one argument alone.
fn range(bound: &Bound<'_>, argument: &Variable) -> Option<Tuples> {
    let (inner, body) = bound.consequence.strip(Quantifier::Exists);
    let (mut variables, mut rest, mut parts) = (vec![argument], body.conjuncts().iter().collect_vec(), Vec::new());
    let is_of_others = |part: &Formula| bound.arguments.iter().any(|other| other != argument && part.mentions(other));
    rest.retain(|part| !is_of_others(part) && !part.predicates().contains(bound.predicate));
    while let Some(next) = rest.iter().position(|part| variables.iter().any(|variable| part.mentions(variable))) {
        let part = rest.remove(next);
        variables = variables.into_iter().chain(inner.iter().filter(|own| part.mentions(own))).unique().collect();
        parts.push(part.clone());
    }
    let hidden = variables[1..].iter().copied().cloned().collect();
    let body = (!parts.is_empty()).then(|| simplify(Formula::exists(hidden, Formula::and(parts)), Logic::Classical))?;
    Some(Tuples::counted(vec![argument.clone()], body))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn only_a_square_board_gets_the_principle() {
        let has_attempts = |columns: &str| {
            let spec = "input: n -> integer. output: r/2. spec: forall Y (Y = 1 -> exists X r(X, Y)).";
            !Bench::of_spec(&format!("{{ r(R,1..{columns}) }} = 1 :- R = 1..n."), spec).attempts(&Pigeonhole).is_empty()
        };
        assert!(has_attempts("n"));
        assert!(!has_attempts("n+1"));
    }
}
