//! The strategies that are in use, in the order in which they are worth trying.

use std::time::Duration;

use itertools::Itertools;

use super::attempt::{Aids, Attempt};
use super::cost::Cost;
use super::strategy::ProverKind::{self, Cvc5, Vampire, Z3};
use super::strategy::Strategy;
use super::strategy::Style::{self, Fresh, Incremental, Untracked};
use crate::meaning::encode::Encoding::{self, Counted, Instantiated, Matched, Narrowed, Plain, Solved, Unfolded};
use crate::meaning::logic::{Formula, Key, Predicate, Term};
use crate::meaning::plan::Credit;

const fn near(prover: ProverKind, encoding: Encoding, style: Style) -> Strategy {
    Strategy { prover, encoding, style, near: true }
}

const fn whole(prover: ProverKind, encoding: Encoding, style: Style) -> Strategy {
    Strategy { prover, encoding, style, near: false }
}

/// Each with its slice in milliseconds.
pub type Table = &'static [(Strategy, u64)];

pub fn first(prover: ProverKind) -> Table {
    match prover {
        Z3 => const { &[(near(Z3, Unfolded, Incremental), 100), (whole(Z3, Narrowed, Incremental), 80)] },
        Vampire => const { &[(near(Vampire, Unfolded, Fresh), 400)] },
        Cvc5 => const { &[(near(Cvc5, Unfolded, Fresh), 300)] },
    }
}

/// On products Z3 answers at once or not for a long time, so variety pays better than patience.
pub const SHORT: Table = &[
    (whole(Z3, Solved, Fresh), 150),
    (near(Z3, Instantiated, Fresh), 250),
    (whole(Cvc5, Solved, Fresh), 200),
    (whole(Z3, Unfolded, Fresh), 150),
    (whole(Vampire, Unfolded, Fresh), 400),
    (whole(Z3, Plain, Fresh), 150),
    (near(Z3, Narrowed, Fresh), 150),
];

pub const LONG: Table = &[
    (whole(Vampire, Narrowed, Fresh), 1500),
    (whole(Z3, Unfolded, Untracked), 400),
    (near(Z3, Instantiated, Fresh), 1000),
    (whole(Cvc5, Unfolded, Fresh), 500),
    (whole(Z3, Solved, Fresh), 400),
    (whole(Z3, Narrowed, Fresh), 400),
    (whole(Cvc5, Narrowed, Fresh), 500),
    (whole(Vampire, Unfolded, Fresh), 1500),
    (whole(Z3, Unfolded, Fresh), 400),
    (whole(Z3, Plain, Fresh), 400),
    (whole(Vampire, Solved, Fresh), 1500),
    (whole(Cvc5, Solved, Untracked), 500),
    (whole(Vampire, Plain, Fresh), 1000),
];

/// For problems that have instances of schemas, or found lemmas.
pub const AIDED: Table = &[
    (whole(Z3, Unfolded, Fresh), 120),
    (near(Z3, Instantiated, Fresh), 250),
    (whole(Z3, Solved, Fresh), 120),
    (whole(Cvc5, Solved, Fresh), 150),
    (whole(Vampire, Narrowed, Fresh), 300),
];

/// Induction along rules seldom needs arithmetic, and Vampire is at its best without it.
pub const FOR_LOOPS: Table = &[
    (near(Z3, Unfolded, Incremental), 120),
    (near(Vampire, Unfolded, Fresh), 400),
    (near(Z3, Matched, Fresh), 200),
    (whole(Z3, Plain, Fresh), 150),
    (whole(Cvc5, Solved, Fresh), 200),
];

/// For problems with laws of counts and sums.
pub const WITH_LAWS: Table = &[
    (near(Z3, Counted, Fresh), 150),
    (near(Z3, Matched, Fresh), 250),
    (near(Cvc5, Counted, Fresh), 250),
    (near(Vampire, Counted, Fresh), 500),
];

/// The same where a recursive definition would lead a prover on without end.
pub const WITH_LAWS_AND_LOOPS: Table =
    &[(near(Z3, Matched, Fresh), 300), (near(Z3, Counted, Fresh), 150), (near(Cvc5, Counted, Fresh), 250)];

/// For a few premises that say nearly what the goal does, so that unfolding the rest would only hide that.
pub const AS_WRITTEN: Table =
    &[(whole(Z3, Plain, Incremental), 150), (whole(Vampire, Plain, Fresh), 300), (whole(Cvc5, Plain, Fresh), 200)];

fn strategies() -> impl Iterator<Item = Strategy> {
    let tables = ProverKind::ALL.map(first).into_iter().chain([SHORT, LONG, AIDED, FOR_LOOPS, WITH_LAWS, AS_WRITTEN]);
    tables.flatten().map(|(strategy, _)| *strategy).unique()
}

pub fn names() -> Vec<String> {
    strategies().map(Strategy::name).collect()
}

pub fn named(name: &str) -> Option<Strategy> {
    strategies().find(|strategy| strategy.name() == name)
}

/// The table's strategies for these provers.
pub fn attempts(table: Table, provers: &[ProverKind], cost: Cost, seed: usize) -> impl Iterator<Item = Attempt> {
    let usable = table.iter().filter(|(strategy, _)| provers.contains(&strategy.prover));
    usable.map(move |(strategy, millis)| Attempt::new(cost, *strategy, Duration::from_millis(*millis)).seeded(seed))
}

/// A guess, with each strategy that suits guesses, and for as long as one cares to wait.
pub fn aided(label: &'static str, aids: Aids, provers: &[ProverKind], cost: Cost) -> impl Iterator<Item = Attempt> {
    attempts(AIDED, provers, cost, 2).map(move |attempt| attempt.aided(label, aids.clone()))
}

/// The same with longer slices, for when the first round of guesses has failed.
pub fn aided_at_length(label: &'static str, aids: Aids, provers: &[ProverKind]) -> impl Iterator<Item = Attempt> {
    let longer = aided(label, aids, provers, Cost::GUESS).filter_map(|attempt| attempt.repeating().again());
    longer.map(|attempt| attempt.costing(Cost::LONG.times(2)))
}

/// One principle about finite sets, which the goal's shape only allows: briefly, and then at length.
pub fn with_a_law(label: &'static str, aids: Aids, provers: &[ProverKind]) -> Vec<Attempt> {
    let mut all = Vec::new();
    for (rank, attempt) in attempts(WITH_LAWS, provers, Cost::LONG, 0).enumerate() {
        let attempt = attempt.aided(label, aids.clone());
        all.extend(attempt.clone().repeating().again());
        all.push(attempt.costing(if rank == 0 { Cost::SHORT } else { Cost::GUESS }));
    }
    all
}

/// For asking whether a lemma would close a step: one brief attempt at once, and then longer ones.
pub fn trials(provers: &[ProverKind]) -> Vec<Attempt> {
    let brief = attempts(AIDED, provers, Cost::GUESS, 2).collect_vec();
    let longer =
        |attempts: &[Attempt]| attempts.iter().filter_map(|each| each.clone().repeating().again()).collect_vec();
    let long = longer(&brief);
    let mut all = brief.into_iter().take(3).chain(long.clone()).chain(longer(&long)).collect_vec();
    all.iter_mut().for_each(|attempt| attempt.repeats = false);
    all.first_mut().into_iter().for_each(|first| first.cost = Cost::FIRST);
    all
}

/// The strategy that found a proof, with time to spare for finding it again.
pub fn like(credit: &Credit, cost: Cost) -> Option<Attempt> {
    let slice = Duration::try_from_secs_f64((2.0 * credit.seconds + 0.1).min(20.0)).ok()?;
    Some(Attempt::new(cost, named(&credit.strategy)?, slice))
}

/// The same for formulas that differ only in their names and numerals.
pub fn shape(formula: &Formula) -> Key {
    let mut blank = |term| match term {
        Term::Numeral(_) => Term::numeral(0),
        Term::Function(_, arguments) => Term::Function("".into(), arguments),
        Term::Placeholder(_, sort) => Term::Placeholder("".into(), sort),
        other => other,
    };
    let nameless = formula.clone().map_predicates(&|predicate| Predicate { name: "".into(), ..predicate });
    Key::of(&nameless.rewrite(&mut |part| part.map_terms(|term| term.rewrite(&mut blank)))).with(Key::of_text("shape"))
}
