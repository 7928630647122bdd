//! Tightness and private recursion.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::DiGraph;

use super::Translation;
use crate::meaning::logic::Predicate;
use crate::meaning::syntax::Span;

/// A strongly connected component of a dependency graph, and one shortest way round it.
#[derive(Clone, Debug)]
pub struct Cycle {
    pub component: BTreeSet<Predicate>,
    /// Each predicate with the rule by which it depends on the next.
    pub path: Vec<(Predicate, Span)>,
}

impl std::fmt::Display for Cycle {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let predicates = self.path.iter().chain(self.path.first()).map(|(predicate, _)| predicate).join(" → ");
        write!(out, "{predicates} ({})", self.path.iter().map(|(_, span)| span.to_string()).unique().join(", "))
    }
}

#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    /// Empty if the program is tight.
    pub positive_cycles: Vec<Cycle>,
    private_cycle: Option<Cycle>,
    private_choice: Option<Span>,
}

impl Dependencies {
    pub fn of(translation: &Translation, private: &BTreeSet<Predicate>) -> Self {
        let chosen =
            translation.derivations.iter().find(|rule| !rule.is_definite() && private.contains(&rule.predicate));
        Self {
            positive_cycles: cycles(translation, |_, _, positive| positive),
            private_cycle: cycles(translation, |head, needed, _| private.contains(head) && private.contains(needed))
                .into_iter()
                .next(),
            private_choice: chosen.map(|rule| rule.span.clone()),
        }
    }

    pub fn is_tight(&self) -> bool {
        self.positive_cycles.is_empty()
    }

    /// The rules by which private predicates are chosen or lead back to themselves; none if each
    /// one's definition fixes it.
    pub fn private_recursion(&self) -> Option<Vec<Span>> {
        let cycle = self.private_cycle.as_ref().map(|cycle| cycle.path.iter().map(|(_, span)| span.clone()).collect());
        cycle.or_else(|| Some(vec![self.private_choice.clone()?]))
    }
}

fn cycles(translation: &Translation, is_edge: impl Fn(&Predicate, &Predicate, bool) -> bool) -> Vec<Cycle> {
    let mut graph = DiGraph::<&Predicate, &Span>::new();
    let mut nodes = BTreeMap::new();
    for rule in &translation.derivations {
        for need in rule.needs.iter().filter(|need| is_edge(&rule.predicate, &need.predicate, need.positive)) {
            let [from, to] = [&rule.predicate, &need.predicate]
                .map(|predicate| *nodes.entry(predicate).or_insert_with(|| graph.add_node(predicate)));
            graph.add_edge(from, to, &rule.span);
        }
    }
    let cycle_in = |component: Vec<_>| {
        let start = *component.iter().min()?;
        let next = graph.neighbors(start).filter(|next| component.contains(next)).min()?;
        let (_, back) = astar(&graph, next, |node| node == start, |_| 1, |_| 0)?;
        let edges = std::iter::once(start).chain(back).tuple_windows();
        let path =
            edges.filter_map(|(from, to)| Some((graph[from].clone(), graph[graph.find_edge(from, to)?].clone())));
        Some(Cycle { path: path.collect(), component: component.iter().map(|node| graph[*node].clone()).collect() })
    };
    kosaraju_scc(&graph).into_iter().filter_map(cycle_in).collect()
}
