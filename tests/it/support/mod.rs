//! A project in a temporary directory, with user directories of its own.

pub mod fake;
pub mod terminal;
pub mod tools;
pub mod watch;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_anthem-tui");

/// Only a hang reaches this: no test measures speed.
const PATIENCE: Duration = Duration::from_secs(90);

/// A claim that Z3 proves at once.
pub const COPY: &[(&str, &str)] =
    &[("copy.lp", "q(X) :- p(X).\n"), ("copy.spec", "input: p/1.\noutput: q/1.\nspec: forall X (q(X) <-> p(X)).\n")];

pub fn eventually(mut test: impl FnMut() -> bool) -> bool {
    let started = Instant::now();
    while !test() {
        if started.elapsed() > PATIENCE {
            return false;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}

/// One field of each step of a report.
pub fn column<'a>(report: &'a Value, field: &str) -> Vec<&'a Value> {
    report["steps"].as_array().unwrap().iter().map(|step| &step[field]).collect()
}

pub struct Sandbox {
    home: TempDir,
}

/// A finished run of the binary.
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).expect("the output is UTF-8");
        Self {
            code: output.status.code().expect("no signal ended it"),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

impl Sandbox {
    /// With Z3 as its only prover.
    pub fn new(files: &[(&str, &str)]) -> Self {
        let sandbox = Self { home: tempfile::tempdir().unwrap() };
        for directory in ["project", "config/anthem-tui", "tmp", "bin"] {
            fs::create_dir_all(sandbox.home().join(directory)).unwrap();
        }
        files.iter().for_each(|(name, text)| sandbox.write(name, text));
        sandbox.with_provers(&["z3"])
    }

    pub fn of_example(name: &str) -> Self {
        let sandbox = Self::new(&[]);
        assert_eq!(sandbox.run(&["new", ".", "--example", name]).code, 0);
        sandbox
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn with_provers(self, provers: &[&str]) -> Self {
        let section = |name: &&str| format!("[provers.{name}]\ncommand = [{:?}]\n", tools::prover(name));
        self.configure(&provers.iter().map(section).collect::<String>());
        self
    }

    /// After the provers are configured.
    pub fn with_clingo(self) -> Self {
        self.with_python(&[tools::python()])
    }

    fn with_python(self, command: &[&str]) -> Self {
        let provers = fs::read_to_string(self.home().join("config/anthem-tui/config.toml")).unwrap();
        self.configure(&format!("{provers}[clingo]\npython = {command:?}\nmodules = {:?}\n", tools::clingo_modules()));
        self
    }

    /// Replaces `config.toml`.
    pub fn configure(&self, text: &str) {
        fs::write(self.home().join("config/anthem-tui/config.toml"), text).unwrap();
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home().join("project").join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// `PATH` is empty, so only the configured provers are found. The data directory is shared,
    /// so that each prover takes its self-test once.
    pub fn environment(&self) -> Vec<(&'static str, PathBuf)> {
        let own = [
            ("HOME", ""),
            ("XDG_CONFIG_HOME", "config"),
            ("XDG_CACHE_HOME", "cache"),
            ("TMPDIR", "tmp"),
            ("PATH", "bin"),
        ];
        own.into_iter()
            .map(|(name, part)| (name, self.home().join(part)))
            .chain([("XDG_DATA_HOME", tools::directory().join("data"))])
            .collect()
    }

    /// Runs in the project's directory.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).env_clear().envs(self.environment()).current_dir(self.path("")).stdin(Stdio::null());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    /// The JSON report of `verify`, checked against the exit code.
    pub fn verify(&self, flags: &[&str]) -> Value {
        let run = self.run(&[&["verify", "--json"], flags].concat());
        let report: Value =
            serde_json::from_str(&run.out).unwrap_or_else(|error| panic!("{error}: {}{}", run.out, run.err));
        let codes = [("verified", 0), ("open", 1), ("vacuous", 1), ("error", 2), ("refuted", 3)];
        assert!(
            codes.iter().any(|(verdict, code)| report["verdict"] == *verdict && run.code == *code),
            "exit {}: {report:#}",
            run.code
        );
        report
    }

    #[track_caller]
    pub fn expect(&self, verdict: &str, flags: &[&str]) -> Value {
        let report = self.verify(flags);
        assert_eq!(report["verdict"], verdict, "{report:#}");
        report
    }
}
