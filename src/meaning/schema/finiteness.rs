//! Which sets are finite. Intervals are, and so are subsets, unions, products and images of finite sets.
//!
//! A variable is *limited* by a formula if all the ways to satisfy the formula give it only finitely many
//! values. This is clingo's notion of safety, read off the formula's shape.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::minimality::Part;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Predicate, Quantifier, Relation, Sort, Term, Variable, World};

/// Formulas looked at for one question. Giving up only finds less.
const FUEL: usize = 20_000;

type Limited = BTreeSet<Variable>;

/// A premise, as far as it matters here.
pub struct Ground<'a> {
    pub key: Key,
    pub formula: &'a Formula,
    /// Set if it says that this part is minimal.
    pub part: Option<&'a Part>,
}

/// The predicates that have finitely many atoms, each with the premises from which that follows.
#[derive(Default)]
pub struct Finiteness(BTreeMap<Predicate, BTreeSet<Key>>);

/// `∀ arguments (predicate(arguments) → consequence)`
pub struct Bound<'a> {
    pub predicate: &'a Predicate,
    pub arguments: Vec<Variable>,
    pub consequence: Formula,
}

impl<'a> Bound<'a> {
    /// Those that plainly follow from the formula.
    pub fn all_in(formula: &'a Formula) -> Vec<Self> {
        let mut found = Vec::new();
        bounds(formula, &[], &mut found);
        found
    }
}

fn bounds<'a>(formula: &'a Formula, universal: &[Variable], found: &mut Vec<Bound<'a>>) {
    let mut implication = |antecedent: &'a Formula, consequence: &Formula| {
        for case in antecedent.disjuncts() {
            let Formula::Atom(predicate, terms) = case else { continue };
            let is_any = |variable: &&Variable| variable.sort == Sort::General && universal.contains(variable);
            let arguments =
                terms.iter().filter_map(|term| term.as_variable().filter(is_any)).unique().cloned().collect_vec();
            if arguments.len() == terms.len() {
                found.push(Bound {
                    predicate,
                    arguments,
                    consequence: simplify(consequence.clone(), Logic::Classical),
                });
            }
        }
    };
    match formula {
        Formula::Not(body) => implication(body, &Formula::Truth(false)),
        Formula::Implies(left, right) => implication(left, right),
        Formula::Iff(left, right) => {
            implication(left, right);
            implication(right, left);
        }
        Formula::And(parts) => parts.iter().for_each(|part| bounds(part, universal, found)),
        Formula::Quantified(Quantifier::Forall, variables, body) => {
            bounds(body, &[universal, variables].concat(), found)
        }
        _ => {}
    }
}

impl Finiteness {
    /// What follows from the premises, given that each of `known` is finite by the premise beside it.
    pub fn new(premises: &[Ground<'_>], known: impl IntoIterator<Item = (Predicate, Key)>) -> Self {
        let mut finiteness = Self(known.into_iter().map(|(predicate, key)| (predicate, [key].into())).collect());
        let mut all = Vec::new();
        for premise in premises.iter().filter(|premise| premise.part.is_none()) {
            all.extend(Bound::all_in(premise.formula).into_iter().map(|bound| (bound, premise.key)));
        }
        loop {
            let before = finiteness.0.len();
            all.iter().for_each(|(bound, key)| finiteness.learn(bound, *key));
            premises.iter().for_each(|premise| finiteness.learn_of_loop(premise));
            if finiteness.0.len() == before {
                return finiteness;
            }
        }
    }

    fn learn(&mut self, bound: &Bound<'_>, premise: Key) {
        if !self.0.contains_key(bound.predicate)
            && let Some(mut grounds) = self.of_set(&bound.arguments, &bound.consequence)
        {
            grounds.insert(premise);
            self.0.insert(bound.predicate.clone(), grounds);
        }
    }

    /// A loop is finite if each argument that its rules derive is limited without the loop, or is a copy of
    /// an argument of the loop: its atoms over those limited values are closed under the rules.
    fn learn_of_loop(&mut self, premise: &Ground<'_>) {
        let is_new = |part: &&Part| part.predicates().iter().any(|own| !self.0.contains_key(own));
        let Some(part) = premise.part.filter(|part| part.has_all_steps()).filter(is_new) else { return };
        let mut grounds = BTreeSet::from([premise.key]);
        for step in &part.steps {
            let body = simplify(step.formula.clone(), Logic::Classical);
            let [anew, copied] =
                [Reading::Any, Reading::Copies].map(|reading| self.reader(reading).limited(&body, Limited::new()));
            if !step.arguments.iter().all(|argument| anew.contains(argument) || copied.contains(argument)) {
                return;
            }
            grounds.extend(self.grounds_in(&body));
        }
        for predicate in part.predicates() {
            self.0.entry(predicate.clone()).or_insert_with(|| grounds.clone());
        }
    }

    /// The premises by which the set is finite for all values of its parameters; none if it may not be.
    pub fn of_set(&self, variables: &[Variable], body: &Formula) -> Option<BTreeSet<Key>> {
        let parameters = body.free_variables().into_iter().filter(|free| !variables.contains(free)).collect();
        let limited = self.reader(Reading::Any).limited(&simplify(body.clone(), Logic::Classical), parameters);
        let is_finite = *body == Formula::Truth(false) || variables.iter().all(|variable| limited.contains(variable));
        is_finite.then(|| self.grounds_in(body))
    }

    fn grounds_in(&self, formula: &Formula) -> BTreeSet<Key> {
        formula.predicates().into_iter().filter_map(|predicate| self.0.get(predicate)).flatten().copied().collect()
    }

    fn reader(&self, reading: Reading) -> Reader<'_> {
        Reader { finiteness: self, reading, fuel: Cell::new(FUEL) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    Any,
    /// Only the variables that equal an argument of a loop's own atom.
    Copies,
}

struct Reader<'a> {
    finiteness: &'a Finiteness,
    reading: Reading,
    fuel: Cell<usize>,
}

impl Reader<'_> {
    /// The variables that are limited where the formula holds and those in `known` are.
    fn limited(&self, formula: &Formula, mut known: Limited) -> Limited {
        if self.fuel.replace(self.fuel.get().saturating_sub(1)) == 0 {
            return known;
        }
        match formula {
            Formula::And(parts) => loop {
                let before = known.len();
                known = parts.iter().fold(known, |known, part| self.limited(part, known));
                if self.reading == Reading::Any {
                    known.extend(in_ranges(parts, &known));
                }
                if known.len() == before {
                    return known;
                }
            },
            Formula::Or(parts) => {
                let cases = parts.iter().map(|part| self.limited(part, known.clone()));
                cases.reduce(|all, next| &all & &next).unwrap_or(known)
            }
            Formula::Quantified(Quantifier::Exists, variables, body) => {
                let outer = known.iter().filter(|own| !variables.contains(own)).cloned().collect();
                known.extend(self.limited(body, outer).into_iter().filter(|own| !variables.contains(own)));
                known
            }
            _ => {
                let is_known = |variable: &Variable| known.contains(variable);
                let found = self.limited_terms(formula, &known).into_iter().flat_map(|term| match self.reading {
                    Reading::Any => term.determines(&is_known),
                    Reading::Copies => term.as_variable().into_iter().collect(),
                });
                let found = found.cloned().collect_vec();
                known.extend(found);
                known
            }
        }
    }

    /// The terms of an atom, an equation or an aggregate that have finitely many values where it holds.
    fn limited_terms<'f>(&self, formula: &'f Formula, known: &Limited) -> Vec<&'f Term> {
        let is_limited = |term: &Term| match self.reading {
            Reading::Any => is_known(term, known),
            Reading::Copies => term.as_variable().is_some_and(|variable| known.contains(variable)),
        };
        match (formula, self.reading) {
            (Formula::Atom(predicate, terms), Reading::Any) if self.finiteness.0.contains_key(predicate) => {
                terms.iter().collect()
            }
            (Formula::Atom(predicate, terms), Reading::Copies) if predicate.world == World::Subset => {
                terms.iter().collect()
            }
            (Formula::Compare(Relation::Equal, left, right), _) => [(left, right), (right, left)]
                .into_iter()
                .filter(|(side, _)| is_limited(side))
                .map(|(_, other)| other)
                .collect(),
            (Formula::Aggregate(_, tuples, Relation::Equal, value), Reading::Any)
                if tuples.parameters().iter().all(|parameter| known.contains(parameter)) =>
            {
                vec![value]
            }
            _ => Vec::new(),
        }
    }
}

fn is_known(term: &Term, known: &Limited) -> bool {
    term.variables().into_iter().all(|variable| known.contains(variable))
}

/// The variables that comparisons hold between two limited integers, directly or through each other.
fn in_ranges(conjuncts: &[Formula], known: &Limited) -> Vec<Variable> {
    let steps = conjuncts.iter().filter_map(|part| match part {
        Formula::Compare(Relation::Less | Relation::LessEqual, low, high) => Some([low, high]),
        Formula::Compare(Relation::Greater | Relation::GreaterEqual, high, low) => Some([low, high]),
        _ => None,
    });
    let steps = steps.collect_vec();
    let [from_below, from_above] = [0, 1].map(|end| {
        let mut bounded: Vec<&Term> = Vec::new();
        let is_bound =
            |term: &Term, bounded: &[&Term]| (term.is_integer() && is_known(term, known)) || bounded.contains(&term);
        while let Some(step) =
            steps.iter().find(|step| is_bound(step[end], &bounded) && !bounded.contains(&step[1 - end]))
        {
            bounded.push(step[1 - end]);
        }
        bounded
    });
    let between = from_below.into_iter().filter(|term| from_above.contains(term));
    between.flat_map(|term| term.determines(&|variable| known.contains(variable))).cloned().collect()
}
