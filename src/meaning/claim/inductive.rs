//! The shape that gives neighbouring inductive definitions a least solution.

use std::collections::BTreeSet;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::files::Checked;
use crate::meaning::logic::{Predicate, Quantifier, Relation};
use crate::meaning::syntax::term::Atom;
use crate::meaning::syntax::{Diagnostic, Span, spec};
use crate::meaning::translate::Definition;

pub struct Clause<'a> {
    pub definition: Definition,
    pub written: &'a spec::Formula,
    pub span: &'a Span,
}

/// Clauses that lead back to each other, or one that leads nowhere.
pub struct Group<'a> {
    pub clauses: Vec<&'a Clause<'a>>,
    pub is_recursive: bool,
}

/// Each group rests only on itself and on earlier ones, and on itself only positively.
pub fn groups<'a>(clauses: &'a [Clause<'a>]) -> Checked<Vec<Group<'a>>> {
    let mut graph = DiGraph::new();
    let nodes: Vec<_> = clauses.iter().map(|clause| graph.add_node(clause)).collect();
    for (clause, from) in clauses.iter().zip(&nodes) {
        let used = clause.definition.body.predicates();
        for (_, to) in clauses.iter().zip(&nodes).filter(|(other, _)| used.contains(&other.definition.predicate)) {
            graph.add_edge(*from, *to, ());
        }
    }
    let mut groups = Vec::new();
    for component in kosaraju_scc(&graph) {
        let clauses: Vec<_> = component.iter().map(|node| graph[*node]).collect();
        let own: BTreeSet<_> = clauses.iter().map(|clause| clause.definition.predicate.clone()).collect();
        if let Some(clause) = clauses.iter().find(|clause| !clause.definition.body.is_monotone_in(&own)) {
            return Err(not_positive(clause, &own));
        }
        groups.push(Group {
            clauses,
            is_recursive: component.len() > 1 || graph.contains_edge(component[0], component[0]),
        });
    }
    Ok(groups)
}

fn not_positive(clause: &Clause<'_>, own: &BTreeSet<Predicate>) -> Diagnostic {
    let mut body = clause.written;
    while let spec::Formula::Quantified(Quantifier::Forall, _, inner) = body {
        body = inner;
    }
    let culprit = match body {
        spec::Formula::Iff(_, right) => not_positive_in(right).into_iter().find(|atom| own.contains(&atom.predicate)),
        _ => None,
    };
    let (span, predicate) =
        culprit.map_or((clause.span, &clause.definition.predicate), |atom| (&atom.span, &atom.predicate));
    Diagnostic::error(span, format!("{predicate} occurs negatively in its own inductive definition")).help(
        "there may be no least such predicate; keep it out of `not`, `<->`, the left of an arrow and a count with an \
         upper bound, or define its complement instead",
    )
}

fn not_positive_in(formula: &spec::Formula) -> Vec<&Atom> {
    match formula {
        spec::Formula::Atom(_) => Vec::new(),
        spec::Formula::And(parts) | spec::Formula::Or(parts) => parts.iter().flat_map(not_positive_in).collect(),
        spec::Formula::Implies(left, right) => [left.atoms(), not_positive_in(right)].concat(),
        spec::Formula::Quantified(
            Quantifier::Forall | Quantifier::Exists | Quantifier::Count(Relation::Greater | Relation::GreaterEqual, _),
            _,
            body,
        ) => not_positive_in(body),
        other => other.atoms(),
    }
}
