//! Installing Z3 and cvc5, and building Vampire, in the user's data directory, without root.
//!
//! Each stage works in a place of its own and ends by renaming or marking it, so an interrupted
//! run resumes and a half-made prover is never found.

mod cvc5;
mod stages;
mod vampire;

use std::{fs, io};

use self::stages::emptied;
pub use self::stages::{Installer, Progress, lock};
use super::locate::{home, installed, on_path};
use super::selftest::qualify;
use super::{Kind, Prover, WarmPool};
use crate::shell::config::{Config, Directories};

const Z3: &str = "z3-solver==5.5.0.0";

/// Names what the machine lacks.
fn check_tools(kind: Kind) -> io::Result<()> {
    let needed: &[(&str, &[&str])] = match kind {
        Kind::Vampire => &[
            ("python3 with pip", &["python3"]),
            ("cargo", &["cargo"]),
            ("make", &["make"]),
            ("a C++ compiler", &["c++", "g++", "clang++"]),
        ],
        _ => &[("python3 with pip", &["python3"])],
    };
    let missing: Vec<_> = needed
        .iter()
        .filter(|(_, names)| names.iter().all(|name| which::which(name).is_err()))
        .map(|(what, _)| *what)
        .collect();
    if missing.is_empty() { Ok(()) } else { Err(io::Error::other(format!("it needs {}", missing.join(", ")))) }
}

/// The version of a prover that is there and passes its self-test.
async fn working(prover: Option<Prover>, directories: &Directories) -> Option<String> {
    qualify(&prover?, directories, &WarmPool::default()).await.ok()
}

/// One on `PATH` will do only if it is as new as ours and passes its self-test.
async fn path_will_do(kind: Kind, directories: &Directories) -> bool {
    let version = working(on_path(kind, directories), directories).await.unwrap_or_default();
    let numbers: Vec<u32> = version.split('.').map_while(|number| number.parse().ok()).collect();
    let ours: &[u32] = match kind {
        Kind::Z3 => &[5, 5],
        Kind::Vampire => &[5],
        Kind::Cvc5 => &[1, 4],
    };
    numbers.as_slice() >= ours
}

/// Installs a prover, unless one is configured, or is there and works. An installed one that does not
/// work is removed.
pub async fn ensure(
    kind: Kind,
    config: &Config,
    directories: &Directories,
    report: impl Fn(Progress) + Sync,
) -> Result<(), String> {
    let configured = config.provers.get(&kind).is_some_and(|own| own.command.is_some());
    let ours_works = async || working(installed(kind, directories), directories).await.is_some();
    if configured || ours_works().await {
        return Ok(());
    }
    let work = async {
        let is_needed = !path_will_do(kind, directories).await;
        if is_needed {
            check_tools(kind)?;
        } else if installed(kind, directories).is_none() {
            return Ok(());
        }
        let home = home(kind, directories);
        let _lock = lock(&home, &report).await?;
        // Another set-up may have done the work. And one failed self-test, perhaps on a busy machine,
        // is too little to throw a long build away.
        if ours_works().await {
            return Ok(());
        }
        if let Some(broken) = installed(kind, directories) {
            report(Progress { stage: "removing the installed copy, which fails its self-test", percent: None });
            fs::remove_file(&broken.command[0])?;
            emptied(&home)?;
        }
        if !is_needed {
            return Ok(());
        }
        let installer = Installer::new(home, &report)?;
        match kind {
            Kind::Z3 => installer.pip(&installer.home, &[Z3]).await,
            Kind::Vampire => installer.vampire().await,
            Kind::Cvc5 => installer.cvc5().await,
        }
    };
    work.await.map_err(|error| format!("cannot install {}: {error}", kind.name()))
}
