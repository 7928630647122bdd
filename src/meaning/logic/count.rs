//! Counting quantifiers written with ordinary ones. Holds in classical logic only.

use itertools::Itertools;

use super::{Formula, Quantifier, Relation, Variable};

pub fn expand_counts(formula: Formula) -> Formula {
    formula.rewrite(&mut |formula| {
        let Formula::Quantified(Quantifier::Count(relation, bound), variables, body) = &formula else {
            return formula;
        };
        let reaches = || at_least(*bound, variables, body);
        let exceeds = || at_least(bound + 1, variables, body);
        match relation {
            Relation::GreaterEqual => reaches(),
            Relation::Greater => exceeds(),
            Relation::Less => reaches().negate(),
            Relation::LessEqual => exceeds().negate(),
            Relation::Equal => Formula::and([reaches(), exceeds().negate()]),
            Relation::NotEqual => Formula::or([reaches().negate(), exceeds()]),
        }
    })
}

fn at_least(bound: u32, variables: &[Variable], body: &Formula) -> Formula {
    let (tuples, bodies): (Vec<_>, Vec<_>) = (0..bound).map(|_| body.renamed_apart(variables)).unzip();
    let distinct = tuples.iter().tuple_combinations().map(|(first, second): (&Vec<Variable>, _)| {
        Formula::or(first.iter().zip(second).map(|(x, y)| Relation::NotEqual.of(x.term(), y.term())))
    });
    let body = Formula::and(bodies.into_iter().chain(distinct));
    Formula::exists(tuples.concat(), body)
}

impl Formula {
    /// Roughly the size that the formula has after `expand_counts`, found without expanding it.
    pub fn expanded_size(&self) -> usize {
        let own = 1 + self.terms().map(super::Term::size).sum::<usize>();
        let inner = self.children().map(Self::expanded_size).fold(own, usize::saturating_add);
        match self {
            Self::Quantified(Quantifier::Count(_, bound), variables, _) => {
                let copies = 2 * (*bound as usize + 1);
                inner.saturating_mul(copies).saturating_add(copies * copies * variables.len())
            }
            _ => inner,
        }
    }
}
