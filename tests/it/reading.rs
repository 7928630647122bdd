//! A file means what clingo and its author take it to mean, or the verdict says why it may not.

use serde_json::Value;

use crate::support::{COPY, Sandbox};

fn says(report: &Value, field: &str, words: &str) -> bool {
    report[field].to_string().contains(words)
}

#[track_caller]
fn with_spec(program: &str, spec: &str, verdict: &str) -> Value {
    Sandbox::new(&[("a.lp", program), ("a.spec", spec)]).expect(verdict, &[])
}

#[track_caller]
fn with_guide(program: &str, guide: &str, spec: &str, verdict: &str) -> Value {
    Sandbox::new(&[("a.lp", program), ("a.ug", guide), ("a.spec", spec)]).expect(verdict, &[])
}

#[track_caller]
fn compared(first: &str, second: &str, guide: &str, verdict: &str) -> Value {
    Sandbox::new(&[("a.lp", first), ("b.lp", second), ("a.ug", guide)]).expect(verdict, &[])
}

#[test]
fn a_lone_choice_limits_an_aggregate_that_shares_its_name() {
    let guide = "input: w/1, b/1. output: a/1.";
    for aggregate in ["#count{ @ } >= 1", "not #count{ @ } >= 1", "#max{ @ } = 2"] {
        let rule = |element: &str| format!("{{ a(W) : w(W) }} :- {}.", aggregate.replace('@', element));
        let report = compared(&rule("W : b(W)"), &rule("V : b(V)"), guide, "refuted");
        assert!(says(&report, "warnings", "limits this `W`"), "{report:#}");
        compared(&rule("W : b(W)"), &rule("V : b(V), w(V)"), guide, "verified");
    }
    for rule in [
        "{ a(W) : w(W); a(0) } :- { b(@) } >= 1.",
        "{ a(W) : w(W) } 1 :- { b(@) } >= 1.",
        "{ a(W) : w(W) } :- w(@) : b(@).",
    ] {
        compared(&rule.replace('@', "W"), &rule.replace('@', "V"), guide, "verified");
    }
}

/// What clingo 5.8 derives: the place of an atom in the body matters, and that of a range does not.
#[test]
fn a_body_literal_limits_the_aggregate_too_if_clingo_orders_it_first() {
    let facts = "g(1,1). g(3,3). t(1). b(3).";
    for (body, verdict) in [("t(T), @", "refuted"), ("@, t(T)", "verified"), ("T = 1..2, @", "verified")] {
        let program = format!("{facts} {{ a(W) : g(W,T) }} :- {}.", body.replace('@', "#count{ W : b(W) } >= 1"));
        with_spec(&program, "spec: forall X not a(X).", verdict);
    }
}

#[test]
fn a_shared_name_whose_effect_depends_on_grounding_leaves_the_claim_open() {
    for program in ["{ w(1) }. { a(W) : w(W) } :- { b(W) } >= 1.", "w(1). { a(W) : w(W); a(1/0) } :- { b(W) } >= 1."] {
        let report = compared(program, &program.replace("b(W)", "b(V)"), "input: b/1. output: a/1, w/1.", "open");
        assert!(report.to_string().contains("rename one of the two `W`"), "{report:#}");
    }
}

#[test]
fn a_variable_between_inferred_bounds_is_an_integer() {
    with_spec("p(a). q(X) :- p(X), X > 1, -X > -5.", "spec: forall X not q(X).", "verified");
    with_spec("p(a). q :- #count{ X : p(X), X > 1, -X > -5 } = 0.", "spec: q.", "verified");
    with_spec("p(a). q(X) :- p(X), -X > -5.", "spec: forall X (q(X) <-> X = a).", "verified");
    let report = with_spec("p(a). q :- p(X), X > 1, -X > k.", "input: k. spec: q or not q.", "open");
    assert!(report.to_string().contains("may infer bounds for `X`"), "{report:#}");
}

#[test]
fn no_formula_vanishes_as_a_comment() {
    let claim = |spec: &str, verdict| with_guide("{ q(X) } :- p(X).", "input: p/1. output: q/1.", spec, verdict);
    let rest = "\n forall X (q(X) -> p(X)).";
    for count in ["#count {", "#count\n{", "count {", "#count\t{"] {
        claim(&format!("spec: {count} X : q(X) }} <= 2 and{rest}"), "refuted");
    }
    claim(&format!("spec: #sum {{ X : q(X) }} <= 2 and{rest}"), "refuted");
    for hidden in
        ["spec: #exists X q(X) and", "spec: # count {X : q(X)} = 1 and", "spec: forall N$ (N$ = N$ % 2\n) and"]
    {
        assert!(says(&claim(&format!("{hidden}{rest}"), "verified"), "warnings", "is a comment"), "{hidden}");
    }
    assert!(!says(&claim(&format!("#note\nspec: # in words\n % 2 things{rest}"), "verified"), "warnings", "comment"));
}

#[test]
fn constants_are_compared_by_their_values() {
    let guide = "input: n -> integer. output: p/1.";
    let program = |value: &str| format!("#const c = {value}. p(c).");
    compared(&program("f(n,\"a b\")"), &program("f(n,\"ab\")"), guide, "error");
    let report = compared(&program("f(n, %* one *% 1+1)"), &program("f(n,2)"), guide, "verified");
    assert!(says(&report, "notes", "#const c = ") && says(&report, "notes", "external equivalence"), "{report:#}");
    let strong = Sandbox::new(&[("a.lp", &program("1+1")), ("b.lp", &program("2"))]).expect("verified", &[]);
    assert!(says(&strong, "notes", "#const c = 2") && says(&strong, "notes", "strong equivalence"), "{strong:#}");
}

#[test]
fn an_include_is_looked_for_where_clingo_looks() {
    let sandbox =
        Sandbox::new(&[COPY[1], ("main.lp", "#include \"lib/a.lp\"."), ("lib/a.lp", "#include \"lib/b.lp\".")]);
    sandbox.write("library/lib/b.lp", COPY[0].1);
    sandbox.expect("error", &[]);
    assert!(sandbox.command(&["verify"]).env("CLINGOPATH", sandbox.path("library")).output().unwrap().status.success());
    sandbox.write("lib/b.lp", COPY[0].1);
    sandbox.expect("verified", &[]);
    let elsewhere = sandbox.command(&["verify", "..", "--json"]).current_dir(sandbox.path("library")).output().unwrap();
    assert!(String::from_utf8_lossy(&elsewhere.stdout).contains("clingo would include"));
    sandbox.write("lib/lib/b.lp", "");
    assert!(says(&sandbox.expect("error", &[]), "errors", "match this `#include`"));
}

#[test]
fn comments_end_where_they_do_for_clingo() {
    assert!(says(&with_spec("{ q }. % all\r:- not q.\n", "spec: q.", "refuted"), "warnings", "carriage return"));
    with_spec("#!/usr/bin/env clingo\rr.\nq :-\rnot r. #! done", "spec: q.", "verified");
}

#[test]
fn strings_in_windows_1252_are_not_ordered_as_if_decoded() {
    let sandbox = Sandbox::new(&[("a.spec", "spec: not q.")]);
    sandbox.write("a.lp", b"q :- \"\x80\" < \"\xe9\".");
    assert!(sandbox.expect("open", &[]).to_string().contains("save it as UTF-8"));
    sandbox.write("a.lp", b"q :- \"\xe9\" < \"\xe0\".");
    sandbox.expect("verified", &[]);
    sandbox.write("a.lp", b"#include \"lib/b.lp\". q :- not r(\"\xe9\").");
    sandbox.write("lib/b.lp", "r(\"é\").");
    sandbox.expect("open", &[]);
}

#[test]
fn what_clingo_rejects_gets_a_warning() {
    for program in ["\u{feff}q.", "q ← 1 = 1.", "q :- 007 = 7.", "q :- not(b).", "q.\u{c}", "q\u{a0}."] {
        assert!(says(&with_spec(program, "spec: q.", "verified"), "warnings", "clingo rejects"), "{program}");
    }
    assert!(!says(&with_spec("q :- \"←\" != (0,10). % ← 007", "spec: q.", "verified"), "warnings", "clingo rejects"));
}

#[test]
fn a_predicate_without_a_rule_is_trusted_to_be_empty_unless_defined() {
    let sandbox = Sandbox::new(&[("a.lp", "q :- not p."), ("a.spec", "spec: q.")]);
    assert!(says(&sandbox.expect("verified", &[]), "trusted", "`#defined p/0.`"));
    assert_eq!(sandbox.run(&["verify", "--strict"]).code, 1);
    sandbox.write("a.lp", "q :- not p. #defined p/0.");
    assert_eq!(sandbox.run(&["verify", "--strict"]).code, 0);
    assert!(says(&compared("a.", "b.", "output: c/0.", "verified"), "trusted", "the output c/0 has no rule"));
}

#[test]
fn an_integer_variable_where_no_integer_comes_is_flagged() {
    let is_flagged = |program: &str, spec: &str| {
        let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", &format!("input: e/1. output: q/1. {spec}"))]);
        says(&sandbox.expect("verified", &["--direction", "program-to-spec"]), "trusted", "never has one there")
    };
    let (plain, nested) = ("spec: forall K (q(K) -> K != 7).", "spec: forall X, K (q(f(X, K)) -> K != 7).");
    assert!(is_flagged("c(red;blue). { q(X) } :- c(X), e(X).", plain));
    assert!(is_flagged("c(red). { q(f(X,Y)) : c(Y) } :- e(X).", nested));
    assert!(is_flagged("q(red).", "definition: forall X (d(X) <-> q(X)). spec: forall K (not d(K + 1))."));
    assert!(!is_flagged("c(red;1). { q(X) } :- c(X).", plain));
    assert!(!is_flagged("{ q(f(a,Y)) } :- e(Y), Y != 7.", nested));
}

#[test]
fn a_spec_may_define_a_helper_with_the_name_of_a_private_predicate() {
    let program = "p(1). q(X) :- p(X).";
    for role in ["assumption", "definition"] {
        let spec = |value| format!("{role}: forall X (p(X) <-> X = {value}). spec: forall X (q(X) <-> p(X)).");
        with_guide(program, "output: q/1.", &(spec(1) + " lemma: p_p(1) and p(1)."), "verified");
        with_guide(program, "output: q/1.", &spec(2), "refuted");
        assert!(says(&with_spec(program, &spec(1), "verified"), "notes", "from the specs: q/1\""));
    }
    let forgotten = with_spec("q(X) :- p(X).", "assume: forall X (p(X) <-> X = 1). spec: not q(1).", "error");
    assert!(says(&forgotten, "errors", "is not an input"));
    let idle = with_spec("q.", "assume: q <-> 1 = 2. spec: not q.", "verified");
    assert!(says(&idle, "trusted", "their own q/0"));
}

#[test]
fn lemmas_may_stand_in_a_guide_or_in_a_spec_beside_two_programs() {
    let sandbox = Sandbox::new(&[("a.lp", "p."), ("b.lp", "p :- 1 < 2."), ("a.ug", "output: p/0. lemma: p.")]);
    sandbox.write("a.spec", "lemma(forward): not not p.");
    let report = sandbox.expect("verified", &[]);
    assert!(says(&report, "steps", "a.ug") && says(&report, "steps", "a.spec"), "{report:#}");
    sandbox.write("a.spec", "spec: p.");
    sandbox.expect("error", &[]);
}

#[test]
fn a_program_named_twice_is_compared_with_itself_unless_there_is_a_spec() {
    let sandbox = Sandbox::new(COPY);
    assert_eq!(sandbox.expect("verified", &["copy.lp", "copy.lp"])["claim"], "strong-equivalence");
    assert_eq!(sandbox.expect("verified", &["copy.lp", "copy.lp", "copy.spec"])["claim"], "specification");
    sandbox.write("other.lp", "");
    sandbox.write("anthem.toml", "program = \"copy.lp\"\nspec = \"copy.spec\"");
    sandbox.expect("verified", &[]);
}

#[test]
fn with_no_outputs_a_claim_is_about_having_an_answer_set() {
    for none in ["output: none.", "output: .", "output."] {
        let guide = format!("input: p/1. {none}");
        compared(":- p(1).", "a :- p(1). :- a.", &guide, "verified");
        compared(":- p(1).", ":- p(2).", &guide, "refuted");
        compared("a.", "b.", &guide, "verified");
    }
    compared("#show. :- p(1).", "#show. a.", "input: p/1.", "refuted");
    with_guide("a :- p(1). :- a.", "input: p/1. output: none.", "spec: not p(1).", "verified");
    compared("a.", "a.", "", "error");
    compared("a.", "a.", "output: none. output: a/0.", "error");
}
