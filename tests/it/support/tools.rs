//! The provers and clingo. A test that lacks one fails.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;

pub fn directory() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

/// Installs a package once for all tests and later runs.
fn pip(package: &str) -> PathBuf {
    let (target, partial) = (directory().join(package.replace("==", "-")), directory().join("partial"));
    if !target.exists() {
        fs::create_dir_all(directory()).unwrap();
        let lock = File::create(directory().join("pip.lock")).unwrap();
        lock.lock().unwrap();
        if !target.exists() {
            let _ = fs::remove_dir_all(&partial);
            let mut install = Command::new("python3");
            let output = install
                .args(["-m", "pip", "install", "--quiet", package, "--target"])
                .arg(&partial)
                .output()
                .expect("the tests need python3");
            assert!(output.status.success(), "cannot install {package}: {}", String::from_utf8_lossy(&output.stderr));
            fs::rename(partial, &target).unwrap();
        }
    }
    target
}

/// Z3 is installed here. The others are taken from `PATH`, where `scripts/test` puts them.
pub fn prover(name: &str) -> PathBuf {
    if name == "z3" {
        return pip("z3-solver==5.5.0.0").join("bin/z3");
    }
    which::which(name).unwrap_or_else(|_| panic!("{name} is not on PATH: run scripts/test"))
}

pub fn clingo_modules() -> PathBuf {
    pip("clingo==5.8.3")
}

/// The interpreter itself, which needs no `PATH`.
pub fn python() -> &'static str {
    static PYTHON: LazyLock<String> = LazyLock::new(|| {
        let output = Command::new("python3").args(["-c", "import sys; print(sys.executable, end='')"]).output();
        String::from_utf8(output.expect("the tests need python3").stdout).unwrap()
    });
    &PYTHON
}

/// Runs python3 with the `clingo` module at hand.
pub fn python_with_clingo(arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new("python3");
    command.args(arguments).env("PYTHONPATH", clingo_modules());
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || pipe.write_all(input.as_bytes()));
        child.wait_with_output().unwrap()
    })
}
