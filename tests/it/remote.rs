//! Provers behind wrappers. `scripts/remote` tries the same with a real sshd and a real Slurm.

use std::fs;
use std::process::Stdio;
use std::time::SystemTime;

use itertools::Itertools;
use rustix::process::Signal;

use crate::setup::write_script;
use crate::support::fake::{is_alive, signal};
use crate::support::{COPY, Run, Sandbox, column, eventually, tools};

/// As with ssh, a shell in a session of its own reads the command, and no signal of ours reaches it.
const SSH: &str = r#"#!/bin/sh
PATH=/usr/bin:/bin
while [ "$1" != far ]; do shift; done; shift
[ -e "$HOME/down" ] && echo 'ssh: connect to host far: Connection refused' >&2 && exit 255
printf 'Welcome'
setsid --fork --wait sh -c "$*"
status=$?
[ -e "$HOME/dropped" ] && echo 'Connection to far closed by remote host.' >&2 && exit 255
exit $status
"#;

/// Z3 behind an imitation of ssh. It misbehaves on the steps of `COPY`.
fn behind_ssh(misbehaviour: &str) -> Sandbox {
    let sandbox = Sandbox::new(COPY).with_faulty_prover("p1_q", misbehaviour);
    write_script(&sandbox.home().join("bin/ssh"), SSH);
    let command = r#"["ssh", "-p", "22", "far", "cd ~ && sh 'faulty.sh'"]"#;
    sandbox.configure(&format!("memory-limit = 1000\n[provers.z3]\ncommand = {command}\njobs = 2\n"));
    sandbox
}

/// Starts a proof that would take ten minutes, ends the workbench, and waits for its provers to go.
fn interrupt(sandbox: &Sandbox, ending: Signal) {
    let mut command = sandbox.command(&["verify", "--strategy", "z3-plain", "-t", "600"]);
    let mut workbench = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    assert!(eventually(|| sandbox.faulty_runs().len() >= 4));
    signal(workbench.id(), ending);
    workbench.wait().unwrap();
    assert!(eventually(|| !sandbox.faulty_runs().into_iter().any(is_alive)), "{ending:?}");
}

/// Verifies long after a self-test that passed, once the file `event` has appeared.
fn verify_after(sandbox: &Sandbox, event: &str) -> Run {
    let data = sandbox.home().join("data");
    let call = |name| Run::from(sandbox.command(&[name]).env("XDG_DATA_HOME", &data).output().unwrap());
    assert_eq!(call("doctor").code, 0);
    for record in fs::read_dir(data.join("anthem-tui/self-tests")).unwrap() {
        fs::File::open(record.unwrap().path()).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    }
    fs::write(sandbox.home().join(event), "").unwrap();
    call("verify")
}

const WORKER: &str = r#"sleep 600 & echo $! >> "$HOME/started"; wait"#;

#[test]
fn behind_ssh_a_prover_proves_under_the_memory_limit_after_a_login_message() {
    let prove = format!(r#"ulimit -v >> "$HOME/limits"; printf '%s\n' "$problem" | {:?} "$@""#, tools::prover("z3"));
    let sandbox = behind_ssh(&prove);
    sandbox.expect("verified", &["--strategy", "z3-plain"]);
    let limits = fs::read_to_string(sandbox.home().join("limits")).unwrap();
    assert_eq!(limits.lines().unique().collect_vec(), ["1024000"]);
}

#[test]
fn behind_ssh_a_prover_and_its_workers_end_with_the_connection() {
    for ending in [Signal::INT, Signal::KILL] {
        interrupt(&behind_ssh(&format!("trap '' TERM; {WORKER}")), ending);
    }
}

#[test]
fn a_dropped_connection_is_an_error_whatever_came_through_it() {
    for answer in ["unsat", "sat", "unknown", "timeout"] {
        let sandbox = behind_ssh(&format!(r#"touch "$HOME/dropped"; echo {answer}"#));
        let report = sandbox.expect("open", &["--strategy", "z3-plain"]);
        assert_eq!(column(&report, "status"), ["error", "error"], "{report:#}");
        assert!(report["steps"][0]["reason"].as_str().unwrap().contains("closed by remote host"), "{report:#}");
    }
}

#[test]
fn a_machine_out_of_reach_is_not_used_although_it_passed_before() {
    let run = verify_after(&behind_ssh("true"), "down");
    assert!(run.code == 4 && run.err.contains("Connection refused"), "{}", run.err);
}

#[test]
fn a_wrapper_may_call_off_its_job_before_it_is_killed() {
    // As with srun, only the wrapper can end the job. This one then stays.
    let wrapper = r#"trap 'kill $job' TERM; setsid sleep 600 & job=$!; echo $job >> "$HOME/started"
        while :; do sleep 0.1; done"#;
    for ending in [Signal::INT, Signal::KILL] {
        interrupt(&Sandbox::new(COPY).with_faulty_prover("p1_q", &format!("exec 2>/dev/null; {wrapper}")), ending);
    }
}

#[test]
fn a_prover_that_changes_behind_its_wrapper_is_tested_again() {
    let script = r#"[ -e "$HOME/changed" ] || exec "$real" "$@"
        [ "$1" = --version ] && "$real" --version && echo 'another build' || echo unsat"#;
    let run = verify_after(&Sandbox::new(COPY).with_wrapped_prover("z3", script), "changed");
    assert!(run.code == 4 && run.err.contains("it is unsound"), "{}", run.err);
}

#[test]
fn a_wait_in_a_queue_does_not_hide_an_unsound_prover() {
    let script = r#"[ "$1" = --version ] && exec "$real" "$@"
        [ -e "$HOME/waited" ] && exec "$real" "$@"
        touch "$HOME/waited"; sleep 6; echo unsat"#;
    let doctor = Sandbox::new(COPY).with_wrapped_prover("z3", script).run(&["doctor"]).out;
    assert!(doctor.contains("it is unsound"), "{doctor}");
}
