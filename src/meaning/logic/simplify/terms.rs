//! Rules for terms. Operands of arithmetic are integers by their sort, so `N + 0` is `N` here even
//! though `X + 0` in a program is not `X`.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::meaning::logic::{Operator, Term};

pub fn fold(term: Term) -> Term {
    term.rewrite(&mut |term| match term {
        Term::Minus(operand) => match *operand {
            Term::Minus(inner) => *inner,
            unsigned @ (Term::Inf | Term::Sup | Term::Text(_)) => unsigned,
            other => other.minus(),
        },
        Term::Abs(operand) => match *operand {
            Term::Numeral(value) => Term::Numeral(value.abs()),
            other => Term::Abs(Box::new(other)),
        },
        Term::Binary(operator, left, right) => binary(operator, *left, *right),
        other => other,
    })
}

fn binary(operator: Operator, left: Term, right: Term) -> Term {
    if let (Term::Numeral(a), Term::Numeral(b)) = (&left, &right)
        && let Some(value) = operator.apply(a, b)
    {
        return Term::Numeral(value);
    }
    match (operator, left, right) {
        (Operator::Add, term, Term::Numeral(amount)) => shift(term, amount),
        (Operator::Subtract, term, Term::Numeral(amount)) => shift(term, -amount),
        (Operator::Add, Term::Numeral(zero), term) if zero.is_zero() => term,
        (Operator::Multiply, Term::Numeral(one), term) | (Operator::Multiply, term, Term::Numeral(one))
            if one.is_one() =>
        {
            term
        }
        (operator, left, right) => Term::binary(operator, left, right),
    }
}

/// `(t + a) + b` is `t + (a + b)`.
fn shift(term: Term, amount: BigInt) -> Term {
    let (term, amount) = match term {
        Term::Binary(operator @ (Operator::Add | Operator::Subtract), inner, offset) => match *offset {
            Term::Numeral(offset) if operator == Operator::Add => (*inner, amount + offset),
            Term::Numeral(offset) => (*inner, amount - offset),
            offset => (Term::binary(operator, *inner, offset), amount),
        },
        other => (other, amount),
    };
    if amount.is_zero() {
        term
    } else if amount.is_negative() {
        Term::binary(Operator::Subtract, term, Term::Numeral(-amount))
    } else {
        Term::binary(Operator::Add, term, Term::Numeral(amount))
    }
}
