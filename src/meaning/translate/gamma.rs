//! γ: here-and-there in classical logic, with two copies of each predicate.

use std::collections::BTreeSet;

use crate::meaning::logic::{Formula, Predicate, Quantifier, World};

/// True exactly if the formula holds in the interpretation ⟨here, there⟩.
pub fn gamma(formula: Formula) -> Formula {
    match formula {
        Formula::Atom(predicate, arguments) => Formula::Atom(predicate.in_world(World::Here), arguments),
        Formula::Not(_) => in_world(formula, World::There),
        Formula::Implies(..)
        | Formula::Iff(..)
        | Formula::Quantified(Quantifier::Count(..), ..)
        | Formula::Aggregate(..) => {
            Formula::and([formula.clone().map_children(gamma), in_world(formula, World::There)])
        }
        other => other.map_children(gamma),
    }
}

/// The formula in here-and-there, with the subsets for here, and all other predicates the same in both worlds.
pub fn reduct(formula: Formula, own: &BTreeSet<Predicate>) -> Formula {
    let here =
        |predicate: Predicate| if own.contains(&predicate) { predicate.in_world(World::Subset) } else { predicate };
    match formula {
        _ if formula.is_monotone_in(own) => formula.map_predicates(&here),
        Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
            formula.map_children(|part| reduct(part, own))
        }
        _ => gamma(formula).map_predicates(&|predicate| match predicate.world {
            World::Here => here(predicate.in_world(World::Only)),
            _ => predicate.in_world(World::Only),
        }),
    }
}

pub fn in_world(formula: Formula, world: World) -> Formula {
    formula.map_predicates(&|predicate| predicate.in_world(world))
}

pub fn here_implies_there(predicate: &Predicate) -> Formula {
    let arguments = predicate.fresh_arguments();
    let [here, there] = [World::Here, World::There].map(|world| predicate.in_world(world).of(&arguments));
    Formula::forall(arguments, here.implies(there))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::meaning::logic::arbitrary::Arbitrary;
    use crate::meaning::logic::reference::Interpretation;

    #[test]
    fn gamma_is_truth_here() {
        for seed in 0..1_000 {
            let mut arbitrary = Arbitrary::new(seed);
            let (formula, mut interpretation) = (arbitrary.sentence(), Interpretation::random(&mut arbitrary.random));
            let [here, _] = interpretation.truth(&formula);
            assert_eq!(interpretation.satisfies(&gamma(formula)), here, "seed {seed}");
        }
    }
}
