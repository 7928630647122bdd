//! Installing provers. These tests download Z3, cvc5 and clingo.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::terminal::Terminal;
use crate::support::{COPY, Run, Sandbox, tools};

pub fn write_script(script: &Path, text: &str) {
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

fn cvc5_home(sandbox: &Sandbox) -> PathBuf {
    sandbox.home().join("data/anthem-tui/provers/cvc5")
}

#[test]
fn a_fresh_machine_cross_checks_with_cvc5_and_imports_nothing_of_the_project() {
    let sandbox = Sandbox::new(COPY);
    for module in ["cvc5.py", "fractions.py", "sitecustomize.py"] {
        sandbox.write(module, "raise SystemExit('imported')");
    }
    let verify = run(&mut with_pip(&sandbox, &["verify", "--setup", "--cross-check"]));
    assert!(verify.code == 0 && verify.err.contains("cvc5: downloading"), "{}{}", verify.out, verify.err);

    let doctor = run(with_pip(&sandbox, &["doctor", "--prover", "cvc5"]).env("PYTHONPATH", sandbox.path(""))).out;
    let line = format!("cvc5           1.4.2  self-test passed  {}/bin/cvc5", cvc5_home(&sandbox).display());
    assert!(doctor.contains(&line), "{doctor}");
}

#[test]
fn cvc5_is_repaired_whichever_part_is_lost() {
    let sandbox = Sandbox::new(COPY).with_provers(&[]);
    let call = |arguments: &[&str]| run(&mut with_pip(&sandbox, arguments));
    assert_eq!(call(&["setup", "--prover", "cvc5"]).code, 0);
    assert!(!call(&["setup", "--prover", "cvc5"]).err.contains("downloading"));

    fs::remove_file(cvc5_home(&sandbox).join("bin/cvc5-python")).unwrap();
    assert_eq!(call(&["verify", "--no-cache"]).code, 4);
    assert_eq!(call(&["verify", "--no-cache", "--setup", "--prover", "cvc5"]).code, 0);

    fs::remove_dir_all(cvc5_home(&sandbox).join("cvc5")).unwrap();
    assert_eq!(call(&["verify", "--no-cache", "--setup", "--prover", "cvc5"]).code, 0);
}

#[test]
fn the_command_for_cvc5_stops_at_an_error_and_at_its_time_limit() {
    let sandbox = Sandbox::new(&[]).with_provers(&[]);
    assert_eq!(run(&mut with_pip(&sandbox, &["setup", "--prover", "cvc5"])).code, 0);
    let ask = |option: &str, text: &str| {
        sandbox.write("problem", format!("(set-logic ALL){text}(check-sat)"));
        let mut command = Command::new(cvc5_home(&sandbox).join("bin/cvc5"));
        run(command.args(["--full-saturate-quant", option]).stdin(fs::File::open(sandbox.path("problem")).unwrap()))
    };
    let limit = "--tlimit-per=50";
    assert_eq!(ask(limit, "(assert false)").out, "unsat\n");
    for (option, fault) in [(limit, "(assert y)"), (limit, "(assert 1)"), (limit, "(get-model)"), ("--no-such", "")] {
        let answer = ask(option, &format!("{fault}(assert false)"));
        assert!(answer.code == 1 && !answer.out.contains("unsat"), "{option} {fault}: {}", answer.out);
    }
    let endless = "(declare-fun f (Int) Int)(assert (forall ((x Int)) (> (f (+ x 1)) (f x))))";
    assert_eq!(ask(limit, endless).out, "unknown\n");
}

/// Puts a prover on `PATH` that passes the self-test and calls itself cvc5 in this version.
fn imitate_cvc5(sandbox: &Sandbox, version: &str) -> PathBuf {
    let (script, z3) = (sandbox.home().join("bin/cvc5"), tools::prover("z3"));
    let text = format!("#!/bin/sh\n[ $1 = --version ] && echo cvc5 {version} && exit\nexec {z3:?} -in -t:${{3#*=}}\n");
    write_script(&script, &text);
    script
}

#[test]
fn a_cvc5_on_path_is_left_alone_if_new_and_serves_if_no_newer_can_be_had() {
    for (version, is_old) in [("1.10.0", false), ("1.0.3", true)] {
        let sandbox = Sandbox::new(&[]).with_provers(&[]);
        let script = imitate_cvc5(&sandbox, version);
        let setup = run(sandbox.command(&["setup", "--prover", "cvc5"]).env("XDG_DATA_HOME", sandbox.path("data")));
        assert_eq!(setup.out.trim_end(), format!("cvc5 {version} is ready: {}", script.display()), "{}", setup.err);
        assert_eq!((setup.code, setup.err.contains("warning: cannot install cvc5")), (0, is_old), "{}", setup.err);
    }
}

#[test]
fn without_cvc5_there_is_a_warning_unless_it_is_named() {
    let sandbox = Sandbox::new(COPY);
    for arguments in [["setup"].as_slice(), &["verify", "--setup"]] {
        let run = sandbox.run(arguments);
        assert!(run.err.contains("warning: cannot install cvc5: it needs python3"), "{}", run.err);
    }
    let named = sandbox.run(&["setup", "--prover", "cvc5"]);
    assert!(named.code == 4 && named.err.contains("error: cannot install cvc5"), "{}", named.err);
}

#[test]
#[ignore = "needs Vampire"]
fn set_up_succeeds_with_only_z3_and_vampire() {
    assert_eq!(Sandbox::new(&[]).with_provers(&["z3", "vampire"]).run(&["setup"]).code, 0);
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
