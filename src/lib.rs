//! A terminal workbench that proves answer set programs correct, and says why a proof fails.
//!
//! The product is the `anthem-tui` command; the library offers only its entry point.
//! `docs/architecture.md` maps the modules.

#[cfg(fuzzing)]
pub mod fuzzing;
mod meaning;
mod search;
mod shell;

pub use shell::cli::main;
