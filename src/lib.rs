//! A terminal workbench that proves answer set programs correct, and says why a proof fails.
//!
//! The product is the `anthem-tui` command; the library offers only its entry point.
//! `docs/architecture.md` maps the modules.

mod claim;
mod cli;
mod config;
mod engine;
#[cfg(fuzzing)]
pub mod fuzzing;
mod hints;
mod limits;
mod logic;
mod model;
mod plan;
mod project;
mod prover;
mod syntax;
mod translate;
mod tui;
mod wording;

pub use cli::main;
