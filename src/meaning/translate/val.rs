//! `val`: the formula that says that a term of a program has a value.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Names, Translated};
use crate::meaning::limits;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{self, Formula, Key, Name, Operator, Relation, Sort, Value, Variable};
use crate::meaning::syntax::Diagnostic;
use crate::meaning::syntax::term::{Kind, Term};

/// A variable in a rule ranges over all values, whatever its letter.
pub fn program_variable(name: &Name) -> Variable {
    Variable::new(name.clone(), Sort::General)
}

impl Names {
    /// "`z` is one of the values of `t`."
    pub(super) fn val(&self, t: &Term, z: &logic::Term) -> Translated<Formula> {
        let is = |value: logic::Term| Formula::equal(z.clone(), value);
        let zero = || logic::Term::numeral(0);
        if let Some(value) = self.constant(t) {
            return self.val(value, z);
        }
        if let Some(value) = self.plain(t) {
            return Ok(is(value));
        }
        match &t.kind {
            Kind::Function(name, arguments) => self
                .for_some(arguments, Sort::General, |values| is(logic::Term::Function(name.clone(), values.to_vec()))),
            Kind::Minus(operand) if z.is_integer() => {
                self.for_some([&**operand], Sort::Integer, |i| is(i[0].clone().minus()))
            }
            // Besides zero, the values that a minus sign leaves alone are those for which it is undefined.
            Kind::Minus(operand) => self.for_some([&**operand], Sort::General, |x| {
                let flipped = x[0].clone().minus();
                let integer = Variable::fresh(Sort::Integer);
                let is_integer = Formula::exists(vec![integer.clone()], Formula::equal(x[0].clone(), integer.term()));
                Formula::and([
                    is(flipped.clone()),
                    Formula::or([is_integer, Relation::NotEqual.of(flipped, x[0].clone())]),
                ])
            }),
            Kind::Abs(operand) => {
                self.for_some([&**operand], Sort::Integer, |i| is(logic::Term::Abs(Box::new(i[0].clone()))))
            }
            Kind::Binary(operator, left, right) => self.for_some([&**left, right], Sort::Integer, |i| {
                let divides = matches!(operator, Operator::Divide | Operator::Remainder);
                let defined = divides.then(|| Relation::NotEqual.of(i[1].clone(), zero()));
                Formula::and(
                    [is(logic::Term::binary(*operator, i[0].clone(), i[1].clone()))].into_iter().chain(defined),
                )
            }),
            Kind::Power(base, exponent) if self.exponent(exponent).is_err() => {
                self.for_some([&**base, exponent], Sort::Integer, |i| {
                    let defined =
                        [Relation::NotEqual.of(i[0].clone(), zero()), Relation::GreaterEqual.of(i[1].clone(), zero())];
                    Formula::and([
                        is(logic::Term::binary(Operator::Power, i[0].clone(), i[1].clone())),
                        Formula::or(defined),
                    ])
                })
            }
            Kind::Power(base, exponent) => {
                let exponent = self.exponent(exponent)?;
                self.for_some([&**base], Sort::Integer, |i| match exponent {
                    Some(exponent) => is(i[0].power(exponent)),
                    None => Formula::and([is(zero()), Relation::NotEqual.of(i[0].clone(), zero())]),
                })
            }
            Kind::Interval(low, high) => self.for_some([&**low, high], Sort::Integer, |i| {
                let k = Variable::fresh(Sort::Integer);
                let between =
                    [Relation::LessEqual.of(i[0].clone(), k.term()), Relation::LessEqual.of(k.term(), i[1].clone())];
                Formula::exists(vec![k.clone()], Formula::and([is(k.term())].into_iter().chain(between)))
            }),
            Kind::Pool(terms) => {
                Ok(Formula::or(terms.iter().map(|term| self.val(term, z)).collect::<Translated<Vec<_>>>()?))
            }
            // All that is left is `_`, which has every value.
            _ => Ok(Formula::Truth(true)),
        }
    }

    /// A term without parts, other than `_` and the name of a `#const`: it has exactly one value.
    pub fn plain(&self, term: &Term) -> Option<logic::Term> {
        Some(match &term.kind {
            Kind::Numeral(value) => logic::Term::Numeral(value.clone()),
            Kind::Inf => logic::Term::Inf,
            Kind::Sup => logic::Term::Sup,
            Kind::Text(text) => logic::Term::Text(text.clone()),
            Kind::Variable(name, _) => program_variable(name).term(),
            Kind::Name(name, _) if self.constant_named(name).is_none() => match self.placeholders.get(name) {
                Some(sort) => logic::Term::Placeholder(name.clone(), *sort),
                None => logic::Term::symbol(name.clone()),
            },
            _ => return None,
        })
    }

    /// "The terms have values of this sort of which `claim` is true."
    pub(super) fn for_some<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
        sort: Sort,
        claim: impl FnOnce(&[logic::Term]) -> Formula,
    ) -> Translated<Formula> {
        let (mut variables, mut parts) = (Vec::new(), Vec::new());
        for term in terms {
            let variable = Variable::fresh(sort);
            parts.push(self.val(term, &variable.term())?);
            variables.push(variable);
        }
        parts.push(claim(&variables.iter().map(Variable::term).collect::<Vec<_>>()));
        Ok(Formula::exists(variables, Formula::and(parts)))
    }

    /// The value of a term that has exactly one, whatever the variables and placeholders are.
    pub fn fixed_value(&self, term: &Term) -> Option<Value> {
        let z = Variable::fresh(Sort::General).term();
        match simplify(self.val(term, &z).ok()?, Logic::Classical) {
            Formula::Compare(Relation::Equal, left, right) if left == z => right.value(),
            _ => None,
        }
    }

    /// The same for two terms only if they have the same values, whatever the placeholders are.
    pub fn fingerprint(&self, term: &Term) -> Key {
        let z = Variable::fresh(Sort::General).term();
        let value = self.fixed_value(term).map(|value| Ok(Formula::equal(z.clone(), value.term())));
        match value.unwrap_or_else(|| self.val(term, &z)) {
            Ok(formula) => Key::of(&simplify(formula, Logic::Classical).closed()),
            // Such a term is refused wherever it is used.
            Err(_) => Key::of_text(term.span.text()),
        }
    }

    pub(super) fn numeral(&self, term: &Term) -> Option<BigInt> {
        self.fixed_value(term)?.as_integer().cloned()
    }

    /// An exponent that is small enough to multiply out, or none if it is negative.
    pub fn exponent(&self, term: &Term) -> Translated<Option<u32>> {
        let help = "write a numeral as the exponent, or define the power with a recursive predicate";
        let value = self
            .numeral(term)
            .ok_or_else(|| Diagnostic::unsupported(&term.span, "an exponent that is not a numeral", help))?;
        match u32::try_from(&value) {
            _ if value.is_negative() => Ok(None),
            Ok(exponent) if exponent <= limits::EXPONENT => Ok(Some(exponent)),
            _ => Err(Diagnostic::over_limit(&term.span, "this exponent is too large to expand", limits::EXPONENT)),
        }
    }
}
