//! Seeded differential tests of the real binary against the real clingo.
//!
//! `ANTHEM_TUI_PROGRAMS` sets the number of programs or pairs in each random test, and
//! `ANTHEM_TUI_SEED` the first seed. A failure prints its seed and its files.

mod case;
mod clingo;
mod constructs;
mod generate;
mod judge;
mod loops;
mod pairs;
mod replay;
mod strategies;
mod sums;

use self::generate::Construct;

fn setting(name: &str) -> Option<usize> {
    std::env::var(name).ok().map(|text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

fn programs(usual: usize) -> usize {
    setting("ANTHEM_TUI_PROGRAMS").unwrap_or(usual)
}

fn seeds() -> std::ops::RangeFrom<u64> {
    setting("ANTHEM_TUI_SEED").unwrap_or(0) as u64..
}

/// Half of the programs are in the paper's fragment, and the others have up to three constructs beyond it.
fn mixture(seed: u64) -> Vec<Construct> {
    let mut random = fastrand::Rng::with_seed(!seed);
    let count = if random.bool() { 0 } else { random.usize(1..=3) };
    random.choose_multiple(Construct::ALL, count)
}

#[test]
fn random_programs_meet_their_own_answer_sets_and_no_others() {
    judge::programs(programs(80), mixture);
}

#[test]
fn provers_alone_prove_no_altered_list() {
    let mut judge = judge::Judge::new(&["z3"]);
    case::Case::many(programs(20), mixture).for_each(|mut case| judge.false_spec_for_provers(&mut case, &[]));
    judge.conclude();
}
