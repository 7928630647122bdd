//! What the goal side asks, once some of its private predicates have values.

use std::collections::{BTreeMap, BTreeSet};

use crate::meaning::claim::{Claim, Direction, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Variable};
use crate::meaning::model::{Atoms, Tuple};
use crate::meaning::plan::Guess;
use crate::meaning::schema::determination::{Layer, layers};
use crate::meaning::translate::Definition;

pub const LARGEST_GOAL: usize = 4_000;

pub struct Hidden<'a> {
    pub claim: &'a Claim,
    pub side: &'a Side,
    /// The user's witnesses.
    pub stated: Vec<Definition>,
}

/// The plain definitions that a guess leads to, and the first predicates that it leaves tangled.
#[derive(Default)]
pub struct Values {
    pub definitions: BTreeMap<Predicate, Definition>,
    pub tangle: Option<BTreeSet<Predicate>>,
}

impl<'a> Hidden<'a> {
    /// None if the guess runs in a circle.
    pub fn values(&self, guess: &Guess) -> Option<Values> {
        let (witnesses, mut values) = ([&self.stated[..], &guess.witnesses].concat(), Values::default());
        let definitions: BTreeMap<_, _> = self.side.private_definitions().map(|own| (&own.predicate, own)).collect();
        for layer in layers(self.claim, self.side, &guess.renaming.keys().collect(), &witnesses).ok()? {
            match layer {
                Layer::Witness(witness) => drop(values.definitions.insert(witness.predicate.clone(), witness)),
                Layer::Explicit(own) => drop(values.definitions.insert(own.clone(), definitions[&own].clone())),
                Layer::Tangled(all) => drop(values.tangle.get_or_insert(all)),
                Layer::Least(_) => {}
            }
        }
        Some(values)
    }

    /// The predicate to give a value first: one that is chosen, if there is one.
    pub fn first_of(&self, tangle: &BTreeSet<Predicate>) -> Option<&'a Predicate> {
        let rules = self.side.translation.derivations.iter().filter(|rule| tangle.contains(&rule.predicate));
        rules.min_by_key(|rule| rule.is_definite()).map(|rule| &rule.predicate)
    }

    /// The completion, without the definitions that hold by construction.
    pub fn goals(&self, guess: &Guess, values: &Values) -> Vec<Formula> {
        let completion = &self.side.completion;
        let is_goal = |own: &&Definition| {
            let is_witnessed =
                guess.witnesses.iter().chain(&self.stated).any(|witness| witness.predicate == own.predicate);
            is_witnessed || !values.definitions.contains_key(&own.predicate)
        };
        let definitions = completion.definitions.iter().filter(is_goal).map(Definition::formula);
        definitions.chain(completion.constraints.iter().map(|constraint| constraint.formula.clone())).collect()
    }

    /// True of every atom that a rule could derive, whatever the tangled predicates are.
    pub fn domain(&self, predicate: &Predicate, arguments: &[Variable], tangle: &BTreeSet<Predicate>) -> Formula {
        fn relaxed(formula: Formula, tangle: &BTreeSet<Predicate>) -> Formula {
            match formula {
                _ if formula.predicates().iter().all(|own| !tangle.contains(own)) => formula,
                Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
                    formula.map_children(|part| relaxed(part, tangle))
                }
                _ => Formula::Truth(true),
            }
        }
        let rules = self.side.translation.derivations.iter().filter(|rule| rule.predicate == *predicate);
        let cases = rules.map(|rule| rule.support().instantiate(&rule.arguments, arguments.iter().map(Variable::term)));
        simplify(relaxed(Formula::or(cases), tangle), Logic::Classical)
    }

    /// True where the goal side has an answer set that chooses these atoms, as far as its rules offer them.
    /// None if that takes recursion or too much room.
    pub fn works(&self, direction: Direction, chosen: &Atoms) -> Option<Formula> {
        let mut guess = Guess::nothing(direction);
        let values = loop {
            let values = self.values(&guess)?;
            let Some(tangle) = &values.tangle else { break values };
            let predicate = self.first_of(tangle)?;
            let arguments = predicate.fresh_arguments();
            let body =
                Formula::and([self.domain(predicate, &arguments, tangle), among(&arguments, chosen.get(predicate)?)]);
            guess.witnesses.push(Definition { predicate: predicate.clone(), arguments, body, spans: Vec::new() });
        };
        let goals: Option<Vec<_>> =
            self.goals(&guess, &values).into_iter().map(|goal| unfolded(goal, &values.definitions, None)).collect();
        Some(Formula::and(goals?)).filter(|all| all.predicates().iter().all(|own| !self.side.private.contains(own)))
    }
}

/// The arguments are one of the tuples.
pub fn among<'a>(arguments: &[Variable], tuples: impl IntoIterator<Item = &'a Tuple>) -> Formula {
    let is = |tuple: &Tuple| {
        Formula::and(arguments.iter().zip(tuple).map(|(own, value)| Formula::equal(own.term(), value.term())))
    };
    Formula::or(tuples.into_iter().map(is))
}

pub fn put(formula: &Formula, predicate: &Predicate, arguments: &[Variable], body: &Formula) -> Formula {
    let replaced = formula.clone().rewrite(&mut |part| match part {
        Formula::Atom(own, terms) if own == *predicate => body.instantiate(arguments, terms),
        other => other,
    });
    simplify(replaced, Logic::Classical)
}

/// With the definitions in place of all their predicates but one; none if that grows too large.
pub fn unfolded(
    mut formula: Formula,
    definitions: &BTreeMap<Predicate, Definition>,
    kept: Option<&Predicate>,
) -> Option<Formula> {
    let first = |formula: &Formula| {
        formula.predicates().into_iter().filter(|own| Some(*own) != kept).find_map(|own| definitions.get(own))
    };
    while let Some(next) = first(&formula) {
        formula = Some(put(&formula, &next.predicate, &next.arguments, &next.body))
            .filter(|all| all.size() <= LARGEST_GOAL)?;
    }
    Some(formula)
}
