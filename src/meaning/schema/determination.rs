//! Values for the goal side's private predicates. The claim is that *some* values give an answer set,
//! so a proof may assume any that exist whatever the other predicates are.
//!
//! They are fixed in layers, each from the earlier ones alone.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use crate::meaning::claim::{Claim, Side};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::translate::Definition;

#[derive(Clone, Debug)]
pub enum Layer {
    /// Whatever the witness says. The predicate's own rules are then goals.
    Witness(Definition),
    /// Its completed definition does not lead back to it.
    Explicit(Predicate),
    /// Their rules are monotone in them, and so have a least solution (Knaster and Tarski).
    Least(BTreeSet<Predicate>),
    /// They are chosen, or rest on themselves negatively. Only a ranking or a witness can fix them.
    Tangled(BTreeSet<Predicate>),
}

/// A witness that leads back to its own predicate, and all the predicates on the way.
pub struct Circle {
    pub witness: Definition,
    pub through: Vec<Predicate>,
}

/// The predicates in `fixed` have their values already.
pub fn layers(
    claim: &Claim,
    side: &Side,
    fixed: &BTreeSet<&Predicate>,
    witnesses: &[Definition],
) -> Result<Vec<Layer>, Box<Circle>> {
    let witnesses: BTreeMap<_, _> = witnesses.iter().map(|witness| (&witness.predicate, witness)).collect();
    let own = side.private_definitions().filter(|own| !fixed.contains(&own.predicate));
    let mut bodies: BTreeMap<&Predicate, &Formula> =
        own.chain(claim.user_definitions()).map(|own| (&own.predicate, &own.body)).collect();
    bodies.extend(witnesses.iter().map(|(predicate, witness)| (*predicate, &witness.body)));

    let mut graph = DiGraphMap::<&Predicate, ()>::new();
    for (predicate, body) in &bodies {
        graph.add_node(predicate);
        graph.extend(
            body.predicates().into_iter().filter(|used| bodies.contains_key(used)).map(|used| (*predicate, used)),
        );
    }
    // The completion simplifies a loop such as `p :- p, q.` away, but an answer set does not.
    for rule in side.translation.derivations.iter().filter(|rule| !witnesses.contains_key(&rule.predicate)) {
        let needs = rule.needs.iter().map(|need| &need.predicate).chain(rule.choice.then_some(&rule.predicate));
        let needs = needs.filter(|needed| bodies.contains_key(&rule.predicate) && bodies.contains_key(needed));
        graph.extend(needs.map(|needed| (&rule.predicate, needed)));
    }

    let mut layers = Vec::new();
    for component in kosaraju_scc(&graph) {
        let (first, all) = (component[0], component.iter().copied().cloned().collect::<BTreeSet<_>>());
        let is_cyclic = component.len() > 1 || graph.contains_edge(first, first);
        let is_monotone = || {
            let mut rules = side.translation.derivations.iter().filter(|rule| all.contains(&rule.predicate));
            rules.all(|rule| rule.support().is_monotone_in(&all))
        };
        match component.iter().find_map(|predicate| witnesses.get(predicate)) {
            Some(&witness) if is_cyclic => {
                return Err(Box::new(Circle { witness: witness.clone(), through: all.into_iter().collect() }));
            }
            Some(&witness) => layers.push(Layer::Witness(witness.clone())),
            // The user's definitions are premises anyway.
            None if !side.private.contains(first) => {}
            None if !is_cyclic => layers.push(Layer::Explicit(first.clone())),
            None if is_monotone() => layers.push(Layer::Least(all)),
            None => layers.push(Layer::Tangled(all)),
        }
    }
    Ok(layers)
}
