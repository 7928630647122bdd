//! A counterexample as a graph in Graphviz's language.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::fact::Fact;
use crate::meaning::logic::{Predicate, Value};

fn quoted(text: impl ToString) -> String {
    format!("\"{}\"", text.to_string().replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

fn column<'a>(facts: &[&'a Fact], place: usize) -> BTreeSet<&'a Value> {
    facts.iter().map(|fact| &fact.arguments[place]).collect()
}

/// Its first two arguments are things of one kind: a value stands in both places, or a unary input has them all.
/// Where neither tells, all that is left to go by is that it is the only binary input.
fn is_edge(own: &[&Fact], input: &[Fact]) -> bool {
    let (from, to) = (column(own, 0), column(own, 1));
    let kinds = input.iter().filter(|fact| fact.arguments.len() == 1).into_group_map_by(|fact| &fact.predicate);
    let is_one_kind = kinds.values().any(|kind| (&from | &to).is_subset(&column(kind, 0)));
    let is_only = input.iter().filter(|fact| fact.arguments.len() > 1).count() == own.len();
    !from.is_disjoint(&to) || is_one_kind || (is_only && own[0].arguments.len() == 2)
}

/// None unless an input relates things of one kind. Outputs along its edges are drawn in bold, the
/// atoms in `marked` in red, and other atoms as labels of their first argument.
pub fn dot(input: &[Fact], output: &[Fact], marked: &[Fact]) -> Option<String> {
    let related = input.iter().filter(|fact| (2..=3).contains(&fact.arguments.len())).collect_vec();
    let relations = related.chunk_by(|a, b| a.predicate == b.predicate).filter(|own| is_edge(own, input));
    let mut edges = relations.flatten().copied().collect_vec();
    let nodes = &column(&edges, 0) | &column(&edges, 1);
    let pairs: BTreeSet<_> = edges.iter().map(|edge| &edge.arguments[..2]).collect();
    let is_along = |predicate: &Predicate| {
        let mut own = output.iter().filter(|fact| fact.predicate == *predicate);
        predicate.arity == 2 && own.all(|fact| pairs.contains(&fact.arguments[..]))
    };
    edges.extend(output.iter().filter(|fact| is_along(&fact.predicate)));

    let colour = |is_marked: bool| if is_marked { ", color=red" } else { "" };
    let node = |node: &&Value| {
        let all = input.iter().chain(output);
        let about = all.filter(|fact| fact.arguments.first() == Some(*node) && !edges.contains(fact)).collect_vec();
        let label = [node.to_string()].into_iter().chain(about.iter().map(ToString::to_string)).join("\n");
        let colour = colour(about.iter().any(|fact| marked.contains(fact)));
        format!("  {} [label={}{colour}];\n", quoted(node), quoted(label))
    };
    let edge = |edge: &&Fact| {
        let (from, to) = (quoted(&edge.arguments[0]), quoted(&edge.arguments[1]));
        let label = edge.arguments.get(2).map_or(edge.predicate.name.to_string(), |_| edge.to_string());
        let weight = if output.contains(edge) { ", style=bold" } else { "" };
        format!("  {from} -> {to} [label={}{weight}{}];\n", quoted(label), colour(marked.contains(edge)))
    };
    let statements: String = nodes.iter().map(node).chain(edges.iter().map(edge)).collect();
    (!edges.is_empty()).then(|| format!("digraph counterexample {{\n{statements}}}\n"))
}
