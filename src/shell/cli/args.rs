//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::meaning::encode::Format;
use crate::meaning::logic::print::Notation;
use crate::shell::project::{Directions, Equivalence, Seconds};
use crate::shell::prover::Kind;

const EXIT_CODES: &str =
    "Exit codes: 0 verified, 1 open or vacuous, 2 bad input or usage, 3 refuted, 4 no usable prover.";

/// Proves that an answer set program meets its specification, and says why a proof fails.
///
/// Without a command it opens the workbench; without a terminal, it verifies.
#[derive(Parser)]
#[command(name = "anthem-tui", version, after_help = EXIT_CODES, args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub paths: Paths,
    #[command(flatten)]
    pub flags: Flags,
    /// Start in the layout for talks
    #[arg(long)]
    pub present: bool,
}

#[derive(Args, Clone)]
pub struct Paths {
    /// A project's directory, its files, or a directory of projects [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove the claim: a line for each step, then the verdict
    Verify(Verify),
    /// Say whether an edit changed anything: two versions of a program, or one file against git
    #[command(mut_arg("paths", |paths| {
        paths.value_name("FILE").required(true).num_args(1..=2).help("The old and the new version, or one file in git")
    }))]
    Diff {
        #[command(flatten)]
        verify: Verify,
        /// The revision that one file is compared with [default: HEAD]
        #[arg(long, value_name = "REVISION")]
        rev: Option<String>,
    },
    /// List what can be proved of one program: its properties, and the rules and literals that do nothing
    #[command(mut_arg("paths", |paths| paths.help("The program's files, or its directory [default: .]")))]
    Inspect(Verify),
    /// Verify, with anthem 1's arguments
    VerifyProgram {
        #[command(flatten)]
        verify: Verify,
        /// As the paper reads the words
        #[arg(long)]
        proof_direction: Option<ProofDirection>,
    },
    /// Print the program's completion
    Completion {
        #[command(flatten)]
        paths: Paths,
        /// Before simplifying
        #[arg(long)]
        raw: bool,
        #[arg(long, default_value = "unicode")]
        format: Notation,
    },
    /// Write each step as a file that a prover accepts on its own
    Export {
        #[command(flatten)]
        paths: Paths,
        #[arg(long, default_value = "tptp")]
        format: Format,
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Write a project to start from
    New {
        #[arg(value_name = "DIR")]
        directory: PathBuf,
        #[arg(long, value_name = "NAME", value_parser = PossibleValuesParser::new(crate::shell::project::examples::names()))]
        example: Option<String>,
    },
    /// Install the provers that are missing, and clingo; with --prover, only the provers named
    Setup,
    /// Show the path, version and self-test of each prover and of clingo, and the directories in use
    Doctor,
    /// Print completions for a shell
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ProofDirection {
    Forward,
    Backward,
    Both,
}

#[derive(Args, Clone)]
pub struct Verify {
    #[command(flatten)]
    pub paths: Paths,
    /// Verify again whenever a file changes
    #[arg(long)]
    pub watch: bool,
    /// Read the files and plan the steps, but run no prover
    #[arg(long)]
    pub no_proof_search: bool,
    /// Also write each step as a TPTP file
    #[arg(long, value_name = "DIR")]
    pub save_problems: Option<PathBuf>,
}

#[derive(Args, Clone)]
pub struct Flags {
    /// For one step [default: 60]
    #[arg(short, long, global = true, value_name = "SECONDS")]
    pub time_limit: Option<Seconds>,
    /// The directions to prove [default: both]
    #[arg(long, global = true)]
    pub direction: Option<Directions>,
    /// Use this prover; may be repeated [default: all that are installed]
    #[arg(long, global = true)]
    pub prover: Vec<Kind>,
    /// Provers to run at once [default: the number of cores]
    #[arg(short = 'n', long, global = true, value_name = "N", alias = "prover-instances", short_alias = 'j')]
    pub jobs: Option<usize>,
    /// Cores for each run of Vampire [default: 1]
    #[arg(short = 'm', long, global = true, value_name = "N")]
    pub prover_cores: Option<usize>,
    /// Neither read nor write cached proofs
    #[arg(long, global = true)]
    pub no_cache: bool,
    /// Leave out the lemmas, the axioms and an outline's definitions
    #[arg(long, global = true)]
    pub no_lemmas: bool,
    /// Take on trust that the completion describes the program
    #[arg(long, global = true)]
    pub bypass_tightness: bool,
    /// What to claim of two programs [default: external with a user guide, else strong]
    #[arg(long, global = true)]
    pub equivalence: Option<Equivalence>,
    /// A file of facts that is an example of the input; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    pub instance: Vec<PathBuf>,
    /// Let this `#const` stand for any integer; may be repeated
    #[arg(long, global = true, value_name = "NAME")]
    pub any: Vec<String>,
    /// Declarations, assumptions and properties, for diff and inspect
    #[arg(long, global = true, value_name = "FILE.ug")]
    pub guide: Option<PathBuf>,
    /// Two programs must also give matching answer sets the same costs
    #[arg(long, global = true)]
    pub costs: bool,
    /// Let no proof rest on the inputs being finite
    #[arg(long, global = true)]
    pub infinite_inputs: bool,
    /// State the steps without simplifying them
    #[arg(long, global = true)]
    pub no_simplify: bool,
    /// Have two different provers prove each step
    #[arg(long, global = true)]
    pub cross_check: bool,
    /// Stop at the first step that is not proved
    #[arg(long, global = true)]
    pub fail_fast: bool,
    /// Exit with 1 if anything was taken on trust
    #[arg(long, global = true)]
    pub strict: bool,
    /// Print one JSON object for each project, and nothing else
    #[arg(long, global = true)]
    pub json: bool,
    /// dark, light, high-contrast, colourless, or one of your own
    #[arg(long, global = true, value_name = "NAME")]
    pub theme: Option<String>,
    /// Install missing provers without asking
    #[arg(long, global = true)]
    pub setup: bool,
    /// Use one strategy of the portfolio alone
    #[arg(long, global = true, hide = true, value_parser = PossibleValuesParser::new(crate::search::portfolio::names()))]
    pub strategy: Option<String>,
    /// Look for no counterexamples
    #[arg(long, global = true, hide = true)]
    pub no_search: bool,
    /// Try no induction and propose no lemmas
    #[arg(long, global = true)]
    pub no_hints: bool,
}

impl Verify {
    pub fn asks_for_text(&self) -> bool {
        self.watch || self.no_proof_search || self.save_problems.is_some()
    }
}

impl Flags {
    /// As in anthem, zero means the default.
    pub fn jobs(&self) -> Option<NonZeroUsize> {
        self.jobs.and_then(NonZeroUsize::new)
    }
}
