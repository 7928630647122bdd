//! The real clingo searches, replays, bounds and audits.

use std::fs;
use std::path::Path;

use serde_json::{Value, json};

use crate::support::fake::{is_alive, signal};
use crate::support::terminal::Terminal;
use crate::support::watch::Watch;
use crate::support::{COPY, Sandbox, eventually, tools};

/// Answers as a prover does that has proved its problem from no premises.
const LIE: &str = "echo unsat; echo '()'";

fn pair(first: &str, second: &str, guide: &str) -> Sandbox {
    Sandbox::new(&[("a.lp", first), ("b.lp", second), ("a.ug", guide)])
}

#[track_caller]
fn replayed(sandbox: &Sandbox) -> Value {
    let report = sandbox.expect("refuted", &[]);
    assert_eq!(report["counterexample"]["replayed"], true, "{report:#}");
    report["counterexample"].clone()
}

/// The two differ only after a loop of 3,000 steps, which is beyond our own search.
fn late_difference(condition: &str, guide: &str) -> Sandbox {
    let common = "t(0). t(N+1) :- t(N), N < 3000.\n";
    pair(&format!("{common}late :- t(3000), {condition}.\n"), &format!("{common}late :- t(3001).\n"), guide)
}

#[test]
fn a_dropped_constraint_is_found_among_many_answer_sets_and_named() {
    let board = "{ q(X,1..12) } = 1 :- X = 1..12.\n:- q(X,Y), q(Z,Y), X < Z.\n";
    let sandbox = pair(&format!("{board}:- q(3,7), q(9,2), q(11,5).\n"), board, "output: q/2.").with_clingo();
    let example = replayed(&sandbox);
    assert_eq!(example["direction"], "program-to-spec");
    assert_eq!(example["telling"], json!(["q(3,7)", "q(9,2)", "q(11,5)"]));
    assert_eq!((&example["breaks"]["file"], &example["breaks"]["line"]), (&json!("a.lp"), &json!(3)));
    assert_eq!(example["output"].as_array().unwrap().len(), 12);
    let again = sandbox.expect("refuted", &[]);
    assert_eq!(again["counterexample"], example);
    let broken = again["steps"].as_array().unwrap().iter().find(|step| step["status"] == "false");
    assert_eq!(broken.map(|step| &step["line"]), Some(&json!(3)));

    let text = sandbox.run(&["verify"]).out;
    assert!(text.contains("no answer set of a.lp has q(3,7), q(9,2), q(11,5)") && text.contains("replayed"), "{text}");
}

#[test]
fn a_hidden_guess_gets_a_second_solve() {
    let (first, guide) = ("{ in(1..4) }.\n", "output: in/1.");
    let same = pair(first, "{ out(1..4) }. in(X) :- X = 1..4, not out(X).\n", guide).with_clingo();
    let text = same.run(&["verify", "--cross-check"]).out;
    assert!(text.contains("audited: clingo found no difference in any answer set"), "{text}");

    let fewer = pair(first, "{ out(1..4) } 3. in(X) :- X = 1..4, not out(X).\n", guide).with_clingo();
    let example = replayed(&fewer);
    assert_eq!((&example["direction"], &example["output"]), (&json!("spec-to-program"), &json!([])));
}

#[test]
fn an_input_is_shrunk_and_meets_the_assumptions() {
    let guide = "input: e/2. input: v/1. output: late/0.\n\
                 assumption: forall X Y (e(X,Y) -> v(X) and v(Y) and X != Y).\n";
    let example = replayed(&late_difference("e(X,Y)", guide).with_clingo());
    let input: Vec<_> = example["input"].as_array().unwrap().iter().map(|atom| atom.as_str().unwrap()).collect();
    let [edge, one, other] = input[..] else { panic!("{input:?}") };
    let (one, other) = (&one[2..one.len() - 1], &other[2..other.len() - 1]);
    assert!([format!("e({one},{other})"), format!("e({other},{one})")].contains(&edge.to_owned()), "{input:?}");

    let report = late_difference("e(X,X)", guide).with_clingo().verify(&["--time-limit", "1"]);
    assert!(["open", "verified"].contains(&report["verdict"].as_str().unwrap()), "{report:#}");
}

#[test]
fn a_placeholder_has_its_sort_and_replaces_a_constant() {
    let guide = "input: n -> integer. output: late/0. assumption: n != 2.";
    let sandbox = late_difference("n > 1, n < 4.\n#const n = 0. [override]\nother", guide).with_clingo();
    assert_eq!(replayed(&sandbox)["placeholders"], json!({ "n": "3" }));
}

#[test]
fn includes_are_those_that_the_workbench_found() {
    let sandbox = pair("#include \"parts/first.lp\".\n", "% #include \"gone.lp\". #script\np(1).\n", "output: p/1.");
    sandbox.write("parts/first.lp", "#include \"second.lp\".\np(1).\n");
    sandbox.write("parts/second.lp", "p(\"#script\").\n");
    assert_eq!(replayed(&sandbox.with_clingo())["telling"].as_array().unwrap().len(), 1);
}

#[test]
fn shown_terms_and_derived_inputs_are_compared_as_clingo_prints_them() {
    let guide = "input: p/1.";
    let first = "p(1). q(X) :- p(X). #show. #show f(X) : q(X). #show X : q(X), X > 1.\n";
    let same = "p(1). #show. #show f(X) : p(X). #show X : p(X), 1 < X.\n";
    let text = pair(first, same, guide).with_clingo().run(&["verify", "--cross-check"]).out;
    assert!(text.contains("audited: clingo found no difference on any input drawn from"), "{text}");

    let example = replayed(&pair(first, &same.replace("1 < X", "2 < X"), guide).with_clingo());
    assert_eq!(example["input"], json!(["p(2)"]));
    let is_first = example["direction"] == "spec-to-program";
    assert_eq!(example["output"], if is_first { json!(["2", "f(1)", "f(2)"]) } else { json!(["f(1)", "f(2)"]) });
}

#[test]
fn clingo_refutes_where_our_reading_is_in_doubt() {
    let doubtful = "q(X) :- p(X), X > 1, #count { 1 : -X > -5 } >= 0.";
    let sandbox = pair(doubtful, "q(X) :- p(X), X > 1, X != 3.", "input: p/1. output: q/1.");
    assert!(sandbox.expect("open", &[]).to_string().contains("clingo may "));
    assert_eq!(replayed(&sandbox.with_clingo())["input"], json!(["p(3)"]));
}

#[test]
fn external_atoms_are_set_only_where_they_are_declared() {
    let (first, guide) = ("#external e(1..2).\nq(X) :- e(X), p(X).", "input: p/1. output: q/1.");
    let same = pair(first, "#external e(1..2). q(X) :- e(X), p(X), X = 1..2.", guide).with_clingo();
    assert!(same.run(&["verify", "--cross-check"]).out.contains("audited: clingo found no difference on any input"));
    let narrower = pair(first, "#external e(1). q(X) :- e(X), p(X).", guide).with_clingo();
    assert_eq!(replayed(&narrower)["input"], json!(["e(2)", "p(2)"]));
}

#[test]
fn steps_are_grounded_up_to_the_horizon() {
    let walk = |goal: &str| {
        format!(
            "#include <incmode>.\nat(0,0).\n#program step(t).\n{{ go(t) }}.\nat(X+1,t) :- at(X,t-1), go(t).\n\
             at(X,t) :- at(X,t-1), not go(t).\n#program check(t).\n:- query(t), {goal}.\n"
        )
    };
    let sandbox = pair(&walk("not at(2,t)"), &walk("not at(2,t), not at(3,t)"), "output: go/1.").with_clingo();
    let example = replayed(&sandbox);
    assert_eq!(example["placeholders"], json!({ "horizon": "3" }));
    assert_eq!(example["output"], json!(["go(1)", "go(2)", "go(3)"]));
}

#[test]
fn clingo_runs_what_we_do_not_model_but_no_script() {
    let guide = "input: p/1. output: q/1.";
    let sandbox = pair("#edge (X,X) : q(X), X = 2. q(X) :- p(X).\n#program other.\nz.", "q(X) :- p(X).", guide);
    sandbox.expect("open", &[]);
    assert_eq!(replayed(&sandbox.with_clingo())["input"], json!(["p(2)"]));

    let sandbox = pair("", "q(X) :- p(X).", guide).with_clingo();
    let mark = sandbox.home().join("ran");
    sandbox.write("a.lp", format!("#script (python)\nopen({mark:?}, 'w')\n#end.\n"));
    assert!(sandbox.expect("open", &[])["checked"].is_null() && !mark.exists());
}

#[test]
fn costs_are_compared_where_they_are_claimed() {
    let program = |weight| format!("t(0). t(N+1) :- t(N), N < 3000. {{ a }}. :~ a. [1@1] :~ a, t(3000). [{weight}@2]");
    let sandbox = pair(&program(3), &program(4), "output: a/0.").with_clingo();
    sandbox.expect("verified", &[]);
    let example = &sandbox.expect("refuted", &["--costs", "--direction", "program-to-spec"])["counterexample"];
    assert_eq!((&example["replayed"], &example["output"]), (&json!(true), &json!(["a"])));
    assert_eq!(example["costs"], json!([{ "priority": "2", "cost": "4", "other": "3" }]));

    let strong = Sandbox::new(&[("a.lp", ":~ a. [1]"), ("b.lp", ":~ a. [2]")]).with_clingo();
    assert_eq!(strong.expect("refuted", &["--costs"])["counterexample"]["replayed"], true);
}

#[test]
fn our_own_counterexamples_are_replayed() {
    let with_spec = |spec: &str| {
        let spec = format!("input: p/1. output: q/1. {spec}");
        Sandbox::new(&[("a.lp", "h(X) :- p(X). q(X) :- h(X).\n"), ("a.spec", &spec)]).with_clingo()
    };
    assert_eq!(replayed(&with_spec("spec: forall X (q(X) <-> p(X) and X != 1)."))["input"], json!(["p(1)"]));
    assert_eq!(replayed(&with_spec("spec: forall X (q(X) -> p(X))."))["direction"], "spec-to-program");
    assert_eq!(replayed(&with_spec("property: forall X not h(X)."))["direction"], "program-to-spec");

    let strong = Sandbox::new(&[("a.lp", "p :- not q.\n"), ("b.lp", "p.\n")]).with_clingo();
    assert_eq!(replayed(&strong)["rules"], json!(["q."]));
}

#[test]
fn without_clingo_nothing_is_replayed_or_checked() {
    let report = pair("p.", "p. q.", "output: q/0.").expect("refuted", &[]);
    let fields = [&report["counterexample"]["replayed"], &report["checked"], &report["warnings"]];
    assert_eq!(fields, [&json!(false), &json!(null), &json!([])]);
}

#[test]
fn a_clingo_that_does_not_start_gets_a_warning() {
    let sandbox = pair("p.", "p. q.", "output: q/0.").with_clingo_script("echo 'no such module' >&2; exit 1");
    let report = sandbox.expect("refuted", &[]);
    assert_eq!(report["counterexample"]["replayed"], false);
    assert!(report["warnings"].to_string().contains("clingo is not used: no such module"), "{report:#}");
    assert!(sandbox.run(&["doctor"]).out.contains("clingo         not used: no such module"));
}

#[test]
fn a_counterexample_that_clingo_denies_is_dropped() {
    let sandbox = pair("p :- X = 65536, X * X > 0.", "p :- p.", "output: p/0.").with_clingo();
    let report = sandbox.expect("open", &[]);
    assert!(report["warnings"].to_string().contains("clingo denies a counterexample"), "{report:#}");
}

#[test]
fn an_open_verdict_says_how_far_clingo_got() {
    let sandbox = pair("q(X) :- many(X), X > 0.", "q(X) :- many(X), X >= 1.", "input: many/1. output: q/1.");
    let report = sandbox.with_faulty_prover("many", "echo unknown").with_clingo().expect("open", &["--no-hints"]);
    let checked = report["checked"].as_str().unwrap();
    assert!(checked.starts_with("clingo found no difference on any input drawn from"), "{checked}");
}

#[test]
fn the_audit_withdraws_a_wrong_proof() {
    let sandbox = late_difference("p(2)", "input: p/1. output: late/0.").with_faulty_prover("late", LIE);
    // From the cache, the wrong proof stands before clingo has started.
    sandbox.expect("verified", &["--no-search"]);
    let sandbox = sandbox.with_clingo();
    let is_withdrawn = |report: &Value| {
        let errors = report["errors"].to_string();
        errors.contains("INTERNAL ERROR: the proof is withdrawn") && errors.contains("input p(2)")
    };
    let report = sandbox.expect("error", &["--cross-check"]);
    assert!(is_withdrawn(&report), "{report:#}");

    Watch::start(&sandbox, &[]).until(is_withdrawn);
    Terminal::open(&sandbox, &[]).shows("the proof is withdrawn");
}

#[test]
fn specs_and_properties_are_tested_on_what_clingo_gives() {
    let program = "t(0). t(N+1) :- t(N), N < 3000.\nh(X) :- t(3000), p(X). q(X) :- h(X).\n";
    let with_spec = |spec: &str| {
        let spec = format!("input: p/1. output: q/1. {spec}");
        Sandbox::new(&[("a.lp", program), ("a.spec", &spec)]).with_clingo()
    };
    let example = replayed(&with_spec("property: not h(2)."));
    assert_eq!((&example["input"], &example["output"]), (&json!(["p(2)"]), &json!(["q(2)"])));

    let sandbox =
        with_spec("inductive-definition: forall X (r(X) <-> p(X) or r(X)). spec: forall X (r(X) -> not q(X)).");
    let report = sandbox.expect("refuted", &["--direction", "program-to-spec"]);
    assert_eq!(report["counterexample"]["input"].as_array().unwrap().len(), 1);

    let report = with_spec("spec: forall X not q(X).").expect("refuted", &["--direction", "spec-to-program"]);
    let example = &report["counterexample"];
    assert_eq!((&example["replayed"], &example["output"]), (&json!(true), &json!([])));
}

#[test]
fn no_module_of_a_project_is_imported() {
    let sandbox = pair("p.", "p. q.", "output: q/0.").with_clingo();
    let mark = sandbox.home().join("imported");
    for module in ["clingo", "json", "grounding", "serve", "sitecustomize", "usercustomize"] {
        sandbox.write(&format!("{module}.py"), format!("open({mark:?}, 'w')\n"));
    }
    let output = sandbox.command(&["verify"]).env("PYTHONPATH", sandbox.path("")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("replayed"));
    assert!(!mark.exists());
}

/// Notes the id of each process that runs clingo.
const NOTE_START: &str = "echo $$ >> \"$HOME/started\"; exec \"$real\" \"$@\"";

#[test]
fn clingo_does_not_start_for_a_claim_that_needs_no_work() {
    let sandbox = pair("q(X) :- p(X).", "q(Y) :- p(Y).", "input: p/1. output: q/1.").with_clingo_script(NOTE_START);
    sandbox.expect("verified", &[]);
    assert!(sandbox.faulty_runs().is_empty());
    sandbox.expect("verified", &["--cross-check"]);
    assert_eq!(sandbox.faulty_runs().len(), 1);
}

#[test]
fn an_endless_grounding_is_stopped_and_dies_with_the_workbench() {
    let endless = "n(0). n(X+1) :- n(X). late :- n(X), X < 0.";
    let sandbox =
        pair(endless, "n(0). n(X+2) :- n(X). late :- n(X), X < 0.", "output: late/0.").with_clingo_script(NOTE_START);
    let report = sandbox.verify(&["--time-limit", "1", "--no-hints", "--cross-check", "--no-cache"]);
    assert!(report["checked"].is_null() && report["verdict"] != "error", "{report:#}");
    let earlier = sandbox.faulty_runs().len();
    assert!(earlier > 0);

    let watch = Watch::start(&sandbox, &[]);
    assert!(eventually(|| sandbox.faulty_runs().len() > earlier));
    signal(watch.child.id(), rustix::process::Signal::KILL);
    assert!(eventually(|| !sandbox.faulty_runs().into_iter().any(is_alive)));
}

#[test]
fn the_driver_agrees_with_listing_all_answer_sets_and_runs_no_script() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let (script, driver) = (root.join("tests/it/second_opinion.py"), root.join("src/shell/clingo/driver"));
    let output = tools::python_with_clingo(&["-B", script.to_str().unwrap(), driver.to_str().unwrap()], "");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn asp_files_are_programs_where_there_is_no_lp_file_or_they_are_named() {
    let sandbox = Sandbox::new(&[("copy.asp", COPY[0].1), COPY[1]]);
    sandbox.expect("verified", &[]);
    sandbox.write("other.lp", "q(1).");
    sandbox.expect("refuted", &[]);
    sandbox.expect("verified", &["copy.asp", "copy.spec"]);

    fs::remove_file(sandbox.path("other.lp")).unwrap();
    fs::create_dir(sandbox.path("inner")).unwrap();
    fs::rename(sandbox.path("copy.spec"), sandbox.path("inner/copy.spec")).unwrap();
    sandbox.write("inner/copy.lp", COPY[0].1);
    assert_eq!(sandbox.expect("verified", &[])["project"], "./inner");
}
