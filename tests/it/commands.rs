//! The commands and their flags.

use std::fs;
use std::process::Command;

use crate::support::{COPY, Sandbox, column, tools};

#[test]
fn the_completion_reads_as_in_a_paper() {
    let sandbox = Sandbox::of_example("exact-cover");
    let printed = |flags: &[&str]| sandbox.run(&[&["completion"], flags].concat()).out;
    assert!(
        printed(&[]).contains("# private covered/1\n∀X (covered(X) ↔ ∃Y (pick(Y) ∧ s(X, Y)))\n"),
        "{}",
        printed(&[])
    );
    assert!(printed(&["--raw"]).contains("¬¬pick(") && !printed(&[]).contains("¬¬"));
    assert!(printed(&["--format", "latex"]).contains("\\[ \\forall X\\, (\\mathit{covered}(X) \\leftrightarrow"));
    assert!(Sandbox::of_example("colouring").run(&["completion", "--format", "ascii"]).out.contains("count{"));
}

#[test]
fn verify_prints_a_line_for_each_step_and_then_the_verdict() {
    let sandbox = Sandbox::new(COPY);
    for arguments in [&["verify"][..], &[]] {
        let run = sandbox.run(arguments);
        let starts = [
            "program ⇒ spec",
            "  ✓ proved    spec ",
            "spec ⇒ program",
            "  ✓ proved    definition ",
            "verified: 2 of 2 proved",
        ];
        assert!(
            run.code == 0
                && run.out.lines().count() == 5
                && run.out.lines().zip(starts).all(|(line, start)| line.starts_with(start)),
            "{}",
            run.out
        );
    }
}

#[test]
fn a_directory_of_projects_exits_with_the_worst_code() {
    let sandbox =
        Sandbox::new(&[("a/a.lp", "p."), ("a/a.spec", "spec: p."), ("b/a.lp", "p."), ("b/a.spec", "spec: not p.")]);
    let run = sandbox.run(&["verify", "--json"]);
    assert_eq!((run.code, run.out.lines().count()), (3, 2));
    sandbox.write("0/a.lp", "p(");
    assert_eq!(sandbox.run(&["verify"]).code, 2);
    assert_eq!(sandbox.run(&["verify", "--json", "--fail-fast"]).out.lines().count(), 1);
}

#[test]
fn anthems_arguments_carry_over() {
    let sandbox = Sandbox::new(&[("a.lp", "{p}."), ("b.lp", "p."), ("g.ug", "output: p/0.")]);
    let flags =
        ["--equivalence", "external", "--direction", "forward", "-t", "20", "-n", "1", "-m", "1", "--no-simplify"];
    sandbox.expect("verified", &[&flags[..], &["b.lp", "a.lp", "g.ug"]].concat());
    sandbox.expect("refuted", &[&flags[..], &["a.lp", "b.lp", "g.ug"]].concat());
    let report = sandbox.expect(
        "open",
        &["b.lp", "a.lp", "g.ug", "--direction", "forward", "--no-proof-search", "--save-problems", "out"],
    );
    assert_eq!((column(&report, "status").len(), fs::read_dir(sandbox.path("out")).unwrap().count()), (1, 1));
    let run = Sandbox::new(COPY).run(&["verify-program", "--proof-direction", "backward", "copy.lp", "copy.spec"]);
    assert!(run.code == 0 && run.out.starts_with("spec ⇒ program"), "{}", run.out);
}

#[test]
fn a_flag_goes_before_the_manifest() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("anthem.toml", "direction = \"spec-to-program\"\ntime-limit = 30\nlemmas = [\"proofs/mine.lemmas\"]");
    sandbox.write("proofs/mine.lemmas", "lemma: true.");
    assert_eq!(column(&sandbox.expect("verified", &[]), "kind"), ["lemma", "definition"]);
    assert_eq!(
        column(&sandbox.expect("verified", &["--direction", "both", "--no-lemmas"]), "kind"),
        ["spec", "definition"]
    );
}

/// Names that a prover might take for its own, and text that might end a comment or a string.
fn exported(format: &str) -> (Sandbox, Vec<std::path::PathBuf>) {
    let rule = "assert(X') :- num(X'), X' != \"é|\\\") (check-sat) %\\n\", X' != goal, X' != less(inf).";
    let spec = "input: num/1. output: assert/1. spec: forall X (assert(X) <-> num(X) and X != \"é|\\\") (check-sat) %\\n\" and X != goal and X != less(inf)).";
    let sandbox = Sandbox::new(&[("a\n(assert false).lp", rule), ("a.spec", spec)]);
    assert_eq!(sandbox.run(&["export", "--format", format, "--out", "out"]).code, 0);
    let files: Vec<_> = fs::read_dir(sandbox.path("out")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(files.len(), 2);
    assert!(files.iter().all(|file| {
        fs::read_to_string(file).unwrap().lines().all(|line| line.is_ascii() && !line.starts_with("(assert false"))
    }));
    (sandbox, files)
}

#[test]
fn z3_accepts_exported_problems() {
    let (_sandbox, files) = exported("smtlib");
    files
        .iter()
        .for_each(|file| assert_eq!(Command::new(tools::prover("z3")).arg(file).output().unwrap().stdout, b"unsat\n"));
}

#[test]
#[ignore = "needs Vampire"]
fn vampire_accepts_exported_problems() {
    let (sandbox, files) = exported("tptp");
    for file in files {
        let output = Command::new(tools::prover("vampire"))
            .args(["--mode", "casc"])
            .arg(file)
            .env("TMPDIR", sandbox.home())
            .output()
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("SZS status Theorem"));
    }
}

#[test]
fn control_characters_reach_neither_the_terminal_nor_the_json() {
    let sandbox = Sandbox::new(&[
        ("\x1b[31m.lp", "p(\"\x1b]0;x\x07\u{9b}\")."),
        ("a.spec", "output: p/1. spec: forall X not p(X)."),
    ]);
    for arguments in [&["verify"][..], &["verify", "--json"], &["completion"], &["completion", "--format", "latex"]] {
        let run = sandbox.run(arguments);
        assert!(!run.out.is_empty() && !(run.out + &run.err).contains(['\x1b', '\x07', '\u{9b}']));
    }
    assert_eq!(
        sandbox.expect("refuted", &["--direction", "forward"])["counterexample"]["output"][0],
        "p(\"\x1b]0;x\x07\u{9b}\")"
    );
}

#[test]
fn new_writes_a_project_and_never_over_one() {
    let sandbox = Sandbox::new(&[]);
    assert_eq!(sandbox.run(&["new", "mine"]).code, 0);
    sandbox.expect("verified", &["mine"]);
    sandbox.write("mine/even.lp", "% my work");
    assert_eq!(sandbox.run(&["new", "mine"]).code, 2);
    assert_eq!(sandbox.read("mine/even.lp"), "% my work");
}

#[test]
fn completions_and_the_manual_page_know_the_flags() {
    let sandbox = Sandbox::new(&[]);
    assert!(sandbox.run(&["completions", "bash"]).out.contains("--bypass-tightness"));
    assert!(sandbox.run(&["man"]).out.contains("bypass\\-tightness"));
}

#[test]
fn the_manual_describes_every_json_field() {
    let (manual, report) = (include_str!("../../docs/json.md"), Sandbox::of_example("find-the-bug").verify(&[]));
    for object in [&report, &report["steps"][0], &report["counterexample"]] {
        object.as_object().unwrap().keys().for_each(|field| assert!(manual.contains(&format!("`{field}`")), "{field}"));
    }
}
