//! Each prover and encoding alone, with no search to refute a false claim before a prover "proves" it.

use itertools::Itertools;

use super::case::{Case, Files};
use super::judge::{Judge, PROVERS_ALONE};
use super::{mixture, programs};
use crate::support::Sandbox;

/// Programs with specs that an encoding would prove if it took the named shortcut.
const FALSE_CLAIMS: [(&str, &str); 16] = [
    // Division rounds down.
    ("p(n/2).", "input: n -> integer. assume: n = -7. spec: forall X (p(X) <-> X = -4)."),
    // A remainder is never negative.
    ("r :- n \\ m >= 0.", "input: n -> integer, m -> integer. assume: m = 2. spec: r."),
    // Every value is an integer.
    ("q(X+0) :- p(X).", "input: p/1. spec: forall X (q(X) <-> p(X))."),
    // A predicate that the spec makes an integer is one in the program too.
    ("q(1). q(a).", "spec: forall X (q(X) <-> exists N (X = N and N = 1))."),
    // A placeholder differs from each symbol.
    ("r :- k != a.", "input: k. spec: r."),
    // Only integers have a sign.
    ("q(-X) :- p(X).", "input: p/1. spec: forall X (q(X) <-> exists N (p(N) and X = -N))."),
    // The values that the claim names are all there are.
    ("r :- p(X), a < X, X < b.", "input: p/1. spec: not r."),
    // Nothing lies below the integers.
    ("r :- p(X), X < 0.", "input: p/1. spec: r <-> exists N (p(N) and N < 0)."),
    // Compound terms are ordered by name first.
    ("r :- j < k.", "input: j, k. assume: j = f(1,1) and k = h(1). spec: r."),
    // A tuple counts once for each element that gives it.
    ("r :- #count { X : p(X); X : p(X) } >= 2.", "input: p/1. spec: r <-> exists X p(X)."),
    // A model of the completion is an answer set.
    ("p :- q. q :- p.", "spec: p <-> q."),
    // Every value above the integers is a symbol.
    ("r :- p(X), X = f(1).", "input: p/1. spec: r <-> p(f(1)) and exists S$s (S$s = f(1) or p(S$s))."),
    // A short range ends before its upper bound.
    ("r :- p(X), X = 1..3.", "input: p/1. spec: r <-> p(1) or p(2)."),
    // A term keeps its sign when an equation is solved.
    ("q(3-X) :- p(X).", "input: p/1. spec: forall X (q(X) <-> exists N (X = N and p(N-3)))."),
    // One witness serves every instance of a quantifier.
    ("r :- e(1,Y), e(2,Y).", "input: e/2. assume: forall X (X = 1 or X = 2 -> exists Y e(X,Y)). spec: r."),
    // An output without a rule may be anything.
    ("p.", "output: p/0, q/0. spec: p."),
];

const TRUE_CLAIM: (&str, &str) = ("q(X) :- p(X), X != a.", "input: p/1. spec: forall X (q(X) <-> X != a and p(X)).");

fn files((program, spec): (&str, &str)) -> Files {
    vec![("a.lp", program.to_owned()), ("a.spec", spec.to_owned())]
}

/// Taken from the binary, so that a new strategy is tested too.
fn strategies(prover: &str) -> Vec<String> {
    let complaint = Sandbox::new(&[]).run(&["verify", "--strategy", "none"]).err;
    let words = complaint.split([' ', ',', ']']).filter(|word| word.starts_with(&format!("{prover}-")));
    let names = words.map(str::to_owned).collect_vec();
    assert!(!names.is_empty(), "{complaint}");
    names
}

fn fixed_claims(prover: &'static str) {
    let mut judge = Judge::new(&[prover]);
    for strategy in strategies(prover) {
        let alone = ["--strategy", &strategy];
        // A strategy that proves nothing at all would pass the rest.
        judge.run("true", 0, &files(TRUE_CLAIM), &[&alone[..], &["--no-search"]].concat(), &["verified"]);
        for claim in FALSE_CLAIMS {
            judge.run("false", 0, &files(claim), &[&alone[..], &PROVERS_ALONE, &["--no-hints"]].concat(), &["open"]);
        }
    }
    judge.conclude();
}

fn random_claims(prover: &'static str) {
    let (mut judge, strategies) = (Judge::new(&[prover]), strategies(prover));
    for (mut case, strategy) in Case::many(programs(4 * strategies.len()), mixture).zip(strategies.iter().cycle()) {
        judge.false_spec_for_provers(&mut case, &["--strategy", strategy]);
    }
    judge.conclude();
}

#[test]
fn the_fixed_claims_are_false() {
    for (program, spec) in FALSE_CLAIMS {
        Sandbox::new(&[("a.lp", program), ("a.spec", spec)]).expect("refuted", &["--time-limit", "5"]);
    }
}

#[test]
fn no_strategy_of_z3_proves_a_fixed_false_claim() {
    fixed_claims("z3");
}

#[test]
fn no_strategy_of_z3_proves_a_random_false_claim() {
    random_claims("z3");
}

#[test]
#[ignore = "needs Vampire"]
fn no_strategy_of_vampire_proves_a_fixed_false_claim() {
    fixed_claims("vampire");
}

#[test]
#[ignore = "needs Vampire"]
fn no_strategy_of_vampire_proves_a_random_false_claim() {
    random_claims("vampire");
}

#[test]
#[ignore = "needs cvc5"]
fn no_strategy_of_cvc5_proves_a_fixed_false_claim() {
    fixed_claims("cvc5");
}

#[test]
#[ignore = "needs cvc5"]
fn no_strategy_of_cvc5_proves_a_random_false_claim() {
    random_claims("cvc5");
}
