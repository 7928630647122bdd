//! Splitting a goal into smaller ones. Holds in classical logic.

use super::{Formula, Quantifier};

/// More parts than this cost more in prover calls than they save in search.
const MOST_PARTS: usize = 24;

/// Formulas, at least one, whose conjunction is equivalent to the goal.
pub fn split(goal: &Formula) -> Vec<Formula> {
    let parts = match goal {
        Formula::And(parts) => parts.iter().flat_map(split).collect(),
        Formula::Iff(left, right) => {
            let halves = [implications(left, right), implications(right, left)];
            halves.concat()
        }
        Formula::Implies(left, right) => implications(left, right),
        Formula::Quantified(Quantifier::Forall, variables, body) => {
            split(body).into_iter().map(|part| Formula::forall(variables.clone(), part)).collect()
        }
        _ => Vec::new(),
    };
    if (1..=MOST_PARTS).contains(&parts.len()) { parts } else { vec![goal.clone()] }
}

fn implications(antecedent: &Formula, consequent: &Formula) -> Vec<Formula> {
    let (cases, consequents) = (antecedent.disjuncts(), split(consequent));
    if cases.len() * consequents.len() > MOST_PARTS / 2 {
        return vec![antecedent.clone().implies(consequent.clone())];
    }
    cases.iter().flat_map(|case| consequents.iter().map(|part| case.clone().implies(part.clone()))).collect()
}
