//! Directives, program parts, and the statements that can only match themselves.

use serde_json::Value;

use crate::support::Sandbox;

const GUIDE: &str = "input: e/1. output: q/1.";

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.1.lp", first), ("a.2.lp", second), ("a.ug", guide)])
}

#[track_caller]
fn is_false(sandbox: &Sandbox) -> Value {
    sandbox.expect("open", &["--no-search", "--time-limit", "1"]);
    sandbox.expect("refuted", &[])["counterexample"].take()
}

/// No proof of ours decides it, and the verdict says why.
#[track_caller]
fn is_in_doubt(sandbox: &Sandbox, words: &str) {
    let run = sandbox.run(&["verify", "--no-search"]);
    assert!(run.code == 1 && run.out.contains(words), "exit {}: {}{}", run.code, run.out, run.err);
}

#[test]
fn advice_to_the_solver_changes_nothing() {
    let advised = "{q(X)} :- e(X). #heuristic q(X) : e(X). [1@2,true] #project q/1. #project q(X) : e(X).";
    pair(advised, "{q(X) : e(X)}.", GUIDE).expect("verified", &["--strict"]);
}

#[test]
fn edges_make_no_cycle() {
    let with = |rules: &str| {
        pair(
            "{k(X,Y)} :- a(X,Y). #edge (X,Y) : k(X,Y).",
            &format!("{{k(X,Y)}} :- a(X,Y). {rules}"),
            "input: a/2. output: k/2.",
        )
    };
    with("t(X,Y) :- k(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). :- t(X,X).").expect("verified", &[]);
    is_false(&with(":- k(X,X)."));
}

#[test]
fn an_external_atom_is_set_only_where_it_is_declared() {
    let declaring = |condition: &str| format!("#external x(X) : {condition}. q(X) :- x(X).");
    pair(&declaring("e(X)"), "#external x(X) : e(X). [true] q(X) :- x(X), e(X).", GUIDE)
        .expect("verified", &["--strict"]);
    is_false(&pair(&declaring("e(X)"), &declaring("e(X), X > 0"), GUIDE));
    is_false(&pair(&declaring("e(X)"), "#defined x/1. q(X) :- x(X).", GUIDE));
    // clingo declares `x(1)` although `c` may be false.
    is_in_doubt(
        &pair("{c}. #external x(1) : c. q(X) :- x(X).", "{c}. #external x(1). q(X) :- x(X), c.", GUIDE),
        "`#external` under a condition",
    );
}

#[test]
fn steps_are_read_for_every_horizon() {
    let walk = |check: &str| {
        format!(
            "#include <incmode>. q(0). #program step(t). q(t) :- q(t-1), e(t). #program check(k). #external query(k). {check}"
        )
    };
    pair(&walk(":- query(k), not q(k)."), &walk(":- not q(k)."), GUIDE).expect("verified", &[]);
    let example = is_false(&pair(&walk(":- query(k), not e(k)."), &walk(":- not e(k)."), GUIDE));
    assert_eq!(example["placeholders"]["horizon"], "1");
}

#[test]
fn a_step_does_not_see_what_a_later_one_defines() {
    let steps = |rule: &str| format!("#include <incmode>. #program step(t). p(t). {rule}");
    pair(&steps("q(t) :- not p(t+1)."), &steps("q(t)."), GUIDE).expect("verified", &[]);
    is_false(&pair(&steps("q(t) :- not p(t+1)."), &steps("q(t) :- not p(t+1), t = 1."), GUIDE));
}

#[test]
fn what_is_not_modelled_matches_itself_and_nothing_else() {
    let statements = [
        ("&diff { x(X) - y } <= 3 :- h(X).", "a theory atom"),
        ("q(@twice(X)) :- h(X).", "a call with `@`"),
        ("#script (python)\n# 100% h( .\n#end.", "a script"),
        ("#theory t { term { - : 1, unary }; &h/0 : term, any }.", "`#theory`"),
        ("#program later(t). q(t) :- h(t). #program base.", "a program part"),
    ];
    for (statement, what) in statements {
        let program = |helper: &str| format!("{statement}\nh(X) :- {helper}. q(X) :- e(X).");
        let report = pair(&program("e(X)"), &program("e(X), e(_)").replace('X', "Y"), GUIDE).expect("verified", &[]);
        assert!(report["trusted"][0].as_str().unwrap().contains(what), "{report:#}");
        is_in_doubt(&pair(&program("e(X)"), "h(X) :- e(X). q(X) :- e(X).", GUIDE), what);
        is_in_doubt(
            &Sandbox::new(&[("a.lp", &program("e(X)")), ("a.spec", "input: e/1. output: q/1. spec: true.")]),
            "at a.lp:1",
        );
    }
}

#[test]
fn what_such_a_statement_reads_or_derives_is_compared() {
    let flags = ["--no-search", "--time-limit", "1"];
    let reading = |helper: &str| format!("&a {{ X }} :- h(X). h(X) :- {helper}. q(X) :- e(X).");
    pair(&reading("e(X)"), &reading("e(X), X > 0"), GUIDE).expect("open", &flags);
    let deriving = |rule: &str| format!("h(@f(X)) :- e(X). q(X) :- {rule}.");
    pair(&deriving("h(X)"), &deriving("h(X), X > 0"), GUIDE).expect("open", &flags);
    let looping = |rule: &str| format!("q(X) :- h(X), X = @f(X). h(X) :- {rule}, e(X).");
    is_in_doubt(&pair(&looping("q(X)"), &looping("not not q(X)"), GUIDE), "lies on a loop");
}
