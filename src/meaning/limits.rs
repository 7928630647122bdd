//! Bounds on input. Each lies far above real use; `docs/language.md` lists them.

/// Bytes in one project or configuration file.
pub const FILE_BYTES: u64 = 2 << 20;
/// Bytes in a program together with the files that it includes.
pub const PROGRAM_BYTES: usize = 4 << 20;
/// Statements in one file.
pub const STATEMENTS: usize = 10_000;
/// Brackets, operators and quantifiers around any one place in a statement.
pub const NESTING: usize = 200;
/// Variables, literals or elements in one statement.
pub const WIDTH: usize = 1_000;
/// Digits in a numeral.
pub const DIGITS: usize = 1_000;
/// Terms in one statement after pools, constants, powers and counts are expanded.
pub const EXPANSION: usize = 100_000;
/// Terms in a whole program after expansion.
pub const PROGRAM_EXPANSION: usize = 200_000;
/// Aggregates around any one place in a formula. The parser may read each level several times.
pub const AGGREGATE_NESTING: usize = 3;
/// The largest bound of a count that is written out with quantifiers.
pub const COUNT: u32 = 64;
/// The exponent of a power.
pub const EXPONENT: u32 = 64;
/// Bytes that one run of a prover may print.
pub const PROVER_OUTPUT: usize = 32 << 20;
/// Stack of each thread that walks formulas: enough for `NESTING` many times over.
pub const STACK_BYTES: usize = 16 << 20;
