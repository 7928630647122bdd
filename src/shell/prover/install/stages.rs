//! Running the commands of an installation, with a log and reports of progress.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

use crate::shell::prover::guardian::{self, Ending};

/// The user's settings for pip are about their Python environments, and `--target` touches none.
/// Some of them make pip refuse it. Variables go before pip's configuration files.
const PIP_SETTINGS: [(&str, &str); 3] = [("PIP_USER", "0"), ("PIP_REQUIRE_VIRTUALENV", "0"), ("PIP_REQUIRE_VENV", "0")];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: &'static str,
    pub percent: Option<u8>,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}{}", self.stage, self.percent.map(|percent| format!(" {percent}%")).unwrap_or_default())
    }
}

pub struct Installer<'a> {
    pub home: PathBuf,
    pub log: PathBuf,
    pub report: &'a (dyn Fn(Progress) + Sync),
}

pub fn emptied(directory: &Path) -> io::Result<&Path> {
    if directory.exists() {
        fs::remove_dir_all(directory)?;
    }
    Ok(directory)
}

/// Waits until no other set-up works on `home`, and keeps them out while the file is open.
pub async fn lock(home: &Path, report: &(dyn Fn(Progress) + Sync)) -> io::Result<File> {
    home.parent().map_or(Ok(()), fs::create_dir_all)?;
    let lock = File::create(home.with_extension("lock"))?;
    while matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
        report(Progress { stage: "waiting for another set-up", percent: None });
        tokio::time::sleep(Duration::from_millis(500)).await;
    }
    Ok(lock)
}

impl<'a> Installer<'a> {
    /// Starts a new log.
    pub fn new(home: PathBuf, report: &'a (dyn Fn(Progress) + Sync)) -> io::Result<Self> {
        let log = home.with_extension("log");
        File::create(&log)?;
        Ok(Self { home, log, report })
    }

    fn percent_file(&self) -> PathBuf {
        self.home.join("build/percent")
    }

    /// Returns the command's standard output.
    pub async fn follow(&self, stage: &'static str, mut command: Command) -> io::Result<String> {
        (self.report)(Progress { stage, percent: None });
        // After an interruption, `make` counts only what is left to do.
        let resumed_at: u8 =
            fs::read_to_string(self.percent_file()).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        let mut log = File::options().append(true).open(&self.log)?;
        // Python imports from the working directory, and cargo takes its settings and toolchain from above it.
        command.current_dir("/");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone()?);
        let (mut child, _group) = guardian::spawn(&mut command, guardian::NICENESS, Ending::AtOnce)?;
        let (mut lines, mut output) =
            (BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?).split(b'\n'), String::new());
        while let Some(line) = lines.next_segment().await? {
            let line = String::from_utf8_lossy(&line);
            if let Some(percent) = line.strip_prefix('[').and_then(|rest| rest.split_once("%]")?.0.trim().parse().ok())
            {
                let percent = resumed_at.saturating_add(percent).min(99);
                fs::write(self.percent_file(), percent.to_string())?;
                (self.report)(Progress { stage, percent: Some(percent) });
            }
            writeln!(log, "{line}")?;
            output.push_str(&line);
        }
        if child.wait().await?.success() {
            return Ok(output);
        }
        let logged = fs::read_to_string(&self.log).unwrap_or_default();
        let last = logged.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
        Err(io::Error::other(format!(
            "{stage} failed: {} (see {})",
            last.chars().take(200).collect::<String>(),
            self.log.display()
        )))
    }

    /// The interpreter for which `pip` chooses wheels, past any link or shim.
    pub async fn python(&self) -> io::Result<PathBuf> {
        let mut command = Command::new("python3");
        command.args(["-I", "-c", "import os, sys; print(os.path.realpath(sys.executable))"]);
        self.follow("downloading", command).await.map(PathBuf::from)
    }

    pub async fn pip(&self, target: &Path, packages: &[&str]) -> io::Result<()> {
        let partial = target.with_extension("partial");
        let mut command = Command::new("python3");
        command
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
            // Without a wheel, pip would compile Z3 for a long time and say nothing.
            .args(["--only-binary", ":all:", "--target"])
            .arg(emptied(&partial)?)
            .args(packages);
        command.envs(PIP_SETTINGS).env_remove("PIP_PREFIX").env_remove("PIP_ROOT");
        self.follow("downloading", command).await.map_err(|error| {
            let advice = "pip cannot reach its index, or there is no wheel for this machine; \
                          install the prover in another way and put it on PATH";
            let is_missing = error.to_string().contains("No matching distribution");
            if is_missing { io::Error::other(format!("{error}: {advice}")) } else { error }
        })?;
        fs::rename(partial, emptied(target)?)
    }
}
