//! Files of facts beside an encoding.

use serde_json::json;

use crate::diff::report;
use crate::support::Sandbox;
use crate::support::terminal::Terminal;

const ENCODING: &str = "1 { paint(X,C) : colour(C) } 1 :- node(X).\n";
const GRAPH: &str = "% A graph.\nnode(1..3). colour(red;green).\n";

#[test]
fn an_encoding_with_instances_is_one_program() {
    let property = "property: :- paint(X,C), paint(X,D), C != D.\n";
    let sandbox = Sandbox::new(&[("enc.lp", ENCODING), ("a.lp", GRAPH), ("b.lp", "node(a)."), ("enc.spec", property)]);
    let interface = json!({ "inputs": ["colour/1", "node/1"], "outputs": ["paint/2"], "placeholders": [] });
    assert_eq!(sandbox.expect("verified", &[])["interface"], interface);
    assert_eq!(sandbox.expect("verified", &["enc.lp", "enc.spec"])["interface"], interface, "it has only properties");
    sandbox.write("enc.spec", "property: :- paint(X,C), paint(Y,C), X != Y.\n");
    sandbox.expect("refuted", &[]);
}

#[test]
fn an_instance_makes_two_programs_a_claim_about_outputs() {
    let sandbox = Sandbox::new(&[("a.lp", "q(X) :- p(X)."), ("b.lp", "h(X) :- p(X). q(X) :- h(X).")]);
    assert_eq!(sandbox.expect("refuted", &[])["claim"], "strong-equivalence");
    sandbox.write("data/i.lp", "p(1).");
    sandbox.write("anthem.toml", "instances = [\"data/i.lp\"]\n");
    assert_eq!(sandbox.expect("verified", &[])["claim"], "external-equivalence");
}

#[test]
fn facts_that_the_rest_defines_are_still_a_program() {
    for (first, second, verdict) in [("p :- not q. p :- q.", "p.", "refuted"), ("p(1..2).", "p(1). p(2).", "verified")]
    {
        let sandbox = Sandbox::new(&[("a.lp", first), ("b.lp", second)]);
        assert_eq!(sandbox.expect(verdict, &[])["claim"], "strong-equivalence");
    }
    let sandbox = Sandbox::new(&[("a.lp", ":- q."), ("b.lp", "p."), ("a.ug", "input: q/0. output: p/0.")]);
    assert_eq!(sandbox.expect("refuted", &[])["claim"], "external-equivalence");
}

#[test]
fn an_instance_is_tried_first() {
    let old = "q(X) :- p(X).";
    let new = "q(X) :- p(X), #count { Y : p(Y), Y > X } != 40.";
    let sandbox =
        Sandbox::new(&[("old.lp", old), ("new.lp", new), ("i.lp", "#const n = 4700. p(n..n+49).")]).with_clingo();
    let report = report(&sandbox, &["diff", "old.lp", "new.lp", "--instance", "i.lp", "--no-hints"]);
    let input = report["counterexample"]["input"].as_array().unwrap_or_else(|| panic!("{report:#}"));
    assert!(input.len() > 40 && input.iter().all(|fact| fact.as_str().unwrap().starts_with("p(47")), "{input:?}");
}

#[test]
fn the_limits_on_a_program_do_not_hold_for_an_instance() {
    let facts: String = (0..100_000).map(|number| format!("node(\"the node with number {number}\").\n")).collect();
    let property = "property: :- paint(X,_), not node(X).\n";
    let sandbox = Sandbox::new(&[("enc.lp", ENCODING), ("large.lp", &facts), ("enc.ug", property)]);
    sandbox.expect("verified", &[]);
}

#[test]
fn a_named_instance_holds_only_facts() {
    let sandbox = Sandbox::new(&[("enc.lp", ENCODING), ("i.lp", "node(1).\nnode(X+1) :- node(X), X < 3.\n")]);
    let run = sandbox.run(&["diff", "enc.lp", "enc.lp", "--instance", "i.lp"]);
    assert!(run.code == 2 && run.err.contains("only facts") && run.err.contains("i.lp:2"), "{}", run.err);
}

#[test]
fn the_workbench_inspects_a_folder_with_an_encoding_and_an_instance() {
    let sandbox = Sandbox::new(&[("enc.lp", ENCODING), ("graph.lp", GRAPH)]).with_clingo();
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("inferred inputs: colour/1, node/1").shows("each node X has exactly one paint(X,_)");
}
