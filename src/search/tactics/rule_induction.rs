//! Induction along the rules of a loop that the premises say is minimal.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use crate::meaning::encode::Encoding;
use crate::meaning::logic::{Formula, Key, Predicate, Quantifier, Term, World};
use crate::meaning::plan::{Instance, Kind, Premise};
use crate::meaning::schema::minimality::Part;
use crate::search::attempt::{Aids, Attempt};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::hidden::{LARGEST_GOAL, put};
use crate::search::invariants::{Guesser, Kinds};
use crate::search::portfolio;
use crate::search::tactic::{Bundle, Ideas, Tactic};

const LABEL: &str = "induction";
/// The loops nearest to the goal, and how many definitions may lie between.
const MOST_LOOPS: usize = 4;
const DISTANCE: usize = 6;
const LARGEST_BUNDLE: usize = 15;
const MOST_PREMISES: usize = 32;
const MOST_SINGLES: usize = 12;

pub struct RuleInduction;

impl Tactic for RuleInduction {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = situation.goal;
        let has_loop = goal.theory.has_loops() && !goal.step.is_check() && goal.step.kind != Kind::Ranking;
        // Minimality never follows from a completion alone, so it gets its induction even with no hints.
        let is_needed = goal.step.kind == Kind::Minimality;
        (has_loop && (is_needed || goal.takes_guesses())).then_some(if is_needed { Cost::FIRST } else { Cost::SECOND })
    }

    fn study(&self, goal: &Goal<'_>, _: &Arc<AtomicBool>) -> Ideas {
        let unfolded = goal.step.parts.iter().map(|part| goal.theory.prepare(part, Encoding::Unfolded));
        let parts = unfolded.map(|part| through_equivalences(goal, Formula::clone(&part.formula))).collect_vec();
        let loops = nearest_loops(goal, &parts);
        let guesser = Guesser::new(goal, &parts, &loops);
        let mut kinds = Kinds::<Instance>::default();
        for (premise, part) in loops.iter().filter_map(|premise| Some((premise, premise.part()?))) {
            kinds.append(guesser.guess(part).filter_map(|invariants| Instance::rule_induction(premise, &invariants)));
        }
        let Kinds { direct, generalised, rearranged, unrolled } = kinds;
        let bundle = |kinds: &[&[Instance]], is_promising| {
            let instances = kinds.iter().copied().flatten().unique_by(|instance| instance.content().key());
            Bundle::new(instances.take(LARGEST_BUNDLE).cloned().collect(), is_promising)
        };
        let mut bundles = vec![bundle(&[&direct], true)];
        bundles.extend(
            [&generalised, &unrolled, &rearranged]
                .map(|kind| bundle(&[&direct[..direct.len().min(LARGEST_BUNDLE / 3)], kind], true)),
        );
        let singles = direct.iter().interleave(generalised.iter().interleave(unrolled.iter().chain(&rearranged)));
        bundles.extend(singles.take(MOST_SINGLES).map(|single| bundle(&[std::slice::from_ref(single)], false)));
        let keys =
            |bundle: &Bundle| bundle.instances.iter().map(|instance| instance.content().key()).collect::<BTreeSet<_>>();
        let bundles = bundles.into_iter().filter(|bundle| !bundle.instances.is_empty()).unique_by(keys);
        let (rules, others) =
            (loops.iter().filter_map(|own| Instance::rules(own)).collect_vec(), without_support(goal, &loops));
        let both = |whole: Bundle| {
            let lean =
                Bundle { instances: [&whole.instances[..], &rules].concat(), only: Some(others.clone()), ..whole };
            [lean, whole]
        };
        Ideas { bundles: bundles.flat_map(both).collect(), ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, ideas: &Ideas) -> Vec<Attempt> {
        let (provers, mut attempts) = (situation.provers, Vec::new());
        let is_needed = situation.goal.step.kind == Kind::Minimality || situation.has_model;
        for (rank, bundle) in ideas.bundles.iter().enumerate() {
            let aids = Aids { only: bundle.only.clone(), ..Aids::instances(bundle.instances.clone()) };
            let (first, further) = match (bundle.is_promising, bundle.only.is_some()) {
                (true, true) if is_needed && rank == 0 => (Cost::FIRST, Cost::SHORT.times(2)),
                (true, true) => (Cost::PROMISING, Cost::SHORT.times(2)),
                (true, false) => (Cost::SHORT, Cost::SHORT.times(4)),
                (false, true) => (Cost::SHORT.times(3), Cost::LONG),
                (false, false) => (Cost::LONG, Cost::LONG.times(2)),
            };
            // The other provers seldom succeed with a far-fetched invariant where Z3 has failed.
            let further = further.times(1 + rank as u64 / 2);
            for (turn, attempt) in portfolio::attempts(portfolio::FOR_LOOPS, provers, further, 2).enumerate() {
                attempts.push(attempt.costing(if turn == 0 { first } else { further }).aided(LABEL, aids.clone()));
            }
            let aids = Aids { lemmas: situation.shared_lemmas(), ..aids };
            if !aids.lemmas.is_empty() {
                let cost = if bundle.is_promising { Cost::SHORT.times(2) } else { Cost::GUESS };
                let brief = portfolio::attempts(portfolio::FOR_LOOPS, provers, cost, 2).take(2);
                attempts.extend(brief.map(|attempt| attempt.aided(LABEL, aids.clone())));
            }
            if bundle.is_promising {
                attempts.extend(portfolio::aided_at_length(LABEL, aids, provers));
            }
        }
        attempts
    }
}

/// A spec such as `∀X (p(X) ↔ F)` defines `p` as well as a rule does.
fn through_equivalences(goal: &Goal<'_>, mut formula: Formula) -> Formula {
    for premise in goal.premises().iter().filter(|premise| premise.definition().is_none()) {
        let (_, Formula::Iff(head, body)) = premise.formula().strip(Quantifier::Forall) else { continue };
        let Formula::Atom(predicate, terms) = &**head else { continue };
        let arguments = terms.iter().filter_map(Term::as_variable).unique().cloned().collect_vec();
        let is_plain = arguments.len() == terms.len() && !body.predicates().contains(predicate);
        let is_looping =
            || goal.premises().iter().filter_map(Premise::part).any(|part| part.predicates().contains(predicate));
        if is_plain && formula.predicates().contains(predicate) && formula.size() <= LARGEST_GOAL && !is_looping() {
            formula = put(&formula, predicate, &arguments, body);
        }
    }
    formula
}

/// The premises around the goal and its loops, apart from those that define a predicate through a loop.
fn without_support(goal: &Goal<'_>, loops: &[&Premise]) -> Vec<Key> {
    let looping: BTreeSet<_> = loops.iter().filter_map(|premise| premise.part()).flat_map(Part::predicates).collect();
    let is_support = |premise: &&Premise| match premise.formula().strip(Quantifier::Forall).1 {
        Formula::Iff(head, _) => matches!(&**head, Formula::Atom(own, _) if looping.contains(own)),
        _ => false,
    };
    let others =
        goal.premises().iter().filter(|premise| premise.part().is_none() && !is_support(premise)).collect_vec();
    let formulas = loops.iter().map(|premise| premise.formula()).chain([goal.step.goal.formula()]);
    let near: BTreeSet<_> = formulas.flat_map(Formula::predicates).collect();
    let distance = |premise: &&Premise| {
        let defines = premise.definition().is_some_and(|definition| near.contains(&definition.predicate));
        let (known, unknown): (Vec<_>, Vec<_>) =
            premise.formula().predicates().into_iter().partition(|own| near.contains(own));
        (!defines, known.is_empty() && !unknown.is_empty(), unknown.len())
    };
    others.into_iter().sorted_by_cached_key(distance).take(MOST_PREMISES).map(Premise::key).collect()
}

/// The premises that say that a loop is minimal, for the loops that the goal's predicates lead to or meet.
fn nearest_loops<'a>(goal: &'a Goal<'_>, parts: &[Formula]) -> Vec<&'a Premise> {
    let whole = |predicate: &Predicate| predicate.in_world(World::Only);
    let mentioned = parts.iter().chain([goal.step.goal.formula()]).flat_map(Formula::predicates);
    let mut reached: BTreeSet<_> = mentioned.map(whole).collect();
    let mut loops: Vec<&Premise> = Vec::new();
    for distance in 0..DISTANCE {
        let is_reached = |premise: &&Premise| {
            premise.part().is_some_and(|part| part.predicates().iter().any(|own| reached.contains(own)))
        };
        loops.extend(goal.premises().iter().filter(is_reached));
        // Definitions lead downward. Only a small theory is searched in every direction.
        let is_near = |premise: &&Premise| match premise.definition() {
            Some(definition) if reached.contains(&definition.predicate) => true,
            _ => {
                distance > 0
                    && goal.premises().len() <= 60
                    && premise.formula().predicates().iter().any(|own| reached.contains(own))
            }
        };
        let near = goal.premises().iter().filter(is_near).flat_map(|premise| premise.formula().predicates());
        reached.extend(near.map(whole).collect_vec());
    }
    loops.into_iter().unique_by(|premise| premise.key()).take(MOST_LOOPS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::logic::Dialect;
    use crate::meaning::logic::print::Printer;
    use crate::search::testing::Bench;

    const SPEC: &str = "input: s/1, e/2, safe/1. output: r/1. spec: forall X (r(X) -> safe(X)).";

    #[test]
    fn the_goal_is_the_first_invariant() {
        let ideas = Bench::of_spec("r(X) :- s(X). r(Y) :- r(X), e(X,Y).", SPEC).ideas(&RuleInduction);
        let first = Printer::ascii(Dialect::Paper).line(ideas.bundles[0].instances[0].content().formula());
        assert!(first.ends_with("(r(Z) -> safe(Z))") && first.contains("r(X) and safe(X) and e(X, Y)"), "{first}");
    }

    #[test]
    fn a_tight_program_gets_none() {
        assert!(Bench::of_spec("r(X) :- s(X).", SPEC).attempts(&RuleInduction).is_empty());
    }
}
