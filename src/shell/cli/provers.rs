//! `setup` and `doctor`.

use std::sync::Mutex;
use std::time::Duration;

use super::context::Context;
use super::exit::Exit;
use super::output::{complain, say, spinner};
use crate::shell::prover::install::{INSTALLABLE, Progress};
use crate::shell::prover::{Kind, WarmPool, locate, qualify};
use crate::shell::tool::Tool;

/// Installs a tool unless one is there and works, and tests it.
async fn provide(context: &Context, tool: Tool) -> Result<String, String> {
    let Context { config, directories, .. } = context;
    let (bar, last) = (spinner(), Mutex::new(String::new()));
    let report = |progress: Progress| {
        if bar.message().is_empty() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        bar.set_message(format!("{}: {progress}", tool.name()));
        // A log gets a line for each stage and each tenth.
        let coarse = format!(
            "{}: {}",
            tool.name(),
            Progress { percent: progress.percent.map(|percent| percent / 10 * 10), ..progress }
        );
        if bar.is_hidden() && last.lock().is_ok_and(|mut last| std::mem::replace(&mut *last, coarse.clone()) != coarse)
        {
            complain(&coarse);
        }
    };
    let result = tool.ensure(config, directories, report).await;
    bar.finish_and_clear();
    result?;
    let (place, version) = tool
        .examine(config, directories)
        .await
        .ok_or_else(|| format!("`setup` does not install {}; put it on PATH", tool.name()))?;
    let version = version.map_err(|reason| format!("{} is not usable: {reason}", tool.name()))?;
    Ok(format!("{} {version} is ready: {place}", tool.name()))
}

/// The workbench does without clingo, so its absence is no error.
pub async fn setup(context: &Context, kinds: &[Kind]) -> Exit {
    let mut exit = Exit::Success;
    let is_required = |tool: Tool| matches!(tool, Tool::Prover(kind) if INSTALLABLE.contains(&kind) || context.flags.prover.contains(&kind));
    let is_wanted = |tool: &Tool| match tool {
        Tool::Prover(kind) => is_required(*tool) || locate(*kind, &context.config, &context.directories).is_some(),
        Tool::Clingo => true,
    };
    for tool in Tool::all(kinds).into_iter().filter(is_wanted) {
        match provide(context, tool).await {
            Ok(message) => say(&message),
            Err(message) if is_required(tool) => {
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
    for tool in if named.is_empty() { vec![Tool::Prover(Kind::Z3), Tool::Clingo] } else { Tool::all(named) } {
        if let Err(message) = provide(context, tool).await {
            complain(&format!("{}: {message}", if tool == Tool::Clingo { "warning" } else { "error" }));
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
    if Tool::all(&context.kinds()).contains(&Tool::Clingo) {
        let line = match Tool::Clingo.examine(config, directories).await {
            None => "not found; it is optional, and `anthem-tui setup` installs it".to_owned(),
            Some((place, Ok(version))) => format!("{version}  self-test passed  {place}"),
            Some((place, Err(reason))) => format!("not used: {reason}  {place}"),
        };
        say(&format!("{:14} {line}", "clingo"));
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
