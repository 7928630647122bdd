//! What induction along a loop's rules might show of its atoms.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::arguments::{constants, fillings};
use super::goal::Goal;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Key, Predicate, Quantifier, Relation, Sort, Term, Variable, World, split};
use crate::meaning::plan::Premise;
use crate::meaning::schema::minimality::{Invariant, Part};

/// Of each kind of guess, for one predicate.
const MOST: usize = 6;
const LARGEST: usize = 1_500;
const MOST_ROUNDS: usize = 5;

/// Guesses, by how far-fetched they are.
pub struct Kinds<T> {
    /// The goal itself, or a predicate that looks the same.
    pub direct: Vec<T>,
    /// Such a predicate, with the law by which its atoms join up.
    pub generalised: Vec<T>,
    /// Another predicate, with its arguments changed.
    pub rearranged: Vec<T>,
    /// What the rules derive in a few rounds, or without one atom.
    pub unrolled: Vec<T>,
}

impl<T> Default for Kinds<T> {
    fn default() -> Self {
        Self { direct: Vec::new(), generalised: Vec::new(), rearranged: Vec::new(), unrolled: Vec::new() }
    }
}

impl<T> Kinds<T> {
    pub fn append(&mut self, mut other: Self) {
        self.direct.append(&mut other.direct);
        self.generalised.append(&mut other.generalised);
        self.rearranged.append(&mut other.rearranged);
        self.unrolled.append(&mut other.unrolled);
    }

    pub fn filter_map<U>(self, map: impl Fn(T) -> Option<U>) -> Kinds<U> {
        let each = |all: Vec<T>| all.into_iter().filter_map(&map).collect();
        Kinds {
            direct: each(self.direct),
            generalised: each(self.generalised),
            rearranged: each(self.rearranged),
            unrolled: each(self.unrolled),
        }
    }
}

pub struct Guesser {
    /// What is to be shown, without the hypotheses of a minimality.
    aims: Vec<Formula>,
    /// The subsets that a minimality is about, and the predicates of the loops.
    others: Vec<Predicate>,
    constants: Vec<Term>,
}

fn is_subset(predicate: &Predicate) -> bool {
    predicate.world == World::Subset
}

impl Guesser {
    pub fn new(goal: &Goal<'_>, parts: &[Formula], loops: &[&Premise]) -> Self {
        let aim = |part: &Formula| match part {
            Formula::Implies(hypotheses, aim) if hypotheses.predicates().into_iter().any(is_subset) => {
                Formula::clone(aim)
            }
            other => other.clone(),
        };
        let subsets = goal.step.goal.formula().predicates().into_iter().filter(|own| is_subset(own));
        let looping = loops.iter().filter_map(|premise| premise.part()).flat_map(Part::predicates);
        let around = parts.iter().chain(loops.iter().map(|premise| premise.formula()));
        let aims = parts.iter().map(aim).flat_map(|aim| split(&aim)).collect_vec();
        let inside: BTreeSet<_> = loops.iter().flat_map(|premise| premise.formula().predicates()).collect();
        let is_foreign = |own: &Predicate| !inside.contains(own) && !is_subset(own);
        let stronger = aims.iter().map(|aim| simplify(strengthened(aim.clone(), &is_foreign, true), Logic::Classical));
        let aims = aims.iter().cloned().chain(stronger.collect_vec()).unique_by(Key::of).collect();
        Self { aims, others: subsets.chain(looping).cloned().collect(), constants: constants(around) }
    }

    /// Each guess has invariants for one or more of the part's predicates.
    pub fn guess(&self, part: &Part) -> Kinds<Vec<Invariant>> {
        let mut kinds = Kinds::default();
        let same = |own: &Predicate| self.others.iter().find(|other| **other == own.in_world(World::Subset));
        let subsets =
            part.predicates().iter().filter_map(|own| invariant(own, |arguments| Some(same(own)?.of(arguments))));
        kinds.direct.extend(Some(subsets.collect_vec()).filter(|all| !all.is_empty()).map(|all| spread(part, all)));

        let each = part.predicates().iter().map(|own| self.for_predicate(part, own)).collect_vec();
        if each.len() > 1 {
            kinds.direct.push(spread(part, each.iter().filter_map(|own| own.direct.first().cloned()).collect()));
        }
        for own in each {
            kinds.append(own.filter_map(|single| Some(spread(part, vec![single]))));
        }
        kinds.unrolled.splice(0..0, unrolled(part));
        kinds
    }

    fn for_predicate(&self, part: &Part, predicate: &Predicate) -> Kinds<Invariant> {
        let (arguments, mut kinds) = (predicate.fresh_arguments(), Kinds::default());
        let is_subset_of_own = |other: &Predicate| *other == predicate.in_world(World::Subset);
        for other in self.others.iter().filter(|other| !part.predicates().contains(other)) {
            kinds.generalised.extend(passings(other, &arguments));
            if other.arity == predicate.arity {
                kinds.direct.extend((!is_subset_of_own(other)).then(|| other.of(&arguments)));
                kinds.generalised.extend(joinings(other, &arguments));
            }
            for atom in
                fillings(other, &arguments, &self.constants).into_iter().filter(|atom| *atom != other.of(&arguments))
            {
                let left_out = arguments.iter().filter(|argument| !atom.mentions(argument)).exactly_one().ok();
                let guards = left_out
                    .iter()
                    .cartesian_product(&self.constants)
                    .map(|(own, value)| Formula::equal(own.term(), value.clone()));
                kinds.rearranged.extend(guards.map(|guard| guard.implies(atom.clone())).collect_vec());
                kinds.rearranged.push(atom);
            }
        }
        kinds.generalised.truncate(MOST - 2);
        kinds.generalised.extend(joinings(predicate, &arguments));
        let from_goal = self.aims.iter().flat_map(|aim| for_each_use(aim, predicate, &arguments, true));
        kinds.direct.splice(0..0, from_goal.take(MOST));
        kinds.rearranged.splice(0..0, self.aims.iter().filter_map(|aim| of_arguments(aim, predicate, &arguments)));
        let one = predicate.fresh_arguments();
        kinds
            .unrolled
            .push(Formula::or(arguments.iter().zip(&one).map(|(a, b)| Relation::NotEqual.of(a.term(), b.term()))));
        [&mut kinds.generalised, &mut kinds.rearranged].into_iter().for_each(|all| all.truncate(MOST));
        kinds.filter_map(|formula| {
            let formula = Some(simplify(formula, Logic::Classical)).filter(|own| own.size() <= LARGEST)?;
            Some(Invariant { predicate: predicate.clone(), arguments: arguments.clone(), formula })
        })
    }
}

/// A formula that implies this one, if `positive`, without the guards that the loops know nothing of.
fn strengthened(formula: Formula, is_foreign: &impl Fn(&Predicate) -> bool, positive: bool) -> Formula {
    match formula {
        Formula::Atom(own, _) if !positive && is_foreign(&own) => Formula::Truth(true),
        Formula::Not(body) => strengthened(*body, is_foreign, !positive).negate(),
        Formula::Implies(left, right) => {
            strengthened(*left, is_foreign, !positive).implies(strengthened(*right, is_foreign, positive))
        }
        Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Forall | Quantifier::Exists, ..) => {
            formula.map_children(|part| strengthened(part, is_foreign, positive))
        }
        other => other,
    }
}

fn invariant(predicate: &Predicate, formula: impl FnOnce(&[Variable]) -> Option<Formula>) -> Option<Invariant> {
    let arguments = predicate.fresh_arguments();
    Some(Invariant { predicate: predicate.clone(), formula: formula(&arguments)?, arguments })
}

/// For each atom of the predicate that the formula assumes: the formula, of the arguments as that atom.
fn for_each_use(formula: &Formula, predicate: &Predicate, arguments: &[Variable], positive: bool) -> Vec<Formula> {
    let inside = |place: usize, positive: bool| {
        let uses = formula.children().nth(place).map(|child| for_each_use(child, predicate, arguments, positive));
        let rebuilt = move |changed: Formula| {
            let mut places = 0..;
            formula.clone().map_children(|child| if places.next() == Some(place) { changed.clone() } else { child })
        };
        uses.into_iter().flatten().take(MOST).map(rebuilt).collect_vec()
    };
    match formula {
        Formula::Atom(own, terms) if own == predicate && !positive => {
            vec![Formula::and(
                arguments.iter().zip(terms).map(|(argument, term)| Formula::equal(argument.term(), term.clone())),
            )]
        }
        Formula::Not(_) => inside(0, !positive),
        Formula::Implies(..) => [inside(0, !positive), inside(1, positive)].concat(),
        Formula::And(parts) | Formula::Or(parts) => {
            (0..parts.len()).flat_map(|place| inside(place, positive)).take(MOST).collect()
        }
        Formula::Quantified(quantifier @ (Quantifier::Forall | Quantifier::Exists), ..)
            if (*quantifier == Quantifier::Forall) == positive =>
        {
            inside(0, positive)
        }
        _ => Vec::new(),
    }
}

/// What a formula says of all values, said of the predicate's arguments instead.
fn of_arguments(formula: &Formula, predicate: &Predicate, arguments: &[Variable]) -> Option<Formula> {
    let (variables, body) = formula.strip(Quantifier::Forall);
    let fits = variables.len() == arguments.len() && variables.iter().all(|own| own.sort == Sort::General);
    (fits && !body.predicates().contains(predicate))
        .then(|| body.instantiate(&variables, arguments.iter().map(Variable::term)))
}

/// The atom, and that it extends any other: for `t(X, Y)`, that `t(W, X)` gives `t(W, Y)`, or `t(Y, W)` gives `t(X, W)`.
fn joinings(other: &Predicate, arguments: &[Variable]) -> Vec<Formula> {
    let far = Variable::fresh(Sort::General);
    let joining = |ends: Vec<usize>| {
        let [from, to] = [ends[0], ends[1]];
        let mut joined = arguments.to_vec();
        joined[from] = far.clone();
        let mut before = joined.clone();
        before[to] = arguments[from].clone();
        Formula::and([
            other.of(arguments),
            Formula::forall(vec![far.clone()], other.of(&before).implies(other.of(&joined))),
        ])
    };
    (0..arguments.len()).permutations(2).map(joining).collect()
}

/// That a narrower predicate passes from one argument to another: for `t(X, Y)`, that `q(X)` gives `q(Y)`.
fn passings(other: &Predicate, arguments: &[Variable]) -> Vec<Formula> {
    let mut found = Vec::new();
    for ends in arguments.iter().permutations(2).filter(|_| other.arity + 1 == arguments.len()) {
        let before = arguments.iter().filter(|own| *own != ends[1]).cloned().collect_vec();
        let holds = other.of(&before);
        found.push(holds.clone().implies(holds.replace(ends[0], ends[1].term())));
    }
    found
}

/// What the rules derive of the predicate from atoms that have their invariants. One without any has `rest`.
fn derived(part: &Part, predicate: &Predicate, known: &[Invariant], rest: bool) -> Option<Invariant> {
    let put = |formula: Formula| match formula {
        Formula::Atom(own, terms) if is_subset(&own) => {
            match known.iter().find(|each| each.predicate == own.in_world(World::Only)) {
                Some(each) => each.formula.instantiate(&each.arguments, terms),
                None if rest => Formula::Atom(own.in_world(World::Only), terms),
                None => Formula::Truth(false),
            }
        }
        other => other,
    };
    invariant(predicate, |arguments| {
        let steps = part.steps.iter().filter(|step| step.predicate == *predicate);
        let cases = steps.map(|step| step.formula.instantiate(&step.arguments, arguments.iter().map(Variable::term)));
        Some(simplify(Formula::or(cases).rewrite(&mut { put }), Logic::Classical)).filter(|own| own.size() <= LARGEST)
    })
}

/// Gives the part's other predicates what their rules make of the known invariants, the nearest first.
fn spread(part: &Part, mut known: Vec<Invariant>) -> Vec<Invariant> {
    loop {
        let is_known = |predicate: &Predicate| known.iter().any(|own| own.predicate == predicate.in_world(World::Only));
        let unknown_needs = |predicate: &&Predicate| {
            let needs = part
                .steps
                .iter()
                .filter(|step| step.predicate == **predicate)
                .flat_map(|step| step.formula.predicates());
            needs.filter(|need| is_subset(need) && !is_known(need)).count()
        };
        let next = part.predicates().iter().filter(|own| !is_known(own)).min_by_key(unknown_needs);
        let Some(next) = next.filter(|_| !known.is_empty()).and_then(|next| derived(part, next, &known, true)) else {
            return known;
        };
        known.push(next);
    }
}

/// Kleene's iteration from nothing: where the rules have no more to add after a few rounds, that is the loop.
fn unrolled(part: &Part) -> Vec<Vec<Invariant>> {
    let (mut rounds, mut known) = (Vec::new(), Vec::new());
    while rounds.len() < MOST_ROUNDS {
        let next: Option<Vec<_>> = part.predicates().iter().map(|own| derived(part, own, &known, false)).collect();
        let Some(next) = next else { break };
        rounds.push(next.clone());
        known = next;
    }
    // The first round is the cheapest to try, and the last is true most often.
    rounds.first().into_iter().chain(rounds.last()).cloned().collect()
}
