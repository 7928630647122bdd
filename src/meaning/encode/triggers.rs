//! E-matching: the values with which an atom of a quantifier's body is one that the problem has.
//!
//! Provers do this too, but follow a recursive definition without end. Any choice of values is sound.

use std::collections::BTreeSet;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::naming::is_finiteness;
use crate::meaning::logic::arithmetic::isolate;
use crate::meaning::logic::simplify::fold;
use crate::meaning::logic::{Formula, Name, Predicate, Relation, Term, Variable};

/// For a variable that no atom gives a value.
const MOST_GUESSES: usize = 6;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Symbol {
    Predicate(Predicate),
    Aggregate(Name),
}

type Application<'a> = (Symbol, &'a [Term]);
type Values = Vec<(Variable, Term)>;

fn applications(formula: &Formula) -> Vec<Application<'_>> {
    let mut found = Vec::new();
    formula.walk(&mut |part| {
        if let Formula::Atom(predicate, terms) = part {
            found.push((Symbol::Predicate(predicate.clone()), &terms[..]));
        }
    });
    formula.walk_terms(&mut |term| {
        if let Term::Named(name, _, terms) = term {
            found.push((Symbol::Aggregate(name.clone()), &terms[..]));
        }
    });
    found
}

/// Whether the instances are too many to list, and none brings a term that calls for another. A prover is left to those.
pub fn is_tame(variables: &[Variable], body: &Formula) -> bool {
    let is_open = |term: &Term| variables.iter().any(|own| term.mentions(own));
    let (mut is_flat, mut is_matched) = (true, BTreeSet::new());
    body.walk(&mut |part| is_flat &= part.binds().is_empty());
    for (symbol, terms) in applications(body) {
        let is_atom = matches!(&symbol, Symbol::Predicate(own) if !is_finiteness(own));
        is_flat &= terms.iter().all(|term| !is_open(term) || (is_atom && term.as_variable().is_some()));
        is_matched.extend(terms.iter().filter_map(Term::as_variable));
    }
    is_flat && variables.len() > 2 && variables.iter().all(|own| is_matched.contains(own))
}

/// The arguments without variables that each symbol has been seen with, the oldest first.
#[derive(Default)]
pub struct Triggers {
    by_symbol: FxHashMap<Symbol, Vec<Vec<Term>>>,
    seen: FxHashSet<(Symbol, Vec<Term>)>,
}

impl Triggers {
    /// Says whether any was new.
    pub fn note(&mut self, formulas: &[Formula]) -> bool {
        let before = self.seen.len();
        for (symbol, terms) in formulas.iter().flat_map(applications) {
            if !terms.iter().any(Term::has_variables) && self.seen.insert((symbol.clone(), terms.to_vec())) {
                self.by_symbol.entry(symbol).or_default().push(terms.to_vec());
            }
        }
        self.seen.len() > before
    }

    pub fn tuples(&self, variables: &[Variable], body: &Formula, guesses: &[Term], most: usize) -> Vec<Vec<Term>> {
        let is_pattern =
            |(_, terms): &Application<'_>| terms.iter().any(|term| variables.iter().any(|own| term.mentions(own)));
        let patterns = applications(body).into_iter().filter(is_pattern).unique().collect_vec();
        let search = Search { triggers: self, variables, patterns: &patterns, guesses, most };
        let starts =
            patterns.iter().flat_map(|pattern| search.matches(pattern, &Values::new()).into_iter().enumerate());
        let by_age = starts.sorted_by_key(|(age, _)| *age).map(|(_, values)| values);
        let mut starts = search.solutions(body).into_iter().chain(by_age).unique().collect_vec();
        let only_says_finite = !patterns.is_empty()
            && patterns.iter().all(|(symbol, _)| matches!(symbol, Symbol::Predicate(own) if is_finiteness(own)));
        if starts.is_empty() && variables.len() == 1 && !only_says_finite {
            starts.push(Values::new());
        }
        let in_order = |values: Values| {
            variables
                .iter()
                .filter_map(|own| Some(values.iter().find(|(other, _)| other == own)?.1.clone()))
                .collect_vec()
        };
        let each = starts.into_iter().take(most).flat_map(|start| search.completions(start).into_iter().enumerate());
        each.sorted_by_key(|(age, _)| *age).map(|(_, values)| in_order(values)).unique().take(most).collect()
    }
}

struct Search<'a> {
    triggers: &'a Triggers,
    variables: &'a [Variable],
    patterns: &'a [Application<'a>],
    guesses: &'a [Term],
    most: usize,
}

impl Search<'_> {
    /// The ways to give more variables a value by one pattern.
    fn matches(&self, (symbol, patterns): &Application<'_>, known: &Values) -> Vec<Values> {
        let extend = |terms: &Vec<Term>| {
            let mut values = known.clone();
            let fits = patterns.iter().zip(terms).all(|(pattern, term)| self.unify(pattern, term, &mut values));
            (fits && values.len() > known.len()).then_some(values)
        };
        self.triggers.by_symbol.get(symbol).into_iter().flatten().filter_map(extend).take(self.most).collect()
    }

    /// The values that the body's equations give.
    fn solutions(&self, body: &Formula) -> Vec<Values> {
        let mut found = Vec::new();
        body.walk(&mut |part| {
            let Formula::Compare(Relation::Equal, left, right) = part else { return };
            let (pattern, term) = if right.has_variables() { (right, left) } else { (left, right) };
            let mut values = Values::new();
            let is_shift = pattern.size() <= 3 && !term.has_variables();
            if is_shift && self.unify(pattern, term, &mut values) && !values.is_empty() {
                found.push(values);
            }
        });
        found
    }

    /// False only where the two are plainly different, since the prover may know equations that we do not.
    fn unify(&self, pattern: &Term, term: &Term, values: &mut Values) -> bool {
        let pattern = fold(pattern.clone().substitute(values));
        match (&pattern, term, &pattern.variables().into_iter().unique().collect_vec()[..]) {
            (Term::Function(name, own), Term::Function(other, others), _) => {
                name == other
                    && own.len() == others.len()
                    && own.iter().zip(others).all(|(own, other)| self.unify(own, other, values))
            }
            (_, _, []) => pattern.value().zip(term.value()).is_none_or(|(own, other)| own == other),
            (_, _, [variable]) if self.variables.contains(variable) && pattern.sort().includes(term.sort()) => {
                let value = isolate(variable, &pattern, term.clone()).map(fold);
                let value = value.filter(|own| !own.has_variables() && variable.sort.includes(own.sort()));
                values.extend(value.map(|value| ((*variable).clone(), value)));
                true
            }
            _ => true,
        }
    }

    fn completions(&self, start: Values) -> Vec<Values> {
        let mut all = vec![start];
        for variable in self.variables {
            let has_value = |values: &Values| values.iter().any(|(own, _)| own == variable);
            let extend = |values: Values| {
                if has_value(&values) {
                    return vec![values];
                }
                let patterns =
                    self.patterns.iter().filter(|(_, terms)| terms.iter().any(|term| term.mentions(variable)));
                let matched =
                    patterns.flat_map(|pattern| self.matches(pattern, &values)).filter(has_value).collect_vec();
                let guesses =
                    self.guesses.iter().filter(|guess| variable.sort.includes(guess.sort())).take(MOST_GUESSES);
                let guessed = guesses.map(|guess| [&values[..], &[(variable.clone(), guess.clone())]].concat());
                if matched.is_empty() { guessed.collect() } else { matched }
            };
            all = all.into_iter().flat_map(extend).unique().take(self.most).collect();
        }
        all
    }
}
