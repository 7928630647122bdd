//! Each law of counts and sums, in every interpretation of a few predicates over a few values.

use std::collections::BTreeSet;
use std::rc::Rc;

use itertools::Itertools;

use super::ground::{Grounder, Mode, Vocabulary};
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::{Dialect, Formula, Operator, Predicate, Relation, Sort, Term, Tuples, Value, Variable};
use crate::meaning::schema::laws::{self, Law};
use crate::meaning::schema::pairing::{Link, Pairing, disjoint_union, minimal_member, pigeonhole};
use crate::meaning::schema::well_order::End;

fn values() -> Vec<Value> {
    [-1, 0, 2].map(Value::integer).into_iter().chain([Value::function("a", Vec::new())]).collect()
}

fn atom(name: &str, terms: &[Term]) -> Formula {
    Formula::Atom(Predicate::new(name, terms.len()), terms.to_vec())
}

/// Whether a model of the formula is possible.
fn has_model(formula: &Formula) -> bool {
    let vocabulary =
        Vocabulary { placeholders: Vec::new(), definitions: Default::default(), cancelled: Default::default() };
    let compiled = vocabulary.compile(formula, &[]).unwrap();
    let mut grounder = Grounder::new(Rc::new(vocabulary), Vec::new(), values().into(), usize::MAX);
    for predicate in formula.predicates() {
        grounder
            .add_atoms(predicate, std::iter::repeat_n(values(), predicate.arity).multi_cartesian_product())
            .unwrap();
    }
    let holds = grounder.sentence(&compiled, Mode::Possible).unwrap();
    grounder.circuit.solve(&[holds]).unwrap()
}

#[track_caller]
fn holds(law: &Law) {
    let text = Printer::ascii(Dialect::Anthem2).line(law.formula());
    assert!(!has_model(&law.formula().clone().negate()), "{} fails: {text}", law.name());
}

/// Counts, sums with weights of each sign, and sums with equal weights in different tuples.
fn sets(name: &str) -> Vec<Tuples> {
    let (any, number) = (Variable::fresh(Sort::General), Variable::fresh(Sort::Integer));
    let (x, n) = (any.term(), number.term());
    let numbers = |weight: Term| Tuples { variables: vec![number.clone()], body: atom(name, &[number.term()]), weight };
    let either = Formula::or([atom(name, std::slice::from_ref(&x)), atom("r", std::slice::from_ref(&x))]);
    vec![
        Tuples::counted(vec![any.clone()], atom(name, std::slice::from_ref(&x))),
        Tuples { variables: vec![any.clone()], body: either, weight: Term::numeral(-2) },
        numbers(n.clone()),
        numbers(Term::binary(Operator::Subtract, Term::numeral(1), n.clone().times(Term::numeral(3)).minus())),
        numbers(n.clone().times(n.clone()).plus(-1)),
        Tuples {
            variables: vec![any, number.clone()],
            body: Formula::and([atom(name, &[x.clone(), n.clone()]), Relation::Greater.of(x, Term::numeral(0))]),
            weight: n,
        },
    ]
}

#[test]
fn the_laws_of_one_set() {
    for set in sets("p") {
        let key = set.variables[0].term();
        let tuples: BTreeSet<_> =
            std::iter::repeat_n(values()[1..].to_vec(), set.variables.len()).multi_cartesian_product().collect();
        let reductions =
            [laws::total, laws::equal_weights, laws::linear, laws::simplified, laws::cases].map(|law| law(&set).law);
        let others = [laws::empty(&set), laws::single(&set), laws::expansion(&set, 1), laws::listing(&set, &tuples)];
        let with_ends = [End::Least, End::Greatest].map(|end| [laws::sign(&set, end), laws::extreme(&set, &key, end)]);
        reductions.iter().chain(&others).chain(with_ends.iter().flatten()).for_each(holds);
    }
}

#[test]
fn a_sum_is_the_sum_of_its_groups() {
    let set = sets("p").pop().unwrap();
    for places in [vec![], vec![0], vec![1], vec![0, 1]] {
        let Formula::Implies(_, follows) = laws::grouping(&set, &places.into_iter().collect()).law.formula().clone()
        else {
            panic!("it needs a finite set")
        };
        // That each group is finite is about all values, which the grounder cannot go through.
        assert!(!has_model(&Formula::and(follows.conjuncts()[1..].to_vec()).negate()));
    }
}

#[test]
fn intervals() {
    for ([low, high], are_weights) in
        [[1, 4], [-3, 1], [2, 2], [2, 1], [5, 0]].into_iter().cartesian_product([false, true])
    {
        holds(&laws::interval(&Term::numeral(low), &Term::numeral(high), are_weights).unwrap().law);
    }
}

fn same_first(xs: &[Term], ys: &[Term]) -> Formula {
    Formula::equal(xs[0].clone(), ys[0].clone())
}

fn any_relation(xs: &[Term], ys: &[Term]) -> Formula {
    atom("link", &[xs[xs.len() - 1].clone(), ys[0].clone()])
}

#[test]
fn the_laws_of_two_sets() {
    let links: [Link<'_>; 2] = [&same_first, &any_relation];
    for ((from, to), link) in sets("p").iter().cartesian_product(&sets("q")).cartesian_product(links) {
        let pairing = Pairing::new(from, to, link);
        let scaling = pairing.scaling(&Term::numeral(-2)).unwrap();
        [pairing.bijection(), pairing.injection(), pairing.domination(), pairing.one_more(), scaling]
            .iter()
            .for_each(holds);
    }
}

#[test]
fn the_laws_of_a_relation_on_one_set() {
    let links: [Link<'_>; 2] = [&same_first, &any_relation];
    for (set, link) in sets("p").iter().cartesian_product(links) {
        [pigeonhole(set, link), minimal_member(set, link)].iter().for_each(holds);
    }
}

#[test]
fn the_laws_of_a_relation_need_each_condition() {
    for law in [pigeonhole, minimal_member].map(|law| law(&sets("p")[0], &any_relation)) {
        let Formula::Implies(conditions, conclusion) = law.formula() else { panic!("it has conditions") };
        // The first is that the set is finite, as all are here.
        for left_out in 1..conditions.conjuncts().len() {
            let mut others = conditions.conjuncts().to_vec();
            others[left_out] = conclusion.clone().negate();
            assert!(has_model(&Formula::and(others)), "{} without condition {left_out}", law.name());
        }
    }
}

#[test]
fn a_disjoint_union() {
    for (whole, part) in sets("p").iter().cartesian_product(0..3) {
        holds(&disjoint_union(whole, &[(&sets("q")[part], &same_first), (&sets("s")[2], &any_relation)]));
    }
}

#[test]
fn the_check_sees_a_law_without_its_condition() {
    let law = Pairing::new(&sets("p")[2], &sets("q")[2], &same_first).bijection();
    let Formula::Implies(_, conclusion) = law.formula() else { panic!("it has a condition") };
    assert!(has_model(&conclusion.clone().negate()));
}
