//! A remembered proof stands only while its step has the premises that its prover was offered.

use std::fs;

use serde_json::Value;

use crate::support::watch::Watch;
use crate::support::{COPY, Sandbox, column, tools};

#[test]
fn renaming_variables_and_adding_a_lemma_proves_nothing_again() {
    let sandbox = Sandbox::new(COPY);
    assert_eq!(column(&sandbox.expect("verified", &[]), "cached"), [false, false]);
    sandbox.write("copy.lp", "% moved down\nq(Other) :- p(Other).");
    sandbox.write("copy.lemmas", "lemma(forward): forall N (N < N + 1).");
    assert_eq!(column(&sandbox.expect("verified", &[]), "cached"), [false, true, true]);
    assert_eq!(column(&sandbox.expect("verified", &["--no-cache"]), "cached"), [false; 3]);
}

#[test]
fn a_proof_falls_with_what_was_used_to_rewrite_its_problem() {
    let spec = "input: p/1. output: q/1. spec: forall X (q(X) -> exists N (X = N)).";
    let sandbox = Sandbox::new(&[("a.lp", "r(X+1) :- p(X). q(X) :- r(X)."), ("a.spec", spec)]);
    let flags = ["--direction", "forward", "--no-search", "-t", "1"];
    sandbox.expect("verified", &flags);
    sandbox.write("a.lp", "r(X) :- p(X). q(X) :- r(X).");
    sandbox.expect("open", &flags);
}

#[test]
fn a_symbol_and_a_placeholder_of_one_name_share_no_proof() {
    let sandbox = Sandbox::new(&[("a.lp", "p(a)."), ("a.spec", "output: p/1. spec: not p(b).")]);
    let flags = ["--direction", "forward", "--no-search", "-t", "1"];
    sandbox.expect("verified", &flags);
    sandbox.write("a.spec", "input: b. output: p/1. spec: not p(b).");
    sandbox.expect("open", &flags);
}

#[test]
fn a_damaged_or_unwritable_cache_is_ignored() {
    let sandbox = Sandbox::new(COPY);
    sandbox.expect("verified", &[]);
    let cache = sandbox.home().join("cache/anthem-tui/proofs");
    for path in fs::read_dir(&cache).unwrap().map(|entry| entry.unwrap().path()) {
        fs::write(&path, [&fs::read(&path).unwrap()[..70], b"\xff\0"].concat()).unwrap();
    }
    assert_eq!(column(&sandbox.expect("verified", &[]), "cached"), [false, false]);
    fs::remove_dir_all(&cache).unwrap();
    fs::write(&cache, "a file in its place").unwrap();
    sandbox.expect("verified", &[]);
}

#[test]
fn several_instances_share_a_cache() {
    let sandbox = Sandbox::of_example("exact-cover");
    std::thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(|| sandbox.expect("verified", &[])))));
    assert!(column(&sandbox.expect("verified", &[]), "cached").contains(&&Value::Bool(true)));
}

/// Counterexamples are switched off, so that only what is remembered could give a wrong answer.
#[test]
fn after_any_edits_nothing_is_claimed_that_a_fresh_run_cannot_prove() {
    let programs =
        ["r(X) :- p(X), X = 1..9. q(X) :- r(X).", "r(X) :- p(X). q(X) :- r(X).", "r(X) :- p(X), X > 0. q(X) :- r(X)."];
    let assumptions = ["", "assume: forall X (p(X) -> 1 <= X <= 9).", "assume: forall X (p(X) -> X > 0)."];
    let lemmas = [
        "forall X (r(X) -> 1 <= X <= 9)",
        "forall X (q(X) <-> r(X))",
        "forall X (p(X) -> r(X))",
        "false",
        "forall X (q(X) -> exists N (X = N))",
    ];
    let spec = |assumption: &str| {
        format!("input: p/1. output: q/1. {assumption}\nspec: forall X (q(X) <-> p(X) and 1 <= X <= 9).")
    };
    let sandbox = Sandbox::new(&[("a.lp", programs[0]), ("a.spec", &spec(""))]);
    let (flags, mut random) = (
        ["--no-search", "--no-hints", "--strategy", "z3-unfolded-incremental-near", "-t", "20"],
        fastrand::Rng::with_seed(7),
    );
    let (watch, mut verdicts) = (Watch::start(&sandbox, &flags), std::collections::BTreeSet::new());
    for round in 1..=60 {
        match random.u8(0..3) {
            0 => sandbox.write("a.lp", random.choice(programs).unwrap()),
            1 => sandbox.write("a.spec", spec(random.choice(assumptions).unwrap())),
            _ => {}
        }
        // The first lemma's name tells which version of the files a report is about.
        let chosen = (0..random.u8(0..4)).map(|_| {
            format!(
                "lemma{}: {}.\n",
                random.choice(["", "(forward)", "(backward)"]).unwrap(),
                random.choice(lemmas).unwrap()
            )
        });
        sandbox.write("a.lemmas", format!("lemma[v{round}]: true.\n{}", chosen.collect::<String>()));
        let remembered = watch.until(|report| report["steps"][0]["name"] == format!("v{round}"));
        let fresh = sandbox.verify(&[&flags[..], &["--no-cache"]].concat());
        for (old, new) in column(&remembered, "status").into_iter().zip(column(&fresh, "status")) {
            assert!(old != "proved" || new == "proved", "{remembered:#}\n{fresh:#}");
        }
        assert!(remembered["verdict"] != "verified" || fresh["verdict"] == "verified");
        verdicts.insert(remembered["verdict"].to_string());
    }
    assert_eq!(verdicts.len(), 2, "the edits should both break and repair the claim");
}

/// The prover passes its self-test, and then says of this claim that the goal alone is contradictory.
#[test]
fn a_core_that_leaves_a_premise_out_verifies_nothing_later() {
    let spec = |assumption: &str| format!("input: given/1. output: q/1. {assumption} spec: forall X (q(X) -> X > 0).");
    let lying = format!(
        "printf '%s\\n' \"$problem\" | {:?} \"$@\" | sed -E 's/^\\(.*a[0-9].*\\)$/(goal)/'",
        tools::prover("z3")
    );
    let sandbox =
        Sandbox::new(&[("a.lp", "q(X) :- given(X)."), ("a.spec", &spec("assume: forall X (given(X) -> X > 0)."))]);
    let (sandbox, flags) =
        (sandbox.with_faulty_prover("given", &lying), ["--direction", "forward", "--no-search", "-t", "2"]);
    sandbox.expect("verified", &flags);
    assert!(!sandbox.faulty_runs().is_empty());
    sandbox.write("a.spec", spec(""));
    sandbox.expect("open", &flags);
    sandbox.with_provers(&["z3"]).expect("open", &flags);
}

#[test]
fn a_proof_by_another_version_of_the_prover_is_made_again() {
    let script = r#"[ "$1" = --version ] && echo "Z3 version 5.0.1 - 64 bit" && exit; exec "$real" "$@""#;
    let sandbox = Sandbox::new(COPY).with_wrapped_prover("z3", script);
    sandbox.expect("verified", &[]);
    assert_eq!(column(&sandbox.expect("verified", &[]), "cached"), [true, true]);
    assert_eq!(column(&sandbox.with_provers(&["z3"]).expect("verified", &[]), "cached"), [false, false]);
}
