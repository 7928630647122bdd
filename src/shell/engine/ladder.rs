//! The portfolio: which strategies a step gets, in which order, and for how long.

use std::time::Duration;

use itertools::Itertools;

use crate::meaning::encode::Encoding::{self, Instantiated, Narrowed, Plain, Solved, Unfolded};
use crate::meaning::logic::{Formula, Key, Predicate, Term};
use crate::shell::prover::Kind::{self, Cvc5, Vampire, Z3};
use crate::shell::prover::Style::{self, Fresh, Incremental, Untracked};

/// Rounds that are short enough to give to every step before any gets a long one.
pub const FIRST: usize = 0;
pub const SHORT: usize = 1;
/// The first round with induction and found lemmas.
pub const HELPED: usize = 2;
pub const LONG: usize = 3;
/// By this round a slice outlasts any time limit.
pub const LAST: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Strategy {
    pub prover: Kind,
    pub encoding: Encoding,
    pub style: Style,
    /// Offer only the premises near the goal.
    pub near: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Help {
    None,
    /// The proved found lemmas that are offered together, and perhaps one more.
    Lemmas(Option<Key>),
    /// One instance of induction, by its place among the step's.
    Induction {
        place: usize,
        with_lemmas: bool,
    },
    /// A found lemma that need not be proved: a trial that only ranks suggestions.
    Assume(Key),
}

impl Help {
    pub fn has_lemmas(self) -> bool {
        !matches!(self, Self::None | Self::Induction { with_lemmas: false, .. })
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Rung {
    pub strategy: Strategy,
    pub help: Help,
    pub slice: Duration,
}

const fn near(prover: Kind, encoding: Encoding, style: Style) -> Strategy {
    Strategy { prover, encoding, style, near: true }
}

const fn whole(prover: Kind, encoding: Encoding, style: Style) -> Strategy {
    Strategy { prover, encoding, style, near: false }
}

/// Each with its slice in milliseconds.
type Table = &'static [(Strategy, u64)];

fn first_tries(prover: Kind) -> Table {
    match prover {
        Z3 => const { &[(near(Z3, Unfolded, Incremental), 100), (whole(Z3, Narrowed, Incremental), 80)] },
        Vampire => const { &[(near(Vampire, Unfolded, Fresh), 400)] },
        Cvc5 => const { &[(near(Cvc5, Unfolded, Fresh), 300)] },
    }
}

/// On products Z3 answers at once or not for a long time, so variety pays better than patience.
const SHORT_TRIES: Table = &[
    (whole(Z3, Solved, Fresh), 150),
    (near(Z3, Instantiated, Fresh), 250),
    (whole(Cvc5, Solved, Fresh), 200),
    (whole(Z3, Unfolded, Fresh), 150),
    (whole(Vampire, Unfolded, Fresh), 400),
    (whole(Z3, Plain, Fresh), 150),
    (near(Z3, Narrowed, Fresh), 150),
];

const LONG_TRIES: Table = &[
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

const HELPED_TRIES: Table = &[
    (whole(Z3, Unfolded, Fresh), 120),
    (near(Z3, Instantiated, Fresh), 250),
    (whole(Z3, Solved, Fresh), 120),
    (whole(Cvc5, Solved, Fresh), 150),
    (whole(Vampire, Narrowed, Fresh), 300),
];

impl Strategy {
    pub fn name(self) -> String {
        let style = if self.style == Fresh { String::new() } else { format!("-{:?}", self.style) };
        format!("{}-{:?}{style}{}", self.prover.name(), self.encoding, if self.near { "-near" } else { "" })
            .to_lowercase()
    }

    pub fn all() -> Vec<Self> {
        let tables = Kind::ALL.map(first_tries).into_iter().chain([SHORT_TRIES, LONG_TRIES, HELPED_TRIES]);
        tables.flatten().map(|(strategy, _)| *strategy).unique().collect()
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().into_iter().find(|strategy| strategy.name() == name)
    }
}

pub fn strategy_names() -> Vec<String> {
    Strategy::all().into_iter().map(Strategy::name).collect()
}

/// What a step has to choose from.
pub struct Means {
    /// The first gets the first tries.
    pub provers: Vec<Kind>,
    /// The rung that last won on a formula of this shape.
    pub favourite: Option<Rung>,
    pub has_lemmas: bool,
    pub single_lemmas: Vec<Key>,
    pub inductions: usize,
}

/// From `LONG` on, plain and helped rounds take turns, each with three times the slices of the last.
pub fn round(number: usize, means: &Means) -> Vec<Rung> {
    let Some(&first) = means.provers.first() else { return Vec::new() };
    let rungs = |table: Table, help: Help, scale: u64| {
        let usable = table.iter().filter(|(strategy, _)| means.provers.contains(&strategy.prover));
        usable.map(move |(strategy, millis)| Rung {
            strategy: *strategy,
            help,
            slice: Duration::from_millis(millis * scale),
        })
    };
    let scale = |since: usize| 3u64.pow((number - since) as u32 / 2);
    match number {
        FIRST => means
            .favourite
            .filter(|rung| means.provers.contains(&rung.strategy.prover))
            .into_iter()
            .chain(rungs(first_tries(first), Help::None, 1))
            .collect(),
        SHORT => rungs(SHORT_TRIES, Help::None, 1).collect(),
        _ if number % 2 == 1 => rungs(LONG_TRIES, Help::None, scale(LONG)).collect(),
        _ => {
            let with_lemmas = number > HELPED;
            let inductions = (0..means.inductions).map(|place| Help::Induction { place, with_lemmas });
            let singles = means.single_lemmas.iter().map(|lemma| Help::Lemmas(Some(*lemma)));
            let helps =
                means.has_lemmas.then_some(Help::Lemmas(None)).into_iter().chain(inductions.interleave(singles));
            // In the first such round only the likeliest helps get more than one try.
            let tries = |help| match help {
                _ if number > HELPED => usize::MAX,
                Help::Lemmas(None) => 3,
                Help::Induction { place: 0..2, .. } => 2,
                _ => 1,
            };
            let each = |help| rungs(HELPED_TRIES, help, scale(HELPED)).take(tries(help));
            helps.flat_map(each).sorted_by_key(|rung| rung.strategy.prover != first).collect()
        }
    }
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
