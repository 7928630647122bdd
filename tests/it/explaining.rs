//! The cause of a counterexample, its trees and its pictures.

use std::fs;

use crate::support::Sandbox;
use crate::support::terminal::Terminal;

/// An example with a bug planted in its program.
fn planted(example: &str, file: &str, right: &str, wrong: &str) -> Sandbox {
    let sandbox = Sandbox::of_example(example);
    assert!(sandbox.read(file).contains(right));
    sandbox.write(file, sandbox.read(file).replace(right, wrong));
    sandbox
}

#[track_caller]
fn assert_cause(sandbox: &Sandbox, flags: &[&str], expected: &str) {
    let report = sandbox.run(&[&["verify"], flags].concat()).out;
    let cause = report.lines().find_map(|line| line.strip_prefix("  cause    "));
    assert!(cause.is_some_and(|cause| cause.starts_with(expected)), "{report}");
}

#[test]
fn each_kind_of_cause_is_named() {
    let cases = [
        ("q(X) :- p(X).", "spec: not q(1).", "a.lp:1 derives q(1), given p(1)"),
        (
            "q(X) :- p(X),\n X > 1.",
            "spec: p(1) -> q(1).",
            "a.lp:1 does not derive q(1): at a.lp:2, X > 1 fails, as 1 > 1",
        ),
        ("{ q(X) } :- p(X).", "spec: not q(1).", "a.lp:1 may choose q(1)"),
        ("{ q(X) } :- p(X).", "spec: p(1) -> q(1).", "a.lp:1 may leave out q(1)"),
        ("{ q(1..2) }.\n:- q(1), q(2), p(3).", "spec: not (q(1) and q(2)).", "a.lp:2 nearly rejects it: p(3) fails"),
        (
            "{ q(1..2) } 1.\nh(X) :- q(X), X > 1.\n:- p(X), h(X).",
            "spec: not (p(1) and q(1)).",
            "a.lp:3 nearly rejects it: at a.lp:2, X > 1 fails",
        ),
        ("q(X) :- X = 1..2, p(X).", "spec: q(1).", "a.lp:1 does not derive q(1): p(X) fails, as the input has no p(1)"),
        ("{ q(1..2) }.\n:- 3 { q(X) }.", "spec: not (q(1) and q(2)).", "a.lp:2 nearly rejects it: 3 { q(X) } fails"),
        (
            "h(X) :- p(X), X < 1.\n#show q(X) : h(X).",
            "spec: p(1) -> q(1).",
            "a.lp:2 does not derive q(1): at a.lp:1, X < 1",
        ),
    ];
    for (program, spec, cause) in cases {
        let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", &format!("input: p/1. output: q/1. {spec}"))]);
        assert_cause(&sandbox, &["--direction", "forward"], cause);
    }
}

#[test]
fn a_missing_output_is_traced_to_its_rule() {
    let cases = [
        ("q(1).\n:- q(1), not p(1).", "a.lp:2 rejects it, given q(1), not p(1)"),
        ("q(1) :- p(1).", "a.lp:1 does not derive q(1): p(1) fails"),
        ("q(1). q(2) :- q(1).", "a.lp:1 derives q(2), given q(1)"),
        ("q(1) :- q(1).", "only a loop of a.lp supports q(1)"),
    ];
    for (program, cause) in cases {
        let spec = "input: p/1. output: q/1. spec: forall X (q(X) <-> X = 1).";
        assert_cause(&Sandbox::new(&[("a.lp", program), ("a.spec", spec)]), &["--direction", "backward"], cause);
    }
}

#[test]
fn the_guilty_lines_are_lit_and_opened_and_the_innocent_one_is_not() {
    let sandbox = Sandbox::of_example("find-the-bug");
    fs::write(sandbox.home().join("edit"), "echo \"editing $*\"; read -r line").unwrap();
    let editor = format!("/bin/sh {}", sandbox.home().join("edit").display());
    let mut terminal = Terminal::with_variables(&sandbox, &[], &[("EDITOR", &editor)]);
    terminal.shows("4█overlap(T,U)").shows("6█:- overlap").shows("^ S2 < E1 fails").shows("3 1 { in(T,R)");
    terminal.resize(80, 24).shows("[Spec]").shows("4█overlap(T,U)").shows("^ S2 < E1 fails");
    terminal.press("O").shows("editing +5 ");
}

#[test]
fn an_atom_is_traced_down_to_the_input() {
    let program = "far(X) :- near(X), not wall(X).\nnear(Y) :- near(X), step(X,Y).\nnear(X) :- start(X).\n#show far/1.";
    let spec = "input: start/1, step/2, wall/1. assume: start(1) and step(1,2) and step(2,1) and not start(2). spec: not far(2).";
    let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", spec)]);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("refuted").press("W").shows("▸ ✓ far(2)").press("\r").shows("far(2) in a.lp");
    for line in ["├ ✓ near(2)  derived at a.lp:2", "│ ├ ✓ near(1)  derived at a.lp:3", "│ │ └ ✓ start(1)  in the input"]
    {
        terminal.shows(line);
    }
    terminal.shows("└ ✓ not wall(2)  not in the input").press("\r").shows("▸ ✓ far(2)");
}

#[test]
fn queens_stand_on_a_board() {
    let sandbox = planted("queens", "queens.lp", "|C2-C1|", "C2-C1");
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("queen(row,column)").shows("1  · [●]").shows("2 [●] ·").shows("queens.lp:5 nearly rejects it");
}

#[test]
fn a_plan_is_a_table_by_step() {
    let sandbox = planted("planning", "lamps.lp", "not switch(L,T), ", "");
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("step  on  switch").shows("lamps.lp:5 derives on(");
    assert!(!terminal.press("c").shows("Counterexample  ").text().contains(",-3)"), "{}", terminal.text());
}

#[test]
fn two_outputs_stand_side_by_side() {
    let sandbox = Sandbox::new(&[("a.1.lp", "q(1..2)."), ("a.2.lp", "q(1). q(3)."), ("a.ug", "output: q/1.")]);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("a.1.lp  │   a.2.lp").shows("  q(1)    │   q(1)").shows("+ q(2)    │").shows("│ + q(3)");
}

#[test]
fn a_graph_is_saved_for_graphviz() {
    let sandbox = planted("colouring", "colouring.lp", "paint(V,C).", "paint(V,C), U >= V.");
    let mut terminal = Terminal::open(&sandbox, &[]);
    let screen = terminal.resize(500, 30).shows("nearly rejects it").press("w").shows("dot -Tsvg").text();
    let path = screen.split_whitespace().find(|word| word.ends_with(".dot")).unwrap();
    let graph = fs::read_to_string(path).unwrap();
    assert!(graph.starts_with("digraph counterexample {\n") && graph.contains("\" -> \""), "{graph}");
    assert_eq!(graph.lines().filter(|line| line.contains("\\npaint(") && line.contains("color=red")).count(), 2);
}
