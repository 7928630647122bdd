//! Working on lemmas by keys.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::fake::is_alive;
use crate::support::terminal::Terminal;
use crate::support::{COPY, Sandbox, eventually, tools};

#[track_caller]
fn becomes(sandbox: &Sandbox, name: &str, text: &str) {
    assert!(eventually(|| sandbox.read(name) == text), "{name} is {:?}, not {text:?}", sandbox.read(name));
}

#[test]
fn keys_alone_take_an_open_proof_to_verified() {
    let spec = "input: n -> integer. output: c/1. assume: n >= 0.\nspec: c(n).\n";
    let sandbox = Sandbox::new(&[("count.lp", "c(0). c(X+1) :- c(X), X = 0..n-1."), ("count.spec", spec)]);
    let mut terminal = Terminal::open(&sandbox, &["--no-hints", "--direction", "forward", "-t", "3"]);
    terminal
        .shows("? spec")
        .press("aforall N (N >= 0 -> (N <= n -> c(N)))\r")
        .shows("proved if lemma 1")
        .hides("verified");
    terminal.press("e\x01inductive-\r").shows("lemma 1 base").shows("✓ verified");
    assert_eq!(sandbox.read("count.lemmas"), "inductive-lemma: forall N (N >= 0 -> (N <= n -> c(N))).\n");
}

#[test]
fn each_edit_changes_only_its_lemma_and_can_be_undone() {
    let sandbox = Sandbox::new(COPY);
    let original = "# Heading\r\n\r\n# About one\r\nlemma:  1 < 2.  # beside\r\n\r\nlemma:\r\n\t2 < 3.";
    sandbox.write("mine.lemmas", original);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("gJ");
    becomes(
        &sandbox,
        "mine.lemmas",
        "# Heading\r\n\r\nlemma:\r\n\t2 < 3.\r\n\r\n# About one\r\nlemma:  1 < 2.  # beside",
    );
    terminal.press("Dk ").shows("○ lemma");
    becomes(
        &sandbox,
        "mine.lemmas",
        "# Heading\r\n\r\n#off lemma:\r\n#off \t2 < 3.\r\n\r\n# About one\r\nlemma(forward):  1 < 2.  # beside",
    );
    terminal.press("duuuu");
    becomes(&sandbox, "mine.lemmas", original);
    terminal.press("\x12\x12").shows("lemma(forward):  1 < 2.");
}

#[test]
fn the_editor_checks_completes_and_takes_pastes() {
    let sandbox = Sandbox::new(&[
        ("a.lp", "reach(X) :- p(X)."),
        ("a.spec", "spec: forall X (reach(X) <-> p(X))."),
        ("a.ug", "input: p/1. output: reach/1."),
    ]);
    let mut terminal = Terminal::open(&sandbox, &["a.lp", "a.spec", "a.ug"]);
    terminal
        .shows("verified")
        .press("are\tN+1)")
        .shows("write `N$` for an integer variable")
        .press("\r")
        .shows("New lemma");
    terminal
        .press("\x15\x1b[200~reach(N$) ->\r  p(N$) % why\x1b[201~")
        .hides("integer variable")
        .press("\r")
        .shows("▸✓ lemma 1");
    assert_eq!(sandbox.read("a.po"), "lemma: reach(N$) ->\n  p(N$). % why\n");
    terminal.press("u").hides("lemma 1").shows("verified").press("gA").shows("┃ forall X (reach(X) <-> p(X))");
    assert!(!sandbox.path("a.po").exists());
}

#[test]
fn neither_an_outside_change_nor_the_typing_is_lost() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lemmas", "lemma: 1 < 2.\n");
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("ge\x7f0.").shows("1 < 20.");
    sandbox.write("copy.lemmas", "# theirs\nlemma: 1 < 3.\n");
    terminal.shows("# theirs").press("\r").shows("changed outside").shows("1 < 20.").press("\r");
    becomes(&sandbox, "copy.lemmas", "# theirs\nlemma: 1 < 3.\nlemma: 1 < 20.\n");
    sandbox.write("copy.lemmas", "# theirs again\n");
    terminal.shows("# theirs again").press("u").shows("changed outside");
    fs::set_permissions(sandbox.path("copy.lemmas"), fs::Permissions::from_mode(0o444)).unwrap();
    terminal.press("a7 < 8\r").shows("read-only").press("\x03").shows("This lemma was not saved").shows("7 < 8");
    assert_eq!(sandbox.read("copy.lemmas"), "# theirs again\n");
}

#[test]
fn an_edit_goes_through_a_link_and_keeps_the_encoding() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("kept/real", b"# caf\xe9\n");
    std::os::unix::fs::symlink("kept/real", sandbox.path("copy.lemmas")).unwrap();
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("a1 ≤ 2\r").shows("lacks a character").press("\x151 <= 2\r").shows("lemma 1");
    assert_eq!(fs::read(sandbox.path("kept/real")).unwrap(), b"# caf\xe9\nlemma: 1 <= 2.\n");
}

#[test]
fn pruning_removes_the_lemmas_that_no_goal_needs() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lemmas", "# mine\n\n# of both\nlemma: forall N (N < N + 1).\nlemma: 1 < 2. # beside\n");
    Terminal::open(&sandbox, &[])
        .shows("verified")
        .shows("unneeded")
        .press("X")
        .shows("pruned 2 lemmas")
        .shows("verified · 2 of 2");
    assert_eq!(sandbox.read("copy.lemmas"), "# mine\n\n");
}

#[test]
fn pruning_does_not_rest_on_a_cached_induction() {
    let spec = "input: n -> integer. output: c/1. assume: n >= 0.\nspec: c(n).\n";
    let sandbox = Sandbox::new(&[("count.lp", "c(0). c(X+1) :- c(X), X = 0..n-1."), ("count.spec", spec)]);
    sandbox.expect("verified", &["--direction", "forward"]);
    let lemma = "inductive-lemma(forward): forall N (N >= 0 -> (N <= n -> c(N))).\n";
    sandbox.write("count.lemmas", lemma);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward", "--no-hints"]);
    terminal.shows("verified").shows("unneeded").press("X").shows("rests on a cached induction");
    assert_eq!(sandbox.read("count.lemmas"), lemma);
}

#[test]
fn undo_keeps_an_outside_change_to_other_lines() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.lemmas", "lemma: 1 < 2.\n");
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("a2 < 3\r").shows("lemma 2");
    sandbox.write("copy.lemmas", "lemma: 0 < 2.\nlemma: 2 < 3.\n# theirs\n");
    terminal.shows("# theirs").press("u");
    becomes(&sandbox, "copy.lemmas", "lemma: 0 < 2.\n# theirs\n");
    terminal.press("\x12");
    becomes(&sandbox, "copy.lemmas", "lemma: 0 < 2.\nlemma: 2 < 3.\n# theirs\n");
}

#[test]
fn a_cancelled_lemma_can_be_recalled() {
    let sandbox = Sandbox::new(COPY);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("a41 < 42").shows("41 < 42").press("\x1b").shows("not saved").hides("41 < 42");
    terminal.press("a7 < 8\x1b[A").shows("41 < 42").hides("7 < 8").press("\x1b[B").shows("7 < 8");
    terminal.press("\x1b[A\r").shows("lemma 1").press("a\x1b[A\x1b[A\r").shows("lemma 2");
    assert_eq!(sandbox.read("copy.lemmas"), "lemma: 41 < 42.\nlemma: 7 < 8.\n");
}

#[test]
fn a_step_can_be_stopped_and_retried_with_more_time() {
    let sandbox =
        Sandbox::new(COPY).with_faulty_prover("p1_q", "[ -e \"$HOME/cured\" ] || exec sleep 600; echo unknown");
    let mut terminal = Terminal::open(&sandbox, &["--strategy", "z3-plain", "--direction", "forward", "-t", "300"]);
    terminal.shows("/300 s").press("x").shows("open stopped");
    assert!(eventually(|| !sandbox.faulty_runs().into_iter().any(is_alive)));
    terminal.press("r").shows("/600 s").press("R").shows("/1200 s");
    fs::write(sandbox.home().join("cured"), "").unwrap();
    terminal.press("P").shows("Retry with").press("\r").shows("the provers gave up");
}

#[test]
fn a_suggestion_is_ranked_alike_before_and_after_the_workbench_finds_a_proof() {
    for moment in ["spec ", "verified"] {
        let sandbox = Sandbox::of_example("square-root");
        let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
        terminal.shows(moment).press("Gs").shows("▸ ✓ proved, and closes the step");
        terminal.press("\r").shows("lemma 1").shows("verified");
        assert!(sandbox.read("root.lemmas").contains("lemma(forward): "));
    }
}

#[test]
fn the_chosen_suggestion_stays_chosen_while_the_list_is_ranked() {
    let held =
        format!("until [ -e \"$HOME/go\" ]; do sleep 0.05; done; echo \"$problem\" | {:?} \"$@\"", tools::prover("z3"));
    let sandbox = Sandbox::of_example("square-root").with_faulty_prover("p1_root", &held);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward", "-t", "600"]);
    let chosen = |screen: &str| screen.lines().skip_while(|line| !line.contains('▸')).nth(1).map(str::to_owned);
    terminal.shows("spec ").press("s").shows("uniqueness").press("j");
    terminal.until("the second one chosen", |screen| screen.lines().nth(5).is_some_and(|line| line.contains('▸')));
    let before = chosen(&terminal.text());
    fs::write(sandbox.home().join("go"), "").unwrap();
    terminal.shows("proved, and closes the step").until("the same one chosen", |screen| chosen(screen) == before);
}

#[test]
fn asking_for_suggestions_on_a_settled_step_gets_an_answer() {
    let sandbox = Sandbox::new(COPY);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("verified").press("s").shows("Suggestions").hides("Looking for lemmas");
    assert!(!terminal.text().contains("close"), "{}", terminal.text());
    sandbox.write("copy.lp", "q(1).");
    terminal.shows("refuted").shows("This step is false");
}

#[test]
fn a_found_lemma_can_be_kept() {
    // The invariant is about every thing at once, which no single instance of induction here is.
    let program = "{ at(X,T) } :- place(X), T = 0..n. :- at(X,0), X != home. :- at(Y,T+1), T = 0..n, not moved(Y,T).
                   moved(Y,T) :- at(X,T), next(X,Y). clash :- at(X,T), at(Y,T), X != Y.";
    let spec = "input: n -> integer, place/1, next/2. output: clash/0.
                assume: forall X, Y, Z (next(X,Y) and next(X,Z) -> Y = Z). spec: not clash.";
    let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", spec)]);
    Terminal::open(&sandbox, &["--direction", "forward"])
        .shows("verified")
        .shows("✓ found")
        .press("gy")
        .shows("✓ lemma 1")
        .shows("verified");
    assert!(sandbox.read("a.lemmas").contains("lemma(forward): "));
}
