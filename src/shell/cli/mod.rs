//! The commands. Knows nothing of how proofs are found.

mod args;
mod completion;
mod export;
mod json;
mod output;
mod provers;
mod report;
mod verify;

use std::io::IsTerminal;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use tokio::signal::unix::{SignalKind, signal};

use self::args::{Cli, Command, Flags, ProofDirection, Verify};
use self::output::{complain, say};
use crate::meaning::limits;
use crate::meaning::plan::Options;
use crate::meaning::syntax::Diagnostic;
use crate::shell::config::{Config, Directories};
use crate::shell::engine::{Mode, Settings};
use crate::shell::project::{Directions, Target, examples};
use crate::shell::prover::{self, Kind, guardian};
use crate::shell::tui;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Success,
    Open,
    Refuted,
    NoProver,
    BadInput,
}

impl Exit {
    fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Open => 1,
            Self::BadInput => 2,
            Self::Refuted => 3,
            Self::NoProver => 4,
        }
    }
}

type Outcome = Result<Exit, Diagnostic>;

/// What every command knows.
struct Context {
    flags: Flags,
    config: Config,
    directories: Directories,
}

impl Context {
    fn kinds(&self) -> Vec<Kind> {
        Kind::ALL.into_iter().filter(|kind| self.flags.prover.is_empty() || self.flags.prover.contains(kind)).collect()
    }

    fn targets(&self, paths: &args::Paths) -> Vec<Target> {
        Target::all(&paths.paths, self.flags.equivalence)
    }

    fn settings(&self, mode: Mode) -> Settings {
        let Self { flags, config, directories } = self;
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let vampire_cores = flags.prover_cores.unwrap_or(1).clamp(1, cores);
        Settings {
            mode,
            directories: directories.clone(),
            provers: self.kinds().into_iter().filter_map(|kind| prover::locate(kind, config, directories)).collect(),
            time_limit: flags.time_limit.map(|seconds| seconds.0),
            usual_time_limit: config.time_limit.map(|seconds| seconds.0),
            directions: flags.direction,
            options: Options {
                only: None,
                no_lemmas: flags.no_lemmas,
                bypass_tightness: flags.bypass_tightness,
                no_simplify: flags.no_simplify,
            },
            jobs: flags.jobs().or(config.jobs).map_or(cores, usize::from),
            vampire_cores,
            cache: (!flags.no_cache).then(|| directories.cache.join("proofs")),
            cross_check: flags.cross_check,
            fail_fast: flags.fail_fast,
            search: !flags.no_search,
            hints: !flags.no_hints,
            strategy: flags.strategy.clone(),
        }
    }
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
    match cli.command {
        None if std::io::stdin().is_terminal() && std::io::stdout().is_terminal() && !context.flags.json => {
            let start = tui::Start {
                targets: context.targets(&cli.paths),
                settings: context.settings(Mode::Live),
                kinds: context.kinds(),
                theme: context.flags.theme.clone(),
                present: cli.present,
                install: context.flags.setup,
                config: context.config,
            };
            tui::run(start).await.map(|()| Exit::Success)
        }
        None => {
            verify::run(
                &context,
                &Verify { paths: cli.paths, watch: false, no_proof_search: false, save_problems: None },
            )
            .await
        }
        Some(Command::Verify(verify)) => verify::run(&context, &verify).await,
        Some(Command::VerifyProgram { verify, proof_direction }) => {
            let directions = proof_direction.map(|direction| match direction {
                ProofDirection::Forward => Directions::ProgramToSpec,
                ProofDirection::Backward => Directions::SpecToProgram,
                ProofDirection::Both => Directions::Both,
            });
            context.flags.direction = directions.or(context.flags.direction);
            verify::run(&context, &verify).await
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
    let kinds = [SignalKind::hangup(), SignalKind::interrupt(), SignalKind::terminate()];
    let Ok([mut hangup, mut interrupt, mut terminate]) = kinds
        .map(signal)
        .into_iter()
        .collect::<Result<Vec<_>, _>>()
        .map_err(drop)
        .and_then(|all| <[_; 3]>::try_from(all).map_err(drop))
    else {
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
