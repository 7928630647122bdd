//! Lemmas that hold of each atom of a loop, and that induction on its rules can show.

use itertools::Itertools;

use crate::meaning::logic::Relation::{Less, LessEqual};
use crate::meaning::logic::{Formula, Predicate, Sort, Variable};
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
