//! Tests of the real binary, with the real provers and the real clingo.
//!
//! Those that need Vampire or cvc5 have that word in their names and are ignored by default;
//! `scripts/test` runs them too.

mod support;

mod against_clingo;
