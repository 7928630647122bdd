//! `inspect`: what can be proved of one program.

use crate::diff::report;
use crate::support::terminal::Terminal;
use crate::support::{Sandbox, eventually};

pub const COLOURING: &str = "\
1 { paint(X,C) : colour(C) } 1 :- node(X).
:- edge(X,Y), paint(X,C), paint(Y,C), node(X).
:- paint(X,C), paint(X,D), C < D.
odd(X) :- paint(X,C), not colour(C).
#show paint/2.
spare(X) :- node(X).
";

/// As in `2 redundant-literal node(X)`.
fn findings(sandbox: &Sandbox, files: &[&str]) -> Vec<String> {
    let report = report(sandbox, &[&["inspect", "-t", "60"], files].concat());
    let all = report["findings"].as_array().unwrap().iter();
    all.map(|own| format!("{} {} {}", own["line"], own["kind"].as_str().unwrap(), own["text"].as_str().unwrap()))
        .collect()
}

fn removals(program: &str) -> Vec<String> {
    let mut all = findings(&Sandbox::new(&[("enc.lp", program)]).with_clingo(), &["enc.lp"]);
    all.retain(|finding| !finding.contains(" property "));
    all.sort();
    all
}

#[test]
fn what_does_nothing_is_listed_and_nothing_else() {
    let expected = [
        "2 redundant-literal node(X)",
        "3 dead-rule :- paint(X,C), paint(X,D), C < D.",
        "4 dead-rule odd(X) :- paint(X,C), not colour(C).",
        "6 redundant-rule spare(X) :- node(X).",
    ];
    assert_eq!(removals(COLOURING), expected);
}

#[test]
fn a_removal_does_not_shrink_what_is_compared() {
    // The only rule of an output, the only use of an input, a rule that acts as a constraint, a rare input.
    for program in
        ["q(X) :- p(X).", "{ q }. :- a.", "p :- not p, a. #show.", "q :- p(X), X*X = 1522756.", "#show a : b."]
    {
        assert_eq!(removals(program), [""; 0], "{program}");
    }
    assert_eq!(removals("{ q }. :- p(X), X < 1, X > 2."), ["1 dead-rule :- p(X), X < 1, X > 2."]);
}

#[test]
fn each_property_is_verified_when_stated() {
    for sandbox in [Sandbox::new(&[]), Sandbox::new(&[]).with_clingo()] {
        sandbox.write("enc.lp", COLOURING);
        sandbox.write("graph.lp", "node(1..2). colour(r;g). edge(1,2).");
        let all = findings(&sandbox, &["enc.lp", "graph.lp"]);
        let formulas: Vec<_> = all.iter().filter_map(|finding| Some(finding.split_once(" property ")?.1)).collect();
        let exactly_one = "forall X (node(X) -> exists Y (paint(X,Y) and forall Y' (paint(X,Y') -> Y' = Y)))";
        assert!(formulas.contains(&exactly_one), "{all:#?}");
        sandbox.write("enc.ug", formulas.iter().map(|formula| format!("property: {formula}.\n")).collect::<String>());
        sandbox.expect("verified", &[]);
    }
}

#[test]
fn only_strict_makes_a_finding_a_failure() {
    let sandbox = Sandbox::new(&[("a.lp", "q :- p. q :- p, r."), ("b.lp", "q :- p."), ("c.lp", "q :-")]).with_clingo();
    let run = |arguments: &[&str]| sandbox.run(&[&["inspect", "-t", "60"], arguments].concat());
    let plain = run(&["a.lp"]);
    assert!(
        plain.code == 0 && plain.out.contains("judged alone") && plain.out.contains("inferred inputs"),
        "{}",
        plain.out
    );
    assert_eq!([&["a.lp", "--strict"][..], &["b.lp", "--strict"], &["c.lp"]].map(|own| run(own).code), [1, 0, 2]);
    sandbox.configure("");
    assert_eq!(run(&["a.lp", "--prover", "cvc5"]).code, 4);
}

#[test]
fn the_workbench_lists_findings_and_keeps_properties() {
    let sandbox = Sandbox::new(&[("enc.lp", "{ pick(X) } :- item(X).\n")]).with_clingo();
    let mut terminal = Terminal::open(&sandbox, &["inspect", "enc.lp"]);
    terminal.shows("pick(X) comes only with item(X)").shows("y keeps the property").press("y").shows("✓ verified");
    let kept = "property: :- pick(X), not item(X).\n";
    assert_eq!(sandbox.read("enc.ug"), kept);

    terminal.press("a").shows("New property").press(":- pick(A), pick(B), A != B\r").shows("✗ refuted");
    assert_eq!(sandbox.read("enc.ug"), format!("{kept}property: :- pick(A), pick(B), A != B.\n"));
    terminal.press("u").shows("✓ verified");
    sandbox.write("enc.lp", "{ pick(X) } :- item(X).\npick(0).\n");
    terminal.shows("✗ refuted").press("u");
    assert!(eventually(|| !sandbox.path("enc.ug").exists()));

    sandbox.write("enc.lp", "q :- p.\nq :- p, r.\n");
    terminal.shows("idle rule").shows("judged alone");
}

#[test]
fn a_rule_that_fires_is_not_called_dead() {
    let in_a_step =
        "#include <incmode>. #program step(t). {p(t)}. q(t) :- p(t). q(t) :- p(t), t > 0. #show q/1. #show p/1.";
    for program in [in_a_step, "p(1). q :- p(1). q :- p(X). #show p(2). #show q/0."] {
        let all = removals(program);
        assert!(all.iter().any(|own| own.contains("redundant-rule")), "{all:?}");
        assert!(all.iter().all(|own| !own.contains("dead-rule")), "{all:?}");
    }
}

#[test]
fn of_a_program_with_no_answer_set_only_that_is_said() {
    let program = "{p(X)} :- i(X). q(X) :- p(X). :- not z. z :- #false. #show q/1.";
    assert_eq!(findings(&Sandbox::new(&[("enc.lp", program)]).with_clingo(), &["enc.lp"]), ["1 property #false"]);
}
