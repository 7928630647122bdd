//! Each screen says what happened, and what to do next.

use crate::support::terminal::Terminal;
use crate::support::{COPY, Sandbox};

const COUNT: &[(&str, &str)] = &[
    ("count.lp", "c(0). c(X+1) :- c(X), X = 0..n-1."),
    ("count.spec", "input: n -> integer. output: c/1. assume: n >= 0.\nspec: c(0).\nspec: c(n).\n"),
];

#[test]
fn each_verdict_ends_in_a_next_step() {
    let sandbox = Sandbox::new(&COPY[..1]);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("n starts a spec");
    let cases = [
        ("", "verified", "next: enter shows how a step was proved"),
        ("spec: q(1).", "refuted", "next: c shows why"),
        ("assume: p(1). assume: not p(1).", "vacuous", "next: O opens the first of them"),
        ("spec: (", "error", "next: o opens the file"),
    ];
    for (added, verdict, next) in cases {
        sandbox.write("copy.spec", format!("{}{added}", COPY[1].1));
        terminal.shows(verdict).shows(next);
    }
}

#[test]
fn the_cursor_goes_to_the_open_step_and_the_advice_follows_the_lemmas() {
    let sandbox = Sandbox::new(COUNT);
    let mut terminal = Terminal::open(&sandbox, &["--no-hints", "--direction", "forward", "-t", "2"]);
    terminal.shows("▸? spec").shows("next: s suggests lemmas");
    terminal.press("g").shows("next: N goes to spec at count.spec:3").press("N").shows("▸? spec");
    terminal.press("anot c(1)\r").shows("next: c shows why it is false").press("c").shows("count.lp:1 derives c(1)");
    terminal.press("uaforall N (N >= 0 -> (N <= n -> c(N)))\r").shows("next: e and a leading `inductive-`");
}

#[test]
fn a_partial_spec_is_a_success_and_one_key_makes_it_properties() {
    let spec = "input: p/1.\r\noutput: q/1.\r\n# Only those.\r\nspec: not q(#sup) or p(#sup).\r\nspec:  forall X (q(X) -> p(X)).\r\n";
    let sandbox = Sandbox::new(&[COPY[0], ("copy.spec", spec)]);
    sandbox.expect("verified", &["--direction", "forward"]);
    sandbox.expect("refuted", &[]);
    assert!(sandbox.run(&["verify"]).out.contains("the statements hold, but allow more than the program gives"));

    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("✓ holds, converse refuted").shows("not implied").shows("next: M makes them properties");
    assert!(!terminal.text().contains('█') && !terminal.text().contains("✗ 1"), "{}", terminal.text());
    terminal.press("M").shows("✓ verified");
    assert_eq!(sandbox.read("copy.spec"), spec.replace("spec:", "property:"));
    terminal.press("u").shows("converse refuted");
    assert_eq!(sandbox.read("copy.spec"), spec);
}

#[test]
fn a_spec_loses_its_direction_as_a_property() {
    let spec = "spec(backward)[sound]: forall X (q(X) -> p(X)).\nspec: not q(1) or p(1).\n";
    let sandbox = Sandbox::new(&[COPY[0], ("copy.spec", spec), ("copy.ug", "input: p/1. output: q/1.")]);
    Terminal::open(&sandbox, &[]).shows("converse refuted").press("M").shows("✓ verified");
    assert_eq!(sandbox.read("copy.spec"), "property[sound]: forall X (q(X) -> p(X)).\nproperty: not q(1) or p(1).\n");
}

#[test]
fn a_false_spec_is_no_partial_success() {
    let spec = "input: p/1. output: q/1. spec: forall X not q(X).";
    let sandbox = Sandbox::new(&[COPY[0], ("copy.spec", spec)]);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("✗ refuted").press("M").shows("once they are proved").hides("statements hold");
    assert_eq!(sandbox.read("copy.spec"), spec);
}

#[test]
fn a_hollow_verdict_is_readable_in_a_small_window_and_on_a_slide() {
    let sandbox = Sandbox::new(&[("copy.lp", "q(X) :- p(X), not blocked(X)."), COPY[1]]);
    let is_whole = |screen: &str| {
        let words: Vec<_> = screen.split_whitespace().collect();
        words.join(" ").contains("trusted: blocked/1 has no rule and is taken as empty (declare `input: blocked/1.`, or write `#defined blocked/1.`)")
    };
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").resize(60, 20).shows("[Steps]").until("the remedy", is_whole);
    terminal.press("p").shows("step 1 of").until("the remedy", is_whole);
}

#[test]
fn names_are_the_users_or_are_explained() {
    let sandbox = Sandbox::new(&[
        ("a.1.lp", "aux(Town) :- p(Town), Town > 1. q(Town) :- aux(Town)."),
        ("a.2.lp", "aux(Town) :- p(Town). q(Town) :- aux(Town), Town >= 2."),
        ("a.ug", "input: p/1. output: q/1."),
        ("a.po", "lemma: 1 < 2."),
    ]);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("g").shows("Listed twice: each direction proves it anew");
    terminal.press("G").shows("aux_p is the aux of a.2.lp; the other side has that name too");

    let sandbox = Sandbox::new(&[("copy.lp", "q(Town) :- p(Town)."), COPY[1]]);
    Terminal::open(&sandbox, &[]).shows("∀Town (q(Town) ↔ p(Town))");
}

#[test]
fn an_induction_is_named_at_80_columns() {
    let sandbox = Sandbox::new(COUNT);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("verified").resize(80, 24).shows("[Spec]").shows("by induction");
}

#[test]
fn a_loop_is_put_in_words() {
    let sandbox = Sandbox::new(&[
        ("a.1.lp", "r(X) :- s(X). r(Y) :- r(X), e(X,Y)."),
        ("a.2.lp", "r(X) :- s(X). r(Y) :- r(X), e(X,Y), X != Y."),
        ("a.ug", "input: s/1. input: e/2. output: r/1."),
    ]);
    Terminal::open(&sandbox, &[]).shows("minimality no atom of r/1 holds by a loop alone");
}
