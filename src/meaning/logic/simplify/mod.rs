//! Simplification. Each rule keeps the meaning of a formula in every standard interpretation, and
//! holds in here-and-there unless it asks for `Logic::Classical`.

mod aggregates;
mod comparisons;
mod connectives;
mod logic;
mod quantifiers;
mod terms;

pub use self::logic::Logic;
pub use self::terms::fold;
use super::{Formula, Tuples};

pub fn simplify(formula: Formula, logic: Logic) -> Formula {
    formula.rewrite(&mut |formula| match formula {
        Formula::Truth(_) => formula,
        Formula::Atom(..) => formula.map_terms(terms::fold),
        Formula::Compare(relation, left, right) => {
            comparisons::compare(relation, terms::fold(left), terms::fold(right))
        }
        Formula::Not(body) => connectives::not(*body, logic),
        Formula::And(parts) => connectives::and(parts),
        Formula::Or(parts) => connectives::or(parts, logic),
        Formula::Implies(left, right) => connectives::implies(*left, *right, logic),
        Formula::Iff(left, right) => connectives::iff(*left, *right, logic),
        Formula::Quantified(quantifier, variables, body) => quantifiers::quantify(quantifier, variables, *body, logic),
        Formula::Aggregate(total, tuples, relation, bound) => {
            aggregates::aggregate(total, *tuples, relation, terms::fold(bound), logic)
        }
    })
}

/// A set whose tuples match the given one's one to one, with the same weights.
pub fn simplify_tuples(tuples: Tuples) -> Tuples {
    let body = simplify(tuples.body, Logic::Classical);
    aggregates::lean(Tuples { body, ..tuples }, Logic::Classical)
}

impl Logic {
    /// For the rules that substitute, and so must start over.
    fn simplify(self, formula: Formula) -> Formula {
        simplify(formula, self)
    }
}
