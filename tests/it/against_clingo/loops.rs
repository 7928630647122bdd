//! Random programs with loops, disjunction and private choices: the schemas of minimality, determination and witnesses.

use super::case::Case;
use super::generate::Construct::{self, *};
use super::judge::Judge;
use super::programs;

pub fn mixture(seed: u64) -> Vec<Construct> {
    let others = [
        None,
        Some(Disjunction),
        Some(Conditional),
        Some(Count),
        Some(BoundedChoice),
        Some(DerivedInput),
        Some(Disjunction),
        Some(ShownTerm),
    ];
    [Recursion].into_iter().chain(others[seed as usize % others.len()]).collect()
}

#[test]
fn true_claims_are_verified() {
    let mut judge = Judge::new(&["z3"]);
    Case::many(programs(40), mixture).for_each(|case| judge.true_spec(&case));
    judge.conclude();
    let [verified, all] = [Some("verified"), None].map(|verdict| judge.count("true, with loops", verdict));
    assert!(verified * 2 > all, "only {verified} of {all} are verified");
}

#[test]
fn false_claims_are_not_proved_even_with_no_search() {
    let mut judge = Judge::new(&["z3"]);
    Case::many(programs(40), mixture).for_each(|mut case| judge.false_spec_for_provers(&mut case, &[]));
    judge.conclude();
}

#[test]
fn false_claims_get_counterexamples_that_clingo_confirms() {
    let mut judge = Judge::new(&["z3"]);
    Case::many(programs(40), mixture).for_each(|mut case| judge.false_spec(&mut case));
    judge.conclude();
    assert!(judge.count("altered", Some("refuted")) > 0);
}
