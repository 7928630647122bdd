//! `setup` and `doctor`.

use std::sync::Mutex;
use std::time::Duration;

use super::context::Context;
use super::exit::Exit;
use super::output::{complain, say, spinner};
use crate::shell::prover::install::{self, INSTALLABLE, Progress};
use crate::shell::prover::{Kind, WarmPool, locate, qualify, tested_version};

/// Installs a prover unless one is there and works, and tests it.
async fn provide(context: &Context, kind: Kind) -> Result<String, String> {
    let Context { config, directories, .. } = context;
    let (bar, last) = (spinner(), Mutex::new(String::new()));
    let report = |progress: Progress| {
        if bar.message().is_empty() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        bar.set_message(format!("{}: {progress}", kind.name()));
        // A log gets a line for each stage and each tenth.
        let coarse = format!(
            "{}: {}",
            kind.name(),
            Progress { percent: progress.percent.map(|percent| percent / 10 * 10), ..progress }
        );
        if bar.is_hidden() && last.lock().is_ok_and(|mut last| std::mem::replace(&mut *last, coarse.clone()) != coarse)
        {
            complain(&coarse);
        }
    };
    let result = install::ensure(kind, config, directories, report).await;
    bar.finish_and_clear();
    result?;
    let prover = locate(kind, config, directories)
        .ok_or_else(|| format!("`setup` does not install {}; put it on PATH", kind.name()))?;
    let version = tested_version(&prover, directories)
        .await
        .map_err(|reason| format!("{} is not usable: {reason}", kind.name()))?;
    Ok(format!("{} {version} is ready: {}", kind.name(), prover.command.join(" ")))
}

pub async fn setup(context: &Context, kinds: &[Kind]) -> Exit {
    let mut exit = Exit::Success;
    let is_there = |kind: Kind| locate(kind, &context.config, &context.directories).is_some();
    let is_required = |kind: &Kind| INSTALLABLE.contains(kind) || context.flags.prover.contains(kind);
    for kind in kinds.iter().filter(|kind| is_required(kind) || is_there(**kind)) {
        match provide(context, *kind).await {
            Ok(message) => say(&message),
            Err(message) if is_required(kind) => {
                complain(&format!("error: {message}"));
                exit = Exit::NoProver;
            }
            Err(message) => complain(&format!("warning: {message}")),
        }
    }
    exit
}

/// Vampire takes a quarter of an hour, so it is built only if it is asked for by name.
pub async fn setup_for_verify(context: &Context) {
    let named = &context.flags.prover;
    for kind in if named.is_empty() { &[Kind::Z3][..] } else { named } {
        if let Err(message) = provide(context, *kind).await {
            complain(&format!("error: {message}"));
        }
    }
    if named.is_empty() && locate(Kind::Vampire, &context.config, &context.directories).is_none() {
        complain("note: `anthem-tui setup` adds Vampire, which takes about 15 minutes to build");
    }
}

pub async fn doctor(context: &Context) -> Exit {
    let Context { config, directories, .. } = context;
    let mut exit = Exit::NoProver;
    for kind in context.kinds() {
        let mut next = locate(kind, config, directories);
        let tell = |line: &str| say(&format!("{:14} {line}", kind.name()));
        match (&next, kind) {
            (None, Kind::Z3) => tell("not found; `anthem-tui setup` installs it"),
            (None, Kind::Vampire) => tell("not found; `anthem-tui setup` builds it"),
            (None, Kind::Cvc5) => tell("not found; it is optional, and used if it is on PATH"),
            (Some(_), _) => {}
        }
        while let Some(prover) = next.take() {
            match qualify(&prover, directories, &WarmPool::default()).await {
                Ok(version) => {
                    exit = Exit::Success;
                    tell(&format!("{version}  self-test passed  {}", prover.command.join(" ")));
                }
                Err(reason) => {
                    tell(&format!("not used: {reason}  {}", prover.command.join(" ")));
                    next = prover.successor();
                }
            }
        }
    }
    for (name, path) in
        [("configuration", &directories.config_file()), ("data", &directories.data), ("cache", &directories.cache)]
    {
        say(&format!("{name:14} {}", path.display()));
    }
    say(
        "Provers are looked for in the configuration, the data directory and PATH. Vampire's own release binaries work.",
    );
    exit
}
