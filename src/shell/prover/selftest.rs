//! A prover is used only once it has proved some theorems, naming the premises that they need,
//! and failed to prove some non-theorems.

use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use super::probes::{self, Probe, Truth};
use super::process::Process;
use super::{Job, Kind, Prover, Style, WarmPool};
use crate::meaning::logic::Key;
use crate::shell::config::Directories;

/// Raise this when the options or the problems change, so that every prover is tested again.
const EDITION: u32 = 2;

async fn version(prover: &Prover) -> Result<String, String> {
    let ask = async {
        let mut output = String::new();
        Process::start(prover, &["--version".to_owned()])?.exchange("", None, &mut output, |_| {}).await?;
        Ok::<_, std::io::Error>(output)
    };
    let output =
        tokio::time::timeout(Duration::from_secs(10), ask).await.map_err(|_| "it does not answer `--version`")?;
    let output = output.map_err(|error| format!("cannot run {}: {error}", prover.command[0]))?;
    let is_version =
        |word: &&str| word.contains('.') && word.chars().all(|letter| letter.is_ascii_digit() || letter == '.');
    Ok(output.split_whitespace().take(20).find(is_version).unwrap_or("?").chars().take(16).collect())
}

/// A non-theorem takes all the time that it is given, which is `brief`.
async fn try_each(probes: &[Probe], brief: Duration, prover: &Prover, pool: &WarmPool) -> Result<(), String> {
    let styles: &[Style] = match prover.kind {
        Kind::Z3 => &[Style::Incremental, Style::Fresh, Style::Untracked],
        Kind::Vampire => &[Style::Fresh],
        Kind::Cvc5 => &[Style::Fresh, Style::Untracked],
    };
    for (probe, style) in itertools::iproduct!(probes, styles) {
        let limit = if matches!(probe.truth, Truth::NonTheorem) { brief } else { Duration::from_secs(10) };
        let job = Job { prover, problem: &probe.problem, style: *style, limit, seed: 0, cores: 1 };
        probe.judge(&job.run_text(&probe.posed(job.text()), pool, |_| {}).await.outcome)?;
    }
    Ok(())
}

async fn test(prover: &Prover, pool: &WarmPool) -> Result<String, String> {
    // The file behind the command may be another by now.
    pool.forget(prover);
    let version = version(prover).await?;
    let (brief, own) = if prover.kind == Kind::Vampire { (600, probes::for_vampire()) } else { (30, Vec::new()) };
    let common = probes::common();
    let common = try_each(&common, Duration::from_millis(brief), prover, pool);
    // The first strategy under suspicion is the schedule's fifth, and those before it may take 0.6 s.
    let own = try_each(&own, Duration::from_secs(1), prover, pool);
    if prover.jobs == Some(1) {
        common.await?;
        own.await?;
    } else {
        tokio::try_join!(common, own)?;
    }
    Ok(version)
}

/// Changes whenever a file that the command names does.
fn identity(prover: &Prover) -> Key {
    let stamp = |word: &String| {
        let data = std::fs::metadata(which::which(word).unwrap_or_else(|_| word.into()))
            .ok()
            .filter(std::fs::Metadata::is_file)?;
        Some((data.len(), data.modified().ok(), data.permissions().mode()))
    };
    Key::of_text(&format!(
        "{EDITION} {:?} {:?} {:?}",
        prover.kind,
        prover.command,
        prover.command.iter().map(stamp).collect::<Vec<_>>()
    ))
}

fn record(prover: &Prover, directories: &Directories) -> std::path::PathBuf {
    directories.data.join("self-tests").join(String::from(identity(prover)))
}

/// The prover's version, if it has passed before.
pub fn passed_before(prover: &Prover, directories: &Directories) -> Option<String> {
    Some(std::fs::read_to_string(record(prover, directories)).ok()?.strip_prefix("passed ")?.to_owned())
}

/// Runs the self-test, and gives the prover's version if it passes.
pub async fn qualify(prover: &Prover, directories: &Directories, pool: &WarmPool) -> Result<String, String> {
    let (record, result) = (record(prover, directories), test(prover, pool).await);
    // Without a record the prover is merely tested again next time.
    let _ = match &result {
        Ok(version) => record
            .parent()
            .map_or(Ok(()), std::fs::create_dir_all)
            .and_then(|()| std::fs::write(&record, format!("passed {version}"))),
        Err(_) => std::fs::remove_file(&record),
    };
    result
}

/// The prover's version, from its record if it still starts, or else from a self-test now. A record
/// alone would not show that a library of the prover is gone.
pub async fn tested_version(prover: &Prover, directories: &Directories) -> Result<String, String> {
    match passed_before(prover, directories) {
        Some(recorded) if version(prover).await.as_ref() == Ok(&recorded) => Ok(recorded),
        _ => qualify(prover, directories, &WarmPool::default()).await,
    }
}
