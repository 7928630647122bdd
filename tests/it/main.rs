//! Tests of the real binary, with the real provers and the real clingo.
//!
//! Those that need Vampire or cvc5 have that word in their names and are ignored by default;
//! `scripts/test` runs them too.

mod summit;
mod support;

mod aggregates;
mod architecture;
mod bad_input;
mod cache;
mod commands;
mod counterexamples;
mod diff;
mod examples;
mod explaining;
mod faults;
mod guidance;
mod induction;
mod inspect;
mod instances;
mod language;
mod lemma_keys;
mod reading;
mod recursion;
mod remote;
mod saved_files;
mod screen;
mod second_opinion;
mod setup;
mod snapshots;
mod tutorial;
mod verdicts;
mod watching;

mod against_clingo;
