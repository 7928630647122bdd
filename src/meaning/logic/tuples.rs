//! Sets of weighted tuples, and the formulas that speak of them.

use itertools::Itertools;

use super::{Formula, Quantifier, Relation, Sort, Term, Total, Tuples, Variable};

impl Tuples {
    /// Each has the weight 1.
    pub fn counted(variables: Vec<Variable>, body: Formula) -> Self {
        Self { variables, body, weight: Term::numeral(1) }
    }

    /// What an aggregate or a counting quantifier adds up, and how.
    pub fn of(formula: &Formula) -> Option<(Total, Self)> {
        match formula {
            Formula::Aggregate(total, tuples, ..) => Some((*total, (**tuples).clone())),
            Formula::Quantified(Quantifier::Count(..), variables, body) => {
                Some((Total::SumPlus, Self::counted(variables.clone(), (**body).clone())))
            }
            _ => None,
        }
    }

    pub fn is_counted(&self) -> bool {
        self.weight == Term::numeral(1)
    }

    pub fn weighing(&self, weight: Term) -> Self {
        Self { weight, ..self.clone() }
    }

    pub fn terms(&self) -> Vec<Term> {
        self.variables.iter().map(Variable::term).collect()
    }

    /// The same set, with variables that occur nowhere else.
    pub fn renamed_apart(&self) -> Self {
        let (variables, body) = self.body.renamed_apart(&self.variables);
        let pairs = self.variables.iter().cloned().zip(variables.iter().map(Variable::term)).collect_vec();
        Self { variables, body, weight: self.weight.clone().substitute(&pairs) }
    }

    /// Its free variables.
    pub fn parameters(&self) -> Vec<Variable> {
        self.compared(Total::Sum, Relation::Equal, Term::numeral(0)).free_variables()
    }

    /// The tuples whose weight is positive.
    pub fn positive(&self) -> Self {
        if matches!(&self.weight, Term::Numeral(weight) if *weight > 0.into()) {
            return self.clone();
        }
        let is_positive = Relation::Greater.of(self.weight.clone(), Term::numeral(0));
        let cases = self.body.disjuncts().iter().map(|case| Formula::and([case.clone(), is_positive.clone()]));
        Self { body: Formula::or(cases), ..self.clone() }
    }

    pub fn compared(&self, total: Total, relation: Relation, bound: Term) -> Formula {
        let would_capture = self.variables.iter().any(|variable| bound.mentions(variable));
        let tuples = if would_capture { self.renamed_apart() } else { self.clone() };
        Formula::Aggregate(total, Box::new(tuples), relation, bound)
    }

    pub fn is_finite(&self) -> Formula {
        Formula::quantified(Quantifier::Finite, self.variables.clone(), self.body.clone())
    }

    /// What `claim` says of the sums of these sets.
    pub fn of_sums<'a>(sets: impl IntoIterator<Item = &'a Self>, claim: impl FnOnce(&[Term]) -> Formula) -> Formula {
        let (mut sums, mut parts) = (Vec::new(), Vec::new());
        for set in sets {
            let sum = Variable::fresh(Sort::Integer);
            parts.push(set.compared(Total::Sum, Relation::Equal, sum.term()));
            sums.push(sum);
        }
        parts.push(claim(&sums.iter().map(Variable::term).collect_vec()));
        Formula::exists(sums, Formula::and(parts))
    }
}
