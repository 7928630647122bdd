//! Rankings for the goal side's loops. Small models choose the measures, and provers prove each edge.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use crate::meaning::claim::{Claim, Kind, Side};
use crate::meaning::logic::simplify::fold;
use crate::meaning::logic::{Formula, Operator, Predicate, Term, canonical};
use crate::meaning::plan::{Choices, Guess, Options};
use crate::meaning::schema::determination::{Layer, layers};
use crate::meaning::schema::minimality::Part;
use crate::meaning::schema::ranking::{self, Descent, Edge, Measure, Needs, Ranking, Summand};
use crate::meaning::syntax::spec::Role;
use crate::search::model::Probe;
use crate::search::tactic::Tactic;

/// Edges looked at before the search for measures gives up.
const FUEL: usize = 20_000;
const MOST_LOOPS: usize = 8;
const MOST_ARGUMENTS: usize = 6;
const MOST_BOUNDS: usize = 12;

pub struct Rankings;

impl Tactic for Rankings {
    fn outline(&self, claim: &Arc<Claim>, options: Options, choices: &mut Choices) {
        for direction in options.directions(claim).filter(|_| claim.kind != Kind::StrongEquivalence) {
            let Some(side) = claim.goal_side(direction) else { continue };
            let mut guesses = choices.guesses.iter().filter(|guess| guess.direction == direction);
            let last = guesses.clone().next_back().cloned().unwrap_or(Guess::nothing(direction));
            let first = guesses.next().cloned().unwrap_or(Guess::nothing(direction));
            let loops = side.dependencies.positive_cycles.iter().map(|cycle| &cycle.component);
            let loops = loops.filter(|own| !options.bypass_tightness && is_goal(claim, side, own, &first));
            let loops = loops.map(|own| (own.clone(), Needs::Positive));
            for (component, needs) in loops.chain(tangles(claim, side, &last)).take(MOST_LOOPS) {
                let Some(edges) = ranking::edges(&side.translation, &component, needs) else { continue };
                let mut search = Search {
                    edges: &edges,
                    predicates: component.iter().collect(),
                    bounds: bounds(claim, side),
                    probe: Probe::outside(claim, direction, side, &component),
                    known: BTreeMap::new(),
                    fuel: FUEL,
                };
                choices.rankings.extend(search.extend(&mut BTreeMap::new()).map(|ranking| (direction, ranking)));
            }
        }
    }
}

/// Whether the loop's minimality has to be proved, and its rules have the integers for a ranking.
fn is_goal(claim: &Claim, side: &Side, own: &BTreeSet<Predicate>, guess: &Guess) -> bool {
    let rules = || side.translation.derivations.iter().filter(|rule| own.contains(&rule.predicate));
    let is_least = || {
        let is_open = |predicate| side.private.contains(predicate) && !guess.renaming.contains_key(predicate);
        own.iter().all(is_open) && rules().all(|rule| rule.support().is_monotone_in(own))
    };
    let counts = || {
        let mut formulas =
            rules().map(|rule| &rule.body).chain(claim.with_role(Role::Assumption).map(|own| &own.formula));
        formulas.any(|formula| {
            let mut found = false;
            formula.walk(&mut |part| found |= matches!(part, Formula::Compare(relation, ..) if relation.is_order()));
            formula.walk_terms(&mut |term| found |= matches!(term, Term::Binary(..)));
            found
        })
    };
    let is_unchanged = |given: &Side| {
        let renamed = own.iter().map(|predicate| guess.rename(predicate.clone())).collect();
        let shape = |part: Part| canonical::key(&part.minimality());
        let wanted = Part::new(&side.translation, own).renamed(&|predicate| guess.rename(predicate));
        shape(wanted) == shape(Part::new(&given.translation, &renamed))
    };
    counts() && !is_least() && !claim.premise_side(guess.direction).is_some_and(is_unchanged)
}

/// The private predicates that rest on their own negation and have no other value.
fn tangles(claim: &Claim, side: &Side, guess: &Guess) -> Vec<(BTreeSet<Predicate>, Needs)> {
    let stated = claim.witnesses.iter().map(|(_, witness)| witness).filter(|own| side.private.contains(&own.predicate));
    let witnesses = stated.chain(&guess.witnesses).cloned().collect_vec();
    let all =
        (!side.determines_private()).then(|| layers(claim, side, &guess.renaming.keys().collect(), &witnesses).ok());
    let tangled = |layer| if let Layer::Tangled(all) = layer { Some((all, Needs::All)) } else { None };
    all.flatten().into_iter().flatten().filter_map(tangled).collect()
}

/// The last argument comes first: that is where people put the time step.
fn measures(arity: usize) -> Vec<Measure> {
    let with_sign = |negated| (0..arity).rev().take(MOST_ARGUMENTS).map(move |position| Summand { position, negated });
    let single = with_sign(false).chain(with_sign(true));
    let pairs = single.clone().tuple_combinations().filter(|(a, b)| a.position != b.position).map(|(a, b)| vec![a, b]);
    single.map(|one| vec![one]).chain(pairs).chain([Vec::new()]).map(Measure).collect()
}

/// Zero, the program's integer terms without variables, and last one that lies below them all.
fn bounds(claim: &Claim, side: &Side) -> Vec<Term> {
    let mut terms = Vec::new();
    let bodies = side.completion.definitions.iter().map(|definition| &definition.body);
    for formula in bodies.chain(claim.with_role(Role::Assumption).map(|sentence| &sentence.formula)) {
        formula.walk_terms(&mut |term| terms.extend((term.is_integer() && !term.has_variables()).then_some(term)));
    }
    let terms = terms.into_iter().unique().take(MOST_BOUNDS).cloned().collect_vec();
    let add_size = |sum, term: &Term| Term::binary(Operator::Add, Term::Abs(Box::new(term.clone())), sum);
    let lowest = Term::numeral(2).times(terms.iter().fold(Term::numeral(1), add_size)).minus();
    let signed = terms.iter().flat_map(|term| [term.clone(), term.clone().minus()]);
    [Term::numeral(0)].into_iter().chain(signed).chain([lowest]).map(fold).unique().collect()
}

struct Search<'a> {
    edges: &'a [Edge],
    predicates: Vec<&'a Predicate>,
    bounds: Vec<Term>,
    probe: Probe<'a>,
    /// What small models allow for an edge, by its place, and its two measures.
    known: BTreeMap<(usize, [Measure; 2]), Option<Descent>>,
    fuel: usize,
}

impl Search<'_> {
    /// The steepest that small models allow.
    fn descent(&mut self, place: usize, measures: [&Measure; 2]) -> Option<Descent> {
        self.fuel = self.fuel.checked_sub(1)?;
        let Self { edges, probe, bounds, known, .. } = self;
        let work_out = || {
            let mut is_plausible = |descent: &Descent| !probe.falsifies(&edges[place].formula(measures, descent));
            let level = Some(Descent::Level).filter(&mut is_plausible)?;
            let mut strict = bounds.iter().cloned().map(Descent::Strict);
            let falls_somehow = strict.clone().next_back().is_some_and(|lowest| is_plausible(&lowest));
            Some(if falls_somehow { strict.find(is_plausible).unwrap_or(level) } else { level })
        };
        known.entry((place, measures.map(Measure::clone))).or_insert_with(work_out).clone()
    }

    /// Gives each further predicate a measure.
    fn extend(&mut self, chosen: &mut BTreeMap<Predicate, Measure>) -> Option<Ranking> {
        let (mut inside, mut descents) = (Vec::new(), Vec::new());
        for (place, edge) in self.edges.iter().enumerate() {
            if let [Some(head), Some(needed)] = edge.ends.each_ref().map(|end| chosen.get(end)) {
                descents.push(self.descent(place, [head, needed])?);
                inside.push(edge);
            }
        }
        if ranking::has_level_cycle(inside.into_iter().zip(&descents)) {
            return None;
        }
        let Some(&next) = self.predicates.get(chosen.len()) else {
            return Some(Ranking { measures: chosen.clone(), descents });
        };
        measures(next.arity).into_iter().find_map(|measure| {
            self.fuel = self.fuel.checked_sub(1)?;
            chosen.insert(next.clone(), measure);
            let found = self.extend(chosen);
            chosen.remove(next);
            found
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::search::testing::Bench;

    #[test]
    fn a_counter_has_a_ranking_and_a_walk_has_none() {
        let rankings = |program| {
            Bench::of_spec(program, "input: e/2, n -> integer. output: c/1. spec: c(0).").plan.choices.rankings.len()
        };
        assert_eq!(rankings("c(0). c(X+1) :- c(X), X = 0..n."), 1);
        assert_eq!(rankings("c(0). c(Y) :- c(X), e(X,Y)."), 0);
    }
}
