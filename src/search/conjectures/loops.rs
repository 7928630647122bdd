//! Lemmas that hold of each atom of a loop, and that induction on its rules can show.

use itertools::Itertools;

use crate::meaning::logic::Relation::{Less, LessEqual};
use crate::meaning::logic::{Formula, Predicate, Quantifier, Sort, Variable};
use crate::search::conjecture::{Conjecture, Sharing};
use crate::search::cost::Cost;

const WIDEST: usize = 4;

pub fn all(predicate: &Predicate) -> Vec<Conjecture> {
    let (arguments, mut found) = (predicate.fresh_arguments(), Vec::new());
    let atom = predicate.of(&arguments);
    let mut add = |idea, formula| {
        found.push(Conjecture { cost: Cost::FIRST, ..Conjecture::new(idea, Sharing::Together, formula) })
    };
    for (one, other) in arguments.iter().tuple_combinations().filter(|_| predicate.arity <= WIDEST) {
        let middle = Variable::fresh(Sort::General);
        let halves = [other, one].map(|end| atom.clone().replace(end, middle.term()));
        add("transitivity", Formula::and(halves).implies(atom.clone()));
        for (relation, (low, high)) in [Less, LessEqual].into_iter().cartesian_product([(one, other), (other, one)]) {
            add("an order of two arguments", atom.clone().implies(relation.of(low.term(), high.term())));
        }
    }
    found
}

/// A closure that its rules grow at one end also comes apart at the other: its definition, with all pairs reversed.
pub fn mirrored(definition: &Formula) -> Option<Conjecture> {
    let (_, Formula::Iff(head, body)) = definition.strip(Quantifier::Forall) else { return None };
    let mut reverse = |part| match part {
        Formula::Atom(predicate, terms) if predicate.arity == 2 => {
            Formula::Atom(predicate, terms.into_iter().rev().collect())
        }
        other => other,
    };
    let formula = Formula::clone(head).implies(Formula::clone(body)).rewrite(&mut reverse);
    let is_pair = matches!(&**head, Formula::Atom(own, _) if own.arity == 2);
    is_pair.then(|| Conjecture { cost: Cost::FIRST, ..Conjecture::new("the other end", Sharing::Together, formula) })
}
