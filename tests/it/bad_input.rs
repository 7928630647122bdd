//! Bad input gets a place, a cause and advice, and never a panic or a verdict.

use crate::support::{COPY, Sandbox};

/// The copy project with one file replaced or added. The place is `file:line:column`, or empty.
#[track_caller]
fn refused(name: &str, text: &str, place: &str, words: &str) {
    let sandbox = Sandbox::new(COPY);
    sandbox.write(name, text);
    check(&sandbox, place, words);
}

#[track_caller]
fn check(sandbox: &Sandbox, place: &str, words: &str) {
    let run = sandbox.run(&["verify"]);
    assert!(run.code == 2 && run.err.contains(place) && run.err.contains(words), "exit {}: {}", run.code, run.err);
    assert!(!sandbox.expect("error", &[])["errors"][0]["message"].as_str().unwrap().is_empty());
}

#[test]
fn an_error_shows_its_line_with_a_marker() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lp", "p2.\nq(X) :- p(X) r(X).\n");
    let err = sandbox.run(&["verify"]).err;
    assert!(err.contains("copy.lp:2:14") && err.contains("2 | q(X) :- p(X) r(X).\n  |              ^"), "{err}");
    let error = &sandbox.expect("error", &[])["errors"][0];
    assert_eq!((&error["file"], &error["line"], &error["column"]), (&"copy.lp".into(), &2.into(), &14.into()));
}

#[test]
fn what_clingo_rejects_is_refused_by_name() {
    let rules =
        [("#hide.", "no part of clingo 5"), ("#include <more>.", "no such library"), ("#edge (1).", "two ends")];
    rules.iter().for_each(|(rule, words)| refused("copy.lp", rule, "copy.lp:1:", words));
}

#[test]
fn a_claim_that_makes_no_sense_is_an_error() {
    let spec = |rest: &str| format!("input: p/1.\noutput: q/1.\n{rest}");
    refused("copy.spec", &spec("output: p/1."), "copy.spec:3:9", "both an input and an output");
    refused("copy.spec", &spec("assume: q(1). spec: true."), "copy.spec:3:9", "is not an input");
    refused("copy.spec", &spec("spec: q(X)."), "copy.spec:3:9", "is free");
    refused("copy.spec", &spec("spec: r(1)."), "copy.spec:3:7", "introduces r/1");
    refused("copy.spec", &spec("spec: forall X q(X+1)."), "copy.spec:3:18", "not an integer");
    refused("copy.spec", &spec("spec: forall X (p(X), q(X) -> q(X))."), "copy.spec:3:", "with `and`");
    refused("copy.spec", "output: q/1. spec: not p(1).", "copy.spec:1:24", "declare `input: p/1.`");
    refused("copy.spec", &spec(""), "copy.spec:1:1", "nothing is claimed");
    refused("copy.lemmas", "definition: forall X (d(X) <-> not d(X)).", "copy.lemmas:1:", "circular");
    refused("copy.lemmas", "definition: forall X (q(X) <-> false).", "copy.lemmas:1:1", "already exists");
    refused("copy.lemmas", "definition: forall X, Y (d(X) <-> X = Y).", "copy.lemmas:1:1", "is free on the right side");
    refused("copy.ug", "", "copy.spec:1:1", "move it to the `.ug` file");
}

#[test]
fn files_that_make_no_single_claim_are_listed_with_a_remedy() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("other.lp", "");
    check(&sandbox, "copy.lp, other.lp, copy.spec", "program = [\"copy.lp\"]");
    sandbox.write("anthem.toml", "program = [\"copy.lp\"]");
    sandbox.expect("verified", &[]);
    refused("copy.po", "", "", "no user guide");
    refused("anthem.toml", "command = \"rm\"", "anthem.toml:1:1", "unknown field");
    refused("anthem.toml", "program = \"\"", "anthem.toml:1:", "name is empty");
    refused("anthem.toml", "program = 3", "anthem.toml:1:", "a file name in quotes");
    refused("anthem.toml", "time-limit = -1", "anthem.toml:1:14", "above 0");
    refused("anthem.toml", "direction = “both”", "anthem.toml:1:", "typographic quotes");
    refused("copy.lp", "\n#include \"gone.lp\".", "copy.lp:2:", "cannot read gone.lp");
}

#[test]
fn input_beyond_a_limit_is_refused() {
    let doubling: String = (0..40).map(|level| format!("#const c{level} = f(c{0}, c{0}).\n", level + 1)).collect();
    let programs = [
        format!("q({}1{}).", "(".repeat(50_000), ")".repeat(50_000)),
        format!("q(1{}).", "+1".repeat(20_000)),
        format!("q({}1).", "-".repeat(20_000)),
        format!("q({}).", "9".repeat(100_000)),
        doubling + "q(c0).",
        "q(1).\n".repeat(300_000),
        "% padding\n".repeat(300_000),
    ];
    programs.iter().for_each(|program| refused("copy.lp", program, "", "limit"));
    for formula in
        ["not ".repeat(20_000) + "true", "forall X ".repeat(20_000) + "true", "true -> ".repeat(20_000) + "true"]
    {
        refused("copy.lemmas", &format!("lemma: {formula}."), "copy.lemmas:1:", "limit");
    }
}

#[test]
fn input_just_within_the_nesting_limit_verifies() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lp", format!("q(X) :- p(X), {0}X{1} = {0}X{1}.", "f(".repeat(90), ")".repeat(90)));
    sandbox.write("copy.lemmas", format!("lemma: {}q(1){}.", "(q(1) <-> ".repeat(59), ")".repeat(59)));
    sandbox.expect("verified", &[]);
}

#[test]
fn a_bad_configuration_names_its_place() {
    let sandbox = Sandbox::new(COPY);
    sandbox.configure("\n[provers.eprover]\n");
    check(&sandbox, "config.toml:2:", "expected one of");
}
