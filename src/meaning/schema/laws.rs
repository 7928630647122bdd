//! Laws of one set of weighted tuples. Each is true in every standard interpretation, for all values of
//! the set's parameters; what it needs of the set is its antecedent.
//!
//! They speak of `Total::Sum`, which is 0 for an infinite set. [`total`] carries them over to counts.

use std::collections::BTreeSet;

use itertools::{Either, Itertools};

use super::well_order::End;
use crate::meaning::logic::simplify::simplify_tuples;
use crate::meaning::logic::{Formula, Operator, Quantifier, Relation, Sort, Term, Total, Tuples, Value, Variable};

#[derive(Clone, Debug)]
pub struct Law {
    name: &'static str,
    formula: Formula,
}

impl Law {
    pub(super) fn new(name: &'static str, formula: Formula) -> Self {
        Self { name, formula: formula.closed() }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }
}

/// A law that gives a sum in terms of the sums of other sets.
pub struct Reduction {
    pub law: Law,
    pub sets: Vec<Tuples>,
}

pub struct Grouping {
    pub law: Law,
    /// One group, with what its tuples agree in as parameters.
    pub group: Tuples,
    /// A tuple for each group that has a member, with the group's sum for its weight.
    pub groups: Tuples,
}

fn zero() -> Term {
    Term::numeral(0)
}

fn sum_is(set: &Tuples, relation: Relation, term: Term) -> Formula {
    set.compared(Total::Sum, relation, term)
}

pub(super) fn each(set: &Tuples, claim: Formula) -> Formula {
    Formula::forall(set.variables.clone(), set.body.clone().implies(claim))
}

pub(super) fn are_same(first: &Tuples, second: &Tuples) -> Formula {
    Formula::and(first.terms().into_iter().zip(second.terms()).map(|(x, y)| Formula::equal(x, y)))
}

pub(super) fn added(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().reduce(|sum, term| Term::binary(Operator::Add, sum, term)).unwrap_or_else(zero)
}

/// A count, or a `#sum+`, is the sum of the positive weights; or `#sup` if there are infinitely many.
pub fn total(set: &Tuples) -> Reduction {
    let (positive, is) = (set.positive(), |value: Term| set.compared(Total::SumPlus, Relation::Equal, value));
    let if_finite = Tuples::of_sums([&positive], |sum| {
        Formula::and([is(sum[0].clone()), Relation::GreaterEqual.of(sum[0].clone(), zero())])
    });
    let if_infinite = Formula::and([is(Term::Sup), sum_is(&positive, Relation::Equal, zero())]);
    let cases = [positive.is_finite().implies(if_finite), positive.is_finite().negate().implies(if_infinite)];
    Reduction { law: Law::new("a count is a sum of positive weights", Formula::and(cases)), sets: vec![positive] }
}

/// A count is above a numeral just if that many tuples and one more are different.
pub fn expansion(set: &Tuples, bound: u32) -> Law {
    let counted = set.weighing(Term::numeral(1));
    let written_out =
        Formula::quantified(Quantifier::Count(Relation::Greater, bound), set.variables.clone(), set.body.clone());
    Law::new(
        "a small count",
        counted.compared(Total::SumPlus, Relation::Greater, Term::numeral(bound)).iff(written_out),
    )
}

pub fn empty(set: &Tuples) -> Law {
    let is_nothing = Formula::and([set.is_finite(), sum_is(set, Relation::Equal, zero())]);
    Law::new("the empty set", each(set, Formula::Truth(false)).implies(is_nothing))
}

pub fn single(set: &Tuples) -> Law {
    let (one, other) = (set.renamed_apart(), set.renamed_apart());
    let is_alone = each(&one, each(&other, are_same(&one, &other)));
    let is_its_weight = each(&one, sum_is(set, Relation::Equal, one.weight.clone()));
    Law::new("a single tuple", is_alone.implies(Formula::and([set.is_finite(), is_its_weight])))
}

/// If all members are among the listed tuples, the sum adds the weight of each of those that is a member.
pub fn listing(set: &Tuples, tuples: &BTreeSet<Vec<Value>>) -> Law {
    let fits = |tuple: &&Vec<Value>| {
        tuple.len() == set.variables.len()
            && tuple.iter().zip(&set.variables).all(|(value, own)| value.has_sort(own.sort))
    };
    let (mut places, mut shares, mut parts) = (Vec::new(), Vec::new(), Vec::new());
    for tuple in tuples.iter().filter(fits) {
        let pairs = set.variables.iter().cloned().zip(tuple.iter().map(Value::term)).collect_vec();
        places.push(Formula::and(pairs.iter().map(|(variable, value)| Formula::equal(variable.term(), value.clone()))));
        let (belongs, share) = (set.body.clone().substitute(&pairs), Variable::fresh(Sort::Integer));
        parts.push(belongs.clone().implies(Formula::equal(share.term(), set.weight.clone().substitute(&pairs))));
        parts.push(belongs.negate().implies(Formula::equal(share.term(), zero())));
        shares.push(share);
    }
    parts.extend([set.is_finite(), sum_is(set, Relation::Equal, added(shares.iter().map(Variable::term)))]);
    Law::new("listed tuples", each(set, Formula::or(places)).implies(Formula::exists(shares, Formula::and(parts))))
}

/// A finite sum is the sum of the sums of its groups: those tuples that agree in the variables at these places.
pub fn grouping(set: &Tuples, places: &BTreeSet<usize>) -> Grouping {
    let numbered = set.variables.iter().cloned().enumerate();
    let (mut keys, others): (Vec<_>, Vec<_>) = numbered
        .partition_map(|(place, own)| if places.contains(&place) { Either::Left(own) } else { Either::Right(own) });
    let (group, subtotal) = (Tuples { variables: others, ..set.clone() }, Variable::fresh(Sort::Integer));
    let is_inhabited = Formula::exists(group.variables.clone(), group.body.clone());
    let each_is_finite = Formula::forall(keys.clone(), group.is_finite());
    keys.insert(0, subtotal.clone());
    let body = Formula::and([is_inhabited, sum_is(&group, Relation::Equal, subtotal.term())]);
    let groups = Tuples { variables: keys, body, weight: subtotal.term() };
    let same_sum = Tuples::of_sums([&groups], |sum| sum_is(set, Relation::Equal, sum[0].clone()));
    let follows = Formula::and([each_is_finite, groups.is_finite(), same_sum]);
    Grouping { law: Law::new("a sum of sums", set.is_finite().implies(follows)), group, groups }
}

/// Where no weight is on the other side of zero, neither is the sum, and it reaches each weight.
pub fn sign(set: &Tuples, end: End) -> Law {
    let member = set.renamed_apart();
    let beyond = if end == End::Least { Relation::GreaterEqual } else { Relation::LessEqual };
    let reaches_each = set.is_finite().implies(each(&member, sum_is(set, beyond, member.weight.clone())));
    let have_one_sign = each(&member, beyond.of(member.weight.clone(), zero()));
    Law::new("weights of one sign", have_one_sign.implies(Formula::and([sum_is(set, beyond, zero()), reaches_each])))
}

pub fn equal_weights(set: &Tuples) -> Reduction {
    let (one, other, counted) = (set.renamed_apart(), set.renamed_apart(), set.weighing(Term::numeral(1)));
    let are_equal = each(&one, each(&other, Formula::equal(one.weight.clone(), other.weight.clone())));
    let product =
        Tuples::of_sums([&counted], |count| sum_is(set, Relation::Equal, one.weight.clone().times(count[0].clone())));
    Reduction { law: Law::new("equal weights", are_equal.implies(each(&one, product))), sets: vec![counted] }
}

/// Sums follow the additions in a weight, and the factors that are the same for all tuples.
pub fn linear(set: &Tuples) -> Reduction {
    let mut summands = Vec::new();
    take_apart(set, &set.weight, Term::numeral(1), &mut summands);
    let sets = summands.iter().map(|(_, weight)| set.weighing(weight.clone())).collect_vec();
    let formula = Tuples::of_sums(&sets, |sums| {
        let products = summands.into_iter().zip(sums).map(|((factor, _), sum)| factor.times(sum.clone()));
        sum_is(set, Relation::Equal, added(products))
    });
    Reduction { law: Law::new("scaling and adding weights", formula), sets }
}

/// Adds factors and weights whose products add up to `factor * weight`.
fn take_apart(set: &Tuples, weight: &Term, factor: Term, summands: &mut Vec<(Term, Term)>) {
    let is_constant = |term: &Term| !set.variables.iter().any(|variable| term.mentions(variable));
    match weight {
        _ if is_constant(weight) => summands.push((factor.times(weight.clone()), Term::numeral(1))),
        Term::Minus(operand) => take_apart(set, operand, factor.minus(), summands),
        Term::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) => {
            take_apart(set, left, factor.clone(), summands);
            take_apart(set, right, if *operator == Operator::Add { factor } else { factor.minus() }, summands);
        }
        Term::Binary(Operator::Multiply, left, right) if is_constant(left) || is_constant(right) => {
            let (constant, rest) = if is_constant(left) { (left, right) } else { (right, left) };
            take_apart(set, rest, factor.times((**constant).clone()), summands);
        }
        _ => summands.push((factor, weight.clone())),
    }
}

/// A variable that the others determine need not be listed.
pub fn simplified(set: &Tuples) -> Reduction {
    let lean = simplify_tuples(set.clone());
    let same_sum = Tuples::of_sums([&lean], |sum| sum_is(set, Relation::Equal, sum[0].clone()));
    Reduction {
        law: Law::new("equal sets", Formula::and([set.is_finite().iff(lean.is_finite()), same_sum])),
        sets: vec![lean],
    }
}

/// Each disjunct of the body adds the tuples that no earlier one has.
pub fn cases(set: &Tuples) -> Reduction {
    let cases = set.body.disjuncts();
    let new_in = |place: usize| {
        let earlier = cases[..place].iter().map(|case| case.clone().negate());
        simplify_tuples(Tuples { body: Formula::and([cases[place].clone()].into_iter().chain(earlier)), ..set.clone() })
    };
    let sets = (0..cases.len()).map(new_in).collect_vec();
    Reduction { law: Law::new("the elements of an aggregate", adds_up(set, &sets.iter().collect_vec())), sets }
}

/// What holds of a set that is a disjoint union of the parts.
pub(super) fn adds_up(whole: &Tuples, parts: &[&Tuples]) -> Formula {
    let sum =
        Tuples::of_sums(parts.iter().copied(), |sums| sum_is(whole, Relation::Equal, added(sums.iter().cloned())));
    let are_finite = Formula::and(parts.iter().map(|part| part.is_finite()));
    Formula::and([whole.is_finite().iff(are_finite), whole.is_finite().implies(sum)])
}

/// The integers between two bounds: how many they are, or with `are_weights` what they add up to.
pub fn interval(low: &Term, high: &Term, are_weights: bool) -> Option<Reduction> {
    if !low.is_integer() || !high.is_integer() {
        return None;
    }
    let number = Variable::fresh(Sort::Integer);
    let body = Formula::and([
        Relation::LessEqual.of(low.clone(), number.term()),
        Relation::LessEqual.of(number.term(), high.clone()),
    ]);
    let set =
        Tuples { weight: if are_weights { number.term() } else { Term::numeral(1) }, variables: vec![number], body };
    let length = Term::binary(Operator::Subtract, high.clone(), low.clone()).plus(1);
    let value = Tuples::of_sums([&set], |sum| match are_weights {
        true => {
            Formula::equal(Term::numeral(2).times(sum[0].clone()), added([low.clone(), high.clone()]).times(length))
        }
        false => Formula::equal(sum[0].clone(), length),
    });
    let formula = Formula::and([
        set.is_finite(),
        Relation::LessEqual.of(low.clone(), high.clone()).implies(value),
        Relation::Greater.of(low.clone(), high.clone()).implies(sum_is(&set, Relation::Equal, zero())),
    ]);
    Some(Reduction { law: Law::new("an interval", formula), sets: vec![set] })
}

/// A finite set with a member has one for which `key` is least, or greatest.
pub fn extreme(set: &Tuples, key: &Term, end: End) -> Law {
    let other = set.renamed_apart();
    let other_key = key.clone().substitute(&set.variables.iter().cloned().zip(other.terms()).collect_vec());
    let before = if end == End::Least { Relation::LessEqual } else { Relation::GreaterEqual };
    let is_first = Formula::and([set.body.clone(), each(&other, before.of(key.clone(), other_key))]);
    let [some, first] = [set.body.clone(), is_first].map(|body| Formula::exists(set.variables.clone(), body));
    let name = if end == End::Least { "the least element" } else { "the greatest element" };
    Law::new(name, Formula::and([set.is_finite(), some]).implies(first))
}
