//! Each screen at three sizes, against the text in `tests/screens`. `UPDATE_SCREENS=1` writes that text anew.

use std::time::Duration;

use itertools::Itertools;

use crate::support::terminal::Terminal;
use crate::support::{COPY, Sandbox};

const SIZES: [(u16, u16); 3] = [(60, 20), (80, 24), (160, 50)];
const BETWEEN: &str = "\n\n";

/// Without what differs from run to run: times, the provers' versions and paths, and a problem's text.
fn steady(screen: &str) -> String {
    let (top, rest) = screen.split_once('\n').unwrap();
    let tally = top.find(" proved").map(|at| at + " proved".len());
    let top = &top[..tally.or(top.find("z3")).unwrap_or(top.len())];
    let is_time = |word: &str| word.len() == 4 && word.as_bytes()[1] == b'.' && word.parse::<f32>().is_ok();
    let rest = rest.split(' ').map(|word| if is_time(word) { "0.00" } else { word }).join(" ");
    let is_last = |line: &&str| line.starts_with("┃ Problem") || line.starts_with("┃ Provers");
    let lines = [top].into_iter().chain(rest.lines().take_while_inclusive(|line| !is_last(line)));
    lines.map(|line| if line.trim().is_empty() { "." } else { line.trim_end() }).join("\n")
}

/// The screen once it has stopped changing.
fn settled(terminal: &Terminal) -> String {
    let look = || {
        std::thread::sleep(Duration::from_millis(700));
        steady(&terminal.text())
    };
    std::iter::repeat_with(look).tuple_windows().find(|(before, now)| before == now).unwrap().0
}

#[track_caller]
fn check(terminal: &mut Terminal, name: &str) {
    let path = format!("{}/tests/screens/{name}.txt", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UPDATE_SCREENS").is_some() {
        let screens = SIZES.map(|(columns, rows)| settled(terminal.resize(columns, rows)));
        return std::fs::write(path, screens.join(BETWEEN) + "\n").unwrap();
    }
    let kept = std::fs::read_to_string(path).unwrap();
    for ((columns, rows), expected) in SIZES.into_iter().zip_eq(kept.trim_end().split(BETWEEN)) {
        terminal.resize(columns, rows).until(&format!("this {name}:\n{expected}\n"), |now| steady(now) == expected);
    }
}

#[test]
fn a_verified_claim_and_its_pages() {
    let sandbox = Sandbox::new(COPY);
    sandbox.expect("verified", &["--strategy", "z3-plain"]);
    let mut terminal = Terminal::open(&sandbox, &["--strategy", "z3-plain"]);
    check(terminal.shows("verified"), "verified");
    check(terminal.press("\r").shows("Details"), "details");
    check(terminal.press("T").shows("Proved with"), "technical");
    check(terminal.press("v").shows("Summary"), "summary");
    check(terminal.press("P").shows("Retry with"), "retry-with");
    check(terminal.press("?").shows("Help"), "help");
    check(terminal.resize(60, 20).hides("Signs").press("G").shows("witness"), "glossary");
    check(terminal.press("p").shows("step 1 of"), "slide-proved");
    check(terminal.press("paq(1) ->").shows("the formula ends"), "editor");
}

#[test]
fn a_refuted_claim_and_its_pages() {
    let sandbox = Sandbox::of_example("queens");
    sandbox.write("queens.lp", sandbox.read("queens.lp").replace("|C2-C1|", "C2-C1"));
    // With the true specs in the cache, no row shows how long it took.
    let spec = sandbox.read("queens.spec");
    sandbox.write("queens.spec", spec.trim_end().rsplit_once('\n').unwrap().0);
    sandbox.expect("verified", &["--direction", "forward"]);
    sandbox.write("queens.spec", spec);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    check(terminal.shows("nearly rejects").shows("2 of 3 proved"), "refuted");
    check(terminal.press("c").shows("Counterexample  "), "counterexample");
    check(terminal.press("W").shows("▸ ✓ queen"), "atoms");
    check(terminal.press("\r").shows("in queens.lp"), "why");
    check(terminal.press("s").shows("Suggestions"), "suggestions");
    check(terminal.press("p").shows("step 3 of"), "slide-refuted");
}

#[test]
fn the_other_verdicts() {
    let cases = [
        ("partial", "q(1).", "output: q/1.\nspec: forall X (q(X) -> X = 1).", "converse refuted"),
        ("vacuous", "q.", "input: p/0.\noutput: q/0.\nassume: p.\nassume: not p.\nspec: q.", "vacuous"),
        ("hollow", "q :- not blocked.", "output: q/0.\nspec: q.", "verified"),
        ("error", "q(X) :- p(X.", COPY[1].1, "error"),
    ];
    for (name, program, spec, verdict) in cases {
        let sandbox = Sandbox::new(&[("a.lp", program), ("a.spec", spec)]);
        check(Terminal::open(&sandbox, &[]).shows(verdict), name);
    }
}

#[test]
fn an_open_claim() {
    let spec = "input: n -> integer.\noutput: c/1.\nassume: n >= 0.\nspec: c(n).\n";
    let sandbox = Sandbox::new(&[("count.lp", "c(0).\nc(X+1) :- c(X), X = 0..n-1.\n"), ("count.spec", spec)]);
    let mut terminal = Terminal::open(&sandbox, &["--no-hints", "--direction", "forward", "-t", "300"]);
    check(terminal.shows("/300 s").press("x").shows("open stopped").shows("s suggests lemmas ·"), "open");
}

#[test]
fn the_list_of_projects() {
    let sandbox = Sandbox::new(&[("one/a.lp", "p."), ("two/a.lp", "p.")]);
    check(Terminal::open(&sandbox, &[]).shows("Projects"), "projects");
}

#[test]
fn the_offer_to_install() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    check(Terminal::open(&sandbox, &[]).shows("Install them now?"), "set-up");
}

#[test]
fn the_findings_of_a_program_with_no_spec() {
    let sandbox = Sandbox::new(&[("enc.lp", "{ pick(X) } :- item(X).\n")]);
    let mut terminal = Terminal::open(&sandbox, &[]);
    check(terminal.shows("pick(X) comes only with item(X)").shows("a add property"), "findings");
    check(terminal.press("\r").shows("Finding "), "finding");
    terminal.press("v").shows("nothing is claimed yet");
}

#[test]
fn two_versions() {
    let with = |rule: &str| format!("{}{rule}\n", "% A remark.\n".repeat(20));
    let (old, new) = (with("link(X,Y) :- edge(X,Y), node(X)."), with("link(X,Y) :- node(X), edge(X,Y)."));
    let sandbox = Sandbox::new(&[("old.lp", &old), ("new.lp", &new)]);
    check(Terminal::open(&sandbox, &["diff", "old.lp", "new.lp"]).shows("verified"), "diff");
}
