//! A prover for faults and timing: the real Z3, except on problems that mention a chosen word.

use std::fs;

use super::{Sandbox, tools};

impl Sandbox {
    /// Runs `misbehaviour`, a shell command, in place of Z3 on each problem with `word` in it.
    pub fn with_faulty_prover(self, word: &str, misbehaviour: &str) -> Self {
        let (script, z3) = (self.home().join("faulty.sh"), tools::prover("z3"));
        let text = format!(
            "PATH=/usr/bin:/bin\n[ \"$1\" = --version ] && exec {z3:?} \"$@\"\nproblem=$(cat)\n\
             case $problem in *{word}*) echo $$ >> \"$HOME/started\"; {misbehaviour} ;;\n\
             *) printf '%s\\n' \"$problem\" | {z3:?} \"$@\" ;; esac\n"
        );
        fs::write(&script, text).unwrap();
        // Jobs of its own give it the longer grace that a wrapper gets.
        self.configure(&format!("memory-limit = 1000\n[provers.z3]\ncommand = [\"/bin/sh\", {script:?}]\njobs = 2\n"));
        self
    }

    /// Puts a shell script between the workbench and a real prover, which it finds in `$real`.
    pub fn with_wrapped_prover(self, name: &str, script: &str) -> Self {
        let file = self.home().join("wrapper.sh");
        fs::write(&file, format!("PATH=/usr/bin:/bin\nreal={:?}\n{script}\n", tools::prover(name))).unwrap();
        self.configure(&format!("[provers.{name}]\ncommand = [\"/bin/sh\", {file:?}]\n"));
        self
    }

    /// Puts a shell script between the workbench and the Python that runs clingo, which it finds in `$real`.
    pub fn with_clingo_script(self, script: &str) -> Self {
        let file = self.home().join("python.sh");
        fs::write(&file, format!("real={:?}\n{script}\n", tools::python())).unwrap();
        self.with_python(&["/bin/sh", file.to_str().unwrap()])
    }

    /// The process ids of the runs that misbehaved.
    pub fn faulty_runs(&self) -> Vec<u32> {
        fs::read_to_string(self.home().join("started"))
            .unwrap_or_default()
            .lines()
            .map(|id| id.parse().unwrap())
            .collect()
    }
}

/// A process that has ended and only waits for its parent counts as gone.
pub fn is_alive(id: u32) -> bool {
    fs::read_to_string(format!("/proc/{id}/stat"))
        .is_ok_and(|stat| !stat.rsplit(") ").next().unwrap().starts_with(['Z', 'X']))
}

pub fn signal(id: u32, signal: rustix::process::Signal) {
    rustix::process::kill_process(rustix::process::Pid::from_raw(id.try_into().unwrap()).unwrap(), signal).unwrap();
}
