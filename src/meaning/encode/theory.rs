//! Formulas rewritten with the help of a chain's given premises.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::naming::{Counts, is_finiteness, named};
use super::narrowing::Narrowing;
use super::{Encoding, Problem, instances};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{
    Formula, IntegerArguments, Key, Predicate, Quantifier, Variable, arithmetic, expand_counts,
};
use crate::meaning::plan::{Chain, Keyed, Premise};

/// A definition whose unfolded body is larger, or rests on more, stays a premise.
const LARGEST_BODY: usize = 300;
const MOST_REASONS: usize = 40;

/// Equivalent to the original formula wherever the premises in `reasons` hold.
pub struct Prepared {
    pub formula: Arc<Formula>,
    pub reasons: BTreeSet<Key>,
    pub predicates: Vec<Predicate>,
}

struct Unfolding {
    arguments: Vec<Variable>,
    body: Formula,
    reasons: BTreeSet<Key>,
    premise: Key,
}

pub struct Theory {
    /// The premises that need no step.
    given: Vec<Premise>,
    by_predicate: OnceLock<FxHashMap<Predicate, Vec<Premise>>>,
    has_loops: bool,
    has_counts: bool,
    narrowing: OnceLock<(Narrowing, Arc<IntegerArguments>)>,
    /// One for each way with counts.
    unfoldings: [OnceLock<FxHashMap<Predicate, Unfolding>>; 2],
    prepared: Mutex<FxHashMap<(Key, Encoding), Arc<Prepared>>>,
}

fn unfold(formula: Formula, unfoldings: &FxHashMap<Predicate, Unfolding>, reasons: &mut BTreeSet<Key>) -> Formula {
    formula.rewrite(&mut |formula| {
        let Formula::Atom(predicate, terms) = &formula else { return formula };
        let Some(unfolding) = unfoldings.get(predicate) else { return formula };
        reasons.extend(unfolding.reasons.iter().chain([&unfolding.premise]));
        unfolding.body.instantiate(&unfolding.arguments, terms.iter().cloned())
    })
}

fn unfolds(encoding: Encoding) -> bool {
    matches!(encoding.with_quantifiers(), Encoding::Unfolded | Encoding::Counted)
}

fn counts(encoding: Encoding) -> Counts {
    if encoding.with_quantifiers() == Encoding::Counted { Counts::Named } else { Counts::Kept }
}

fn has_count(formula: &Formula) -> bool {
    matches!(formula, Formula::Aggregate(..) | Formula::Quantified(Quantifier::Count(..), ..))
        || formula.children().any(has_count)
}

impl Theory {
    pub fn new(chain: &Chain) -> Self {
        let given = chain.premises().iter().filter(|premise| premise.needs().is_empty()).cloned().collect();
        let has_loops = chain.premises().iter().any(|premise| premise.part().is_some());
        Self {
            given,
            by_predicate: OnceLock::new(),
            has_loops,
            has_counts: chain.premises().iter().any(|premise| has_count(premise.formula())),
            narrowing: OnceLock::new(),
            unfoldings: Default::default(),
            prepared: Mutex::default(),
        }
    }

    fn narrowing(&self) -> &(Narrowing, Arc<IntegerArguments>) {
        self.narrowing.get_or_init(|| {
            let narrowing = Narrowing::of(self.given.iter());
            let integers = Arc::new(narrowing.integers.clone());
            (narrowing, integers)
        })
    }

    /// The definitions that lie on no cycle, each unfolded in turn.
    fn unfoldings(&self, counts: Counts) -> &FxHashMap<Predicate, Unfolding> {
        self.unfoldings[counts as usize].get_or_init(|| {
            let definitions: Vec<_> =
                self.given.iter().filter_map(|premise| Some((premise.definition()?, premise.key()))).collect();
            let mut graph = DiGraph::new();
            let nodes: FxHashMap<_, _> =
                definitions.iter().map(|entry| (&entry.0.predicate, graph.add_node(entry))).collect();
            for (definition, _) in &definitions {
                for used in definition.body.predicates().into_iter().filter_map(|predicate| nodes.get(predicate)) {
                    graph.add_edge(nodes[&definition.predicate], *used, ());
                }
            }
            let mut unfoldings = FxHashMap::default();
            for component in kosaraju_scc(&graph) {
                let [node] = component[..] else { continue };
                let ((definition, premise), mut reasons) = (graph[node], BTreeSet::new());
                let body = simplify(
                    unfold(named(definition.body.clone(), counts), &unfoldings, &mut reasons),
                    Logic::Classical,
                );
                if !graph.contains_edge(node, node)
                    && body.expanded_size() <= LARGEST_BODY
                    && reasons.len() <= MOST_REASONS
                {
                    unfoldings.insert(
                        definition.predicate.clone(),
                        Unfolding { arguments: definition.arguments.clone(), body, reasons, premise: *premise },
                    );
                }
            }
            unfoldings
        })
    }

    /// A definition that is unfolded everywhere need not be a premise, and minimality helps only by its instances.
    pub fn absorbs(&self, premise: &Premise, encoding: Encoding) -> bool {
        let unfolding = || self.unfoldings(counts(encoding)).get(&premise.definition()?.predicate);
        let is_unfolded = || unfolding().is_some_and(|unfolding| unfolding.premise == premise.key());
        premise.part().is_some() || (unfolds(encoding) && is_unfolded())
    }

    pub fn prepare(&self, content: &Keyed, encoding: Encoding) -> Arc<Prepared> {
        let encoding = encoding.with_quantifiers();
        let memory = || self.prepared.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = memory().get(&(content.key(), encoding)) {
            return known.clone();
        }
        let (mut formula, mut reasons) = (named(content.formula().clone(), counts(encoding)), BTreeSet::new());
        if unfolds(encoding) {
            formula = unfold(formula, self.unfoldings(counts(encoding)), &mut reasons);
        }
        formula = expand_counts(formula);
        if encoding != Encoding::Plain {
            let (narrowing, _) = self.narrowing();
            reasons.extend(narrowing.reasons_for(&formula));
            formula = arithmetic::divisibility(simplify(narrowing.apply(formula), Logic::Classical));
        }
        if encoding == Encoding::Solved || unfolds(encoding) {
            formula = arithmetic::solve_equations(arithmetic::short_ranges(formula));
        }
        let prepared = Arc::new(Prepared {
            predicates: formula.predicates().into_iter().filter(|own| !is_finiteness(own)).cloned().collect(),
            formula: Arc::new(formula),
            reasons,
        });
        memory().insert((content.key(), encoding), prepared.clone());
        prepared
    }

    pub fn problem(&self, premises: &[Arc<Prepared>], goal: &Prepared, encoding: Encoding) -> Problem {
        let integers = if encoding == Encoding::Plain { Arc::default() } else { self.narrowing().1.clone() };
        let problem = Problem {
            premises: premises.iter().map(|premise| premise.formula.clone()).collect(),
            goal: goal.formula.clone(),
            integers,
        };
        match encoding {
            Encoding::Instantiated => instances::instantiated(problem),
            Encoding::Matched => instances::matched(problem),
            _ => problem,
        }
    }

    /// All the premises and the goal, as `export` and the details show them.
    pub fn whole(&self, premises: &[Premise], goal: &Keyed, encoding: Encoding) -> Problem {
        let premises: Vec<_> = premises.iter().map(|premise| self.prepare(premise.content(), encoding)).collect();
        self.problem(&premises, &self.prepare(goal, encoding), encoding)
    }

    /// Of the premises that need no step.
    pub fn mentioning(&self, predicate: &Predicate) -> &[Premise] {
        let index = self.by_predicate.get_or_init(|| {
            let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for premise in &self.given {
                for own in premise.formula().predicates() {
                    index.entry(own.clone()).or_default().push(premise.clone());
                }
            }
            index
        });
        index.get(predicate).map_or(&[], Vec::as_slice)
    }

    /// Whether some premise says that a loop is minimal.
    pub fn has_loops(&self) -> bool {
        self.has_loops
    }

    /// Whether some premise has an aggregate, or counts.
    pub fn has_counts(&self) -> bool {
        self.has_counts
    }

    pub fn integer_arguments(&self) -> &IntegerArguments {
        &self.narrowing().1
    }
}
