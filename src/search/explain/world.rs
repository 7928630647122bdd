//! A program with the truth of its atoms, and the questions that can be put to it.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

use super::clause::{Clause, Part, Pattern};
use super::fact::Fact;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Value, Variable};
use crate::meaning::model::{Atoms, Grounder, Mode, Tuple};

const FUEL: usize = 6_000_000;
const QUERY_FUEL: usize = 300_000;
const MOST_ROUNDS: usize = 200;

/// Values of a rule's variables.
pub type Binding = Vec<(Variable, Value)>;

pub fn bound(formula: &Formula, binding: &Binding) -> Formula {
    let pairs = binding.iter().map(|(variable, value)| (variable.clone(), value.term())).collect_vec();
    formula.clone().substitute(&pairs)
}

/// Evaluates formulas on fixed atoms. Of a predicate without a table, nothing is sure.
pub struct Evaluator {
    grounder: Grounder,
    fuel: usize,
}

impl Evaluator {
    pub fn new(like: &Grounder, atoms: &Atoms) -> Self {
        Self { grounder: like.with_only(atoms, 0), fuel: FUEL }
    }

    fn tuples(&mut self, formula: Formula, variables: &[Variable], mode: Mode) -> Option<BTreeSet<Tuple>> {
        let allowed = self.fuel.min(QUERY_FUEL);
        let formula = (allowed > 0).then(|| simplify(formula, Logic::Classical))?;
        let compiled = self.grounder.vocabulary.compile(&formula, variables).ok()?;
        self.grounder.fuel = allowed;
        let solutions = self.grounder.solutions(&compiled, mode);
        self.fuel -= if solutions.is_ok() { allowed - self.grounder.fuel } else { allowed };
        let solutions = solutions.ok()?;
        let holding = solutions.iter().filter(|solution| self.grounder.circuit.is(solution.condition, true));
        holding.map(|solution| solution.tuple()).collect()
    }

    /// Values for which the formula is sure to hold, in their order.
    pub fn solutions(&mut self, formula: Formula, variables: &[Variable]) -> Vec<Binding> {
        let variables = variables.iter().filter(|variable| formula.mentions(variable)).cloned().collect_vec();
        let tuples = self.tuples(formula, &variables, Mode::Sure).unwrap_or_default();
        tuples.into_iter().map(|tuple| variables.iter().cloned().zip(tuple).collect()).collect()
    }

    /// Whether the formula is sure to hold for no values of its variables.
    pub fn excludes(&mut self, formula: Formula) -> bool {
        !self.solutions(formula.negate().closed(), &[]).is_empty()
    }
}

pub struct World {
    pub clauses: Rc<[Clause]>,
    pub input: Atoms,
    /// A predicate that rests on a guess which the counterexample does not record has no table.
    pub atoms: Atoms,
    pub evaluator: Evaluator,
}

/// What a counterexample says about a program's atoms.
pub struct Given<'a> {
    /// With a table for each input, and for each output.
    pub input: &'a Atoms,
    pub output: &'a Atoms,
    pub like: &'a Grounder,
}

impl World {
    /// The output is taken as it is, and the other atoms are what the rules make of it.
    pub fn with_output(clauses: Rc<[Clause]>, given: &Given<'_>) -> Self {
        Self::settled(clauses, given, given.output.clone())
    }

    /// Only the guesses are taken from the output, as far as the rules allow them.
    pub fn with_guesses(clauses: Rc<[Clause]>, given: &Given<'_>) -> Self {
        Self::settled(clauses, given, Atoms::new())
    }

    fn settled(clauses: Rc<[Clause]>, given: &Given<'_>, fixed: Atoms) -> Self {
        let mut graph = DiGraphMap::<&Predicate, ()>::new();
        given.output.keys().for_each(|output| _ = graph.add_node(output));
        for clause in clauses.iter() {
            let head = clause.head.as_ref().map(|head| graph.add_node(&head.predicate));
            for read in clause.reads() {
                graph.add_node(read);
                head.into_iter().for_each(|head| _ = graph.add_edge(head, read, ()));
            }
        }

        let atoms = given.input.clone().into_iter().chain(fixed.clone()).collect();
        let (evaluator, input) = (Evaluator::new(given.like, &atoms), given.input.clone());
        let mut world = Self { clauses: clauses.clone(), input, atoms, evaluator };
        for mut component in tarjan_scc(&graph) {
            component.retain(|predicate| !fixed.contains_key(predicate));
            if world.settle(&component, given).is_none() {
                world.atoms.retain(|predicate, _| !component.contains(&predicate));
                world.refresh();
            }
        }
        world
    }

    fn refresh(&mut self) {
        self.evaluator.grounder = self.evaluator.grounder.with_only(&self.atoms, 0);
    }

    /// Applies the rules until nothing changes. That never happens in a loop through `not` that guesses.
    fn settle(&mut self, component: &[&Predicate], given: &Given<'_>) -> Option<()> {
        let start =
            |predicate: &&Predicate| ((*predicate).clone(), given.input.get(predicate).cloned().unwrap_or_default());
        let (start, clauses): (Atoms, _) = (component.iter().map(start).collect(), self.clauses.clone());
        let rules = clauses.iter().filter(|clause| component.iter().any(|own| clause.derives(own))).collect_vec();
        let is_recursive = rules.iter().flat_map(|rule| rule.reads()).any(|read| component.contains(&read));

        let (mut before, mut current) = (None, start.clone());
        for _ in 0..MOST_ROUNDS {
            self.atoms.extend(current.clone());
            self.refresh();
            if before.is_some() && !is_recursive {
                return Some(());
            }
            let mut next = start.clone();
            for rule in &rules {
                let head = rule.head.as_ref()?;
                let mut derived = self.consequences(rule, head)?;
                if rule.is_guess {
                    derived = &derived & given.output.get(&head.predicate)?;
                }
                next.entry(head.predicate.clone()).or_default().extend(derived);
            }
            if next == current {
                return Some(());
            }
            if before.as_ref() == Some(&next) {
                return None;
            }
            before = Some(std::mem::replace(&mut current, next));
        }
        None
    }

    /// None unless they are known exactly.
    fn consequences(&mut self, rule: &Clause, head: &Pattern) -> Option<BTreeSet<Tuple>> {
        let parts = rule.parts.iter().map(|part| part.formula.clone());
        let body = Formula::exists(rule.variables.clone(), Formula::and(parts.chain([head.formula.clone()])));
        let sure = self.evaluator.tuples(body.clone(), &head.arguments, Mode::Sure)?;
        (self.evaluator.tuples(body, &head.arguments, Mode::Possible)? == sure).then_some(sure)
    }

    /// The atoms that a rule derives here.
    pub fn due(&mut self, rule: &Clause, head: &Pattern) -> Vec<Fact> {
        let tuples = self.consequences(rule, head).unwrap_or_default();
        tuples.into_iter().map(|arguments| Fact { predicate: head.predicate.clone(), arguments }).collect()
    }

    /// The instances of a rule that have this head, and in which these parts hold.
    pub fn instances<'a>(
        &mut self,
        clause: &Clause,
        head: Option<&Fact>,
        parts: impl IntoIterator<Item = &'a Part>,
    ) -> Vec<Binding> {
        let matched = clause.head.as_ref().zip(head).map(|(pattern, fact)| {
            pattern.formula.instantiate(&pattern.arguments, fact.arguments.iter().map(Value::term))
        });
        let parts = parts.into_iter().map(|part| part.formula.clone());
        self.evaluator.solutions(Formula::and(matched.into_iter().chain(parts)), &clause.variables)
    }

    fn facts(&mut self, part: &Part, binding: &Binding, only_true: bool) -> Vec<Fact> {
        let mut facts = Vec::new();
        for Pattern { predicate, arguments, formula } in &part.patterns {
            let formula = bound(formula, binding);
            let unbound = formula.free_variables().into_iter().filter(|free| !arguments.contains(free)).collect();
            let formula = Formula::exists(unbound, formula);
            let (formula, mode) = match only_true {
                true => (Formula::and([formula, predicate.of(arguments)]), Mode::Sure),
                false => (formula, Mode::Possible),
            };
            let tuples = self.evaluator.tuples(formula, arguments, mode).unwrap_or_default();
            facts.extend(tuples.into_iter().map(|arguments| Fact { predicate: predicate.clone(), arguments }));
        }
        facts.into_iter().unique().collect()
    }

    /// The true atoms that a part is about.
    pub fn true_atoms(&mut self, part: &Part, binding: &Binding) -> Vec<Fact> {
        self.facts(part, binding, true)
    }

    /// The atom that a literal stands for, if it is just one.
    pub fn only_atom(&mut self, part: &Part, binding: &Binding) -> Option<Fact> {
        self.facts(part, binding, false).into_iter().exactly_one().ok()
    }

    pub fn is_guessed(&self, predicate: &Predicate) -> bool {
        self.clauses.iter().any(|clause| clause.is_guess && clause.derives(predicate))
    }
}
