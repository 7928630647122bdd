//! Simplification. Each rule keeps the meaning of a formula in every standard interpretation, and
//! holds in here-and-there unless it asks for `Logic::Classical`.

mod comparisons;
mod connectives;
mod logic;
mod quantifiers;
mod terms;

pub use self::logic::Logic;
pub use self::terms::fold;
use super::Formula;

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
    })
}

impl Logic {
    /// For the rules that substitute, and so must start over.
    fn simplify(self, formula: Formula) -> Formula {
        simplify(formula, self)
    }
}
