//! Local tightness: a ranking of a component's atoms that falls along its positive dependencies.
//!
//! Each predicate gets an integer measure of its arguments. Along a *strict* edge the measure falls
//! and the head's is above a bound without variables; along a *level* edge it does not rise, and
//! the level edges form no cycle. An infinite chain would need infinitely many strict edges, and so
//! would fall below every bound. Small models only choose the measures: provers prove each edge.

use std::collections::BTreeMap;

use itertools::Itertools;
use petgraph::algo::is_cyclic_directed;
use petgraph::graph::DiGraph;

use crate::meaning::claim::{Claim, Direction, Side};
use crate::meaning::logic::simplify::{Logic, fold, simplify};
use crate::meaning::logic::{Formula, Operator, Predicate, Relation, Sort, Term, Variable};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Cycle;
use crate::search::model::Probe;

/// Edges looked at before the search for measures gives up.
const EFFORT: usize = 20_000;

pub struct Obligation {
    pub formula: Formula,
    pub span: Span,
    pub summary: String,
}

/// A sum of arguments, each by its position and whether it is negated. Empty for zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Measure(Vec<(usize, bool)>);

impl Measure {
    /// The last argument comes first: that is where people put the time step.
    fn all(arity: usize) -> Vec<Self> {
        let signed = [false, true]
            .into_iter()
            .flat_map(|negated| (0..arity).rev().take(6).map(move |position| (position, negated)));
        let pairs = signed.clone().tuple_combinations().filter(|(a, b)| a.0 != b.0).map(|(a, b)| vec![a, b]);
        signed.map(|one| vec![one]).chain(pairs).chain([Vec::new()]).map(Self).collect()
    }

    /// The measure as a term, and the equations that make the arguments in it integers.
    fn of(&self, arguments: &[Variable], integers: &mut Vec<Variable>, equations: &mut Vec<Formula>) -> Term {
        let mut sum = Term::numeral(0);
        for (position, negated) in &self.0 {
            let integer = Variable::fresh(Sort::Integer);
            equations.push(Formula::equal(arguments[*position].term(), integer.term()));
            sum = Term::binary(Operator::Add, sum, if *negated { integer.term().minus() } else { integer.term() });
            integers.push(integer);
        }
        sum
    }
}

/// One rule's positive dependency of its head on one atom of the component.
struct Edge {
    /// The two predicates, by their places in the component.
    ends: [usize; 2],
    arguments: [Vec<Variable>; 2],
    condition: Formula,
    span: Span,
}

impl Edge {
    /// Strict if there is a bound.
    fn formula(&self, measures: [&Measure; 2], bound: Option<&Term>) -> Formula {
        let (mut integers, mut parts) = (Vec::new(), Vec::new());
        let [head, needed] = [0, 1].map(|end| measures[end].of(&self.arguments[end], &mut integers, &mut parts));
        match bound {
            Some(bound) => {
                parts.extend([Relation::Less.of(needed, head.clone()), Relation::GreaterEqual.of(head, bound.clone())])
            }
            None => parts.push(Relation::LessEqual.of(needed, head)),
        }
        self.condition.clone().implies(Formula::exists(integers, Formula::and(parts))).closed()
    }
}

/// A consequence of the formula, if `positive`, that does not mention the component.
fn without(formula: Formula, cycle: &Cycle, positive: bool) -> Formula {
    match formula {
        _ if formula.predicates().iter().all(|predicate| !cycle.component.contains(predicate)) => formula,
        Formula::Not(body) => without(*body, cycle, !positive).negate(),
        Formula::And(_) | Formula::Or(_) | Formula::Quantified(crate::meaning::logic::Quantifier::Exists, ..) => {
            formula.map_children(|part| without(part, cycle, positive))
        }
        _ => Formula::Truth(positive),
    }
}

/// None if the component recurses through an aggregate or a conditional literal.
fn edges(side: &Side, cycle: &Cycle) -> Option<Vec<Edge>> {
    let place = |predicate: &Predicate| cycle.component.iter().position(|member| member == predicate);
    let mut edges = Vec::new();
    for rule in &side.translation.derivations {
        for need in rule.needs.iter().filter(|need| need.positive) {
            let (Some(head), Some(needed)) = (place(&rule.predicate), place(&need.predicate)) else { continue };
            let (variables, values) = need.values.clone()?;
            let condition = Formula::and([without(rule.body.clone(), cycle, true), values]);
            edges.push(Edge {
                ends: [head, needed],
                arguments: [rule.arguments.clone(), variables],
                condition,
                span: rule.span.clone(),
            });
        }
    }
    Some(edges)
}

/// Zero, the program's integer terms without variables, and one that lies below them all.
fn bounds(claim: &Claim, side: &Side) -> Vec<Term> {
    let mut terms = Vec::new();
    let bodies = side.completion.definitions.iter().map(|definition| &definition.body);
    for formula in
        bodies.chain(claim.with_role(crate::meaning::syntax::spec::Role::Assumption).map(|sentence| &sentence.formula))
    {
        formula
            .walk_terms(&mut |term| terms.extend((term.is_integer() && !term.has_variables()).then(|| term.clone())));
    }
    let terms = terms.into_iter().unique().take(12).collect_vec();
    let sum = terms
        .iter()
        .fold(Term::numeral(1), |sum, term| Term::binary(Operator::Add, Term::Abs(Box::new(term.clone())), sum));
    let signed = terms.iter().flat_map(|term| [term.clone(), term.clone().minus()]);
    [Term::numeral(0)]
        .into_iter()
        .chain(signed)
        .chain([Term::numeral(2).times(sum).minus()])
        .map(fold)
        .unique()
        .collect()
}

struct Search<'a> {
    edges: &'a [Edge],
    options: Vec<Vec<Measure>>,
    bounds: Vec<Term>,
    probe: Probe,
    /// For an edge and its two measures: the formula that small models allow, and whether it is strict.
    known: BTreeMap<(usize, Measure, Measure), Option<(Formula, bool)>>,
    effort: usize,
}

impl Search<'_> {
    fn check(&mut self, index: usize, chosen: &[Measure]) -> Option<(Formula, bool)> {
        self.effort = self.effort.checked_sub(1)?;
        let edge = &self.edges[index];
        let measures = edge.ends.map(|end| &chosen[end]);
        let (probe, bounds) = (&mut self.probe, &self.bounds);
        let work_out = || {
            let mut plausible = |bound| {
                Some(simplify(edge.formula(measures, bound), Logic::Classical))
                    .filter(|formula| !probe.falsifies(formula))
            };
            let level = plausible(None)?;
            let falls_somehow = plausible(bounds.last());
            let strict = falls_somehow.and_then(|_| bounds.iter().find_map(|bound| plausible(Some(bound))));
            Some(strict.map_or((level, false), |strict| (strict, true)))
        };
        self.known.entry((index, measures[0].clone(), measures[1].clone())).or_insert_with(work_out).clone()
    }

    /// Gives each further predicate a measure, and then returns the formulas of all edges.
    fn extend(&mut self, chosen: &mut Vec<Measure>) -> Option<Vec<(Formula, bool)>> {
        let inside = self.edges.iter().positions(|edge| edge.ends.iter().all(|end| *end < chosen.len())).collect_vec();
        let checked: Vec<_> = inside.iter().map(|index| self.check(*index, chosen)).collect::<Option<_>>()?;
        let level = inside
            .iter()
            .zip(&checked)
            .filter(|(_, (_, strict))| !strict)
            .map(|(index, _)| self.edges[*index].ends.into());
        if is_cyclic_directed(&DiGraph::<(), (), usize>::from_edges(level.collect::<Vec<(usize, usize)>>())) {
            return None;
        }
        let Some(options) = self.options.get(chosen.len()).cloned() else { return Some(checked) };
        options.into_iter().find_map(|measure| {
            self.effort = self.effort.checked_sub(1)?;
            chosen.push(measure);
            let found = self.extend(chosen);
            chosen.pop();
            found
        })
    }
}

/// One for each positive edge of the component; none if no ranking is in sight.
pub fn obligations(claim: &Claim, direction: Direction, side: &Side, cycle: &Cycle) -> Option<Vec<Obligation>> {
    let edges = edges(side, cycle)?;
    let options = cycle.component.iter().map(|predicate| Measure::all(predicate.arity)).collect();
    let probe = Probe::outside(claim, direction, side, &cycle.component);
    let formulas =
        Search { edges: &edges, options, bounds: bounds(claim, side), probe, known: BTreeMap::new(), effort: EFFORT }
            .extend(&mut Vec::new())?;
    let predicates = cycle.component.iter().collect_vec();
    let obligation = |(edge, (formula, strict)): (&Edge, (Formula, bool))| {
        let [head, needed] = edge.ends.map(|end| predicates[end]);
        Obligation {
            formula,
            span: edge.span.clone(),
            summary: format!("{head} {} {needed}", if strict { ">" } else { "≥" }),
        }
    };
    Some(edges.iter().zip(formulas).map(obligation).collect())
}
