//! Random programs for each construct beyond the paper's fragment.

use itertools::Itertools;

use super::generate::Construct::{self, *};
use super::{clingo, judge, programs};
use crate::support::Sandbox;

fn check(constructs: &[Construct]) {
    judge::programs(programs(10), |_| constructs.to_vec());
}

#[test]
fn show_names_the_outputs() {
    check(&[Show]);
}

#[test]
fn constants() {
    check(&[Const]);
}

#[test]
fn anonymous_variables() {
    check(&[Anonymous]);
}

#[test]
fn pools() {
    check(&[Pool]);
}

#[test]
fn chained_and_negated_comparisons() {
    check(&[Chain]);
}

#[test]
fn absolute_values() {
    check(&[Abs]);
}

#[test]
fn powers() {
    check(&[Power]);
}

#[test]
fn conditional_literals() {
    check(&[Conditional]);
}

#[test]
fn choices_with_bounds() {
    check(&[BoundedChoice]);
}

#[test]
fn counts() {
    check(&[Count]);
}

#[test]
fn minima_and_maxima() {
    check(&[Extreme]);
}

#[test]
fn strings_tuples_and_compound_terms() {
    check(&[Compound]);
}

#[test]
fn classical_negation() {
    check(&[Classical]);
}

#[test]
fn optimization_changes_no_answer_set() {
    check(&[Minimize]);
}

#[test]
fn other_spellings() {
    check(&[Spelling]);
}

#[test]
fn recursion_through_counts() {
    check(&[Recursion, Count]);
}

#[test]
fn recursion_through_minima_and_maxima() {
    check(&[Recursion, Extreme]);
}

#[test]
fn recursion_through_conditions() {
    check(&[Recursion, Conditional, BoundedChoice]);
}

/// Every pair of the values is compared, by the workbench itself and, behind a variable, by Z3.
#[test]
fn values_are_ordered_as_in_clingo() {
    let values = r#"#inf; -1; 2; (); -(); a; b; aa; a'; _a; -a; -b; ""; "B"; "a"; "é"; (1,); -(1,); (a,); f(1); f(a); h(0);
        -f(1); -h(0); (1,2); (2,1); f(1,2); -f(1,2); f(f(1)); f(-a); f("a"); #sup"#;
    let program = format!("v({values}). rank(X,N) :- v(X), N = #count {{ Y : v(Y), Y < X }}. #show rank/2.");
    let ranks = clingo::solve(&[program]).remove(0).unwrap().pop_first().unwrap();
    let sorted = ranks.iter().sorted_by_key(|atom| atom.arguments[1].parse::<usize>().unwrap());
    let sorted = sorted.map(|atom| &atom.arguments[0]).collect_vec();
    assert_eq!(sorted.len(), values.split(';').count());
    let claim = |declarations: &str, body: &str, verdict: &str| {
        let spec = format!("{declarations} output: r/0. spec: r.");
        Sandbox::new(&[("a.lp", &format!("r :- {body}.")), ("a.spec", &spec)]).expect(verdict, &[]);
    };
    claim("", &sorted.iter().tuple_combinations().map(|(low, high)| format!("{low} < {high}")).join(", "), "verified");
    for (low, high) in sorted.iter().tuple_windows() {
        let declarations = format!("input: j, k. assume: j = {low} and k = {high}.");
        claim(&declarations, "j < k", "verified");
        claim(&declarations, "k <= j", "refuted");
    }
}
