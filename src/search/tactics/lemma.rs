//! Lemmas: guessed from patterns, sifted on small models, proved as steps, and then offered.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::meaning::encode::{Encoding, has_named};
use crate::meaning::logic::World;
use crate::meaning::plan::{Kind, Purpose};
use crate::search::attempt::{Aids, Attempt};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::conjectures::sifting::plausible;
use crate::search::conjectures::{loops, predicates, products};
use crate::search::context::{Context, is_product};
use crate::search::cost::Cost;
use crate::search::goal::{Goal, Situation};
use crate::search::portfolio;
use crate::search::tactic::{Ideas, Tactic};

const LABEL: &str = "lemmas";

pub struct Lemmas;

impl Tactic for Lemmas {
    fn cost_of_study(&self, situation: &Situation<'_>) -> Option<Cost> {
        let goal = situation.goal;
        // A cached proof that does not stand may rest on a found lemma.
        let is_remembered = situation.proofs.iter().any(|proof| proof.cached);
        match goal.step.purpose {
            // No lemma can speak of the subsets.
            _ if goal.step.kind == Kind::Minimality && !goal.wishes.suggestions => None,
            Purpose::Goal | Purpose::Lemma if goal.wishes.suggestions => Some(Cost::FIRST),
            Purpose::Goal | Purpose::Lemma if goal.takes_guesses() && may_follow(situation) => {
                Some(if is_remembered { Cost::PROMISING } else { soonest(&goal) })
            }
            _ => None,
        }
    }

    fn study(&self, goal: &Goal<'_>, hurry: &Arc<AtomicBool>) -> Ideas {
        let mut conjectures = plausible(goal, guesses(&Context::new(goal)), hurry);
        // Induction on a product is slow to fail, and the rest are quick either way.
        let is_quick = |own: &&mut Conjecture| !(own.inductive && has_product(goal));
        conjectures.iter_mut().filter(is_quick).for_each(|own| own.cost = own.cost.min(soonest(goal)));
        Ideas { conjectures, ..Ideas::default() }
    }

    fn attempts(&self, situation: &Situation<'_>, _: &Ideas) -> Vec<Attempt> {
        let (goal, provers, mut attempts) = (situation.goal, situation.provers, Vec::new());
        if situation.lemmas.is_empty() || !may_follow(situation) || !goal.takes_guesses() {
            return attempts;
        }
        let cost = if goal.is_conjecture() { Cost::PROMISING } else { soonest(&goal) };
        let mut offer = |lemmas: Vec<_>, strategies: usize| {
            let aids = Aids { lemmas, ..Aids::default() };
            attempts.extend(portfolio::aided(LABEL, aids.clone(), provers, cost).take(strategies));
            attempts.extend(portfolio::aided_at_length(LABEL, aids, provers));
        };
        let shared = situation.shared_lemmas();
        if !shared.is_empty() {
            offer(shared.clone(), 3);
        }
        let singles = situation.lemmas.iter().filter(|lemma| lemma.conjecture.sharing == Sharing::Singly);
        for single in singles.filter(|_| !goal.is_conjecture()) {
            offer(shared.iter().cloned().chain([single.as_aid()]).collect(), 1);
        }
        attempts
    }
}

/// A prover's model knows nothing of minimality, so with loops it does not show that the goal is false.
fn may_follow(situation: &Situation<'_>) -> bool {
    !situation.has_model || situation.goal.theory.has_loops()
}

fn has_product(goal: &Goal<'_>) -> bool {
    let mut found = false;
    goal.theory.prepare(&goal.step.goal, Encoding::Unfolded).formula.walk_terms(&mut |term| found |= is_product(term));
    found
}

/// Loops and products need lemmas far more often than other goals do.
fn soonest(goal: &Goal<'_>) -> Cost {
    match goal.cost_of_guessing() {
        _ if has_product(goal) => Cost::SHORT,
        Cost::GUESS if goal.theory.has_loops() => Cost::SHORT.times(2),
        usual => usual,
    }
}

/// A lemma is written without worlds, so where the goal has them only arithmetic is proposed.
fn guesses(context: &Context) -> Vec<Conjecture> {
    let (mut on_goal, mut others) = (Vec::new(), products::all(context));
    if context.predicates.iter().all(|predicate| predicate.world == World::Only) {
        for induction in context.inductions_on(&context.goal.formula).into_iter().take(3) {
            on_goal
                .push(Conjecture::new("the goal, by induction", Sharing::Never, induction.conclusion()).by_induction());
        }
        for predicate in context.predicates.iter().filter(|own| context.is_recursive(own)) {
            others.extend(loops::all(predicate));
            others.extend(context.definition(predicate).and_then(|own| loops::mirrored(&own.formula)));
        }
        others.extend(predicates::all(context));
    }
    let is_about_defined =
        |lemma: &Conjecture| lemma.formula.predicates().iter().any(|predicate| context.definition(predicate).is_some());
    others.sort_by_key(|lemma| (lemma.sharing, is_about_defined(lemma)));
    // The names that an encoding gives to aggregates are no part of the user's language.
    on_goal.into_iter().chain(others).filter(|lemma| !has_named(&lemma.formula)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::testing::Bench;

    #[test]
    fn small_models_keep_uniqueness_only_where_it_holds() {
        let has_uniqueness = |program: &str| {
            let bench = Bench::of_spec(program, "input: n -> integer. output: r/1. spec: forall N (r(N) -> N >= n).");
            bench.ideas(&Lemmas).conjectures.iter().any(|lemma| lemma.idea == "uniqueness")
        };
        assert!(has_uniqueness("r(n*n)."));
        assert!(!has_uniqueness("r(n..n+1)."));
    }
}
