//! Rewritings that spare provers from guessing integers. Each is a classical equivalence.

use num_bigint::BigInt;

use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Operator, Quantifier, Relation, Sort, Term, Variable};

/// A range of up to this many integers is written out, unless the formula would grow past `LARGEST`.
const FEW: u8 = 4;
const LARGEST: usize = 1_500;

/// `a \ b = 0` says that `b` divides `a`, which provers handle better as a product.
pub fn divisibility(formula: Formula) -> Formula {
    formula.rewrite(&mut |formula| {
        let Formula::Compare(relation @ (Relation::Equal | Relation::NotEqual), left, right) = &formula else {
            return formula;
        };
        let remainder = [(left, right), (right, left)].into_iter().find(|(_, other)| **other == Term::numeral(0));
        let Some((Term::Binary(Operator::Remainder, dividend, divisor), _)) = remainder else { return formula };
        if matches!(**divisor, Term::Numeral(_)) {
            return formula;
        }
        let quotient = Variable::fresh(Sort::Integer);
        let divides = Formula::exists(
            vec![quotient.clone()],
            Formula::equal((**divisor).clone().times(quotient.term()), (**dividend).clone()),
        );
        if *relation == Relation::Equal { divides } else { divides.negate() }
    })
}

/// What must hold of the variables for a quantifier's body to matter.
fn conditions(quantifier: Quantifier, body: &Formula) -> &[Formula] {
    match (quantifier, body) {
        (Quantifier::Exists, _) => body.conjuncts(),
        (Quantifier::Forall, Formula::Implies(antecedent, _) | Formula::Not(antecedent)) => antecedent.conjuncts(),
        _ => &[],
    }
}

/// The numerals between which the conditions hold an integer variable.
fn range(variable: &Variable, conditions: &[Formula]) -> Option<(BigInt, BigInt)> {
    let (mut low, mut high) = (None, None);
    for condition in conditions {
        let Formula::Compare(relation, left, right) = condition else { continue };
        for (relation, term, bound) in [(*relation, left, right), (relation.mirrored(), right, left)] {
            match (relation, bound) {
                _ if term.as_variable() != Some(variable) => {}
                (Relation::GreaterEqual, Term::Numeral(bound)) => low = Some(bound.clone()),
                (Relation::Greater, Term::Numeral(bound)) => low = Some(bound + 1),
                (Relation::LessEqual, Term::Numeral(bound)) => high = Some(bound.clone()),
                (Relation::Less, Term::Numeral(bound)) => high = Some(bound - 1),
                _ => {}
            }
        }
    }
    low.zip(high).filter(|_| variable.sort == Sort::Integer)
}

/// `∃N (0 ≤ N ≤ 1 ∧ p(N))` is `p(0) ∨ p(1)`.
pub fn short_ranges(formula: Formula) -> Formula {
    fn expand(formula: Formula, room: usize) -> Formula {
        let Formula::Quantified(quantifier, variables, body) = &formula else { return formula };
        let short = |variable| {
            Some((
                variable,
                range(variable, conditions(*quantifier, body)).filter(|(low, high)| high - low < FEW.into())?,
            ))
        };
        let Some((variable, (low, high))) =
            variables.iter().find_map(short).filter(|_| formula.size() * usize::from(FEW) <= room)
        else {
            return formula;
        };
        let others: Vec<_> = variables.iter().filter(|other| *other != variable).cloned().collect();
        let values = (0..FEW).map(|offset| &low + offset).filter(|value| *value <= high);
        let case = |value| {
            Formula::quantified(*quantifier, others.clone(), (**body).clone().replace(variable, Term::Numeral(value)))
        };
        let cases = values.map(|value| expand(case(value), room / usize::from(FEW)));
        if *quantifier == Quantifier::Exists { Formula::or(cases) } else { Formula::and(cases) }
    }
    simplify(formula.rewrite(&mut |formula| expand(formula, LARGEST)), Logic::Classical)
}

/// The value of the variable for which `term = other`, if it occurs just once, in a sum.
pub fn isolate(variable: &Variable, term: &Term, other: Term) -> Option<Term> {
    match term {
        _ if other.mentions(variable) => None,
        Term::Variable(own) => (own == variable).then_some(other),
        Term::Minus(operand) => isolate(variable, operand, other.minus()),
        Term::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
            let (inner, rest) = match (left.mentions(variable), operator) {
                (true, Operator::Add) => (left, Term::binary(Operator::Subtract, other, (**right).clone())),
                (true, _) => (left, Term::binary(Operator::Add, other, (**right).clone())),
                (false, Operator::Add) => (right, Term::binary(Operator::Subtract, other, (**left).clone())),
                (false, _) => (right, Term::binary(Operator::Subtract, (**left).clone(), other)),
            };
            isolate(variable, inner, rest)
        }
        _ => None,
    }
}

/// `∃M (N = M + 1 ∧ p(M))` is `p(N - 1)`.
pub fn solve_equations(formula: Formula) -> Formula {
    let solved = formula.rewrite(&mut |formula| {
        let Formula::Quantified(quantifier, variables, body) = &formula else { return formula };
        let mut unsolved: Vec<_> = variables.iter().filter(|variable| variable.sort == Sort::Integer).collect();
        let mut turned = Vec::new();
        for condition in conditions(*quantifier, body) {
            let Formula::Compare(Relation::Equal, left, right) = condition else { continue };
            let value_of =
                |variable| isolate(variable, left, right.clone()).or_else(|| isolate(variable, right, left.clone()));
            let found = unsolved
                .iter()
                .enumerate()
                .filter(|_| left.is_integer() && right.is_integer())
                .find_map(|(place, variable)| Some((place, value_of(variable)?)));
            turned.extend(
                found.map(|(place, value)| (condition.clone(), Formula::equal(unsolved.remove(place).term(), value))),
            );
        }
        // Each new equation is equivalent to its old one, wherever that stands.
        formula.rewrite(&mut |part| turned.iter().find(|(old, _)| *old == part).map_or(part, |(_, new)| new.clone()))
    });
    simplify(solved, Logic::Classical)
}
