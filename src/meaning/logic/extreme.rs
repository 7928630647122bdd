//! The least and the greatest of some values, in first-order terms. Holds in here-and-there.

use super::{Formula, Relation, Term, Variable};

/// The greatest of the weights that satisfy `member`; the least if `above` is `<`.
pub struct Extreme {
    weight: Variable,
    member: Formula,
    above: Relation,
    /// The value for the empty set.
    empty: Term,
}

impl Extreme {
    /// The variable must be fresh.
    pub fn least(weight: Variable, member: Formula) -> Self {
        Self { weight, member, above: Relation::Less, empty: Term::Sup }
    }

    pub fn greatest(weight: Variable, member: Formula) -> Self {
        Self { weight, member, above: Relation::Greater, empty: Term::Inf }
    }

    pub fn compared(&self, relation: Relation, bound: &Term) -> Formula {
        let some = |relation: Relation| {
            Formula::exists(
                vec![self.weight.clone()],
                Formula::and([self.member.clone(), relation.of(self.weight.term(), bound.clone())]),
            )
        };
        let or_empty = |formula: Formula| Formula::or([formula, Formula::equal(bound.clone(), self.empty.clone())]);
        let at_least = self.above.mirrored().negated();
        match relation {
            Relation::Equal => Formula::and([or_empty(some(Relation::Equal)), some(self.above).negate()]),
            // In here-and-there this is not the disjunction of `<` and `>`.
            Relation::NotEqual => or_empty(some(at_least)).implies(some(self.above)),
            _ if relation == self.above => some(self.above),
            _ if relation == self.above.negated() => some(self.above).negate(),
            _ if relation == at_least => or_empty(some(at_least)),
            _ => or_empty(some(at_least)).negate(),
        }
    }
}
