//! Random programs for each construct beyond the paper's fragment.

use itertools::Itertools;

use super::case::Case;
use super::generate::Construct::{self, *};
use super::{clingo, judge, programs};
use crate::support::Sandbox;

fn check(constructs: &[Construct]) {
    judge::programs(programs(8), |_| constructs.to_vec());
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
fn conditions_negation_and_comparisons_in_heads() {
    check(&[OddHead]);
}

#[test]
fn comparisons_as_elements() {
    check(&[CountedComparison]);
}

/// Provers know little of these operators, so a true claim may stay open.
#[test]
fn bitwise_operators_and_any_exponent() {
    let mut judge = judge::Judge::new(&["z3"]);
    for mut case in Case::many(programs(12), |_| vec![Bits]) {
        judge.run("true", case.seed, &case.files(&case.outputs), &judge::BRIEF, &["verified", "open"]);
        judge.false_spec(&mut case);
    }
    judge.conclude();
    assert!(judge.count("altered", Some("refuted")) > 0);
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
fn a_name_reused_in_a_choice_and_an_aggregate() {
    judge::programs(programs(40), |_| vec![Reuse]);
}

#[test]
fn bounds_with_minus_signs() {
    judge::programs(programs(30), |seed| {
        [vec![Bounds], vec![Bounds, Count, Conditional, BoundedChoice]][seed as usize % 2].clone()
    });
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

/// Checks whether a program without input derives `r`, against clingo.
fn agrees_on_r(program: &str) {
    let derived =
        clingo::solve(&[format!("{program} #show r/0.")]).remove(0).unwrap().iter().any(|set| !set.is_empty());
    let spec = format!("output: r/0. spec: {}r.", if derived { "" } else { "not " });
    let report = Sandbox::new(&[("a.lp", program), ("a.spec", &spec)]).verify(&[]);
    assert_eq!(report["verdict"], "verified", "{program} against {spec}");
}

#[test]
fn an_empty_interval_removes_a_negated_chain_and_other_terms_only_their_links() {
    agrees_on_r("r :- not 3 < 2 < (1..0).");
    agrees_on_r("r :- not 3 < 2 < (1..2).");
    agrees_on_r("p(0). r :- p(X), not 3 < 2 < f(1+(1..X)).");
    agrees_on_r("p(0). r :- p(X), not 3 < 2 < 3/X.");
    agrees_on_r("p(a). r :- p(X), not 1 < 2 < X+1.");
}

/// clingo derives `r` from each for some `n` and `k`, though no link of the chain is false.
#[test]
fn a_negated_chain_that_depends_on_how_clingo_folds_constants_is_left_open() {
    for term in ["1/0", "X/0", "1/n", "X+a", "X+k", "f(X)+1", "-k", "|\"a\"|", "0**-1", "(3;1/0)"] {
        let program = format!("p(1). r :- p(X), not 1 < 2 < {term}.");
        let answer_sets = clingo::solve(&[format!("{program} #const n = 0. #const k = \"a\". #show r/0.")]).remove(0);
        assert!(answer_sets.unwrap().iter().any(|set| !set.is_empty()), "{program}");
        let files = [("a.lp", program.as_str()), ("a.spec", "input: n -> integer, k. spec: not r.")];
        let report = Sandbox::new(&files).expect("open", &["--no-search"]);
        assert!(report["steps"][0]["reason"].as_str().unwrap().contains("negated chain"), "{report:#}");
    }
}
