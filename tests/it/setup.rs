//! Installing provers. These tests download Z3 and clingo.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::terminal::Terminal;
use crate::support::{COPY, Run, Sandbox, tools};

fn write_script(script: &Path, text: &str) {
    // A shell writes it: a file that this process held open could not be run by another thread's child.
    assert!(
        Command::new("sh")
            .args(["-c", "printf %s \"$1\" > \"$2\"; chmod +x \"$2\"", "sh", text])
            .arg(script)
            .status()
            .unwrap()
            .success()
    );
}

/// With a data directory of its own, and the real python3 with the settings that let pip work here.
fn with_pip(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let script = sandbox.home().join("bin/python3");
    if !script.exists() {
        let quoted = |text: &str| shlex::try_quote(text).unwrap().into_owned();
        let home = std::env::var("HOME").unwrap_or_default();
        let text = format!(
            "#!/bin/sh\nunset XDG_CONFIG_HOME XDG_CACHE_HOME\nHOME={} exec {} \"$@\"\n",
            quoted(&home),
            quoted(tools::python())
        );
        write_script(&script, &text);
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

fn run(command: &mut Command) -> Run {
    command.output().unwrap().into()
}

#[test]
fn clingo_is_installed_repaired_and_shown() {
    let sandbox = Sandbox::new(&[("a.lp", "p."), ("b.lp", "q.")]);
    let home = sandbox.home().join("data/anthem-tui/provers/clingo");
    for _ in 0..2 {
        let verify = run(&mut with_pip(&sandbox, &["verify", "--setup"]));
        assert!(verify.out.contains("replayed") && verify.err.contains("clingo: downloading"), "{}", verify.err);
        let doctor = run(&mut with_pip(&sandbox, &["doctor"])).out;
        assert!(doctor.contains(&format!("clingo         5.8.3  self-test passed  {}", home.display())), "{doctor}");
        fs::remove_dir_all(home.join("clingo")).unwrap();
    }
}

/// Leaves a file that is no program where `setup` puts Z3.
fn break_z3(sandbox: &Sandbox) -> PathBuf {
    let binary = sandbox.home().join("data/anthem-tui/provers/z3/bin/z3");
    fs::create_dir_all(binary.parent().unwrap()).unwrap();
    fs::write(&binary, "").unwrap();
    binary
}

#[test]
fn set_up_repairs_z3_whatever_pip_is_told_and_the_project_holds() {
    let sandbox = Sandbox::new(&[("pip.py", "raise SystemExit('imported')")]).with_provers(&[]);
    let binary = break_z3(&sandbox);
    let settings = [("PIP_USER", "1"), ("PIP_REQUIRE_VIRTUALENV", "true"), ("PIP_PREFIX", "/nowhere")];
    let setup = run(with_pip(&sandbox, &["setup", "--prover", "z3"]).envs(settings));
    assert_eq!(setup.out.trim_end(), format!("z3 5.5.0 is ready: {}", binary.display()), "{}", setup.err);
}

#[test]
fn verify_uses_the_prover_that_it_has_repaired() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    break_z3(&sandbox);
    assert_eq!(run(&mut with_pip(&sandbox, &["verify"])).code, 4);
    assert_eq!(run(&mut with_pip(&sandbox, &["verify", "--setup"])).code, 0);
}

#[test]
fn a_broken_prover_does_not_hide_the_one_on_path() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    let (broken, good) = (break_z3(&sandbox), sandbox.home().join("bin/z3"));
    symlink(tools::prover("z3"), &good).unwrap();
    let call = |arguments| run(sandbox.command(arguments).env("XDG_DATA_HOME", sandbox.home().join("data")));
    assert_eq!(call(&["verify"]).code, 0);
    let doctor = call(&["doctor"]).out;
    assert!(doctor.contains("not used") && doctor.contains(&format!("passed  {}", good.display())), "{doctor}");
    assert_eq!(call(&["setup", "--prover", "z3"]).out.trim_end(), format!("z3 5.5.0 is ready: {}", good.display()));
    assert!(!broken.exists());
}

#[test]
fn without_a_wheel_z3_is_not_compiled() {
    let sandbox = Sandbox::new(&[("z3_solver-5.5.0.0.tar.gz", "")]).with_provers(&[]);
    let mut command = with_pip(&sandbox, &["setup", "--prover", "z3"]);
    let setup = run(command.env("PIP_NO_INDEX", "1").env("PIP_FIND_LINKS", sandbox.path("")));
    assert!(setup.code == 4 && setup.err.contains("no wheel for this machine"), "{}", setup.err);
}

/// Everything is real but `make`, which builds nothing here.
#[test]
fn vampire_is_configured_inside_a_git_work_tree_and_a_cargo_workspace() {
    let sandbox = Sandbox::new(&[(".cargo/config.toml", "not TOML")]).with_provers(&[]);
    assert!(Command::new("git").args(["init", "--quiet"]).arg(sandbox.home()).status().unwrap().success());
    fs::write(sandbox.home().join("Cargo.toml"), "[workspace]\n").unwrap();
    let make = format!("#!/bin/sh\n[ \"$1\" = -C ] && exit 1\nexec {:?} \"$@\"\n", which::which("make").unwrap());
    write_script(&sandbox.home().join("bin/make"), &make);
    let inherited = std::env::var_os("PATH").unwrap();
    let others = std::env::split_paths(&inherited).filter(|directory| !directory.join("vampire").exists());
    let path = std::env::join_paths([sandbox.home().join("bin")].into_iter().chain(others)).unwrap();
    let mut command = with_pip(&sandbox, &["setup", "--prover", "vampire"]);
    let setup = run(command.env("PATH", path).env("HOME", std::env::var_os("HOME").unwrap()));
    assert!(setup.err.contains("building failed"), "{}", setup.err);
    assert!(sandbox.home().join("data/anthem-tui/provers/vampire/build/version.cpp").exists());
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
