//! Small projects and their verdicts.

use serde_json::{Value, json};

use crate::support::{COPY, Sandbox, column};

#[track_caller]
fn check(verdict: &str, program: &str, spec: &str, flags: &[&str]) -> Value {
    Sandbox::new(&[("a.lp", program), ("a.spec", spec)]).expect(verdict, flags)
}

#[test]
fn a_counterexample_names_input_output_and_place() {
    let spec = "input: n -> integer.\noutput: p/1.\nspec: forall X (p(X) <-> 1 <= X < n).";
    let example = &check("refuted", "p(1..n).", spec, &["--direction", "program-to-spec"])["counterexample"];
    assert_eq!(example["placeholders"], json!({ "n": "1" }));
    assert_eq!(example["output"], json!(["p(1)"]));
    assert_eq!(example["breaks"], json!({ "file": "a.spec", "line": 3, "reason": "with X = 1" }));
    let example = &check("refuted", "\np(1..n).", spec, &["--direction", "spec-to-program"])["counterexample"];
    assert_eq!(example["breaks"], json!({ "file": "a.lp", "line": 2, "reason": "which derives p(1)" }));
}

fn models_lead_to_counterexamples(prover: &str) {
    let refute = |program, spec| {
        let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", spec)]).with_provers(&[prover]);
        sandbox.expect("refuted", &[])["counterexample"].take()
    };
    let example = refute("ok :- 7*n + m != 8651. ok :- n - m != 1221.", "input: n -> integer, m -> integer. spec: ok.");
    assert_eq!(example["placeholders"], json!({ "n": "1234", "m": "13" }));
    let example = refute("bad :- p(X), 7*X + 3 = -8635.", "input: p/1. spec: not bad.");
    assert_eq!(example["input"], json!(["p(-1234)"]));
}

#[test]
fn a_model_of_z3_leads_to_a_counterexample_with_large_numbers() {
    models_lead_to_counterexamples("z3");
}

#[test]
#[ignore = "needs cvc5"]
fn a_model_of_cvc5_leads_to_a_counterexample_with_large_numbers() {
    models_lead_to_counterexamples("cvc5");
}

#[test]
fn only_a_requested_direction_can_be_refuted() {
    let (program, spec) = ("p(1).", "output: p/1. spec: p(1).");
    let report = check("verified", program, spec, &["--direction", "forward"]);
    assert_eq!(report["trusted"], json!(["only the direction program-to-spec"]));
    assert_eq!(check("refuted", program, spec, &[])["counterexample"]["direction"], "spec-to-program");
}

#[test]
fn an_infinite_chain_leaves_minimality_open() {
    let (program, spec) = (
        "p(X) :- p(X+1). #defined p/1.",
        "output: p/1. spec: forall X (p(X) -> exists N (X = N and p(N+1))). spec: forall N (p(N+1) -> p(N)).",
    );
    let report = check("open", program, spec, &["--time-limit", "2"]);
    assert_eq!(column(&report, "status"), ["proved", "proved", "proved", "open"]);
    assert_eq!(report["steps"][3]["kind"], "minimality");
    assert_eq!(
        check("verified", program, spec, &["--bypass-tightness"])["trusted"],
        json!(["tightness of a.lp bypassed"])
    );
}

#[test]
fn a_bypass_hides_no_counterexample() {
    let program = "t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z).";
    let spec = "input: e/2. output: t/2. spec: forall X, Z (t(X,Z) <-> e(X,Z) or exists Y (t(X,Y) and t(Y,Z))).";
    check("refuted", program, spec, &[]);
    check("refuted", program, spec, &["--bypass-tightness"]);
}

#[test]
fn a_false_lemma_refutes_only_itself() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lemmas", "lemma: forall X not q(X).");
    let report = sandbox.expect("verified", &[]);
    assert_eq!(column(&report, "status"), ["false", "proved", "false", "proved"]);
    assert_eq!(report["steps"][0]["counterexample"]["output"].as_array().unwrap().len(), 1);
}

#[test]
fn a_step_that_rests_on_an_open_lemma_is_only_proved_if() {
    let spec = "output: p/0. lemma: p. spec: p.";
    let report = check("open", "p :- 1 > 2.", spec, &["--no-search", "--direction", "forward", "-t", "2"]);
    assert_eq!(column(&report, "status"), ["open", "proved-if"]);
    assert_eq!(report["steps"][1]["reason"], "lemma 1");
}

#[test]
fn contradictory_statements_are_named() {
    let spec = "input: n -> integer. output: p/1.\nassume: n > 3.\nassume: n != 7.\naxiom: n < 2.\nspec: p(0).";
    let report = check("vacuous", "p(1..n).", spec, &[]);
    assert_eq!(report["clash"], json!([{ "file": "a.spec", "line": 2 }, { "file": "a.spec", "line": 4 }]));
    check("refuted", "p(1..n).", spec, &["--no-lemmas"]);
}

#[test]
fn an_axiom_is_trusted_until_it_is_found_false() {
    let spec = "output: p/0.\naxiom: forall N (N + 1 > N).\nspec: p.";
    let sandbox = Sandbox::new(&[("a.lp", "p."), ("a.spec", spec)]);
    assert_eq!(sandbox.expect("verified", &[])["trusted"], json!(["axiom at a.spec:2"]));
    assert_eq!(sandbox.run(&["verify", "--strict"]).code, 1);
    check("refuted", "{p}.", "output: p/0. axiom: p. spec: p.", &[]);
}

#[test]
fn an_axiom_that_is_an_instance_of_induction_needs_no_trust() {
    let axiom = |start: &str| {
        format!(
            "input: r/1. output: p/0. spec: p.\naxiom: r({start}) and forall N (N >= 0 and r(N) -> r(N + 1)) -> forall N (N >= 0 -> r(N))."
        )
    };
    assert_eq!(check("verified", "p.", &axiom("0"), &[])["trusted"], json!([]));
    assert_eq!(
        check("verified", "p.", &axiom("1"), &["--no-search", "-t", "1"])["trusted"],
        json!(["axiom at a.spec:2"])
    );
}

#[test]
fn likely_slips_get_a_warning_with_a_place() {
    let spec = "input: edge/2, unused/1.\noutput: q/1.\nspec: forall X not q(X).";
    let program = "q(X) :- edgy(X,X).\nq(X) :- edge(X,X), edge(X).\naux(1..m).\nr(Y) :- not q(Y).";
    let report = check("verified", program, spec, &[]);
    let warned = |file: &str, line: u32, words: &str| {
        let fits = |warning: &Value| {
            warning["file"] == file && warning["line"] == line && warning["message"].as_str().unwrap().contains(words)
        };
        assert!(report["warnings"].as_array().unwrap().iter().any(fits), "{words}: {:#}", report["warnings"]);
    };
    warned("a.lp", 1, "edgy/2");
    warned("a.lp", 1, "one letter from `edge`");
    warned("a.lp", 2, "edge/1");
    warned("a.spec", 1, "unused/1");
    warned("a.lp", 3, "`m`");
    warned("a.lp", 4, "unsafe");
}

#[test]
fn a_misspelt_name_is_blamed_and_the_declared_one_is_not() {
    let report = check("verified", "q :- edgy(1).", "input: edge/1. output: q/0. spec: not q.", &[]);
    let messages = report["warnings"].as_array().unwrap().iter().map(|warning| warning["message"].as_str().unwrap());
    let typos: Vec<_> = messages.filter(|message| message.contains("one letter")).collect();
    assert_eq!(typos, ["`edgy` occurs once, and is one letter from `edge`; check the spelling"]);
}

#[test]
fn a_program_without_answer_sets_gets_a_warning() {
    let report = check("verified", "p.\n:- p.", "output: p/0. spec: false.", &[]);
    assert!(report["warnings"][0]["message"].as_str().unwrap().starts_with("a.lp has no answer set for any input"));
}

#[test]
fn forward_means_opposite_things_in_the_two_dialects() {
    let sandbox = Sandbox::new(&[
        ("a.lp", "p."),
        ("a.spec", "spec: p."),
        ("a.ug", "output: p/0."),
        ("a.po", "lemma(forward)[mine]: p."),
    ]);
    let report = sandbox.expect("verified", &["--direction", "forward"]);
    assert_eq!(column(&report, "direction"), ["spec-to-program"; 2]);
    assert_eq!(report["steps"][0]["name"], "mine");
}

#[test]
fn a_statement_with_a_direction_weakens_the_claim() {
    let sandbox =
        Sandbox::new(&[("a.lp", "{p}."), ("a.spec", "spec: p or not p.\nspec(forward): p."), ("a.ug", "output: p/0.")]);
    assert_eq!(sandbox.expect("verified", &[])["trusted"], json!(["spec at a.spec:2 holds only for spec-to-program"]));
}

#[test]
fn private_predicates_of_two_programs_are_kept_apart() {
    let files = [
        ("a.lp", "aux. p :- aux."),
        ("b.lp", "aux :- 1 > 2. aux_p. p :- not aux, aux_p."),
        ("a.ug", "output: p/0."),
        ("a.po", "lemma: aux and aux_p and not aux_p_p."),
    ];
    let report = Sandbox::new(&files).expect("verified", &[]);
    assert_eq!(report["claim"], "external-equivalence");
    assert!(column(&report, "status").iter().all(|status| *status == "proved"));
}

#[test]
fn strong_equivalence_is_stricter_and_takes_lemmas() {
    let sandbox = Sandbox::new(&[("a.lp", "p :- not q."), ("b.lp", "p."), ("a.ug", "output: p/0.")]);
    sandbox.expect("verified", &[]);
    assert_eq!(sandbox.expect("refuted", &["--equivalence", "strong"])["counterexample"]["rules"], json!(["q."]));
    let sandbox = Sandbox::new(&[
        ("a.lp", "{p}."),
        ("b.lp", "p :- not not p."),
        ("a.po", "lemma: p or not p.\nlemma: not not p."),
    ]);
    assert_eq!(column(&sandbox.expect("verified", &[]), "status")[..3], ["proved", "false", "proved"]);
}

#[test]
fn an_inductive_lemma_holds_only_if_base_and_step_do() {
    let spec = |start: i32| {
        format!(
            "input: p/1. output: q/0. assume: p(0). assume: forall N (p(N) -> p(N+1)).\ninductive-lemma(forward): forall N (N >= {start} -> p(N)).\nspec: q."
        )
    };
    let flags = ["--direction", "forward", "--no-hints", "-t", "2"];
    let report = check("verified", "q :- p(1000000).", &spec(0), &flags);
    assert_eq!(column(&report, "name"), [&json!("base"), &json!("step"), &Value::Null]);
    assert_eq!(column(&check("open", "q :- p(-1).", &spec(-1), &flags), "status"), ["open", "proved", "proved-if"]);
}

#[test]
fn a_blocked_direction_counts_even_if_it_has_no_output_and_no_constraint() {
    let (program, spec) = ("bad :- edge(X,Y), not bad.", "input: edge/2. spec: forall X not edge(X,X).");
    assert_eq!(column(&check("open", program, spec, &["--no-search"]), "status"), ["proved", "blocked"]);
    assert_eq!(check("refuted", program, spec, &[])["counterexample"]["direction"], "spec-to-program");
}

fn unrelated_assumptions_clash(prover: &str) {
    let spec = "input: p/1, r/1. output: q/0. assume: forall X not r(X). assume: r(1). spec: q <-> p(1).";
    Sandbox::new(&[("a.lp", "q :- p(1)."), ("a.spec", spec)]).with_provers(&[prover]).expect("vacuous", &[]);
}

#[test]
fn z3_finds_a_clash_that_no_goal_is_about() {
    unrelated_assumptions_clash("z3");
}

#[test]
#[ignore = "needs Vampire"]
fn vampire_finds_a_clash_that_no_goal_is_about() {
    unrelated_assumptions_clash("vampire");
}
