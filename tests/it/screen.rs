//! The workbench's screens.

use std::fs;

use crate::support::terminal::Terminal;
use crate::support::{COPY, Sandbox, tools};

#[test]
fn four_panes_show_a_verified_claim_and_q_restores_the_terminal() {
    let sandbox = Sandbox::of_example("exact-cover");
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal
        .shows("✓ verified · 6 of 6 proved")
        .shows("Program  cover.lp")
        .shows("Spec  cover.spec")
        .shows("Completion  tight")
        .shows("Steps");
    terminal.press("G").shows("▌:- pick(I), pick(J)").shows("▌constraint at cover.lp:6");
    terminal.press("\r").shows("Premises used").shows("spec at cover.spec:12").press("G").hides("(check-sat)");
    terminal.press("T").shows("Proved with").press("G").shows("(check-sat)");
    terminal
        .press("\r?")
        .shows("prune unneeded lemmas")
        .press("?z")
        .hides("Program  cover.lp")
        .press("zf")
        .shows("forall X (covered(X)");
    assert_eq!(terminal.press("q").exit_code(), 0);
}

#[test]
fn the_screen_follows_the_size_of_the_terminal() {
    let sandbox = Sandbox::new(COPY);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal
        .shows("verified")
        .resize(59, 20)
        .shows("too small")
        .resize(60, 20)
        .shows(" Program  Spec  Completion [Steps]")
        .press("\t")
        .shows("[Program]")
        .shows("q(X) :- p(X).")
        .resize(80, 24)
        .shows("[Spec] Completion")
        .press("\t\t")
        .shows("Spec [Completion]")
        .shows("output q/1");
}

#[test]
fn a_click_brings_a_tab_to_the_front() {
    let sandbox = Sandbox::new(COPY);
    let mut terminal = Terminal::open(&sandbox, &[]);
    let screen = terminal.shows("verified").resize(60, 20).shows("[Steps]").text();
    let row = screen.lines().position(|line| line.contains("[Steps]")).unwrap() + 1;
    terminal.press(&format!("\x1b[<0;13;{row}M")).shows("[Spec]").shows("input: p/1.");
}

#[test]
fn a_resize_keeps_the_selection_in_view_and_its_formula_whole() {
    let specs: String = (1..=12).map(|bound| format!("spec: forall X (q(X) -> p(X) or X = {bound}).\n")).collect();
    let cases: String = (1..=24).map(|value| format!(" or X = {value}")).collect();
    let sandbox = Sandbox::new(COPY);
    sandbox.write("copy.spec", format!("{}{specs}spec: forall X (q(X) -> p(X){cases} or X = last).\n", COPY[1].1));
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    terminal.shows("verified").press("G").shows("16▌spec").resize(80, 24).shows("[Spec]");
    terminal.shows("16▌spec").shows("▸✓ spec").shows("X = 12 ∨ X = 13").shows("last)");
    terminal.resize(60, 20).shows("[Steps]").shows("▸✓ spec").shows("last)");
}

#[test]
fn the_mouse_selects_and_scrolls() {
    let sandbox = Sandbox::new(COPY);
    sandbox.write(
        "copy.lp",
        format!("{}{}", (1..=60).map(|line| format!("% remark {line}.\n")).collect::<String>(), COPY[0].1),
    );
    let mut terminal = Terminal::open(&sandbox, &[]);
    let row = terminal
        .shows("verified")
        .shows("remark 60.")
        .text()
        .lines()
        .position(|line| line.contains("✓ definition"))
        .unwrap()
        + 1;
    terminal
        .press(&format!("\x1b[<0;100;{row}M"))
        .shows("▸✓ definition")
        .press(&"\x1b[<64;5;5M".repeat(20))
        .shows("remark 1.");
}

#[test]
fn a_talk_goes_one_step_at_a_time_and_moves_between_projects() {
    let sandbox = Sandbox::new(&[]);
    ["colouring", "find-the-bug"]
        .iter()
        .for_each(|name| assert_eq!(sandbox.run(&["new", name, "--example", name]).code, 0));
    let mut terminal = Terminal::open(&sandbox, &["--present"]);
    terminal
        .shows("Projects")
        .resize(80, 24)
        .press("\r")
        .shows("step 1 of 7")
        .shows("Rule  colouring.lp:2")
        .shows("✓ proved");
    terminal.press(" ").shows("step 2 of 7").press("lj\r").shows("refuted").press("p").shows("Program  rooms.lp");
}

#[test]
fn a_counterexample_is_saved_where_clingo_replays_it() {
    let sandbox = Sandbox::new(&[
        ("a.lp", "#const n = 5. p(1..n) :- go."),
        ("a.spec", "input: n -> integer, go/0. output: p/1. spec: not p(2)."),
    ]);
    let mut terminal = Terminal::open(&sandbox, &["--direction", "forward"]);
    let screen = terminal
        .resize(400, 30)
        .shows("refuted")
        .shows("n = 2   go")
        .press("w")
        .shows("Replay it with")
        .shows("clingo 0")
        .text();
    let command = screen.lines().find_map(|line| line.split_once("clingo ")).unwrap().1.trim_end_matches(['┃', ' ']);
    let arguments: Vec<_> = ["-m", "clingo"].into_iter().chain(command.split(' ')).collect();
    assert!(String::from_utf8(tools::python_with_clingo(&arguments, "").stdout).unwrap().contains("go p(1) p(2)\n"));
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 2);
}

#[test]
fn the_user_has_themes_and_keys_of_their_own() {
    let sandbox = Sandbox::new(COPY);
    let config = sandbox.home().join("config/anthem-tui");
    fs::create_dir(config.join("themes")).unwrap();
    fs::write(
        config.join("themes/mine.toml"),
        "\u{feff}inherits = \"light\"\r\n[styles]\r\ntext = { bg = \"#102030\" }\r\n",
    )
    .unwrap();
    sandbox.configure(&format!(
        "theme = \"mine\"\nkeys = {{ F2 = \"help\" }}\n{}",
        fs::read_to_string(config.join("config.toml")).unwrap()
    ));
    let mut terminal = Terminal::open(&sandbox, &[]);
    assert_eq!(terminal.shows("F2 help").screen().cell(0, 0).unwrap().bgcolor(), vt100::Color::Rgb(0x10, 0x20, 0x30));
    for name in ["dark", "light", "high-contrast", "colourless", "mine"] {
        terminal.press("t").shows(&format!("theme: {name}"));
    }
    terminal.press("\x1bOQ").shows("Help");
    fs::write(config.join("themes/mine.toml"), "[styles]\ngood = \"greeen\"").unwrap();
    let mut terminal = Terminal::open(&sandbox, &[]);
    assert_eq!(terminal.shows("`greeen` is no colour").shows("mine.toml:2:8").exit_code(), 2);
}

#[test]
fn no_color_keeps_the_selection_visible() {
    let sandbox = Sandbox::new(COPY);
    let screen = Terminal::with_variables(&sandbox, &[], &[("NO_COLOR", "1")]).shows("verified").shows("▸✓").screen();
    let cells: Vec<_> = (0..36)
        .flat_map(|row| (0..140).map(move |column| (row, column)))
        .map(|(row, column)| screen.cell(row, column).unwrap())
        .collect();
    assert!(
        cells.iter().all(|cell| cell.fgcolor() == vt100::Color::Default && cell.bgcolor() == vt100::Color::Default)
    );
    assert!(cells.iter().any(|cell| cell.inverse()));
}

#[test]
fn no_control_character_from_a_file_reaches_the_terminal() {
    let sandbox = Sandbox::new(&[COPY[1], ("\x1b]0;name\x07.lp", "% \x1b]0;title\x07\nq(X) :- p(X).")]);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").shows("␛]0;title␇").press("\r").shows("Premises used");
    assert!(!terminal.raw.lock().unwrap().windows(2).any(|pair| pair == b"\x1b]"));
}

#[test]
fn o_opens_the_editor_at_the_line_and_comes_back() {
    let sandbox = Sandbox::new(COPY);
    fs::write(sandbox.home().join("edit"), "echo \"editing $*\"; read -r line; echo \"$line\" >> \"$2\"").unwrap();
    let editor = format!("/bin/sh {}", sandbox.home().join("edit").display());
    let mut terminal = Terminal::with_variables(&sandbox, &[], &[("EDITOR", &editor)]);
    terminal.shows("verified").press("o").shows("editing +3 ").press("spec: q(1).\r").shows("refuted");
}

#[test]
fn a_program_alone_shows_its_completion_and_can_start_a_spec() {
    let sandbox = Sandbox::new(&COPY[..1]);
    Terminal::open(&sandbox, &[]).shows("no spec yet").shows("∀X (q(X) ↔ p(X))").press("n").shows("Spec  copy.spec");
    assert!(sandbox.read("copy.spec").contains("I to N for an integer, U to Z for any value"));
    assert!(sandbox.read("copy.spec").starts_with("input: p/1.\noutput: q/1.\n"));
}
