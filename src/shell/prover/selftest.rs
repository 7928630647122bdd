//! A prover is used only once it has proved some theorems, naming the premises that they need,
//! and failed to prove some non-theorems.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use super::locate::Companions;
use super::probes::{self, Probe, Truth};
use super::process::Process;
use super::{Job, Kind, Prover, Style, WarmPool};
use crate::meaning::logic::Key;
use crate::shell::config::Directories;

/// Raise this when the options or the problems change, so that every prover is tested again.
const EDITION: u32 = 3;
/// A wrapper may have to wait its turn in a queue.
const QUEUE_TIME: Duration = Duration::from_secs(60);

/// How long the prover behind a wrapper is taken to be the same, so that runs in quick succession do not each ask.
const TRUST_TIME: Duration = Duration::from_secs(120);

/// What a prover prints for `--version`.
#[derive(PartialEq, Eq)]
struct Banner(String);

impl Banner {
    async fn of(prover: &Prover) -> Result<Self, String> {
        let ask = async {
            let mut output = String::new();
            let mut process = Process::start(prover, &["--version".to_owned()]).await?;
            process.exchange("", None, &mut output, |_| {}).await?;
            process.end().await?;
            Ok::<_, std::io::Error>(Self(output))
        };
        let patience = if prover.is_wrapped() { QUEUE_TIME } else { Duration::from_secs(10) };
        let banner = tokio::time::timeout(patience, ask).await.map_err(|_| "it does not answer `--version`")?;
        banner.map_err(|error| error.to_string())
    }

    fn version(&self) -> String {
        let is_version =
            |word: &&str| word.contains('.') && word.chars().all(|letter| letter.is_ascii_digit() || letter == '.');
        self.0.split_whitespace().take(20).find(is_version).unwrap_or("?").chars().take(16).collect()
    }
}

/// A prover that is stopped before it has begun would pass on every non-theorem.
fn grace(job: &Job) -> Duration {
    match job.prover.kind {
        _ if job.prover.is_wrapped() => QUEUE_TIME,
        Kind::Cvc5 => Duration::from_secs(5),
        Kind::Z3 | Kind::Vampire => job.grace(),
    }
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
        probe.judge(&job.run_text(&probe.posed(job.text()), grace(&job), pool, |_| {}).await.outcome)?;
    }
    Ok(())
}

async fn test(prover: &Prover, pool: &WarmPool) -> Result<Banner, String> {
    // The file behind the command may be another by now.
    pool.forget(prover);
    let banner = Banner::of(prover).await?;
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
    Ok(banner)
}

/// Changes whenever a file that the command names does.
fn identity(prover: &Prover) -> Key {
    let stamp = |file: PathBuf| {
        let data = fs::metadata(file).ok().filter(fs::Metadata::is_file)?;
        Some((data.len(), data.modified().ok(), data.permissions().mode()))
    };
    let named = prover.command.iter().map(|word| which::which(word).unwrap_or_else(|_| word.into()));
    let Companions { python, driver } = Companions::of(prover.command[0].as_ref());
    let stamps: Vec<_> = named.chain([python, driver]).map(stamp).collect();
    Key::of_text(&format!("{EDITION} {:?} {:?} {stamps:?}", prover.kind, prover.command))
}

/// It holds the banner that the prover had when it passed.
fn record(prover: &Prover, directories: &Directories) -> PathBuf {
    directories.data.join("self-tests").join(String::from(identity(prover)))
}

fn recorded(prover: &Prover, directories: &Directories) -> Option<Banner> {
    Some(Banner(fs::read_to_string(record(prover, directories)).ok()?.strip_prefix("passed ")?.to_owned()))
}

/// The prover's version, if it is known to have passed without starting it. No file here shows
/// that the prover behind a wrapper is still the same.
pub fn passed_before(prover: &Prover, directories: &Directories) -> Option<String> {
    let age = || fs::metadata(record(prover, directories)).ok()?.modified().ok()?.elapsed().ok();
    let holds = !prover.is_wrapped() || age().is_some_and(|age| age < TRUST_TIME);
    recorded(prover, directories).filter(|_| holds).map(|banner| banner.version())
}

/// Runs the self-test, and gives the prover's version if it passes.
pub async fn self_test(prover: &Prover, directories: &Directories, pool: &WarmPool) -> Result<String, String> {
    let (record, result) = (record(prover, directories), test(prover, pool).await);
    // Without a record the prover is merely tested again next time.
    let _ = match &result {
        Ok(Banner(text)) => record
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&record, format!("passed {text}"))),
        Err(_) => fs::remove_file(&record),
    };
    result.map(|banner| banner.version())
}

/// The prover's version, from its record if it still starts and says the same of itself, or else from a
/// self-test now. A record alone would not show that a library of the prover is gone.
pub async fn qualify(prover: &Prover, directories: &Directories, pool: &WarmPool) -> Result<String, String> {
    match recorded(prover, directories) {
        Some(banner) if Banner::of(prover).await? == banner => {
            // If this fails, the prover is merely asked again next time.
            let _ = fs::File::open(record(prover, directories)).and_then(|file| file.set_modified(SystemTime::now()));
            Ok(banner.version())
        }
        _ => self_test(prover, directories, pool).await,
    }
}
