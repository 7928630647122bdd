//! `diff`: two versions with nothing else given.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::terminal::Terminal;
use crate::support::{Run, Sandbox};

const COLOURING: &str = "1 { paint(X,C) : colour(C) } 1 :- node(X).\n:- edge(X,Y), paint(X,C), paint(Y,C).\n";

pub fn report(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    let run = sandbox.run(&[arguments, &["--json"]].concat());
    serde_json::from_str(&run.out).unwrap_or_else(|error| panic!("{error}: {}{}", run.out, run.err))
}

#[track_caller]
fn check(old: &str, new: &str, flags: &[&str], verdict: &str) -> Value {
    let sandbox = Sandbox::new(&[("old.lp", old), ("new.lp", new)]).with_clingo();
    let report = report(&sandbox, &[&["diff", "old.lp", "new.lp"], flags].concat());
    assert_eq!(report["verdict"], verdict, "{old}\n{new}\n{report:#}");
    report
}

/// With git on its `PATH`, and the files committed.
pub fn repository(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new(files);
    std::os::unix::fs::symlink(which::which("git").unwrap(), sandbox.home().join("bin/git")).unwrap();
    git(&sandbox, &["init", "-q"]);
    commit(&sandbox);
    sandbox
}

fn git(sandbox: &Sandbox, arguments: &[&str]) {
    let mut command = Command::new("git");
    command.args(["-c", "user.name=Ada", "-c", "user.email=ada@example.org"]).args(arguments);
    command.env_clear().envs(sandbox.environment()).current_dir(sandbox.path(""));
    assert!(command.status().unwrap().success(), "git {arguments:?}");
}

pub fn commit(sandbox: &Sandbox) {
    git(sandbox, &["add", "."]);
    git(sandbox, &["commit", "-qm", "Save"]);
}

#[test]
fn a_helper_predicate_changes_nothing() {
    let new = "1 { paint(X,C) : colour(C) } 1 :- node(X).\nclash :- edge(X,Y), paint(X,C), paint(Y,C).\n:- clash.\n";
    let report = check(COLOURING, new, &[], "verified");
    let interface = json!({ "inputs": ["colour/1", "edge/2", "node/1"], "outputs": ["paint/2"], "placeholders": [] });
    assert_eq!(report["interface"], interface);
    assert_eq!(report["notes"][0], "inferred inputs: colour/1, edge/2, node/1");
}

#[test]
fn inferred_declarations_hide_no_difference() {
    for (old, new) in [
        // A predicate that only one version defines is no input.
        ("a(X) :- p(X). q(X) :- a(X).", "q(X) :- a(X)."),
        ("p(X) :- a(X).", "q(X) :- a(X)."),
        ("{ p }. :- p.", "{ q }."),
        (":- a, b.", ":- a."),
        ("p(1..3).", "p(1..4)."),
        ("p(1..n).", "p(1..n-1)."),
        ("p(X) :- a(X), X < n.", "p(X) :- a(X), X <= n, a(X+0)."),
        ("e(X,Y) :- e(Y,X). q(X) :- e(X,_).", "e(X,Y) :- e(Y,X). q(X) :- e(X,X)."),
        ("e(X,Y) :- e(Y,X). #show e/2.", "e(X,X) :- e(X,X). #show e/2."),
        ("p :- a. #show p/0.", "p :- a. q :- a. #show p/0. #show q/0."),
        ("#const n = 2. p(1..n).", "#const n = 3. p(1..n)."),
    ] {
        check(old, new, &[], "refuted");
    }
}

#[test]
fn a_difference_that_outputs_cannot_express_leaves_it_open() {
    for (old, new) in [
        ("p :- a. q :- a. #show p/0.", "p :- a. q :- a. #show p/0. #show q/0."),
        ("p :- a. #show p/0.", "p :- a. #show p/0. #show a/0."),
        ("e(X,Y) :- e(Y,X). p :- e(_,_).", "e(X,X) :- e(X,X). p :- e(_,_)."),
    ] {
        check(old, new, &["-t", "1"], "open");
    }
}

#[test]
fn constants_are_fixed_unless_freed() {
    check("p(1..4).", "#const n = 4. p(1..n).", &[], "verified");
    let (old, new) = ("#const n = 2. p(n*n).", "#const n = 2. p(n+n).");
    check(old, new, &[], "verified");
    assert_eq!(check(old, new, &["--any", "n"], "refuted")["interface"]["placeholders"], json!(["n"]));
    check("#const n = 2. p(2*n).", "#const n = 3. p(n+n).", &["--any", "n"], "verified");
    check(old, new, &["--any", "m"], "error");
}

#[test]
fn steps_and_externals_are_no_inputs_to_infer() {
    let old =
        "p(0). #program step(t). p(t) :- p(t-1), go(t). #program check(t). #external query(t). :- query(t), not p(t).";
    let report = check(old, &old.replace("p(t-1), go(t)", "go(t), p(t-1)"), &[], "verified");
    assert_eq!(report["interface"], json!({ "inputs": ["go/1"], "outputs": ["p/1"], "placeholders": ["horizon"] }));
    check("#external e. p :- e.", "#external e. p :- e, e.", &[], "verified");
}

#[test]
fn a_rewrite_for_sensible_inputs_gets_assumptions_that_prove_it() {
    let (old, new) = ("link(X,Y) :- edge(X,Y), node(X), node(Y).", "link(X,Y) :- edge(X,Y).");
    let sandbox = Sandbox::new(&[("old.lp", old), ("new.lp", new), ("i.lp", "node(1..2). edge(1,2).")]).with_clingo();
    let arguments = ["diff", "old.lp", "new.lp", "--instance", "i.lp"];
    let refuted = report(&sandbox, &arguments);
    assert_eq!(refuted["verdict"], "refuted");
    assert_eq!(refuted["assumptions"], json!([":- edge(X,_), not node(X)", ":- edge(_,X), not node(X)"]));

    let text = sandbox.run(&arguments);
    assert_eq!(text.code, 3);
    let offered: Vec<_> = text.out.lines().filter(|line| line.trim_start().starts_with("assumption:")).collect();
    sandbox.write("sensible.ug", offered.join("\n"));
    assert_eq!(sandbox.run(&[&arguments[..], &["--guide", "sensible.ug"]].concat()).code, 0);

    sandbox.write("i.lp", "node(1). edge(1,2).");
    assert_eq!(report(&sandbox, &arguments)["assumptions"], json!([]), "the instance itself tells them apart");
}

#[test]
fn each_usual_kind_of_assumption_is_found() {
    for (old, new, assumption) in [
        ("q(X) :- p(X).", "q(X+0) :- p(X).", "forall X (p(X) -> exists N$ (X = N$))"),
        ("q(X+0) :- p(X).", "q(|X|) :- p(X).", "forall X (p(X) -> exists N$ (X = N$ and N$ >= 0))"),
        ("q(X,Y) :- e(X,Y).", "q(X,Y) :- e(X,Y), X != Y.", ":- e(X,X)"),
        ("q(X,Y) :- e(X,Y).", "q(X,Y) :- e(Y,X).", ":- e(X,Y), not e(Y,X)"),
        ("q :- c(X,Y), c(X,Z), Y != Z.", "q :- c(X,Y), Y != Y.", ":- c(X,Y), c(X,Y'), Y != Y'"),
        ("q :- s(X), not s(Y) : s(Y), Y != X.", "q.", "exists X (s(X) and forall X' (s(X') -> X' = X))"),
    ] {
        let found = check(old, new, &[], "refuted")["assumptions"].to_string();
        assert_eq!(found, json!([assumption]).to_string(), "{new}");
    }
    assert_eq!(check("q(X) :- p(X).", "q(X) :- p(X), X != X.", &[], "refuted")["assumptions"], json!([]));
    // They are the same if there is at most one `p`, which nobody who chooses among them expects.
    let (any, one) = ("{ q(X) } :- p(X).", "{ q(X) } :- p(X). :- q(X), q(Y), X < Y.");
    assert_eq!(check(any, one, &[], "refuted")["assumptions"], json!([]));
}

#[test]
fn a_file_is_compared_with_git_and_so_are_its_includes() {
    let main = "#include \"../lib/base.lp\".\nq(X) :- a(X).\n";
    let sandbox = repository(&[("src/enc.lp", main), ("lib/base.lp", "a(X) :- p(X), r(X).\n")]);
    let code = |more: &[&str]| sandbox.run(&[&["diff", "src/enc.lp"], more].concat()).code;
    assert_eq!(code(&[]), 0);
    sandbox.write("lib/base.lp", "a(X) :- p(X).\n");
    assert_eq!(code(&[]), 3);
    commit(&sandbox);
    assert_eq!((code(&[]), code(&["--rev", "HEAD~1"])), (0, 3));

    std::fs::remove_dir_all(sandbox.path("lib")).unwrap();
    sandbox.write("src/enc.lp", "a(X) :- p(X).\nq(X) :- a(X).\n");
    assert_eq!(code(&[]), 0, "the old version's include is gone from the disk");
}

#[test]
fn what_git_cannot_give_is_a_clear_error() {
    let says = |run: Run, words: &str| assert!(run.code == 2 && run.err.contains(words), "{}{}", run.out, run.err);
    let sandbox = repository(&[("enc.lp", COLOURING)]);
    sandbox.write("new.lp", COLOURING);
    says(sandbox.run(&["diff", "new.lp"]), "git has no new.lp at `HEAD`");
    says(sandbox.run(&["diff", "none.lp"]), "cannot read none.lp");
    says(sandbox.run(&["diff", "enc.lp", "--rev", "v9"]), "git knows no revision `v9`");
    says(sandbox.run(&["diff", "enc.lp", "--rev=--all"]), "git knows no revision `--all`");
    says(sandbox.run(&["diff", "enc.lp", "new.lp", "--rev", "HEAD"]), "diff takes two files");
    std::fs::remove_dir_all(sandbox.path(".git")).unwrap();
    says(sandbox.run(&["diff", "enc.lp"]), "enc.lp is not in a git repository");
    std::fs::remove_file(sandbox.home().join("bin/git")).unwrap();
    says(sandbox.run(&["diff", "enc.lp"]), "cannot run git: it is not installed");
}

#[test]
fn the_workbench_answers_each_save_and_takes_assumptions_with_one_key() {
    let old = format!("{}link(X,Y) :- edge(X,Y), node(X).\n", "% A remark.\n".repeat(40));
    let sandbox = repository(&[("enc.lp", &old)]);
    let mut terminal = Terminal::open(&sandbox, &["diff", "enc.lp"]);
    terminal.shows("✓ verified").shows("inferred inputs: edge/2, node/1");

    terminal.press("\t\to").shows("a version from git can only be read").press("\t\t");

    sandbox.write("enc.lp", old.replace(", node(X)", ""));
    terminal.shows("✗ refuted").shows("-41").shows("+41").shows("38 unchanged lines");
    terminal.shows("the same, if edge(X,_) comes only with node(X)").press("Y").shows("✓ verified");
    terminal.shows("for every input that meets");
    let assumed = "assumption: :- edge(X,_), not node(X).\n";
    assert_eq!(sandbox.read("enc.ug"), assumed);
    terminal.press("S").shows("wrote the declarations").hides("inferred inputs");
    assert_eq!(sandbox.read("enc.ug"), format!("{assumed}input: edge/2.\ninput: node/1.\noutput: link/2.\n"));
    terminal.press("uu").shows("✗ refuted");
    assert!(!sandbox.path("enc.ug").exists());

    sandbox.write("enc.ug", "% Mine.\n");
    Terminal::open(&sandbox, &["diff", "enc.lp"]).shows("✗ refuted").press("S").hides("q quit").shows("enc.ug exists");
    assert_eq!(sandbox.read("enc.ug"), "% Mine.\n");
    commit(&sandbox);
    assert_eq!(terminal.shows("✓ verified").press("q").exit_code(), 0);
}

#[test]
fn what_changes_the_printed_answer_is_not_verified() {
    check("q(X) :- i(X).", "q(X) :- i(X), X > 5. #show.", &[], "open");
    check("#external e. [true] #show e/0.", "#external e. [true] #show.", &[], "open");
    check("{p(X)} :- i(X). q(X) :- p(X).", "{p(X)} :- i(X).", &[], "refuted");
}

#[test]
fn statements_that_are_not_modelled_count_in_what_is_inferred() {
    let bounded = "q :- { 1 = 1..1 } > 0, n < 5. r :- q. #show r/0.";
    check(&format!("{bounded} #const n = 3."), bounded, &[], "refuted");
    let with = |rule: &str| format!("{{j}}. q :- j, {{ 1 = 1..1 }} > 0. {rule} #show r/0.");
    check(&with("r :- q, i."), &with("r :- q, i, j."), &["-t", "1"], "open");
}

#[test]
fn an_instance_matters_through_the_opposite_sign_and_needs_its_inputs_declared() {
    let (old, new) = ("q(X) :- i(X). -p(X) :- i(X). #show q/1.", "q(X) :- i(X). #show q/1.");
    let sandbox =
        Sandbox::new(&[("old.lp", old), ("new.lp", new), ("facts.lp", "i(1). p(1)."), ("g.ug", "input: i/1.")]);
    let diff = ["diff", "old.lp", "new.lp", "--instance", "facts.lp"];
    assert_eq!(report(&sandbox, &diff)["verdict"], "refuted");
    let run = sandbox.run(&[&diff[..], &["--guide", "g.ug"]].concat());
    assert!(run.code == 1 && run.out.contains("declare it with `input: p/1.`"), "{}{}", run.out, run.err);
}
