//! Claims that need induction or a ranking. Each verifies unaided, and has a false twin that does not.

use serde_json::{Value, json};

use crate::support::Sandbox;

/// The twin has `change.1` in place of `change.0` in the spec.
#[track_caller]
fn check(program: &str, spec: &str, change: (&str, &str), direction: &str) {
    let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", spec)]);
    let report = sandbox.expect("verified", &["--direction", direction]);
    let weakened = if direction == "both" { json!([]) } else { json!(["only the direction program-to-spec"]) };
    assert_eq!(report["trusted"], weakened);
    let is_aided = |step: &Value| step["kind"] == "ranking" || step["found"] == true || step["induction"].is_string();
    assert!(report["steps"].as_array().unwrap().iter().any(is_aided), "{report:#}");
    assert!(spec.contains(change.0));
    sandbox.write("a.spec", spec.replace(change.0, change.1));
    // Without the search for counterexamples, only the soundness of the hints keeps the twin open.
    sandbox.expect("open", &["--direction", direction, "--no-search", "--time-limit", "2"]);
}

const N: &str = "input: n -> integer. assume: n >= 0.";

#[test]
fn a_cube_root_exists() {
    let spec = format!("{N} output: r/1. spec: exists K (r(K) and K*K*K <= n < (K+1)*(K+1)*(K+1)).");
    check("f(X) :- X = 0..n, X*X*X <= n. r(X) :- f(X), not f(X+1).", &spec, ("K*K*K <= n", "K*K*K < n"), "forward");
}

#[test]
fn a_bounded_set_has_a_run_that_ends() {
    let spec =
        format!("{N} input: p/1. output: e/1. assume: p(0). assume: not p(n+1). spec: exists K (e(K) and K >= 0).");
    check("e(X) :- p(X), not p(X+1).", &spec, ("K >= 0", "K >= 1"), "forward");
}

#[test]
fn a_bounded_set_has_a_greatest_member() {
    let spec = format!(
        "{N} input: p/1. output: top/1. assume: forall X (p(X) -> 0 <= X <= n). spec: exists X p(X) -> exists X top(X)."
    );
    // The law of the greatest element may be sooner than induction.
    let sandbox =
        Sandbox::new(&[("a.lp", "below(X) :- p(X), p(Y), X < Y. top(X) :- p(X), not below(X)."), ("a.spec", &spec)]);
    assert_eq!(sandbox.expect("verified", &["--direction", "forward"])["finite"], false);
    sandbox.write("a.spec", spec.replace("exists X p(X) -> ", ""));
    sandbox.expect("open", &["--direction", "forward", "--no-search", "--time-limit", "2"]);
}

#[test]
fn counting_up_reaches_the_bound() {
    let spec = format!("{N} output: c/1. spec: forall X (c(X) <-> 0 <= X <= n).");
    check("c(0). c(X+1) :- c(X), X = 0..n-1.", &spec, ("X <= n", "X <= n+1"), "both");
}

#[test]
fn counting_down_reaches_zero() {
    let spec = format!(
        "{N} output: c/1. spec: forall X (c(X) -> 0 <= X <= n). spec: c(n). spec: forall K (1 <= K <= n -> (c(K) <-> c(K-1)))."
    );
    check("c(n). c(X-1) :- c(X), X = 1..n.", &spec, ("spec: c(n).", ""), "both");
}

#[test]
fn a_counter_doubles() {
    let spec = format!("{N} output: d/2. spec: forall I, J (d(I,J) -> J = 2*I).");
    check("d(0,0). d(I+1,J+2) :- d(I,J), I = 0..n.", &spec, ("J = 2*I", "J <= I+2"), "forward");
}

#[test]
fn a_sum_has_a_closed_form() {
    let spec = format!("{N} output: s/2. spec: forall I, J (s(I,J) -> J = I*I).");
    check("s(0,0). s(I+1,J+2*I+1) :- s(I,J), I = 0..n.", &spec, ("J = I*I", "J <= 3*I"), "forward");
}

#[test]
fn even_and_odd_take_turns() {
    let spec = format!(
        "{N} output: even/1, odd/1. spec: forall K (even(K) -> K \\ 2 = 0) and forall K (odd(K) -> K \\ 2 = 1)."
    );
    check(
        "even(0). odd(X+1) :- even(X), X = 0..n. even(X+1) :- odd(X), X = 0..n.",
        &spec,
        ("K \\ 2 = 0", "K \\ 4 = 0"),
        "forward",
    );
}

#[test]
fn inertia_keeps_what_was_there_at_first() {
    let spec = format!("{N} input: first/1. output: has/2. spec: forall X, Y (has(X,Y) <-> first(X) and 0 <= Y <= n).");
    check("has(X,0) :- first(X). has(X,T+1) :- has(X,T), T = 0..n-1.", &spec, ("0 <= Y", "1 <= Y"), "both");
}

#[test]
fn a_token_is_in_one_place_at_a_time() {
    let spec = format!(
        "{N} input: next/2. output: at/2. assume: forall X, Y, Z (next(X,Y) and next(X,Z) -> Y = Z). spec: forall X, Y, K (at(X,K) and at(Y,K) -> X = Y)."
    );
    check(
        "at(home,0). at(Y,T+1) :- at(X,T), next(X,Y), T = 0..n.",
        &spec,
        ("next(X,Y) and next(X,Z)", "next(Y,X) and next(Z,X)"),
        "forward",
    );
}

#[test]
fn a_loop_within_one_time_step_needs_an_order_on_the_predicates() {
    let spec = format!(
        "{N} output: a/1, b/1. spec: forall X (a(X) <-> X = 0 or exists K (X = K+1 and b(K))). spec: forall X (b(X) <-> a(X) and 0 <= X <= n)."
    );
    check("a(0). b(T) :- a(T), T = 0..n. a(T+1) :- b(T), T = 0..n.", &spec, ("X = 0 or", "X = 1 or"), "both");
}

#[test]
fn a_bound_from_an_assumption_gives_a_ranking() {
    let spec = "input: time/1. output: p/1. assume: forall X (time(X) -> exists K (X = K and K >= 0)).
                spec: forall X (p(X) <-> X = 0 or exists K (X = K+1 and p(K) and time(K))).";
    check("p(0). p(T+1) :- p(T), time(T).", spec, (" and K >= 0", ""), "both");
}
