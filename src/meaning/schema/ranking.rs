//! Local tightness (Fandinno, Lifschitz and Temple, 2024): a ranking of a component's atoms that falls
//! along its dependencies.
//!
//! Each predicate gets an integer measure of its arguments. Along a *strict* edge the measure falls
//! and the head's is above a bound without variables; along a *level* edge it does not rise, and
//! the level edges form no cycle. An infinite chain would need infinitely many strict edges, and so
//! would fall below every bound.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::is_cyclic_directed;
use petgraph::graphmap::DiGraphMap;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Operator, Predicate, Quantifier, Relation, Sort, Term, Variable};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Translation;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Summand {
    pub position: usize,
    pub negated: bool,
}

/// A sum of arguments. Empty for zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Measure(pub Vec<Summand>);

impl Measure {
    /// The measure as a term, and the equations that make the arguments in it integers.
    fn of(&self, arguments: &[Variable], integers: &mut Vec<Variable>, equations: &mut Vec<Formula>) -> Term {
        let mut sum = Term::numeral(0);
        for Summand { position, negated } in &self.0 {
            let integer = Variable::fresh(Sort::Integer);
            equations.push(Formula::equal(arguments[*position].term(), integer.term()));
            sum = Term::binary(Operator::Add, sum, if *negated { integer.term().minus() } else { integer.term() });
            integers.push(integer);
        }
        sum
    }
}

#[derive(Clone, Debug)]
pub enum Descent {
    Level,
    /// With the bound.
    Strict(Term),
}

/// One rule's dependency of its head on one atom of the component.
pub struct Edge {
    /// The head's predicate, and the one that it needs.
    pub ends: [Predicate; 2],
    arguments: [Vec<Variable>; 2],
    condition: Formula,
    span: Span,
}

impl Edge {
    pub fn formula(&self, measures: [&Measure; 2], descent: &Descent) -> Formula {
        let (mut integers, mut parts) = (Vec::new(), Vec::new());
        let [head, needed] = [0, 1].map(|end| measures[end].of(&self.arguments[end], &mut integers, &mut parts));
        match descent {
            Descent::Level => parts.push(Relation::LessEqual.of(needed, head)),
            Descent::Strict(bound) => {
                parts.extend([Relation::Less.of(needed, head.clone()), Relation::GreaterEqual.of(head, bound.clone())]);
            }
        }
        let falls = self.condition.clone().implies(Formula::exists(integers, Formula::and(parts)));
        simplify(falls.closed(), Logic::Classical)
    }
}

/// A consequence of the formula, if `positive`, that does not mention the component.
fn without(formula: Formula, component: &BTreeSet<Predicate>, positive: bool) -> Formula {
    match formula {
        _ if formula.predicates().iter().all(|predicate| !component.contains(predicate)) => formula,
        Formula::Not(body) => without(*body, component, !positive).negate(),
        Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
            formula.map_children(|part| without(part, component, positive))
        }
        _ => Formula::Truth(positive),
    }
}

/// The dependencies that a ranking covers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    /// Then a model of the component's completion is minimal.
    Positive,
    /// Then its completion has exactly one model, by well-founded recursion, and that is minimal.
    All,
}

/// None if the component recurses through an aggregate or a conditional literal, or `All` meets a guess.
pub fn edges(translation: &Translation, component: &BTreeSet<Predicate>, covered: Needs) -> Option<Vec<Edge>> {
    let mut edges = Vec::new();
    for rule in translation.derivations.iter().filter(|rule| component.contains(&rule.predicate)) {
        if covered == Needs::All && !rule.is_definite() {
            return None;
        }
        let needs = rule.needs.iter().filter(|need| need.positive || covered == Needs::All);
        for need in needs.filter(|need| component.contains(&need.predicate)) {
            let (variables, values) = need.values.clone()?;
            edges.push(Edge {
                ends: [rule.predicate.clone(), need.predicate.clone()],
                arguments: [rule.arguments.clone(), variables],
                condition: Formula::and([without(rule.body.clone(), component, true), values]),
                span: rule.span.clone(),
            });
        }
    }
    Some(edges)
}

pub fn has_level_cycle<'a>(edges: impl Iterator<Item = (&'a Edge, &'a Descent)>) -> bool {
    let level = edges.filter(|(_, descent)| matches!(descent, Descent::Level));
    is_cyclic_directed(&DiGraphMap::<_, ()>::from_edges(level.map(|(edge, _)| (&edge.ends[0], &edge.ends[1]))))
}

/// A guess. It is a ranking once its obligations are proved.
#[derive(Clone, Debug)]
pub struct Ranking {
    pub measures: BTreeMap<Predicate, Measure>,
    /// One for each edge.
    pub descents: Vec<Descent>,
}

pub struct Obligation {
    pub formula: Formula,
    pub span: Span,
    pub summary: String,
}

impl Obligation {
    pub fn renamed(self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        Self { formula: self.formula.map_predicates(map), ..self }
    }
}

impl Ranking {
    /// One for each edge; none unless the guess has the shape of a ranking of these edges.
    pub fn obligations(&self, edges: &[Edge]) -> Option<Vec<Obligation>> {
        if self.descents.len() != edges.len() || has_level_cycle(edges.iter().zip(&self.descents)) {
            return None;
        }
        let measure = |predicate: &Predicate| {
            let fits = |measure: &&Measure| measure.0.iter().all(|summand| summand.position < predicate.arity);
            self.measures.get(predicate).filter(fits)
        };
        let obligation = |(edge, descent): (&Edge, &Descent)| {
            let sign = match descent {
                Descent::Level => "≥",
                Descent::Strict(bound) if bound.is_integer() && !bound.has_variables() => ">",
                Descent::Strict(_) => return None,
            };
            let [head, needed] = &edge.ends;
            let formula = edge.formula([measure(head)?, measure(needed)?], descent);
            Some(Obligation { formula, span: edge.span.clone(), summary: format!("{head} {sign} {needed}") })
        };
        edges.iter().zip(&self.descents).map(obligation).collect()
    }
}
