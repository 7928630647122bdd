//! Changes from outside.

use std::fs;

use crate::support::fake::is_alive;
use crate::support::terminal::Terminal;
use crate::support::watch::Watch;
use crate::support::{COPY, Sandbox, column, eventually};

const BROKEN: &str = "q(X) :- p(X), X > 1.\n";

#[test]
fn the_workbench_follows_a_project_that_is_broken_and_repaired() {
    let sandbox = Sandbox::new(COPY);
    let mut terminal = Terminal::open(&sandbox, &[]);
    terminal.shows("verified").press("j").shows("▸✓ definition");
    sandbox.write("copy.lp", "q(X) :- p(");
    terminal.shows("copy.lp:1:11").shows("from before the error").hides("verified");
    sandbox.write("copy.lp", BROKEN);
    terminal.shows("refuted").shows("▸✗ spec").hides("verified").press("j").shows("▸✗ definition");
    sandbox.write("copy.lp", COPY[0].1);
    terminal.shows("verified").shows("▸✓ definition");
}

#[test]
fn every_way_of_saving_is_noticed() {
    let sandbox = Sandbox::new(&[
        COPY[1],
        ("copy.lp", "#include \"lib/rules.lp\"."),
        ("elsewhere/real", COPY[0].1),
        ("lib/keep", ""),
    ]);
    std::os::unix::fs::symlink("../elsewhere/real", sandbox.path("lib/rules.lp")).unwrap();
    let watch = Watch::start(&sandbox, &[]);
    watch.expect("verified");
    sandbox.write("elsewhere/.new", BROKEN);
    fs::rename(sandbox.path("elsewhere/.new"), sandbox.path("elsewhere/real")).unwrap();
    watch.expect("refuted");
    fs::rename(sandbox.path("copy.lp"), sandbox.path("copy.lp~")).unwrap();
    sandbox.write("copy.lp", COPY[0].1);
    watch.expect("verified");
    sandbox.write("new.lemmas", "lemma: true.");
    watch.until(|report| column(report, "kind").len() == 4);
    fs::remove_file(sandbox.path("new.lemmas")).unwrap();
    watch.until(|report| column(report, "kind").len() == 2);
}

/// As on NFS, no event comes for a write through a hard link in a directory that is not watched.
#[test]
fn a_save_that_the_system_does_not_announce_is_noticed() {
    let sandbox = Sandbox::new(COPY);
    fs::create_dir(sandbox.path("unwatched")).unwrap();
    fs::hard_link(sandbox.path("copy.lp"), sandbox.path("unwatched/link")).unwrap();
    let watch = Watch::start(&sandbox, &[]);
    watch.expect("verified");
    sandbox.write("unwatched/link", BROKEN);
    watch.expect("refuted");
    sandbox.write("unwatched/link", COPY[0].1);
    watch.expect("verified");
}

#[test]
fn a_project_that_is_deleted_and_made_again_recovers() {
    let sandbox = Sandbox::new(&[]);
    let create = |program: &str| {
        [("inner/copy.lp", program), ("inner/copy.spec", COPY[1].1)]
            .iter()
            .for_each(|(name, text)| sandbox.write(name, text))
    };
    create(COPY[0].1);
    let watch = Watch::start(&sandbox, &["inner"]);
    watch.expect("verified");
    fs::remove_dir_all(sandbox.path("inner")).unwrap();
    watch.until(|report| {
        report["errors"][0]["message"].as_str().is_some_and(|message| message.contains("cannot open inner"))
    });
    create(BROKEN);
    watch.expect("refuted");
    create(COPY[0].1);
    watch.expect("verified");
}

#[test]
fn a_change_stops_only_the_provers_whose_steps_it_touches() {
    let sandbox = Sandbox::new(COPY).with_faulty_prover("424242", "exec sleep 600");
    let slow = "lemma(forward): q(424242) -> p(424242).\n";
    sandbox.write("copy.lemmas", slow);
    let mut terminal = Terminal::open(&sandbox, &["--strategy", "z3-plain", "--direction", "forward", "-t", "600"]);
    assert!(eventually(|| !sandbox.faulty_runs().is_empty()));
    let first = sandbox.faulty_runs()[0];
    sandbox.write("copy.lemmas", format!("# a comment\n{slow}lemma: true.\n"));
    terminal.shows("lemma 2");
    assert!(is_alive(first));
    sandbox.write("copy.lemmas", "lemma: true.\n");
    terminal.hides("lemma 2").shows("verified");
    assert!(eventually(|| !is_alive(first)));
}

#[test]
fn a_thousand_saves_leave_memory_and_open_files_flat() {
    let sandbox = Sandbox::new(COPY);
    let watch = Watch::start(&sandbox, &[]);
    let save = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            sandbox.write("copy.lemmas", format!("lemma[v{round}]: forall N (N + {round} >= N)."));
            watch.until(|report| report["steps"][0]["name"] == format!("v{round}"));
        }
    };
    let files = || fs::read_dir(format!("/proc/{}/fd", watch.child.id())).unwrap().count();
    let pages = || {
        fs::read_to_string(format!("/proc/{}/statm", watch.child.id()))
            .unwrap()
            .split(' ')
            .nth(1)
            .unwrap()
            .parse::<usize>()
            .unwrap()
    };
    save(0..100);
    let (files_before, pages_before) = (files(), pages());
    save(100..1000);
    assert!(eventually(|| files() <= files_before));
    assert!(pages() < pages_before + 1500, "from {pages_before} to {} pages", pages());
}
