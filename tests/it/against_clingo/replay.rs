//! clingo replays each kind of counterexample from the JSON. Here the workbench chooses the input.

use serde_json::Value;

use super::clingo::{self, has_output, input_of, rules_of};
use crate::support::Sandbox;

fn counterexample(files: &[(&str, &str)], flags: &[&str]) -> Value {
    Sandbox::new(files).expect("refuted", flags)["counterexample"].take()
}

/// Whether the program, with these statements added, has the counterexample's output.
fn yields(program: &str, added: &str, example: &Value) -> bool {
    has_output(&clingo::solve(&[format!("{program}\n{added}")]).remove(0).expect("few answer sets"), example)
}

/// `allowed` is the spec once more, as a program.
fn against_spec(program: &str, spec: &str, allowed: &str, direction: &str) {
    let example = counterexample(&[("a.lp", program), ("a.spec", spec)], &["--direction", direction]);
    assert_eq!(example["direction"], direction, "{example:#}");
    let replayed = [program, allowed].map(|text| yields(text, &input_of(&example), &example));
    assert_eq!(replayed, [direction == "program-to-spec", direction == "spec-to-program"], "{example:#}");
}

#[test]
fn an_answer_set_that_the_spec_forbids() {
    against_spec(
        "{ pick(X) } :- item(X), X <= n. #show pick/1.",
        "input: n -> integer, item/1. spec: forall X (pick(X) -> item(X) and X < n).",
        "{ pick(X) } :- item(X), X < n. #show pick/1.",
        "program-to-spec",
    );
}

#[test]
fn an_output_that_the_program_lacks() {
    against_spec(
        "{ pick(X) } :- item(X). :- pick(X), pick(Y), X < Y, Y != k. #show pick/1.",
        "input: k, item/1. spec: forall X (pick(X) -> item(X)).",
        "{ pick(X) } :- item(X). #show pick/1.",
        "spec-to-program",
    );
}

#[test]
fn an_output_that_only_a_loop_supports() {
    against_spec(
        "reach(X) :- start(X). reach(Y) :- reach(X), edge(X,Y). #show reach/1.",
        "input: start/1, edge/2. spec: forall Y (reach(Y) <-> start(Y) or exists X (reach(X) and edge(X,Y))).",
        "reach(X) :- start(X). reach(Y) :- not not reach(X), edge(X,Y). #show reach/1.",
        "spec-to-program",
    );
}

#[test]
fn an_answer_set_of_a_program_that_is_not_tight() {
    against_spec(
        "reach(X) :- start(X). reach(Y) :- reach(X), edge(X,Y). #show reach/1.",
        "input: start/1, edge/2. spec: forall Y (reach(Y) <-> start(Y)).",
        "reach(X) :- start(X). #show reach/1.",
        "program-to-spec",
    );
}

#[test]
fn an_output_that_no_private_choice_gives() {
    against_spec(
        "{ aux(X) } :- item(X). p(X) :- aux(X). q(X) :- aux(X). #show p/1. #show q/1.",
        "input: item/1. spec: forall X (p(X) -> item(X)). spec: forall X (q(X) -> p(X)).",
        "{ p(X) } :- item(X). { q(X) } :- p(X). #show p/1. #show q/1.",
        "spec-to-program",
    );
}

#[test]
fn an_answer_set_that_a_private_choice_gives() {
    against_spec(
        "{ aux(X) } :- item(X). p(X) :- aux(X). #show p/1.",
        "input: item/1. spec: forall X (p(X) <-> item(X)).",
        "p(X) :- item(X). #show p/1.",
        "program-to-spec",
    );
}

#[test]
fn an_output_of_one_program_alone() {
    let first = "aux(X/2) :- item(X). half(X) :- aux(X), X < n. #show half/1.";
    let second = "aux(Y) :- item(X), Y = -9..9, 2*Y <= X, X < 2*Y+2. half(X) :- aux(X), X < n. #show half/1.";
    let files = [("a.lp", first), ("b.lp", second), ("a.ug", "input: item/1. input: n -> integer.")];
    for (direction, expected) in [("spec-to-program", [true, false]), ("program-to-spec", [false, true])] {
        let example = counterexample(&files, &["--direction", direction]);
        assert_eq!([first, second].map(|text| yields(text, &input_of(&example), &example)), expected, "{example:#}");
    }
}

#[test]
fn rules_that_tell_two_programs_apart() {
    let pairs = [
        ("p :- not q.", "p."),
        ("p :- not not p.", "p :- p."),
        ("p :- not q. q :- not p.", "1 { p; q } 1."),
        ("p :- not q. q :- not p.", "p :- not q. q :- not p. { p } :- not not q."),
        ("q(X+0) :- p(X).", "q(X) :- p(X)."),
        ("p(X) :- q(X). { q(1) }.", "p(X) :- not not q(X), X = 1. p(X) :- q(X). { q(1) }. p(2) :- p(1)."),
        ("r :- #count { X : p(X) } != 1.", "r :- #count { X : p(X) } < 1. r :- #count { X : p(X) } > 1."),
        ("r :- p : q.", "r :- p. r :- not q."),
    ];
    for (first, second) in pairs {
        let example = counterexample(&[("a.lp", first), ("b.lp", second)], &[]);
        let [one, other] = [first, second].map(|text| yields(text, &rules_of(&example), &example));
        assert_ne!(one, other, "{first} against {second}: {example:#}");
    }
}

#[test]
fn an_input_whose_placeholders_the_assumptions_keep_far_from_zero() {
    against_spec(
        "p(n-m) :- item(k). #show p/1.",
        "input: n -> integer, m -> integer, k, item/1. assume: n = 70 and m >= 50 and k = f(b). spec: not p(20).",
        "#show p/1.",
        "program-to-spec",
    );
}
