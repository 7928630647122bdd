//! A problem without quantifiers, from whose proof the original's follows.
//!
//! In the premises and the negated goal, each existential variable gets a new constant, and each
//! universal quantifier is replaced by some of its instances. Every model of the original gives a
//! model of the result. Provers rarely find such instances by themselves where products are involved.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Problem;
use super::triggers::{Triggers, is_tame};
use crate::meaning::logic::arithmetic::isolate;
use crate::meaning::logic::simplify::{Logic, fold, simplify};
use crate::meaning::logic::{Formula, Key, Operator, Predicate, Quantifier, Term, Variable};

/// Instances of one quantifier, terms for one variable, and the size of all instances together.
const INSTANCES: usize = 1_300;
const TERMS: usize = 16;
const SIZE: usize = 100_000;
/// With triggers: rounds, instances of one quantifier, and the size that a round may have.
const ROUNDS: usize = 4;
const MATCHES: usize = 36;
const ROUND_SIZE: usize = 45_000;

#[derive(Default)]
struct Weakening {
    constants: Vec<Term>,
    /// For each existential sentence, the first of its constants. It keeps them in every round.
    named: FxHashMap<Key, usize>,
    /// None while universal quantifiers are to stay.
    terms: Option<Vec<Term>>,
    /// How many of the terms are new constants.
    first_constants: usize,
    /// The atoms without variables that the problem starts with.
    atoms: Vec<(Predicate, Vec<Term>)>,
    /// If set, they choose the instances.
    triggers: Option<Triggers>,
    size: usize,
}

impl Weakening {
    /// Follows from the formula, or from its negation unless `positive`, for some values of the new constants.
    fn weaken(&mut self, formula: Formula, positive: bool, room: usize) -> Formula {
        let join =
            |all: bool, parts: Vec<Formula>| if all == positive { Formula::and(parts) } else { Formula::or(parts) };
        match formula {
            Formula::Not(body) => self.weaken(*body, !positive, room),
            Formula::And(parts) => {
                join(true, parts.into_iter().map(|part| self.weaken(part, positive, room)).collect())
            }
            Formula::Or(parts) => {
                join(false, parts.into_iter().map(|part| self.weaken(part, positive, room)).collect())
            }
            Formula::Implies(left, right) => self.weaken(Formula::or([left.negate(), *right]), positive, room),
            Formula::Iff(left, right) if self.spend(left.size() + right.size()) => {
                self.weaken(Formula::and([left.clone().implies(*right.clone()), right.implies(*left)]), positive, room)
            }
            Formula::Quantified(quantifier @ (Quantifier::Exists | Quantifier::Forall), variables, body) => {
                let body = if positive { *body } else { body.negate() };
                if (quantifier == Quantifier::Exists) == positive {
                    self.name(&variables, &body, room)
                } else {
                    self.instantiate(variables, body, room)
                }
            }
            other => {
                if positive {
                    other
                } else {
                    other.negate()
                }
            }
        }
    }

    /// Instantiates the formulas with what `known` mentions.
    fn round(&mut self, formulas: &[Formula], known: &[Formula]) -> Vec<Formula> {
        let mut atoms = Vec::new();
        for formula in known {
            formula.walk(&mut |part| match part {
                Formula::Atom(predicate, terms) if !terms.iter().any(Term::has_variables) => {
                    atoms.push((predicate.clone(), terms.clone()))
                }
                _ => {}
            });
        }
        self.atoms = atoms.into_iter().unique().collect();
        (self.first_constants, self.terms) = (self.constants.len(), Some(terms(&self.constants, formulas)));
        formulas
            .iter()
            .map(|formula| simplify(self.weaken(formula.clone(), true, INSTANCES), Logic::Classical))
            .collect()
    }

    fn spend(&mut self, size: usize) -> bool {
        self.size += size;
        self.size <= SIZE
    }

    /// No placeholder of the user's starts with `#`.
    fn name(&mut self, variables: &[Variable], body: &Formula, room: usize) -> Formula {
        let next = self.constants.len();
        let first = *self.named.entry(Key::of(&Formula::exists(variables.to_vec(), body.clone()))).or_insert(next);
        let new = variables
            .iter()
            .zip(next..)
            .map(|(variable, number)| Term::Placeholder(format!("#{number}").into(), variable.sort));
        self.constants.extend(new.filter(|_| first == next));
        self.weaken(body.instantiate(variables, self.constants[first..].iter().cloned()), true, room)
    }

    /// The values with which an atom of the body could be one of the problem's.
    fn matches(&self, variable: &Variable, body: &Formula) -> Vec<Term> {
        let mut found = Vec::new();
        body.walk(&mut |part| {
            let Formula::Atom(predicate, patterns) = part else { return };
            let places =
                self.atoms.iter().filter(|(own, _)| own == predicate).flat_map(|(_, terms)| patterns.iter().zip(terms));
            let solvable = places.filter(|(pattern, term)| {
                pattern.variables() == [variable] && (term.is_integer() || pattern.as_variable().is_some())
            });
            found.extend(solvable.filter_map(|(pattern, term)| isolate(variable, pattern, term.clone())).map(fold));
        });
        found.into_iter().unique().collect()
    }

    /// Values for each variable by itself, in all combinations.
    fn combinations(&self, variables: &[Variable], body: &Formula, terms: &[Term], room: usize) -> Vec<Vec<Term>> {
        let fits = |count: &usize| {
            u32::try_from(variables.len())
                .ok()
                .and_then(|width| count.checked_pow(width))
                .is_some_and(|total| total <= room)
        };
        let count = (1..=TERMS).rev().find(fits).unwrap_or(1);
        // Several variables at once get the new constants alone: each instance may bring new products.
        let guesses = &terms[..if variables.len() > 2 { self.first_constants.max(1) } else { terms.len() }];
        let options = variables.iter().map(|variable| {
            let matched = self.matches(variable, body);
            let all = if matched.is_empty() { guesses } else { &matched };
            all.iter().filter(|term| variable.sort.includes(term.sort())).take(count).cloned().collect_vec()
        });
        options.multi_cartesian_product().collect()
    }

    fn instantiate(&mut self, variables: Vec<Variable>, body: Formula, room: usize) -> Formula {
        let Some(terms) = &self.terms else { return Formula::forall(variables, body) };
        let mut tuples = match &self.triggers {
            Some(_) if is_tame(&variables, &body) => return Formula::forall(variables, body),
            Some(triggers) => triggers.tuples(&variables, &body, terms, room.min(MATCHES)),
            None => self.combinations(&variables, &body, terms, room),
        };
        let fits = |(variable, term): (&Variable, &Term)| variable.sort.includes(term.sort()) && !term.has_variables();
        tuples.retain(|tuple| tuple.len() == variables.len() && variables.iter().zip(tuple).all(fits));
        let (size, inner_room) = (body.size(), (room / tuples.len().max(1)).min(TERMS));
        let instance =
            |tuple| self.spend(size).then(|| self.weaken(body.instantiate(&variables, tuple), true, inner_room));
        Formula::and(tuples.into_iter().map_while(instance).collect_vec())
    }
}

/// The constants first; then their neighbours, and the quotients that a product might call for.
fn terms(constants: &[Term], formulas: &[Formula]) -> Vec<Term> {
    let (mut mentioned, mut has_product) = (Vec::new(), false);
    for formula in formulas {
        formula.walk_terms(&mut |term| {
            mentioned.extend(
                (matches!(term, Term::Placeholder(..)) || (!term.is_integer() && !term.has_variables()))
                    .then(|| term.clone()),
            );
            has_product |=
                matches!(term, Term::Binary(Operator::Multiply, left, right) if left != right && term.has_variables());
        });
    }
    let plain = constants.iter().cloned().chain(mentioned).chain([Term::numeral(0)]).unique().collect_vec();
    let integers = plain.iter().filter(|term| term.is_integer()).cloned().collect_vec();
    let pairs = integers.iter().filter(|term| has_product && term.value().is_none()).take(3).permutations(2);
    let quotients = pairs.map(|pair| Term::binary(Operator::Divide, pair[0].clone(), pair[1].clone()));
    let shifted = |amount| integers.iter().map(move |term| term.clone().plus(amount));
    plain.iter().cloned().chain(shifted(1)).chain(shifted(-1).interleave(quotients)).collect()
}

/// The problem with new constants for the values that it says exist, so that a model shows them.
pub fn with_witnesses(problem: &Problem) -> Problem {
    let mut weakening = Weakening::default();
    let goal = Arc::new(weakening.weaken((*problem.goal).clone(), false, INSTANCES).negate());
    let named = |premise: &Arc<Formula>| Arc::new(weakening.weaken((**premise).clone(), true, INSTANCES));
    Problem { goal, premises: problem.premises.iter().map(named).collect(), integers: problem.integers.clone() }
}

pub fn instantiated(problem: Problem) -> Problem {
    weakened(problem, |weakening, named| {
        let mut ground = weakening.round(named, named);
        // Instances bring constants of their own, for which a small problem gets further rounds.
        for _ in 0..2 {
            if weakening.size <= SIZE / 20 && weakening.constants.len() > weakening.first_constants {
                ground = weakening.round(named, &ground);
            }
        }
        ground
    })
}

/// Only the quantifiers that would lead a prover on are replaced. That is done by triggers, in rounds,
/// for as long as they bring new atoms and the problem stays small.
pub fn matched(problem: Problem) -> Problem {
    weakened(problem, |weakening, named| {
        let mut ground = named.to_vec();
        for round in 0..ROUNDS {
            if !weakening.triggers.get_or_insert_default().note(&ground) && round > 0 {
                break;
            }
            weakening.size = SIZE - ROUND_SIZE;
            let next = weakening.round(named, &[]);
            if weakening.size > SIZE && round > 0 {
                break;
            }
            ground = next;
        }
        ground
    })
}

/// `ground` gets the negated goal and the premises, with their constants named, and weakens each further.
fn weakened(problem: Problem, ground: fn(&mut Weakening, &[Formula]) -> Vec<Formula>) -> Problem {
    // The goal and the short premises come first, so that their constants are the first to be tried.
    let order = (0..problem.premises.len()).sorted_by_key(|place| problem.premises[*place].size()).collect_vec();
    let formulas = [(*problem.goal).clone().negate()]
        .into_iter()
        .chain(order.iter().map(|place| (*problem.premises[*place]).clone()));
    let mut weakening = Weakening::default();
    let named = formulas.map(|formula| weakening.weaken(formula, true, INSTANCES)).collect_vec();
    let mut ground = ground(&mut weakening, &named).into_iter();
    let goal = ground.next().map_or(problem.goal, |negation| Arc::new(negation.negate()));
    let premises = order
        .into_iter()
        .zip(ground)
        .sorted_by_key(|(place, _)| *place)
        .map(|(_, premise)| Arc::new(premise))
        .collect();
    Problem { premises, goal, integers: problem.integers }
}
