//! The sets that matter to a goal, with the laws that lead from its aggregates to them.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;

use super::surroundings::{Column, Surroundings, overlap};
use crate::meaning::encode::SMALL_COUNT;
use crate::meaning::logic::simplify::simplify_tuples;
use crate::meaning::logic::{Formula, Key, Predicate, Quantifier, Relation, Term, Total, Tuples, Variable, canonical};
use crate::meaning::schema::laws::{self, Law, Reduction};
use crate::search::goal::Goal;

/// Aggregates of the goal and of the definitions below it; and all aggregates.
const MOST_OWN: usize = 8;
const MOST_AGGREGATES: usize = 16;
/// Other aggregates are added while there are fewer than this.
const FEW_AGGREGATES: usize = 6;
const MOST_CASES: usize = 16;
const MOST_SETS: usize = 40;

/// Whether only the laws say anything of the formula's own aggregate.
pub fn is_symbolic(formula: &Formula) -> bool {
    matches!(formula, Formula::Aggregate(..))
}

/// The same, or it is a count that may be too large to write out.
pub fn needs_laws(formula: &Formula) -> bool {
    is_symbolic(formula)
        || matches!(formula, Formula::Quantified(Quantifier::Count(_, bound), ..) if *bound > SMALL_COUNT)
}

fn key(total: Total, tuples: &Tuples) -> Key {
    Key::of(&tuples.compared(total, Relation::Equal, Term::numeral(0)).closed())
}

#[derive(Clone)]
pub struct Set {
    pub tuples: Tuples,
    /// For each variable, where it stands.
    pub columns: Vec<BTreeSet<Column>>,
    pub footprint: BTreeSet<Predicate>,
    /// The same for sets that differ in little but their predicates.
    shape: u64,
    /// The places of the aggregates that it comes from; none for an interval.
    pub origins: Vec<usize>,
}

impl Set {
    pub fn new(tuples: Tuples, surroundings: &Surroundings<'_>) -> Self {
        Self {
            columns: tuples.variables.iter().map(|variable| surroundings.columns(&tuples.body, variable)).collect(),
            footprint: surroundings.footprint(&tuples.body),
            shape: canonical::shape(&tuples.compared(Total::Sum, Relation::Equal, Term::numeral(0)), &|_| 0),
            origins: Vec::new(),
            tuples,
        }
    }

    pub fn likeness(&self, other: &Self) -> usize {
        let [own, others] = [self, other].map(|set| set.columns.iter().flatten().collect::<BTreeSet<_>>());
        let marks = [
            self.shape == other.shape,
            self.tuples.variables.len() == other.tuples.variables.len(),
            self.tuples.is_counted() == other.tuples.is_counted(),
            self.tuples.parameters().len() == other.tuples.parameters().len(),
        ];
        overlap(&self.footprint, &other.footprint)
            + overlap(&own, &others)
            + 15 * marks.into_iter().filter(|mark| *mark).count()
    }

    /// With parameters that no other set has, so that a law holds for any values of both.
    pub fn apart(&self) -> Tuples {
        let fresh = |parameter: Variable| (parameter.clone(), parameter.copy().term());
        self.tuples.clone().substitute(&self.tuples.parameters().into_iter().map(fresh).collect_vec())
    }
}

struct Occurrence {
    total: Total,
    set: Set,
}

pub struct Pool {
    pub sets: Vec<Set>,
    /// They give each aggregate in terms of the sets.
    pub reductions: Vec<Law>,
    /// The footprints of the small counts, which provers see as quantifiers.
    pub written_out: BTreeSet<BTreeSet<Predicate>>,
}

impl Pool {
    pub fn new(goal: &Goal<'_>, surroundings: &Surroundings<'_>) -> Self {
        let mut pool = Self { sets: Vec::new(), reductions: Vec::new(), written_out: BTreeSet::new() };
        for formula in surroundings.premises.iter().map(|premise| premise.formula()).chain([goal.step.goal.formula()]) {
            formula.walk(&mut |part| {
                let is_small = matches!(part, Formula::Quantified(Quantifier::Count(..), ..)) && !needs_laws(part);
                pool.written_out.extend(is_small.then(|| surroundings.footprint(part)));
            });
        }
        for (origin, Occurrence { total, set }) in chosen(goal, surroundings).into_iter().enumerate() {
            let summed = if total == Total::SumPlus { pool.reduce(laws::total(&set.tuples)) } else { vec![set.tuples] };
            for tuples in summed {
                pool.add_cases(tuples, origin, surroundings);
            }
        }
        pool
    }

    fn reduce(&mut self, reduction: Reduction) -> Vec<Tuples> {
        self.reductions.push(reduction.law);
        reduction.sets
    }

    fn add_cases(&mut self, tuples: Tuples, origin: usize, surroundings: &Surroundings<'_>) {
        let is_lean = key(Total::Sum, &simplify_tuples(tuples.clone())) == key(Total::Sum, &tuples);
        let whole = if is_lean { tuples } else { self.reduce(laws::simplified(&tuples)).remove(0) };
        let has_cases = (2..=MOST_CASES).contains(&whole.body.disjuncts().len());
        let cases = if has_cases { self.reduce(laws::cases(&whole)) } else { Vec::new() };
        if has_cases {
            self.add(whole.clone(), Some(origin), surroundings);
        }
        for case in if has_cases { cases } else { vec![whole] } {
            let linear = laws::linear(&case);
            let is_plain = matches!(&linear.sets[..], [only] if only.weight == case.weight);
            self.add(case, Some(origin), surroundings);
            for summand in if is_plain { Vec::new() } else { self.reduce(linear) } {
                self.add(summand, Some(origin), surroundings);
            }
        }
    }

    pub fn add(&mut self, tuples: Tuples, origin: Option<usize>, surroundings: &Surroundings<'_>) {
        let own = key(Total::Sum, &tuples);
        match self.sets.iter().position(|set| key(Total::Sum, &set.tuples) == own) {
            Some(place) => self.sets[place].origins.extend(origin),
            None if self.sets.len() < MOST_SETS => {
                self.sets.push(Set { origins: origin.into_iter().collect(), ..Set::new(tuples, surroundings) })
            }
            None => {}
        }
    }
}

fn occurrences<'a>(formulas: impl Iterator<Item = &'a Formula>, surroundings: &Surroundings<'_>) -> Vec<Occurrence> {
    let mut found = Vec::new();
    formulas.for_each(|formula| {
        formula.walk(&mut |part| found.extend(needs_laws(part).then(|| Tuples::of(part)).flatten()))
    });
    let distinct = found.into_iter().unique_by(|(total, tuples)| key(*total, tuples));
    distinct.map(|(total, tuples)| Occurrence { total, set: Set::new(tuples, surroundings) }).collect()
}

/// The goal's own aggregates; those that are most like each of them; and then those nearest to the goal.
fn chosen(goal: &Goal<'_>, surroundings: &Surroundings<'_>) -> Vec<Occurrence> {
    let footprint = surroundings.footprint(goal.step.goal.formula());
    let nearest_first = goal.step.goal.formula().predicates().into_iter().chain(&footprint).unique();
    let below = nearest_first.filter_map(|predicate| surroundings.definition(predicate));
    let below = below.filter_map(|own| {
        surroundings.premises.iter().find(|premise| premise.definition().is_some_and(|other| std::ptr::eq(own, other)))
    });
    let parts = goal.step.parts.iter().map(|part| part.formula());
    let mut chosen = occurrences(parts.chain(below.map(|premise| premise.formula())), surroundings);
    chosen.truncate(MOST_OWN);

    let premises = surroundings.premises.iter().filter(|premise| premise.part().is_none());
    let mut others = occurrences(premises.map(|premise| premise.formula()), surroundings);
    let key_of = |own: &Occurrence| key(own.total, &own.set.tuples);
    let taken: BTreeSet<_> = chosen.iter().map(key_of).collect();
    others.retain(|other| !taken.contains(&key_of(other)));
    for place in (0..chosen.len()).cycle().take(2 * chosen.len()) {
        let likest = others.iter().position_max_by_key(|other| other.set.likeness(&chosen[place].set));
        chosen.extend(likest.filter(|_| chosen.len() < MOST_AGGREGATES).map(|likest| others.remove(likest)));
    }
    others.sort_by_key(|other| Reverse(overlap(&other.set.footprint, &footprint)));
    others.truncate(FEW_AGGREGATES.saturating_sub(chosen.len()));
    chosen.into_iter().chain(others).collect()
}
