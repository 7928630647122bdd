//! Lemmas about the predicates near a goal. Most are false; small models weed those out.

use itertools::Itertools;

use crate::meaning::logic::Relation::{GreaterEqual, Less, LessEqual};
use crate::meaning::logic::{Formula, Predicate, Sort, Term, Variable};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::context::{Context, lower_bounds};

/// Wider predicates have too many ways to fill their arguments.
const WIDEST: usize = 5;

const EXISTENCE: &str = "existence";
const UNIQUENESS: &str = "uniqueness";
const INVARIANT: &str = "an invariant";

pub fn all(context: &Context) -> Vec<Conjecture> {
    let mut found = Vec::new();
    for predicate in context.predicates.iter().filter(|predicate| (1..=WIDEST).contains(&predicate.arity)) {
        let about =
            About { context, predicate, arguments: context.arguments(predicate, usize::MAX), found: &mut found };
        about.propose();
    }
    found
}

struct About<'a> {
    context: &'a Context,
    predicate: &'a Predicate,
    arguments: Vec<Variable>,
    found: &'a mut Vec<Conjecture>,
}

impl About<'_> {
    fn add(&mut self, idea: &'static str, formula: Formula) {
        let needs_thought = matches!(idea, EXISTENCE | UNIQUENESS) || self.context.is_recursive(self.predicate);
        let sharing = if needs_thought { Sharing::Together } else { Sharing::Never };
        self.found.push(Conjecture::new(idea, sharing, formula));
    }

    fn add_inductive(&mut self, idea: &'static str, counter: &Variable, start: &Term, property: Formula) {
        let sharing = if idea == INVARIANT { Sharing::Together } else { Sharing::Singly };
        let formula = GreaterEqual.of(counter.term(), start.clone()).implies(property);
        self.found.push(Conjecture::new(idea, sharing, formula).by_induction());
    }

    /// The atom with one argument replaced.
    fn at(&self, position: usize, term: Term) -> Formula {
        self.predicate.of(&self.arguments).replace(&self.arguments[position], term)
    }

    fn propose(mut self) {
        let (context, predicate) = (self.context, self.predicate);
        let atom = predicate.of(&self.arguments);
        let definition = context.definition(predicate);
        let recursive = context.is_recursive(predicate);
        if let Some(definition) = definition.filter(|_| !recursive) {
            let some = Formula::exists(self.arguments.clone(), atom.clone());
            self.add(EXISTENCE, some.clone());
            for (placeholder, start) in placeholders([&*definition.formula])
                .into_iter()
                .cartesian_product(context.starts(predicate).into_iter().take(1).collect_vec())
            {
                self.add(EXISTENCE, GreaterEqual.of(placeholder, start).implies(some.clone()));
            }
            if self.arguments.iter().any(|argument| argument.sort == Sort::Integer) {
                self.add("the definition in closed form", (*definition.formula).clone());
            }
        }
        for position in 0..predicate.arity {
            let other = self.arguments[position].copy();
            self.add(
                UNIQUENESS,
                Formula::and([atom.clone(), self.at(position, other.term())])
                    .implies(Formula::equal(self.arguments[position].term(), other.term())),
            );
        }
        for position in context.integer_positions(predicate) {
            self.sort_and_bounds(position);
            for start in context.starts(predicate) {
                self.monotonicity(position, &start);
                if recursive {
                    self.invariants(position, &start);
                }
            }
        }
        if !recursive {
            self.extremes();
        }
    }

    fn sort_and_bounds(&mut self, position: usize) {
        let (general, integer) = (Variable::fresh(Sort::General), Variable::fresh(Sort::Integer));
        if !self.context.is_integer(self.predicate, position) {
            self.add(
                "the sort of an argument",
                self.at(position, general.term())
                    .implies(Formula::exists(vec![integer.clone()], Formula::equal(general.term(), integer.term()))),
            );
        }
        for start in self.context.starts(self.predicate) {
            self.add(
                "a bound of an argument",
                self.at(position, integer.term()).implies(GreaterEqual.of(integer.term(), start)),
            );
        }
        for placeholder in placeholders(self.context.formulas()) {
            self.add(
                "a bound of an argument",
                self.at(position, integer.term()).implies(LessEqual.of(integer.term(), placeholder)),
            );
        }
    }

    fn monotonicity(&mut self, position: usize, start: &Term) {
        let [low, high] = [(); 2].map(|()| Variable::fresh(Sort::Integer));
        let (at_low, at_high) = (self.at(position, low.term()), self.at(position, high.term()));
        let downward =
            Formula::and([GreaterEqual.of(low.term(), start.clone()), at_high.clone()]).implies(at_low.clone());
        self.add_inductive("monotonicity", &high, &low.term(), downward);
        for limit in placeholders(self.context.formulas()).into_iter().map(Some).chain([None]) {
            let within = limit.map(|limit| LessEqual.of(high.term(), limit));
            self.add_inductive(
                "monotonicity",
                &high,
                &low.term(),
                Formula::and(within.into_iter().chain([at_low.clone()])).implies(at_high.clone()),
            );
        }
    }

    /// What holds of every atom at one value of the counter, if it held at the one before.
    fn invariants(&mut self, position: usize, start: &Term) {
        let mut arguments = self.context.arguments(self.predicate, position);
        let atom = self.predicate.of(&arguments);
        let counter = arguments.remove(position);
        let mut consequences = Vec::new();
        for other in
            self.context.predicates.iter().filter(|other| *other != self.predicate && (1..=2).contains(&other.arity))
        {
            consequences.extend(
                arguments.iter().chain([&counter]).cloned().permutations(other.arity).map(|chosen| other.of(&chosen)),
            );
        }
        for argument in &arguments {
            let (twin, integer) = (argument.copy(), Variable::fresh(Sort::Integer));
            consequences.push(Formula::forall(
                vec![twin.clone()],
                atom.clone().replace(argument, twin.term()).implies(Formula::equal(argument.term(), twin.term())),
            ));
            if argument.sort == Sort::Integer {
                consequences.extend(
                    [Term::numeral(1), Term::numeral(0), counter.term()]
                        .map(|bound| GreaterEqual.of(argument.term(), bound)),
                );
                consequences.push(LessEqual.of(argument.term(), counter.term()));
            } else {
                consequences
                    .push(Formula::exists(vec![integer.clone()], Formula::equal(argument.term(), integer.term())));
            }
        }
        for consequence in consequences {
            self.add_inductive(
                INVARIANT,
                &counter,
                start,
                Formula::forall(arguments.clone(), atom.clone().implies(consequence)),
            );
        }
        for limit in placeholders(self.context.formulas()) {
            self.add_inductive(
                INVARIANT,
                &counter,
                start,
                LessEqual.of(counter.term(), limit).implies(Formula::exists(arguments.clone(), atom.clone())),
            );
        }
    }

    /// In a bounded range that holds an atom, there is a last one and a first one.
    fn extremes(&mut self) {
        for position in self.context.integer_positions(self.predicate).into_iter().take(2) {
            let [high, chosen, other] = [(); 3].map(|()| Variable::fresh(Sort::Integer));
            let stated =
                self.context.formulas().flat_map(|formula| lower_bounds(formula, |term| term.as_variable().is_some()));
            let low = stated.min_by_key(Term::value).unwrap_or_else(|| Term::numeral(0));
            let member = |variable: &Variable| {
                Formula::and([
                    LessEqual.of(low.clone(), variable.term()),
                    LessEqual.of(variable.term(), high.term()),
                    self.at(position, variable.term()),
                ])
            };
            let extreme = |before: Formula| {
                let best = Formula::and([
                    member(&chosen),
                    Formula::forall(vec![other.clone()], Formula::and([member(&other), before]).negate()),
                ]);
                Formula::exists(vec![chosen.clone()], member(&chosen))
                    .implies(Formula::exists(vec![chosen.clone()], best))
            };
            let both = [
                ("there is a last one", extreme(Less.of(chosen.term(), other.term()))),
                ("there is a first one", extreme(Less.of(other.term(), chosen.term()))),
            ];
            for (idea, property) in both {
                self.add_inductive(idea, &high, &low, property);
                let bound = placeholders(self.context.formulas()).into_iter().next();
                self.found.last_mut().into_iter().for_each(|lemma| lemma.likeliest_case.clone_from(&bound));
            }
        }
    }
}

/// The first few integer placeholders.
fn placeholders<'a>(formulas: impl IntoIterator<Item = &'a Formula>) -> Vec<Term> {
    let mut found = Vec::new();
    for formula in formulas {
        formula.walk_terms(&mut |term| {
            found.extend(matches!(term, Term::Placeholder(_, Sort::Integer)).then(|| term.clone()))
        });
    }
    found.into_iter().unique().take(3).collect()
}
