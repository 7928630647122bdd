//! Which private predicate of one program plays the part of which in the other.
//!
//! A predicate is known by the shapes of the statements that mention it. Two are paired when they alone
//! share such a shape, and each pair makes the shapes around it more telling.

use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;

use itertools::Itertools;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::meaning::claim::Side;
use crate::meaning::logic::{Formula, Key, Predicate, canonical};

/// Up to this many statements, pairing by name is compared with pairing by shape alone.
const FEW: usize = 400;

/// 0 for the first program and 1 for the second.
type Which = usize;

struct Statement<'a> {
    formula: Formula,
    head: Option<&'a Predicate>,
    private: Vec<&'a Predicate>,
}

struct Program<'a> {
    side: &'a Side,
    statements: Vec<Statement<'a>>,
    /// The places of the statements that mention each private predicate.
    mentions: BTreeMap<&'a Predicate, Vec<usize>>,
    definitions: BTreeMap<&'a Predicate, Formula>,
}

impl<'a> Program<'a> {
    fn new(side: &'a Side) -> Self {
        let rules = side.translation.derivations.iter().map(|rule| (rule.tau_star(), Some(&rule.predicate)));
        let constraints = side.translation.constraints.iter().map(|constraint| (constraint.formula.clone(), None));
        let (mut statements, mut mentions) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (formula, head) in rules.chain(constraints) {
            let private = formula.predicates().into_iter().filter_map(|own| side.private.get(own)).collect_vec();
            private.iter().for_each(|own| mentions.entry(*own).or_default().push(statements.len()));
            statements.push(Statement { formula, head, private });
        }
        let definitions = side.private_definitions().map(|own| (&own.predicate, own.formula())).collect();
        Self { side, statements, mentions, definitions }
    }
}

/// Each predicate of each program with its partner.
#[derive(Default)]
struct Pairs<'a>([BTreeMap<&'a Predicate, &'a Predicate>; 2]);

impl<'a> Pairs<'a> {
    fn add(&mut self, [first, second]: [&'a Predicate; 2]) {
        self.0[0].insert(first, second);
        self.0[1].insert(second, first);
    }

    /// Of a statement: the same for partners, and with `focus` marked among the private predicates that have none.
    fn shape(&self, which: Which, statement: &Statement<'_>, focus: Option<&Predicate>) -> u64 {
        let label = |predicate: &Predicate| match self.0[which].get(predicate) {
            Some(partner) => FxBuildHasher.hash_one(if which == 0 { predicate } else { partner }),
            None if statement.private.contains(&predicate) => u64::from(focus == Some(predicate)),
            None => FxBuildHasher.hash_one(predicate),
        };
        canonical::shape(&statement.formula, &label)
    }

    /// How many statements have no twin.
    fn differences(&self, programs: &[Program<'_>; 2]) -> usize {
        let mut balance: FxHashMap<u64, isize> = FxHashMap::default();
        for (which, sign) in [(0, 1), (1, -1)] {
            for statement in &programs[which].statements {
                *balance.entry(self.shape(which, statement, None)).or_default() += sign;
            }
        }
        balance.values().map(|count| count.unsigned_abs()).sum()
    }
}

struct Pairing<'p, 'a> {
    programs: &'p [Program<'a>; 2],
    pairs: Pairs<'a>,
    /// The unpaired predicates that have each shape, once for each statement.
    holders: BTreeMap<u64, [Vec<&'a Predicate>; 2]>,
    /// What each statement has put there.
    entries: FxHashMap<(Which, usize), Vec<(u64, &'a Predicate)>>,
    /// The shapes to look at, those of heads first.
    waiting: VecDeque<u64>,
}

impl<'a> Pairing<'_, 'a> {
    fn enter(&mut self, which: Which, place: usize) {
        for (shape, predicate) in self.entries.remove(&(which, place)).unwrap_or_default() {
            let holders = &mut self.holders.entry(shape).or_default()[which];
            holders.iter().position(|own| *own == predicate).map(|at| holders.remove(at));
            self.waiting.push_back(shape);
        }
        let statement = &self.programs[which].statements[place];
        for &predicate in statement.private.iter().filter(|own| !self.pairs.0[which].contains_key(*own)) {
            let shape = self.pairs.shape(which, statement, Some(predicate));
            self.holders.entry(shape).or_default()[which].push(predicate);
            self.entries.entry((which, place)).or_default().push((shape, predicate));
            if statement.head == Some(predicate) {
                self.waiting.push_front(shape)
            } else {
                self.waiting.push_back(shape)
            }
        }
    }

    fn next_pair(&mut self) -> Option<[&'a Predicate; 2]> {
        while let Some(shape) = self.waiting.pop_front() {
            if let [Ok(first), Ok(second)] = self.holders[&shape].each_ref().map(|own| own.iter().all_equal_value()) {
                return Some([first, second]);
            }
        }
        // What nothing tells apart is likely to be symmetric.
        let even = self.holders.values().filter(|[first, second]| !first.is_empty() && first.len() == second.len());
        even.min_by_key(|[first, _]| first.len()).map(|[first, second]| [first[0], second[0]])
    }
}

fn completed<'a>(programs: &[Program<'a>; 2], pairs: Pairs<'a>) -> Pairs<'a> {
    let (holders, entries, waiting) = Default::default();
    let mut pairing = Pairing { programs, pairs, holders, entries, waiting };
    for (which, program) in programs.iter().enumerate() {
        (0..program.statements.len()).for_each(|place| pairing.enter(which, place));
    }
    while let Some(pair) = pairing.next_pair() {
        pairing.pairs.add(pair);
        for (which, predicate) in pair.into_iter().enumerate() {
            programs[which].mentions[predicate].iter().for_each(|place| pairing.enter(which, *place));
        }
    }
    pairing.pairs
}

fn namesakes<'a>(programs: &[Program<'a>; 2]) -> Pairs<'a> {
    let mut pairs = Pairs::default();
    for first in &programs[0].side.private {
        let renamed = Predicate::new(format!("{}_p", first.name), first.arity);
        programs[1].side.private.get(&renamed).into_iter().for_each(|second| pairs.add([first, second]));
    }
    pairs
}

pub struct Counterparts<'a> {
    programs: [Program<'a>; 2],
    pairs: Pairs<'a>,
    /// Unknown for large programs.
    differences: Option<usize>,
}

impl<'a> Counterparts<'a> {
    pub fn of(sides: [&'a Side; 2]) -> Self {
        let programs = sides.map(Program::new);
        let named = namesakes(&programs);
        let has_names = !named.0[0].is_empty();
        let mut pairs = completed(&programs, named);
        let mut differences = (programs[0].statements.len() <= FEW).then(|| pairs.differences(&programs));
        if let Some(by_name) = differences.filter(|count| has_names && *count > 0) {
            let by_shape = completed(&programs, Pairs::default());
            let count = by_shape.differences(&programs);
            if count < by_name {
                (pairs, differences) = (by_shape, Some(count));
            }
        }
        Self { programs, pairs, differences }
    }

    pub fn from(&self, which: Which) -> BTreeMap<Predicate, Predicate> {
        self.pairs.0[which].iter().map(|(own, partner)| (Predicate::clone(own), Predicate::clone(partner))).collect()
    }

    /// Every statement has a twin.
    pub fn is_whole(&self) -> bool {
        self.differences == Some(0)
    }

    pub fn has_same_rules(&self, which: Which, predicate: &Predicate) -> bool {
        let Some(&partner) = self.pairs.0[which].get(predicate) else { return false };
        let rename = |own: Predicate| self.pairs.0[which].get(&own).map_or(own, |partner| Predicate::clone(partner));
        let rules = |which: Which, own: &Predicate| {
            let Program { statements, mentions, .. } = &self.programs[which];
            let rules = mentions.get(own).into_iter().flatten().map(|place| &statements[*place]);
            rules
                .filter(|rule| rule.head == Some(own))
                .map(|rule| self.pairs.shape(which, rule, None))
                .sorted()
                .collect_vec()
        };
        let renamed = self.programs[which].definitions[predicate].clone().map_predicates(&rename);
        self.is_whole()
            || Key::of(&renamed) == Key::of(&self.programs[1 - which].definitions[partner])
            || rules(which, predicate) == rules(1 - which, partner)
    }
}
