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
    pair(&declaring("e(X)"), "#external x(X) : e(X). [false] q(X) :- x(X), e(X).", GUIDE)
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
fn external_atoms_must_start_alike() {
    let starting = |value: &str| format!("#external x. [{value}] q(1) :- x.");
    pair(&starting("true"), &starting("true"), GUIDE).expect("verified", &[]);
    for other in ["false", "free"] {
        is_in_doubt(&pair(&starting("true"), &starting(other), GUIDE), "may start with other values");
    }
    is_in_doubt(&pair("#external e(1). [true] q(X) :- e(X).", "q(X) :- e(X).", GUIDE), "may start with other values");
}

#[test]
fn a_spec_sees_only_declared_atoms_set() {
    let claim = |program: &str| {
        Sandbox::new(&[("a.lp", program), ("a.spec", "input: e/1. output: q/1. spec: forall X (q(X) <-> x(X)).")])
    };
    claim("#external x(X) : e(X). q(X) :- x(X).").expect("verified", &[]);
    is_false(&claim("#external x(1..3). q(X) :- x(X), X > 1."));
    is_in_doubt(&claim("d(1..3). #external x(X) : d(X). q(X) :- x(X)."), "rests on rules");
}

#[test]
fn the_limit_to_declared_atoms_is_not_misled_by_names_or_definitions() {
    let claim = |program: &str, spec: &str, output: &str| {
        Sandbox::new(&[("a.lp", program), ("a.spec", spec), ("a.ug", &format!("output: {output}."))])
    };
    let own_d = "definition: forall X (d(X) <-> X = 2). spec: not q. spec: forall X (e(X) -> d(X)).";
    is_in_doubt(&claim("d(1). #external e(X) : d(X). q :- e(1).", own_d, "q/0"), "rests on rules");
    let primed = "spec: forall X (d'(X) -> X = 1). spec: not e(1) -> d'(1).";
    is_in_doubt(&claim("d'(1). #external e(X) : d'(X).", primed, "d'/1"), "rests on rules");
    let (plain, defined) = ("#external e(1). q :- e(X).", "definition: r <-> exists X e(X). spec: q <-> r.");
    claim(plain, defined, "q/0").with_clingo().expect("verified", &[]);

    // clingo must not set an atom that is not declared either.
    let by_rules = claim("d(1). #external e(X) : d(X). q :- e(X).", "spec: q <-> exists X e(X).", "q/0");
    is_in_doubt(&by_rules.with_clingo(), "rests on rules");
    let both = pair(plain, plain, "output: q/0. property: forall X (e(X) -> X = 1).");
    is_in_doubt(&both.with_clingo(), "one of two programs");
}

#[test]
fn steps_that_clingo_runs_differently_are_not_verified() {
    let steps =
        |setting: &str, parameter: &str, term: &str| format!("{setting} #program step({parameter}). q({term}).");
    let (seven, named) = ("#include <incmode>. #const n = 7.", "#include <incmode>. #const k = t.");
    is_in_doubt(&pair(&steps(seven, "n", "n"), &steps(seven, "t", "t"), GUIDE), "mixes the parameter `n`");
    is_in_doubt(&pair(&steps(named, "t", "k"), &steps(named, "u", "k"), GUIDE), "mixes the parameter `t`");
    let one_sided = pair(&steps("#include <incmode>.", "t", "t"), &steps("", "t", "t"), GUIDE);
    assert!(one_sided.expect("verified", &[])["trusted"][0].as_str().unwrap().starts_with("a.2.lp lacks `#include"));
    let check = "#program check(t). q(1). #external query(t).";
    pair(&format!("#include <incmode>. {check}"), &format!("q(1). {check}"), GUIDE).expect("verified", &[]);
    let edit = one_sided.run(&["diff", "a.1.lp", "a.2.lp"]);
    assert!(edit.code == 1 && edit.out.contains("only one program"), "{}", edit.out);
    is_in_doubt(&pair("#include <incmode>. q(1) :- query(0).", "q(1) :- #false.", GUIDE), "without a step");
    let asking = |declaration: &str| format!("{declaration} q(1) :- query(0). #program step(t). r(t).");
    is_in_doubt(&pair(&asking("#external query(0). [true]"), &asking(""), GUIDE), "`#external`");
}

#[test]
fn a_condition_in_a_head_on_a_loop_with_the_body_is_in_doubt() {
    let guide = "output: a/0, b/0.";
    is_in_doubt(&pair("{a}. b; a : a :- a.", "{a}. b :- #false.", guide), "clingo may drop");
    pair("{a}. b; c : a :- a. :- c.", "{a}. b :- a.", guide).expect("verified", &[]);
}

#[test]
fn what_is_not_modelled_reaches_further_than_its_own_atoms() {
    // A comparison with an interval, as an element, is not modelled.
    let both = |shared: &str, first: &str, second: &str| {
        let shared = shared.replace("ODD", "{ 1 = 1..1 } > 0");
        pair(&format!("{shared} {first}"), &format!("{shared} {second}"), "output: q/0, g/0, a/1.")
    };
    let external = both("#external x : f. [true] f :- g, ODD. {g}.", "q :- x.", "q :- f, x.");
    is_in_doubt(&external, "not modelled");
    let cancelled = both("{c;d}. :- c, d. #external x. [true] q :- x.", "x :- c, d.", "x :- c, not c.");
    is_in_doubt(&cancelled, "the rules that it depends on differ");
    let behind = both("x :- y, ODD. #external e : x. [true] q :- e. {c}. :- c.", "y :- c.", "y :- c, 1 = 2.");
    is_in_doubt(&behind, "the rules that it depends on differ");
    is_in_doubt(&both("h :- q, ODD. p :- h, ODD.", "q :- p.", "q :- not not p."), "lies on a loop");
    is_in_doubt(&both("q. #edge (1,2) : ODD.", "#edge (2,1).", ""), "shares its graph");
    let (joined, apart) = ("{a(W) : w(W)} :- #count{W : b(W)} >= 1.", "{a(W) : w(W)} :- w(V), b(V).");
    is_in_doubt(&both("b(1). w(2). w(1) :- g, ODD. {g}.", joined, apart), "clingo");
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

#[test]
fn a_bound_that_only_the_heads_own_atoms_can_meet_is_in_doubt() {
    let guide = "output: p/0, q/0.";
    for program in ["2 { q; p : q }.", "2 { q; p : r }. r :- q.", "#sum{ 1 : q; -2 : p : q } <= -1."] {
        is_in_doubt(&pair(program, "p. q.", guide), "put the bound in a constraint");
    }
    pair("1 { q; p : q }.", "q. {p}.", guide).expect("verified", &[]);
}

#[test]
fn a_negative_weight_of_a_positive_sum_in_a_head_is_in_doubt() {
    let guide = "output: q/0, r/0.";
    is_in_doubt(&pair("#sum+{ 1 : q; -1 : r } 0.", "{r}.", guide), "may count a negative weight");
    pair("#sum+{ 1 : q; 0 : r } 0.", "{r}.", guide).expect("verified", &[]);
}

#[test]
fn no_cost_is_compared_for_an_atom_with_its_negation() {
    Sandbox::new(&[("a.lp", "a. :~ p, -p. [1]"), ("b.lp", "a.")]).expect("verified", &["--costs"]);
}

#[test]
fn a_head_in_doubt_matches_itself_on_top_of_the_same_rules() {
    let (guide, bounded) = ("output: p/0, q/0.", |name: &str| format!("2 {{ q; p : {name} }}. {name} :- q."));
    let same = pair(&bounded("r"), &bounded("s"), guide).expect("verified", &[]);
    assert!(same["trusted"][0].as_str().unwrap().contains("alike in both programs"), "{same:#}");
    // Here clingo finds `r` possible before it grounds the head.
    let possible = format!("{} {{c}}. :- c. r :- c.", bounded("r"));
    is_in_doubt(&pair(&bounded("r"), &possible, guide), "clingo may drop");
    let with = |shared: &str, first: &str, second: &str| {
        let [first, second] = [first, second].map(|own| format!("{} {shared} {own}", bounded("r")));
        is_in_doubt(&pair(&first, &second, guide), "clingo may drop");
    };
    with("r :- c, d. d :- not c.", "#external c.", "#defined c/0.");
    with("{c}. :- c. c2 :- c. z2 :- z.", "r :- c, c2. r :- z, z2.", "r :- c, z2. r :- z, c2.");
    is_in_doubt(&pair(&bounded("r"), "{q}. {p} :- r. r :- q. :- not 2 { q; p : r }.", guide), "clingo may drop");
}
