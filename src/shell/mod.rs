//! Files, processes, scheduling, the cache's storage and the screen.

pub mod cli;
pub mod clingo;
pub mod config;
pub mod engine;
pub mod project;
pub mod prover;
pub mod tool;
pub mod tui;
pub mod wording;
