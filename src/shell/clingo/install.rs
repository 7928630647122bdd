//! Installing clingo's wheel in the user's data directory, and testing an installation.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use tokio::process::Command;

use super::installation::{Installation, home, own_python};
use super::runner::Runner;
use crate::shell::config::{Config, Directories};
use crate::shell::prover::install::{Installer, Progress, lock};

const PACKAGE: &str = "clingo==5.8.3";

/// Its outputs are `p(1)` and `p(2)`, each by a hidden guess.
const PROBE: &str = "1 { g(1..2); g(a) } 1. p(X+0) :- g(X). :- not p(_).";
const PROBE_OUTPUTS: [(&[&str], bool); 4] =
    [(&["p(2)"], true), (&["p(1)", "p(2)"], false), (&["p(a)"], false), (&[], false)];

fn probe(runner: &Runner) -> Result<String, String> {
    let version = runner.version().map_err(|silence| silence.to_string())?;
    let program = json!({ "files": [PROBE], "inputs": [], "horizon": null, "view": { "atoms": ["p/1"], "terms": [], "terms_except": null } });
    for (atoms, expected) in PROBE_OUTPUTS {
        let output: Vec<_> = atoms.iter().map(ToString::to_string).collect();
        let has =
            runner.has(&program, "", &output, &[], Duration::from_secs(10)).map_err(|silence| silence.to_string())?;
        if has != expected {
            return Err("it gives a wrong answer in its self-test".to_owned());
        }
    }
    Ok(version)
}

/// clingo's version, if it answers a few questions rightly.
pub async fn self_test(installation: &Installation) -> Result<String, String> {
    let runner = Runner::new(installation.clone(), Arc::default());
    tokio::task::spawn_blocking(move || probe(&runner)).await.map_err(|error| error.to_string())?
}

/// Installs clingo, unless it is configured, or is installed and works.
pub async fn ensure(
    config: &Config,
    directories: &Directories,
    report: impl Fn(Progress) + Sync,
) -> Result<(), String> {
    let works = async || match Installation::installed(config, directories) {
        Some(installation) => self_test(&installation).await.is_ok(),
        None => false,
    };
    if config.clingo.is_some() || works().await {
        return Ok(());
    }
    let work = async {
        which::which("python3").map_err(|_| io::Error::other("it needs python3 with pip"))?;
        let home = home(directories);
        let _lock = lock(&home, &report).await?;
        // Another set-up may have done the work.
        if works().await {
            return Ok(());
        }

        let installer = Installer::new(home, &report)?;
        let mut which_python = Command::new("python3");
        which_python.args(["-I", "-c", "import os, sys; print(os.path.realpath(sys.executable))"]);
        let python = installer.follow("downloading", which_python).await?;
        installer.pip(&installer.home, &[PACKAGE]).await?;
        std::os::unix::fs::symlink(python, own_python(&installer.home))
    };
    work.await.map_err(|error| format!("cannot install clingo: {error}"))
}
