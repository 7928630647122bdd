//! Splitting (Ferraris, Lee, Lifschitz and Palla, 2009): an answer set is a model of the rules in which
//! each positive loop is minimal, with all other predicates held fixed.
//!
//! The loop's predicates `p` are minimal if every `u ⊆ p` that is closed under its rules is all of `p`.
//! With fresh `u` that is a goal. With `p ∧ φ` for `u` it is rule induction.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Sort, Variable, World, canonical};
use crate::meaning::syntax::Span;
use crate::meaning::translate::{Definition, Derivation, Translation, reduct};

/// What induction is to show of each atom of a predicate. Its other free variables are parameters.
#[derive(Clone, Debug)]
pub struct Invariant {
    pub predicate: Predicate,
    pub arguments: Vec<Variable>,
    pub formula: Formula,
}

#[derive(Clone, Debug)]
pub struct Part {
    predicates: Vec<Predicate>,
    /// The subsets are closed under the rules.
    closure: Formula,
    /// For each rule that is no disjunction, what makes it derive an atom of the subsets.
    pub steps: Vec<Invariant>,
    has_all_steps: bool,
    pub spans: Vec<Span>,
}

fn subset(predicate: &Predicate) -> Predicate {
    predicate.in_world(World::Subset)
}

impl Part {
    pub fn new(translation: &Translation, own: &BTreeSet<Predicate>) -> Self {
        let rules = translation.derivations.iter().filter(|rule| own.contains(&rule.predicate)).collect_vec();
        let (mut closure, mut steps) = (Vec::new(), Vec::new());
        for rule @ Derivation { predicate, arguments, variables, .. } in rules.iter().copied() {
            let head = subset(predicate).of(arguments);
            let kept = match &rule.rivals {
                None => {
                    let body = reduct(rule.support(), own);
                    steps.push(Invariant {
                        predicate: predicate.clone(),
                        arguments: arguments.clone(),
                        formula: body.clone(),
                    });
                    body.implies(head)
                }
                Some(rivals) => {
                    let head = Formula::or([head, reduct(rivals.clone(), own)]);
                    Formula::forall(variables.clone(), reduct(rule.body.clone(), own).implies(head))
                }
            };
            closure.push(Formula::forall(arguments.clone(), kept));
        }
        let spans = rules.iter().map(|rule| rule.span.clone()).dedup_by(|a, b| a.start == b.start).collect();
        Self {
            predicates: own.iter().cloned().collect(),
            closure: Formula::and(closure),
            has_all_steps: steps.len() == rules.len(),
            steps,
            spans,
        }
    }

    /// The map must keep different predicates apart.
    pub fn renamed(self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        let rename_step = |step: Invariant| Invariant {
            predicate: map(step.predicate),
            arguments: step.arguments,
            formula: step.formula.map_predicates(map),
        };
        Self {
            predicates: self.predicates.into_iter().map(map).collect(),
            closure: self.closure.map_predicates(map),
            steps: self.steps.into_iter().map(rename_step).collect(),
            has_all_steps: self.has_all_steps,
            spans: self.spans,
        }
    }

    /// The part without those of its predicates that only pass atoms on, their rules put in their place.
    /// Where the definitions hold, it is minimal just if this one is: unfolding (Brass and Dix, 1995).
    pub fn bypassing(&self, helpers: &[&Definition]) -> Self {
        let mut part = self.clone();
        for helper in helpers.iter().filter(|helper| self.has_all_steps && self.is_completed_by(helper)) {
            let (inner, support) = (subset(&helper.predicate), part.support(&helper.predicate, &helper.arguments));
            let is_plain = |step: &Invariant| is_monotone(&step.formula);
            let (own, mut others): (Vec<_>, Vec<_>) =
                part.steps.iter().cloned().partition(|step| step.predicate == helper.predicate);
            let users = others.iter().filter(|step| step.formula.predicates().contains(&inner));
            if support.predicates().contains(&inner) || !own.iter().chain(users).all(is_plain) {
                continue;
            }
            for step in &mut others {
                step.formula = step.formula.clone().rewrite(&mut |formula| match formula {
                    Formula::Atom(own, terms) if own == inner => support.instantiate(&helper.arguments, terms),
                    other => other,
                });
            }
            part.closure = Formula::and(others.iter().map(|Invariant { predicate, arguments, formula }| {
                Formula::forall(arguments.clone(), formula.clone().implies(subset(predicate).of(arguments)))
            }));
            part.predicates.retain(|own| *own != helper.predicate);
            part.steps = others;
        }
        part
    }

    /// What derives an atom of the predicate's subset.
    fn support(&self, predicate: &Predicate, arguments: &[Variable]) -> Formula {
        let own = self.steps.iter().filter(|step| step.predicate == *predicate);
        Formula::or(own.map(|step| step.formula.instantiate(&step.arguments, arguments.iter().map(Variable::term))))
    }

    /// Whether the definition is of one of the part's predicates, and says just what its rules do.
    fn is_completed_by(&self, Definition { predicate, arguments, body, .. }: &Definition) -> bool {
        let key = |body: Formula| {
            canonical::key(&Formula::forall(
                arguments.clone(),
                predicate.of(arguments).implies(simplify(body, Logic::Classical)),
            ))
        };
        let by_rules = || self.support(predicate, arguments).map_predicates(&|own| own.in_world(World::Only));
        let is_general = arguments.iter().all(|own| own.sort == Sort::General);
        self.predicates.contains(predicate) && is_general && key(body.clone()) == key(by_rules())
    }

    pub fn predicates(&self) -> &[Predicate] {
        &self.predicates
    }

    /// No rule is a disjunction.
    pub fn has_all_steps(&self) -> bool {
        self.has_all_steps
    }

    pub fn name(&self) -> String {
        self.predicates.iter().join(", ")
    }

    /// That the part is minimal, where nothing else is known of the subsets.
    pub fn minimality(&self) -> Formula {
        let within = |small: Predicate, large: Predicate| {
            let arguments = small.fresh_arguments();
            Formula::forall(arguments.clone(), small.of(&arguments).implies(large.of(&arguments)))
        };
        let are_subsets = self.predicates.iter().map(|own| within(subset(own), own.clone()));
        let are_whole = self.predicates.iter().map(|own| within(own.clone(), subset(own)));
        Formula::and(are_subsets.chain([self.closure.clone()])).implies(Formula::and(are_whole))
    }

    /// The rules themselves.
    pub fn rules(&self) -> Formula {
        self.closure.clone().map_predicates(&|predicate| predicate.in_world(World::Only))
    }

    /// Rule induction: true wherever the rules hold and the part is minimal. A predicate without an invariant keeps all its atoms.
    pub fn induction(&self, invariants: &[Invariant]) -> Formula {
        let holds = |predicate: &Predicate, terms: &[_]| {
            let fits = |invariant: &&Invariant| {
                let is_general = invariant.arguments.iter().all(|own| own.sort == Sort::General);
                invariant.predicate == *predicate && invariant.arguments.len() == terms.len() && is_general
            };
            let invariant = invariants.iter().find(fits);
            invariant.map_or(Formula::Truth(true), |own| own.formula.instantiate(&own.arguments, terms.iter().cloned()))
        };
        let put = |part| match part {
            Formula::Atom(predicate, terms) if predicate.world == World::Subset => {
                let whole = predicate.in_world(World::Only);
                Formula::and([Formula::Atom(whole.clone(), terms.clone()), holds(&whole, &terms)])
            }
            other => other,
        };
        // With fresh variables, no rule can capture a parameter.
        let closure = with_fresh_variables(self.closure.clone()).rewrite(&mut { put });
        let conclusion = |predicate: &Predicate| {
            let arguments = predicate.fresh_arguments();
            let terms = arguments.iter().map(Variable::term).collect_vec();
            Formula::forall(arguments.clone(), predicate.of(&arguments).implies(holds(predicate, &terms)))
        };
        simplify(closure.implies(Formula::and(self.predicates.iter().map(conclusion))).closed(), Logic::Classical)
    }
}

/// The subsets stand only under `and`, `or` and `exists`.
fn is_monotone(formula: &Formula) -> bool {
    match formula {
        Formula::Atom(..) => true,
        Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
            formula.children().all(is_monotone)
        }
        other => other.predicates().iter().all(|own| own.world != World::Subset),
    }
}

fn with_fresh_variables(formula: Formula) -> Formula {
    formula.rewrite(&mut |part| match part {
        Formula::Quantified(quantifier, variables, body) => {
            let (fresh, body) = body.renamed_apart(&variables);
            Formula::Quantified(quantifier, fresh, Box::new(body))
        }
        Formula::Aggregate(total, tuples, relation, bound) => tuples.renamed_apart().compared(total, relation, bound),
        other => other,
    })
}
