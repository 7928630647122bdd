//! Running totals: a loop that adds up what an aggregate does, one tuple at a time.
//!
//! The lemmas say so of each prefix of the tuples, and are proved by induction with the laws of sums.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, World};
use crate::meaning::plan::{Instance, Kind, Premise};
use crate::search::attempt::{Aids, Attempt};
use crate::search::conjecture::Conjecture;
use crate::search::conjectures::sifting::plausible;
use crate::search::conjectures::totals::{self, NOTHING_BEFORE, RUNNING_TOTAL};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, ProvedLemma, Situation};
use crate::search::portfolio;
use crate::search::sets::{Aggregate, FiniteSets, Offer, Surroundings, prefixes};
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "running total";
const MOST_AGGREGATES: usize = 3;
const MOST_LOOPS: usize = 3;
const MOST_PREFIXES: usize = 2;

pub struct RunningTotals;

impl Tactic for RunningTotals {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = &situation.goal;
        if !goal.theory.has_loops()
            || goal.step.is_check()
            || matches!(goal.step.kind, Kind::Minimality | Kind::Ranking)
        {
            return None;
        }
        let has_aggregate = |formula: &Formula| !Aggregate::all_in([formula]).is_empty();
        if goal.step.kind == Kind::Lemma {
            return has_aggregate(goal.step.goal.formula()).then_some(Cost::FIRST);
        }
        let mut formulas = goal.premises().iter().map(Premise::formula).chain([goal.step.goal.formula()]);
        formulas.any(has_aggregate).then_some(Cost::SECOND)
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let surroundings = Surroundings::new(goal);
        let own = Aggregate::all_in(goal.step.parts.iter().map(|part| part.formula()));
        let mut offers = Vec::new();
        if goal.step.kind == Kind::Lemma {
            let plainest = own.iter().filter(|own| own.is_prefix()).min_by_key(|own| own.tuples.body.size());
            offers.push(match plainest {
                Some(prefix) => prefixes::on_the_way(prefix, &surroundings),
                None => prefixes::at_the_start(&own, &surroundings),
            });
        }

        let mut conjectures = Vec::new();
        if !goal.is_conjecture() {
            let stated = surroundings.premises.iter().filter(|premise| premise.part().is_none());
            let near = Aggregate::all_in([goal.step.goal.formula()].into_iter().chain(stated.map(|own| own.formula())));
            if goal.takes_guesses() && goal.step.kind != Kind::Lemma && !near.iter().any(Aggregate::is_prefix) {
                let alternatives = guesses(&near, &surroundings);
                let standing = plausible(goal, alternatives.concat(), hurry);
                let strongest = |all: Vec<Conjecture>| all.into_iter().find(|own| standing.contains(own));
                conjectures = alternatives.into_iter().filter_map(strongest).collect();
            }
            let found = conjectures.iter().map(|own| simplify(own.formula.clone(), Logic::Classical)).collect_vec();
            let all = Aggregate::all_in(&found).into_iter().chain(near.iter().cloned());
            let growing = all.filter(Aggregate::is_prefix).take(MOST_PREFIXES);
            offers.extend(growing.filter_map(|prefix| prefixes::at_the_end(&prefix, &near, &surroundings)));
        }
        Ideas { bundles: offers.iter().flat_map(|offer| bundles(goal, offer, hurry)).collect(), conjectures }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let wanted = if situation.goal.is_conjecture() { NOTHING_BEFORE } else { RUNNING_TOTAL };
        let ours = situation.lemmas.iter().filter(|lemma| lemma.conjecture.idea == wanted);
        let lemmas = ours.map(ProvedLemma::as_aid).collect_vec();
        let mut attempts = Vec::new();
        for bundle in &ideas.bundles {
            let aids = Aids { lemmas: lemmas.clone(), ..Aids::instances(bundle.instances.clone()) };
            let soonest = if bundle.is_promising { Cost::FIRST } else { Cost::SECOND };
            let brief = portfolio::attempts(portfolio::WITH_LAWS_AND_LOOPS, situation.provers, Cost::SHORT, 0);
            for (rank, attempt) in brief.map(|attempt| attempt.aided(LABEL, aids.clone())).enumerate() {
                attempts.extend(attempt.clone().repeating().again());
                attempts.push(if rank == 0 { attempt.costing(soonest) } else { attempt });
            }
        }
        attempts
    }
}

fn guesses(aggregates: &[Aggregate], surroundings: &Surroundings<'_>) -> Vec<Vec<Conjecture>> {
    let looping = surroundings.premises.iter().filter_map(|premise| premise.part()).flat_map(|part| part.predicates());
    let defined = looping.filter(|own| own.world == World::Only).filter_map(|own| surroundings.definition(own));
    let mut found = Vec::new();
    for definition in defined.take(MOST_LOOPS) {
        let body = simplify(definition.body.clone(), Logic::Classical);
        let is_rival = |aggregate: &&Aggregate| {
            let (summed, walked) = (surroundings.footprint(&aggregate.tuples.body), surroundings.footprint(&body));
            !summed.contains(&definition.predicate) && (summed.is_empty() || !summed.is_disjoint(&walked))
        };
        let rivals = aggregates.iter().filter(is_rival).take(MOST_AGGREGATES);
        found.extend(rivals.flat_map(|aggregate| totals::all(&definition.predicate, &body, aggregate)));
    }
    found
}

/// The laws with what is finite anyway; and then with what is finite as the inputs are.
fn bundles(goal: &Goal<'_>, offer: &Offer, hurry: &Arc<AtomicBool>) -> Vec<Bundle> {
    let finite = FiniteSets::new(goal, &offer.sets.iter().collect_vec(), hurry).0.into_iter().flatten();
    let all = offer.laws.iter().map(Instance::law).chain(finite).collect_vec();
    let anyway = all.iter().filter(|own| !own.rests_on_finite_inputs()).cloned().collect_vec();
    let with_inputs = (anyway.len() < all.len()).then(|| Bundle::new(all, false));
    [Bundle::new(anyway, true)].into_iter().chain(with_inputs).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::logic::Dialect;
    use crate::meaning::logic::print::Printer;
    use crate::search::testing::Bench;

    fn lemmas(walk: &str) -> Vec<String> {
        let (counted, guide) =
            (":- #count{ X : in(X), X = 1..n } > k.", "input: n -> integer. input: k -> integer. input: in/1.");
        let bench = Bench::of_programs(
            counted,
            &format!("c(0,0). {walk} :- c(_,k+1)."),
            &format!("{guide} output: none. assumption: n >= 0."),
        );
        let print = |lemma: &Conjecture| Printer::ascii(Dialect::Anthem2).line(&lemma.formula);
        bench.ideas(&RunningTotals).conjectures.iter().map(print).collect()
    }

    #[test]
    fn a_counter_is_bounded_by_the_count_only_if_it_counts_the_same() {
        let counter =
            |step: u8| lemmas(&format!("c(I,C) :- c(I-1,C), I = 1..n. c(I,C+{step}) :- c(I-1,C), in(I), I = 1..n."));
        let is_bound = |lemma: &String| lemma.contains("-> count{");
        assert!(counter(1).iter().any(is_bound), "{:?}", counter(1));
        assert!(!counter(2).iter().any(is_bound), "{:?}", counter(2));
    }
}
