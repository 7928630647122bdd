//! The commands. Knows nothing of how proofs are found.

mod args;
mod completion;
mod context;
mod exit;
mod export;
mod inspect;
mod json;
mod output;
mod provers;
mod report;
mod verify;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tokio::signal::unix::{SignalKind, signal};

use self::args::{Cli, Command, ProofDirection, Verify};
use self::context::Context;
use self::exit::{Exit, Outcome};
use self::output::{complain, say};
use crate::meaning::limits;
use crate::meaning::syntax::Diagnostic;
use crate::shell::config::{Config, Directories};
use crate::shell::engine::Mode;
use crate::shell::project::{Directions, Intent, Target, examples};
use crate::shell::prover::guardian;
use crate::shell::tui;

async fn workbench(targets: Vec<Target>, context: Context, present: bool) -> Outcome {
    let start = tui::Start {
        targets,
        settings: context.settings(Mode::Live),
        kinds: context.kinds(),
        theme: context.flags.theme.clone(),
        present,
        install: context.flags.setup,
        config: context.config,
    };
    tui::run(start).await.map(|()| Exit::Success)
}

async fn dispatch(cli: Cli) -> Outcome {
    let directories = Directories::of_user()?;
    let mut context = Context { flags: cli.flags, config: Config::load(&directories)?, directories };
    if cli.command.is_some()
        && let Some(stray) = cli.paths.paths.first()
    {
        return Err(Diagnostic::unplaced(format!("{} stands before the command", stray.display()))
            .help("put the command first"));
    }
    let has_terminal = std::io::stdin().is_terminal() && std::io::stdout().is_terminal() && !context.flags.json;
    match cli.command {
        None if has_terminal => workbench(context.targets(&cli.paths), context, cli.present).await,
        None => {
            let verify = Verify { paths: cli.paths, watch: false, no_proof_search: false, save_problems: None };
            verify::run(&context, &context.targets(&verify.paths), &verify).await
        }
        Some(Command::Verify(verify)) => verify::run(&context, &context.targets(&verify.paths), &verify).await,
        Some(Command::Diff { verify, rev }) => {
            let targets = vec![context.versions(&verify.paths, rev)?];
            if has_terminal && !verify.asks_for_text() {
                // Without its old version there is nothing for the workbench to follow.
                targets[0].check_revision()?;
                return workbench(targets, context, cli.present).await;
            }
            verify::run(&context, &targets, &verify).await
        }
        Some(Command::Inspect(verify)) => {
            let targets = context.targets(&verify.paths).into_iter();
            let targets = targets.map(|target| Target { intent: Intent::Inspect, ..target }).collect();
            if has_terminal && !verify.asks_for_text() {
                return workbench(targets, context, cli.present).await;
            }
            inspect::run(&context, &targets, &verify).await
        }
        Some(Command::VerifyProgram { verify, proof_direction }) => {
            let directions = proof_direction.map(|direction| match direction {
                ProofDirection::Forward => Directions::ProgramToSpec,
                ProofDirection::Backward => Directions::SpecToProgram,
                ProofDirection::Both => Directions::Both,
            });
            context.flags.direction = directions.or(context.flags.direction);
            verify::run(&context, &context.targets(&verify.paths), &verify).await
        }
        Some(Command::Completion { paths, raw, format }) => Ok(completion::run(&context.targets(&paths), raw, format)),
        Some(Command::Export { paths, format, out }) => {
            Ok(export::run(&context, &context.targets(&paths), format, &out))
        }
        Some(Command::New { directory, example }) => {
            let failure =
                |error| Diagnostic::unplaced(format!("cannot start a project in {}: {error}", directory.display()));
            examples::write(example.as_deref().unwrap_or(examples::STARTER), &directory).map_err(failure)?;
            let place = directory.to_string_lossy();
            say(&format!("Open it with: anthem-tui {}", shlex::try_quote(&place).unwrap_or_default()));
            Ok(Exit::Success)
        }
        Some(Command::Setup) => Ok(provers::setup(&context, &context.kinds()).await),
        Some(Command::Doctor) => Ok(provers::doctor(&context).await),
        Some(Command::Completions { shell }) => {
            let mut text = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "anthem-tui", &mut text);
            output::write(&text);
            Ok(Exit::Success)
        }
        Some(Command::Man) => {
            let mut text = Vec::new();
            clap_mangen::Man::new(Cli::command())
                .render(&mut text)
                .map_err(|error| Diagnostic::unplaced(error.to_string()))?;
            output::write(&text);
            Ok(Exit::Success)
        }
    }
}

/// Waits for a signal that ends the program, and gives the exit code that shells use for it.
async fn ending_signal() -> u8 {
    let listeners = [SignalKind::hangup(), SignalKind::interrupt(), SignalKind::terminate()].map(signal);
    let [Ok(mut hangup), Ok(mut interrupt), Ok(mut terminate)] = listeners else {
        return std::future::pending().await;
    };
    loop {
        tokio::select! {
            _ = hangup.recv() => return 129,
            // While an editor has the terminal, Ctrl-C is meant for it.
            _ = interrupt.recv() => if !tui::is_suspended() { return 130 },
            _ = terminate.recv() => return 143,
        }
    }
}

fn execute(cli: Cli) -> std::io::Result<u8> {
    let runtime = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(2)
        .thread_stack_size(limits::STACK_BYTES)
        .enable_all()
        .build()?;
    let as_json = cli.flags.json;
    let fail = |error: Diagnostic| {
        if as_json {
            say(&json::failure("", &error))
        } else {
            complain(&error.render())
        }
        Exit::BadInput
    };
    let code = runtime.block_on(async {
        tokio::select! {
            biased;
            code = ending_signal() => code,
            outcome = dispatch(cli) => outcome.unwrap_or_else(fail).code(),
        }
    });
    runtime.shutdown_background();
    Ok(code)
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let thread =
        std::thread::Builder::new().name("main".to_owned()).stack_size(limits::STACK_BYTES).spawn(|| execute(cli));
    let code = thread.and_then(|thread| thread.join().unwrap_or(Ok(101))).unwrap_or_else(|error| {
        complain(&format!("error: cannot start: {error}"));
        Exit::BadInput.code()
    });
    guardian::finish();
    ExitCode::from(code)
}
