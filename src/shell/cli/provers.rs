//! `setup` and `doctor`.

use std::sync::Mutex;
use std::time::Duration;

use super::context::Context;
use super::exit::Exit;
use super::output::{complain, say, spinner};
use crate::shell::prover::install::Progress;
use crate::shell::prover::{Kind, WarmPool, locate, self_test};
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
    if let Err(message) = result {
        // An older cvc5 on `PATH` serves until ours can be had.
        let has_stand_in = tool.is_optional() && matches!(tool.examine(config, directories).await, Some((_, Ok(_))));
        if !has_stand_in {
            return Err(message);
        }
        complain(&format!("warning: {message}"));
    }
    let (place, version) =
        tool.examine(config, directories).await.ok_or_else(|| format!("{} is not found", tool.name()))?;
    let version = version.map_err(|reason| format!("{} is not usable: {reason}", tool.name()))?;
    Ok(format!("{} {version} is ready: {place}", tool.name()))
}

/// Says why a tool is lacking. That is an error unless the tool is optional and was not asked for by name.
fn report_lack(context: &Context, tool: Tool, message: &str) -> Exit {
    let is_named = matches!(tool, Tool::Prover(kind) if context.flags.prover.contains(&kind));
    if tool.is_optional() && !is_named {
        complain(&format!("warning: {message}"));
        Exit::Success
    } else {
        complain(&format!("error: {message}"));
        Exit::NoProver
    }
}

pub async fn setup(context: &Context, kinds: &[Kind]) -> Exit {
    let mut exit = Exit::Success;
    for tool in Tool::all(kinds) {
        match provide(context, tool).await {
            Ok(message) => say(&message),
            Err(message) => exit = exit.max(report_lack(context, tool, &message)),
        }
    }
    exit
}

/// Vampire takes a quarter of an hour, so it is built only if it is asked for by name.
pub async fn setup_for_verify(context: &Context) {
    let named = &context.flags.prover;
    for tool in if named.is_empty() { Tool::QUICK.to_vec() } else { Tool::all(named) } {
        if let Err(message) = provide(context, tool).await {
            report_lack(context, tool, &message);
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
            (None, Kind::Cvc5) => tell("not found; it is optional, and `anthem-tui setup` installs it"),
            (Some(_), _) => {}
        }
        while let Some(prover) = next.take() {
            match self_test(&prover, directories, &WarmPool::default()).await {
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
