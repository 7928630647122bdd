//! Installing provers. These tests download Z3.

use std::process::{Command, Stdio};

use crate::support::terminal::Terminal;
use crate::support::{COPY, Run, Sandbox};

/// With a data directory of its own, and the real python3 with the settings that let pip work here.
fn with_pip(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let python =
        Command::new("python3").args(["-c", "import sys; print(sys.executable, end='')"]).output().unwrap().stdout;
    let script = sandbox.home().join("bin/python3");
    if !script.exists() {
        let quoted = |text: &str| shlex::try_quote(text).unwrap().into_owned();
        let home = std::env::var("HOME").unwrap_or_default();
        let text = format!(
            "#!/bin/sh\nunset XDG_CONFIG_HOME XDG_CACHE_HOME\nHOME={} exec {} \"$@\"\n",
            quoted(&home),
            quoted(&String::from_utf8(python).unwrap())
        );
        // A shell writes it: a file that this process held open could not be run by another thread's child.
        assert!(
            Command::new("sh")
                .args(["-c", "printf %s \"$1\" > \"$2\"; chmod +x \"$2\"", "sh", &text])
                .arg(&script)
                .status()
                .unwrap()
                .success()
        );
    }
    let mut command = sandbox.command(arguments);
    command.envs(std::env::vars_os()).envs(sandbox.environment()).env("XDG_DATA_HOME", sandbox.home().join("data"));
    command
}

#[test]
fn two_set_ups_at_once_install_z3_and_verify() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    let start =
        |arguments| with_pip(&sandbox, arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let [first, second] = [start(&["--setup", "."]), start(&["setup", "--prover", "z3"])]
        .map(|child| Run::from(child.wait_with_output().unwrap()));
    assert!(
        first.code == 0 && first.out.contains("verified") && first.err.contains("`anthem-tui setup` adds Vampire"),
        "{}",
        first.err
    );
    assert!(second.code == 0 && second.out.starts_with("z3 5.5.0 is ready"), "{}", second.err);
}

#[test]
fn set_up_names_the_tools_that_are_missing() {
    let run = Sandbox::new(&[]).with_provers(&[]).run(&["setup"]);
    assert_eq!(run.code, 4);
    assert!(
        run.err.contains("cannot install vampire: it needs python3 with pip, cargo, make, a C++ compiler"),
        "{}",
        run.err
    );
}

#[test]
fn without_a_prover_the_workbench_offers_to_install() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    Terminal::open(&sandbox, &[])
        .shows("Install them now?")
        .press("y")
        .shows("cannot install z3: it needs python3 with pip");
}
