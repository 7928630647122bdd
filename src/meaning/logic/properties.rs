//! Each way of rewriting a formula keeps its meaning.

use itertools::Itertools;

use super::arbitrary::Arbitrary;
use super::print::Printer;
use super::reference::{Interpretation, Object};
use super::simplify::{Logic, simplify};
use super::{Dialect, Formula, Quantifier, Sort, Variable, expand_counts, split};

const SEEDS: u64 = 3_000;

fn shown(formula: &Formula) -> String {
    Printer::ascii(Dialect::Anthem2).line(formula)
}

/// For laws of pure logic, which hold in any universe that has all the sorts.
fn tiny(arbitrary: &mut Arbitrary) -> Interpretation {
    let universe = vec![Object::Integer(0), Object::Integer(1), Object::Constant(false, "a".to_owned())];
    Interpretation { universe, ..Interpretation::random(&mut arbitrary.random) }
}

fn keeps_meaning(
    logic: Logic,
    interpret: impl Fn(&mut Arbitrary) -> Interpretation,
    rewrite: impl Fn(Formula) -> Formula,
) {
    let mut changed = 0;
    for seed in 0..SEEDS {
        let mut arbitrary = Arbitrary::new(seed);
        let before = arbitrary.sentence();
        let after = rewrite(before.clone());
        if after == before {
            continue;
        }
        changed += 1;
        for _ in 0..3 {
            let mut interpretation = interpret(&mut arbitrary);
            let worlds = usize::from(logic == Logic::Classical)..;
            let [old, new] = [&before, &after].map(|formula| interpretation.truth(formula));
            assert_eq!(old[worlds.clone()], new[worlds], "seed {seed}:\n{}\n{}", shown(&before), shown(&after));
        }
    }
    assert!(changed > SEEDS / 12, "only {changed} formulas were rewritten");
}

#[test]
fn simplifying_keeps_the_classical_meaning() {
    let interpret = |arbitrary: &mut Arbitrary| Interpretation::random(&mut arbitrary.random);
    keeps_meaning(Logic::Classical, interpret, |formula| simplify(formula, Logic::Classical));
}

#[test]
fn simplifying_keeps_the_meaning_in_here_and_there() {
    let interpret = |arbitrary: &mut Arbitrary| Interpretation::random(&mut arbitrary.random);
    keeps_meaning(Logic::HereAndThere, interpret, |formula| simplify(formula, Logic::HereAndThere));
}

#[test]
fn the_parts_of_a_split_goal_say_what_it_says() {
    keeps_meaning(Logic::Classical, tiny, |formula| Formula::and(split(&formula)));
}

#[test]
fn expanding_counts_keeps_the_meaning_and_leaves_none() {
    keeps_meaning(Logic::Classical, tiny, |formula| {
        let expanded = expand_counts(formula);
        expanded.walk(&mut |part| assert!(!matches!(part, Formula::Quantified(Quantifier::Count(..), ..))));
        expanded
    });
}

/// The variables have the names that the quantifiers inside use, so that capture would show.
#[test]
fn substituting_terms_is_assigning_their_values() {
    let sorts = [Sort::General, Sort::Integer];
    let free = ["X", "N"].into_iter().cartesian_product(sorts).map(|(name, sort)| Variable::new(name, sort));
    let free = free.collect_vec();
    for seed in 0..SEEDS {
        let mut arbitrary = Arbitrary::new(seed).with_free(&free);
        let before = arbitrary.sentence();
        let replaced = arbitrary.random.choose_multiple(free.iter().cloned(), 2);
        let pairs = replaced.into_iter().map(|variable| (variable.clone(), arbitrary.term(variable.sort, 1)));
        let pairs = pairs.collect_vec();
        let after = before.clone().substitute(&pairs);
        let mut outer = tiny(&mut arbitrary);
        outer
            .assignment
            .extend(free.iter().map(|variable| (variable.clone(), Object::Integer(arbitrary.random.i128(-2..=2)))));
        let mut inner = outer.clone();
        inner.assignment.extend(pairs.iter().map(|(variable, term)| (variable.clone(), outer.value(term))));
        assert_eq!(inner.truth(&before), outer.truth(&after), "seed {seed}:\n{}\n{}", shown(&before), shown(&after));
    }
}

#[test]
fn values_have_the_order_and_arithmetic_of_the_reference() {
    for seed in 0..SEEDS {
        let mut arbitrary = Arbitrary::new(seed);
        let interpretation = tiny(&mut arbitrary);
        let terms = [(); 2].map(|()| arbitrary.term(Sort::General, 3));
        let [x, y] = terms.each_ref().map(|term| interpretation.value(term));
        let lookup = |placeholder: &_| interpretation.value(placeholder).term().value();
        let [first, second] = terms.each_ref().map(|term| term.evaluate(&lookup).unwrap());
        assert_eq!(interpretation.value(&first.term()), x, "{terms:?}");
        assert_eq!(first.cmp(&second), x.cmp(&y), "{first} and {second}");
    }
}
