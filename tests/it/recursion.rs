//! Loops, disjunction, hidden guesses and unchanged parts: small projects and their verdicts.

use serde_json::{Value, json};

use crate::support::terminal::Terminal;
use crate::support::{Sandbox, column};

const REACH: &str = "r(X) :- s(X).\nr(Y) :- r(X), e(X,Y).\n";
const GRAPH: &str = "input: s/1. input: e/2. output: r/1.";
const NEAR: &str = "inductive-definition: forall Y (near(Y) <-> s(Y) or exists X (near(X) and e(X,Y))).";
/// Only the soundness of the schemas keeps a false claim open.
const PROVERS_ALONE: [&str; 3] = ["--no-search", "--time-limit", "1"];

fn specified(program: &str, spec: &str) -> Sandbox {
    Sandbox::new(&[("a.lp", program), ("a.spec", spec)])
}

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.1.lp", first), ("a.2.lp", second), ("a.ug", guide)])
}

#[track_caller]
fn is_false(sandbox: &Sandbox) -> Value {
    sandbox.expect("open", &PROVERS_ALONE);
    sandbox.expect("refuted", &[])["counterexample"].take()
}

#[track_caller]
fn error(sandbox: &Sandbox, place: &str, words: &str) {
    let run = sandbox.run(&["verify"]);
    assert!(run.code == 2 && run.err.contains(place) && run.err.contains(words), "exit {}: {}", run.code, run.err);
}

#[test]
fn a_loop_meets_its_inductive_definition_by_induction_both_ways() {
    let report =
        specified(REACH, &format!("{GRAPH} {NEAR} spec: forall X (r(X) <-> near(X)).")).expect("verified", &[]);
    assert_eq!(column(&report, "kind"), ["spec", "definition", "minimality"]);
    assert!(report["steps"][0]["induction"].is_string() && report["steps"][2]["induction"].is_string());
}

#[test]
fn an_unfounded_loop_is_shown_with_its_atoms_and_rules() {
    let spec = format!("{GRAPH} spec: forall Y (r(Y) <-> s(Y) or exists X (r(X) and e(X,Y))).");
    let example = is_false(&specified(REACH, &spec));
    let reason = format!("as only a loop supports {}", example["output"][0].as_str().unwrap());
    assert_eq!(example["breaks"], json!({"file": "a.lp", "line": 2, "reason": reason}));
}

#[test]
fn closures_agree_whichever_end_they_grow_from() {
    let closure = |rule: &str| format!("t(X,Y) :- e(X,Y). t(X,Z) :- {rule}.");
    let with = |rule| pair(&closure("t(X,Y), e(Y,Z)"), &closure(rule), "input: e/2. output: t/2.");
    with("e(X,Y), t(Y,Z)").expect("verified", &[]);
    with("t(X,Y), t(Y,Z)").expect("verified", &[]);
    is_false(&with("e(X,Y), e(Y,Z)"));
}

#[test]
fn a_private_loop_is_the_least_and_no_more() {
    let program = format!("{REACH} :- goal(X), not r(X). ok.");
    let spec = |rest: &str| {
        format!("input: s/1, e/2, goal/1. output: ok/0. {NEAR} spec: ok. spec: forall X (goal(X) -> {rest}).")
    };
    specified(&program, &spec("near(X)")).expect("verified", &[]);
    is_false(&specified(&program, &spec("near(X) or e(X,X)")));
}

#[test]
fn a_disjunction_is_minimal_and_in_a_loop_is_not_its_shift() {
    let guide = "output: p/0. output: q/0.";
    pair("p ; q.", "1 { p; q } 1.", guide).expect("verified", &[]);
    is_false(&pair("p ; q.", "1 { p; q }.", guide));
    pair("p ; q. p :- q. q :- p.", "p. q.", guide).expect("verified", &[]);
    is_false(&pair("p ; q. p :- q. q :- p.", "p :- not q. q :- not p. p :- q. q :- p.", guide));
    pair("p(1..2) ; q.", "{q}. p(1..2) :- not q.", "output: p/1. output: q/0.").expect("verified", &[]);
}

#[test]
fn an_input_in_a_head_is_the_given_one_in_a_spec() {
    let program = "e(Y,X) :- e(X,Y). r(X) :- e(X,_).";
    let spec = |cases: &str| format!("input: e/2. output: r/1. spec: forall X (r(X) <-> exists Y ({cases})).");
    specified(program, &spec("e(X,Y) or e(Y,X)")).expect("verified", &[]);
    is_false(&specified(program, &spec("e(X,Y)")));
}

#[test]
fn shown_terms_are_outputs() {
    let shown = |first: &str, second: &str| pair(first, second, "input: e/2.");
    shown("#show. #show r(X) : e(X,_).", "r(X) :- e(X,_). #show r/1.").expect("verified", &[]);
    shown("r(X) :- e(_,X). #show. #show r(X) : e(X,X), r(X).", "r(X) :- e(X,X). #show r/1.").expect("verified", &[]);
    shown("#show. #show (X,Y) : e(X,Y).", "#show. #show (B,A) : e(B,A).").expect("verified", &[]);
    let example = is_false(&shown("#show. #show X : e(X,_).", "#show. #show X : e(_,X)."));
    assert!(example["output"].as_array().unwrap().iter().all(|term| !term.as_str().unwrap().contains('#')));
}

#[test]
fn a_hidden_guess_gets_a_witness_that_can_be_kept() {
    let sandbox = pair("{p}.", "{x}. p :- not x.", "output: p/0.");
    let report = sandbox.expect("verified", &[]);
    assert!(report["steps"].as_array().unwrap().iter().any(|step| step["kind"] == "witness" && step["found"] == true));
    Terminal::open(&sandbox, &["--direction", "spec-to-program"])
        .shows("verified")
        .press("gy")
        .shows("witness: x <-> not p.")
        .shows("verified");
    assert!(!column(&sandbox.expect("verified", &[]), "found").contains(&&json!(true)));
    is_false(&pair("{p}.", "{x}. p :- x. :- not x.", "output: p/0."));
}

#[test]
fn a_wrong_witness_refutes_only_itself() {
    let sandbox = specified("{x}. p :- x.", "output: p/0. spec: p or not p.");
    sandbox.write("a.lemmas", "witness: x <-> not p.");
    let report = sandbox.expect("open", &["--time-limit", "1"]);
    assert!(column(&report, "status").contains(&&json!("false")) && report["counterexample"].is_null());
}

#[test]
fn a_missing_witness_blocks_its_direction_and_offers_a_start() {
    // Whether a graph has a colouring cannot be said without a guess.
    let program = "{ c(X,1..3) } = 1 :- e(X,_). :- e(X,Y), c(X,C), c(Y,C). ok.";
    let sandbox = specified(program, "input: e/2. output: ok/0. spec: ok.");
    let report = sandbox.expect("open", &PROVERS_ALONE);
    let reason = report["steps"][1]["reason"].as_str().unwrap();
    assert!(
        reason.contains("c/2 is guessed at a.lp:1") && reason.contains("`witness: forall X, Y (c(X, Y) <-> …).`"),
        "{reason}"
    );
    Terminal::open(&sandbox, &["--no-search"])
        .shows("blocked")
        .press("GA")
        .shows("witness: forall X, Y (c(X, Y) <-> false).");
}

#[test]
fn a_loop_through_negation_needs_its_ranking() {
    let lamp = |steps: &str| format!("{{ press(1..3) }}. on(T) :- T = 1..3, not on({steps}). :- on(1), not on(1).");
    let spec = "output: press/1. spec: forall X (press(X) -> X = 1 or X = 2 or X = 3).";
    specified(&lamp("T-1"), spec).expect("verified", &[]);
    is_false(&specified(&lamp("T"), spec));
}

#[test]
fn unchanged_parts_need_no_prover_and_fold_into_one_row() {
    let first = format!("{{ on(X) }} :- s(X). {} o(X) :- r(X), not on(X). :- o(X), e(X,X).", REACH);
    let second = ":- e(A,A), o(A). o(A) :- not up(A), w(A). w(B) :- e(A,B), w(A). w(A) :- s(A). { up(A) } :- s(A).";
    let sandbox = pair(&first, second, "input: s/1. input: e/2. output: o/1.");
    Terminal::open(&sandbox, &[]).shows("verified").shows("unchanged: 5 parts");
    let sandbox = sandbox.with_provers(&[]);
    assert!(column(&sandbox.expect("verified", &[]), "unchanged").iter().all(|unchanged| **unchanged == true));
    let sandbox = sandbox.with_provers(&["z3"]);
    sandbox.write("a.2.lp", second.replace("e(A,B), w(A)", "e(B,A), w(A)"));
    is_false(&sandbox);
}

#[test]
fn a_helper_that_changed_its_meaning_does_not_stand_in_the_way() {
    let program = |helper: &str| format!("h(X) :- {helper}. k(X) :- h(X), s(X). r(X) :- k(X).");
    pair(&program("e(X,X)"), &program("e(X,X), s(X)"), GRAPH).expect("verified", &[]);
    is_false(&pair(&program("e(X,X)"), &program("e(X,X), not s(X)"), GRAPH));
}

#[test]
fn a_property_holds_in_every_answer_set_and_promises_no_more() {
    let with = |property: &str| specified(REACH, &format!("input: s/1, e/2. property: {property}."));
    let report = with(":- r(From), e(From,To), not r(To)").expect("verified", &["--strict"]);
    assert_eq!(column(&report, "kind"), ["property"]);
    assert!(with(":- r(X), not s(X)").run(&["verify"]).out.contains("private  r("));
    is_false(&with("forall X (r(X) -> s(X))"));
}

#[test]
fn bad_definitions_and_witnesses_are_errors_with_a_place() {
    let spec = |rest: &str| specified(REACH, &format!("{GRAPH} spec: true.\n{rest}"));
    error(&spec("inductive-definition: forall X (d(X) <-> s(X) and not d(X))."), "a.spec:2:55", "occurs negatively");
    error(
        &spec("inductive-definition: a <-> (b -> r(1)).\ninductive-definition: b <-> a."),
        "a.spec:2:30",
        "occurs negatively",
    );
    error(&spec("witness: forall X (r(X) <-> s(X))."), "a.spec:2:1", "not a private predicate");
    let sandbox = specified("{x}. y :- x. p :- y.", "output: p/0. spec: true.");
    sandbox.write("a.lemmas", "witness: x <-> y.");
    error(&sandbox, "a.lemmas:1:1", "rests on itself, through y/0");
}

#[test]
fn a_loop_that_nothing_starts_is_a_forgotten_input() {
    let program = |rule: &str| format!("e(X,Y) :- e(Y,X). {rule}");
    let sandbox = pair(&program("r(X) :- e(X,Y)."), &program("r(X) :- e(X,X)."), "output: r/1.");
    assert!(sandbox.expect("verified", &[])["trusted"][0].as_str().unwrap().contains("declare `input: e/2.`"));
    assert_eq!(sandbox.run(&["verify", "--strict"]).code, 1);
}

#[test]
fn a_shown_input_is_compared_where_a_program_adds_to_it() {
    let rest = "r :- e(X,Y). #show e/2. #show r/0.";
    is_false(&pair(&format!("e(X,Y) :- e(Y,X). {rest}"), rest, "input: e/2."));
    let printing = |rest: &str| format!("#show e/1. #show e(X) : f(X){rest}.");
    pair(&printing(""), &printing(", not e(X)"), "input: e/1. input: f/1.").expect("verified", &[]);
}

#[test]
fn a_constraint_as_an_assumption_reaches_no_private_predicate() {
    error(
        &specified("{true}. p :- true.", "output: p/0. assume: :- true. spec: not p."),
        "a.spec:1:25",
        "is not an input",
    );
}

#[test]
fn a_lemma_about_a_private_loop_is_not_falsified_through_a_definition() {
    let sandbox = specified("x :- s. x :- y. y :- x. p :- x.", "input: s/0. output: p/0. spec: p <-> s.");
    sandbox.write("a.lemmas", "definition: d <-> x. lemma: d -> s.");
    assert!(!column(&sandbox.expect("verified", &["--cross-check"]), "status").contains(&&json!("false")));
}

#[test]
fn strings_of_an_inductive_definition_are_ordered_as_clingo_orders_them_or_not_at_all() {
    let spec = "input: i/1. output: p/1. property: forall X (d(X) and i(X) -> p(X)).
                inductive-definition: forall X (d(X) <-> X = \"é\" or exists Y (d(Y) and i(Y) and X = \"é\")).";
    let sandbox = specified("", spec);
    sandbox.write("a.lp", b"p(X) :- i(X), X < \"\x80\".");
    sandbox.expect("open", &[]);
}

#[test]
fn a_helper_in_or_under_a_loop_changes_nothing_unless_its_rule_does() {
    let pair = |second: &str| {
        let first = "r(X) :- s(X). r(Y) :- r(X), e(X,Y), ok(X).";
        let guide = "input: s/1. input: e/2. input: ok/1. output: r/1.";
        Sandbox::new(&[("a.1.lp", first), ("a.2.lp", &format!("r(X) :- s(X). {second}")), ("a.ug", guide)])
    };
    for same in ["r(Y) :- h(X), e(X,Y). h(X) :- r(X), ok(X).", "r(Y) :- r(X), h(X,Y). h(X,Y) :- e(X,Y), ok(X)."] {
        let report = pair(same).expect("verified", &[]);
        let steps = report["steps"].as_array().unwrap();
        assert!(steps.iter().all(|step| step["unchanged"] == true), "{report:#}");
    }
    // The completions are the same as the first program's, but a cycle can support itself.
    for other in
        ["r(Y) :- h(X), e(X,Y). h(X) :- not not r(X), ok(X).", "r(Y) :- not not h(X), e(X,Y). h(X) :- r(X), ok(X)."]
    {
        pair(other).expect("open", &["--no-search", "--time-limit", "1"]);
        pair(other).with_clingo().expect("refuted", &[]);
    }
}
