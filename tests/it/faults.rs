//! Provers that misbehave, and ways in which the workbench can be ended.

use std::fs;
use std::process::Stdio;

use rustix::process::Signal;

use crate::support::fake::{is_alive, signal};
use crate::support::terminal::Terminal;
use crate::support::{COPY, Run, Sandbox, column, eventually, tools};

#[test]
fn without_a_prover_the_exit_code_is_four() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    let run = sandbox.run(&["verify"]);
    assert!(run.code == 4 && run.err.contains("anthem-tui setup"), "{}", run.err);
    assert_eq!(sandbox.run(&["doctor"]).code, 4);
    sandbox.configure("provers.z3.command = \"/no/such/prover\"");
    let run = sandbox.run(&["verify"]);
    assert!(run.code == 4 && run.err.contains("cannot run /no/such/prover"), "{}", run.err);
}

#[test]
fn a_prover_that_proves_everything_fails_its_self_test() {
    let sandbox = Sandbox::new(COPY).with_faulty_prover("check-sat", "echo unsat");
    let run = sandbox.run(&["verify"]);
    assert!(run.code == 4 && run.err.contains("it is unsound"), "{}", run.err);
    assert!(sandbox.run(&["doctor"]).out.contains("not used: it is unsound"));
}

#[test]
fn a_prover_that_leaves_a_premise_out_of_its_core_fails_its_self_test() {
    let cuts = [("a0", "every premise"), ("a1", "every premise"), ("a11", "every premise"), ("goal", "the goal")];
    for (name, words) in cuts {
        let script = format!(r#""$real" "$@" | sed -E 's/([( ]){name}([ )])/\1\2/'"#);
        let run = Sandbox::new(COPY).with_wrapped_prover("z3", &script).run(&["verify"]);
        assert!(run.code == 4 && run.err.contains(&format!("it does not name {words}")), "{name}: {}", run.err);
    }
}

#[test]
#[ignore = "needs Vampire"]
fn a_vampire_that_omits_a_premise_or_refutes_the_reported_problem_fails_its_self_test() {
    let refuting = r#"problem=$(cat); case $problem in *'$real'*) echo '% SZS status ContradictoryAxioms'; exit ;; esac
        printf '%s\n' "$problem" | "$real" "$@""#;
    for (script, words) in [(r#""$real" "$@" | grep -v ',a1)'"#, "every premise"), (refuting, "for all reals")] {
        let run = Sandbox::new(COPY).with_wrapped_prover("vampire", script).run(&["doctor"]);
        assert!(run.code == 4 && run.out.contains(words), "{}", run.out);
    }
}

#[test]
#[ignore = "needs Vampire"]
fn a_vampire_that_refuses_the_naming_option_and_quotes_names_is_understood() {
    let script = r#"case $* in *output_axiom_names*) echo 'User error: output_axiom_names is not a valid option'; exit 4 ;; esac
        "$real" "$@" --output_axiom_names on | sed -E "s/file\(unknown,([a-z0-9]+)\)/file('a,b','\1')/""#;
    Sandbox::new(COPY).with_wrapped_prover("vampire", script).expect("verified", &[]);
    // Only names that are read can be found wanting.
    let cut = format!("{script} | grep -v \"'a1'\"");
    let run = Sandbox::new(COPY).with_wrapped_prover("vampire", &cut).run(&["doctor"]);
    assert!(run.out.contains("it does not name every premise"), "{}", run.out);
}

#[test]
#[ignore = "needs Vampire"]
fn vampire_on_two_cores_times_out_without_an_error() {
    let sandbox = Sandbox::new(COPY).with_provers(&["vampire"]);
    let fermat = "property: forall I, J, K (I > 0 and J > 0 -> I*I*I + J*J*J != K*K*K).";
    sandbox.write("copy.spec", format!("input: p/1. output: q/1. {fermat}"));
    let report = sandbox.expect("open", &["--strategy", "vampire-plain", "-m", "2", "-t", "1"]);
    assert_eq!(column(&report, "status"), ["open"], "{report:#}");
}

#[test]
fn a_fault_is_an_error_and_never_a_proof() {
    let faults = [
        ("kill -SEGV $$", "signal: 11"),
        ("echo unsat; exit 3", "exit status: 3"),
        ("echo certainly", "not understood: certainly"),
        ("true", "printed no answer"),
        ("echo '(error \"x\")'; echo unsat", "not understood"),
        ("yes unsat", "printed more than 32 MiB"),
        ("exec python3 -c 'bytearray(3 << 30); print(\"unsat\")'", "it failed"),
    ];
    for (fault, words) in faults {
        let report = Sandbox::new(COPY).with_faulty_prover("p1_q", fault).expect("open", &["--strategy", "z3-plain"]);
        assert_eq!(column(&report, "status"), ["error", "error"], "{fault}: {report:#}");
        assert!(report["steps"][0]["reason"].as_str().unwrap().contains(words), "{fault}: {report:#}");
    }
}

#[test]
fn a_prover_that_hangs_is_stopped_at_the_time_limit() {
    let sandbox = Sandbox::new(COPY).with_faulty_prover("p1_q", "trap '' TERM; sleep 600");
    let report = sandbox.expect("open", &["--time-limit", "0.5", "--strategy", "z3-plain"]);
    assert_eq!(column(&report, "reason"), ["timed out after 0.5 s"; 2]);
    assert!(eventually(|| !sandbox.faulty_runs().into_iter().any(is_alive)));
}

#[test]
fn a_proof_of_what_a_counterexample_breaks_is_an_internal_error() {
    let sandbox =
        Sandbox::new(&[COPY[1], ("copy.lp", "q(X) :- p(X), X > 1.")]).with_faulty_prover("p1_q", "echo unsat");
    sandbox.expect("verified", &["--no-search", "--strategy", "z3-plain"]);
    let report = sandbox.expect("error", &["--cross-check"]);
    assert!(report["errors"][0]["message"].as_str().unwrap().starts_with("INTERNAL ERROR"));
}

#[test]
fn no_prover_outlives_the_workbench() {
    for ending in [Signal::INT, Signal::TERM, Signal::HUP, Signal::KILL] {
        let sandbox = Sandbox::new(COPY).with_faulty_prover("p1_q", "sleep 600 & echo $! >> \"$HOME/started\"; wait");
        let mut terminal = Terminal::open(&sandbox, &["--strategy", "z3-plain", "-t", "600"]);
        assert!(eventually(|| sandbox.faulty_runs().len() >= 4));
        signal(terminal.id(), ending);
        if ending != Signal::KILL {
            assert_eq!(i64::from(terminal.exit_code()), i64::from(128 + ending.as_raw()));
        }
        assert!(eventually(|| !sandbox.faulty_runs().into_iter().any(is_alive)));
        assert!(eventually(|| fs::read_dir(sandbox.home().join("tmp")).unwrap().count() == 0));
    }
}

#[test]
#[ignore = "needs Vampire"]
fn vampire_streams_its_strategy_and_leaves_no_worker() {
    let sandbox = Sandbox::new(COPY).with_provers(&["vampire"]);
    sandbox.write("copy.lemmas", "lemma: forall I, J, K (I > 0 and J > 0 -> I*I*I + J*J*J != K*K*K).");
    let mut terminal = Terminal::open(&sandbox, &["--strategy", "vampire-plain", "-t", "600"]);
    terminal.shows("lemma 1").press("gT");
    terminal.until("a strategy", |screen| {
        ["vampire lrs", "vampire dis", "vampire ott"].iter().any(|strategy| screen.contains(strategy))
    });
    let home = format!("HOME={}", sandbox.home().display());
    let is_ours = |entry: &fs::DirEntry| {
        fs::read(entry.path().join("environ")).is_ok_and(|bytes| String::from_utf8_lossy(&bytes).contains(&home))
    };
    let processes = || fs::read_dir("/proc").unwrap().flatten().filter(is_ours).count();
    assert!(processes() > 2);
    signal(terminal.id(), Signal::KILL);
    assert!(eventually(|| processes() == 0));
}

#[test]
fn a_wrapper_gets_problems_on_its_input_and_keeps_to_its_own_jobs() {
    let sandbox = Sandbox::of_example("exact-cover");
    let script = "PATH=/usr/bin:/bin; cd /; echo \"$*\" >> \"$HOME/calls\"; exec sh -c \"$*\"";
    fs::write(sandbox.home().join("remote"), script).unwrap();
    sandbox.configure(&format!(
        "[provers.z3]\ncommand = \"/bin/sh {} {}\"\njobs = 1\n",
        sandbox.home().join("remote").display(),
        tools::prover("z3").display()
    ));
    sandbox.expect("verified", &["--jobs", "8"]);
    let calls = fs::read_to_string(sandbox.home().join("calls")).unwrap();
    assert!(
        calls.lines().count() > 6 && calls.lines().skip(1).all(|call| call.contains("-in") && call.contains("-t:")),
        "{calls}"
    );
    let sandbox = Sandbox::of_example("exact-cover").with_faulty_prover("_pick", "exec sleep 600");
    let mut terminal = Terminal::open(&sandbox, &["--jobs", "8", "--strategy", "z3-plain", "-t", "600"]);
    terminal.shows("running z3").shows("queued");
    assert!(eventually(|| sandbox.faulty_runs().len() >= 2));
    assert_eq!(sandbox.faulty_runs().len(), 2);
}

#[test]
fn output_that_cannot_be_written_ends_the_run_without_a_panic() {
    let sandbox = Sandbox::new(COPY);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::from(sandbox.command(&["verify"]).stdout(writer).output().unwrap());
    assert_eq!((run.code, run.err.as_str()), (141, ""));
    let run = Run::from(
        sandbox.command(&["verify"]).stdout(Stdio::from(fs::File::create("/dev/full").unwrap())).output().unwrap(),
    );
    assert!(run.code == 2 && run.err.contains("No space left"), "{}", run.err);
}

#[test]
fn fail_fast_gives_its_time_to_the_first_step_that_stalls() {
    let specs: String = (1..=4).map(|number| format!("spec: stuck({number}).\n")).collect();
    let sandbox = Sandbox::new(&[("a.lp", "{stuck(1..4)}."), ("a.spec", &format!("output: stuck/1.\n{specs}"))]);
    let flags = ["--direction", "forward", "--fail-fast", "--no-search", "--no-hints", "--time-limit", "5"];
    let report = sandbox.with_faulty_prover("stuck", "sleep 0.1; echo timeout").expect("open", &flags);
    let reasons = column(&report, "reason");
    assert!(*reasons[0] == "timed out after 5 s" && *reasons[3] == "not tried to the end", "{reasons:?}");
}
