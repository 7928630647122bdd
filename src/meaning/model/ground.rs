//! The truth of a formula as a gate over the atoms of finite tables.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::circuit::{Circuit, Lit};
use super::fuel::{Exhausted, Fueled, nodes, weight};
use super::node::{Compiled, Node, Shape, compile};
use crate::meaning::logic::{Formula, Name, Predicate, Sort, Value, Variable};

/// Where a quantifier has infinitely many cases to look at, the two differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    /// If the gate holds, the formula does.
    Sure,
    /// If the formula holds, the gate does.
    Possible,
}

impl Mode {
    fn under(self, positive: bool) -> Self {
        if positive == (self == Self::Sure) { Self::Sure } else { Self::Possible }
    }
}

pub type Tuple = Vec<Value>;
/// An atom that is not in its predicate's table is false.
pub type Table = BTreeMap<Tuple, Lit>;
pub type Tables = BTreeMap<Predicate, Rc<Table>>;
/// A defined predicate with some of its arguments.
type Query = (Predicate, Vec<Option<Value>>, Mode);

/// With `Mode::Possible`, a missing value means that any value might do.
#[derive(Clone, Debug)]
pub struct Solution {
    pub values: Vec<Option<Value>>,
    pub condition: Lit,
}

impl Solution {
    pub fn tuple(&self) -> Option<Tuple> {
        self.values.iter().cloned().collect()
    }
}

/// The values that an aggregate can have.
pub struct Totals {
    /// Its tuples are finitely many, and it is known of each whether it belongs.
    pub is_known: Lit,
    /// Where that is so, exactly one of these holds.
    pub values: BTreeMap<BigInt, Lit>,
}

/// What stays the same from one grounding to the next.
#[derive(Clone)]
pub struct Vocabulary {
    pub placeholders: Vec<(Name, Sort)>,
    /// Predicates that are worked out from others when asked for, and so may be infinite.
    pub definitions: FxHashMap<Predicate, Rc<Compiled>>,
    pub cancelled: Arc<AtomicBool>,
}

impl Vocabulary {
    pub fn compile(&self, formula: &Formula, parameters: &[Variable]) -> Fueled<Compiled> {
        compile(formula, parameters, &self.placeholders).ok_or(Exhausted)
    }
}

/// The slots of one compiled formula.
pub struct Frame<'a> {
    pub slots: Vec<Option<Value>>,
    pub sorts: &'a [Sort],
}

/// Levels of recursion, which the stack must hold.
const DEEPEST: usize = 2_000;
/// Nodes in the solutions that are kept for defined predicates.
const MOST_REMEMBERED: usize = 500_000;

pub struct Grounder {
    pub vocabulary: Rc<Vocabulary>,
    pub circuit: Circuit,
    pub tables: Tables,
    /// Of the placeholders.
    pub values: Tuple,
    /// Values to try for a variable that nothing bounds.
    pub guesses: Rc<[Value]>,
    /// Atoms outside the tables that would have helped to make a formula true.
    pub missed: Option<Vec<(Predicate, Tuple)>>,
    pub fuel: usize,
    depth: usize,
    known: FxHashMap<Query, Rc<[Solution]>>,
    known_size: usize,
    /// By the set, and the values of its free slots.
    pub(super) totals: FxHashMap<(usize, Tuple), Rc<Totals>>,
}

impl Grounder {
    pub fn new(vocabulary: Rc<Vocabulary>, values: Tuple, guesses: Rc<[Value]>, fuel: usize) -> Self {
        Self {
            circuit: Circuit::new(vocabulary.cancelled.clone()),
            vocabulary,
            tables: Tables::new(),
            values,
            guesses,
            missed: None,
            fuel,
            depth: 0,
            known: FxHashMap::default(),
            known_size: 0,
            totals: FxHashMap::default(),
        }
    }

    /// One with the same placeholders, and no atoms yet.
    pub fn sibling(&self, fuel: usize) -> Self {
        Self::new(self.vocabulary.clone(), self.values.clone(), self.guesses.clone(), fuel)
    }

    pub fn set_table(&mut self, predicate: Predicate, table: impl Into<Rc<Table>>) {
        self.forget();
        self.tables.insert(predicate, table.into());
    }

    /// Says whether any of the atoms is new.
    pub fn add_atoms(&mut self, predicate: &Predicate, tuples: impl IntoIterator<Item = Tuple>) -> Fueled<bool> {
        self.tables.entry(predicate.clone()).or_default();
        let mut grew = false;
        for tuple in tuples {
            if self.tables[predicate].contains_key(&tuple) {
                continue;
            }
            self.burn(weight(&tuple))?;
            self.forget();
            let table = Rc::make_mut(self.tables.get_mut(predicate).expect("it was added above"));
            table.insert(tuple, self.circuit.variable());
            grew = true;
        }
        Ok(grew)
    }

    fn forget(&mut self) {
        self.known.clear();
        self.totals.clear();
        self.known_size = 0;
    }

    /// Fuel is refilled for each target, so what is kept between them needs a bound of its own.
    pub(super) fn make_room(&mut self, size: usize) {
        if self.known_size + size > MOST_REMEMBERED {
            self.forget();
        }
        self.known_size += size;
    }

    fn remember(&mut self, query: Query, solutions: Rc<[Solution]>) {
        let tuples = solutions.iter().map(|solution| &solution.values).chain([&query.1]);
        let size: usize = tuples.map(|values| 1 + values.iter().flatten().map(nodes).sum::<usize>()).sum();
        self.make_room(size);
        self.known.insert(query, solutions);
    }

    pub fn burn(&mut self, amount: usize) -> Fueled<()> {
        if amount > self.fuel || self.circuit.is_full() || self.vocabulary.cancelled.load(Ordering::Relaxed) {
            return Err(Exhausted);
        }
        self.fuel -= amount;
        Ok(())
    }

    pub fn descend(&mut self) -> Fueled<()> {
        self.depth += 1;
        if self.depth > DEEPEST { Err(Exhausted) } else { self.burn(1) }
    }

    pub fn ascend(&mut self) {
        self.depth -= 1;
    }

    fn frame<'a>(&self, compiled: &'a Compiled) -> Frame<'a> {
        let mut slots: Vec<_> = self.values.iter().cloned().map(Some).collect();
        slots.resize(compiled.sorts.len(), None);
        Frame { slots, sorts: &compiled.sorts }
    }

    pub fn sentence(&mut self, compiled: &Compiled, mode: Mode) -> Fueled<Lit> {
        self.depth = 0;
        self.node(&compiled.root, &mut self.frame(compiled), mode)
    }

    /// The values of the parameters for which the formula holds.
    pub fn solutions(&mut self, compiled: &Compiled, mode: Mode) -> Fueled<Vec<Solution>> {
        self.depth = 0;
        let mut frame = self.frame(compiled);
        self.enumerate(&mut frame, &compiled.root, &compiled.parameters, mode)
    }

    /// The atoms of a defined predicate that have the arguments given; none if it is not defined.
    pub fn defined(
        &mut self,
        predicate: &Predicate,
        given: Vec<Option<Value>>,
        mode: Mode,
    ) -> Fueled<Option<Rc<[Solution]>>> {
        let Some(definition) =
            self.vocabulary.definitions.get(predicate).filter(|_| !self.tables.contains_key(predicate)).cloned()
        else {
            return Ok(None);
        };
        let key = (predicate.clone(), given, mode);
        if let Some(known) = self.known.get(&key) {
            return Ok(Some(known.clone()));
        }
        let mut frame = self.frame(&definition);
        for (slot, value) in definition.parameters.iter().zip(&key.1) {
            frame.slots[*slot].clone_from(value);
        }
        let solutions: Rc<[Solution]> =
            self.enumerate(&mut frame, &definition.root, &definition.parameters, mode)?.into();
        self.remember(key, solutions.clone());
        Ok(Some(solutions))
    }

    fn atom(&mut self, predicate: &Predicate, tuple: Tuple, mode: Mode) -> Fueled<Lit> {
        self.burn(weight(&tuple))?;
        if let Some(table) = self.tables.get(predicate) {
            let found = table.get(&tuple).copied();
            if let Some(missed) = self.missed.as_mut().filter(|_| found.is_none() && mode == Mode::Sure) {
                missed.push((predicate.clone(), tuple));
            }
            return Ok(found.unwrap_or(self.circuit.constant(false)));
        }
        // Nothing is known of a predicate that has neither a table nor a definition.
        Ok(match self.defined(predicate, tuple.into_iter().map(Some).collect(), mode)? {
            Some(solutions) => self.circuit.or(solutions.iter().map(|solution| solution.condition)),
            None => self.circuit.constant(mode == Mode::Possible),
        })
    }

    /// All free slots of the node are bound.
    pub fn node(&mut self, node: &Node, frame: &mut Frame<'_>, mode: Mode) -> Fueled<Lit> {
        self.burn(1)?;
        let signed = |lit: Lit, positive: bool| if positive { lit } else { !lit };
        Ok(match &node.shape {
            Shape::Atom { predicate, arguments, positive } => {
                let tuple = arguments
                    .iter()
                    .map(|argument| argument.value(&frame.slots))
                    .collect::<Option<_>>()
                    .ok_or(Exhausted)?;
                signed(self.atom(predicate, tuple, mode.under(*positive))?, *positive)
            }
            Shape::Compare(relation, left, right) => {
                let (left, right) = left.value(&frame.slots).zip(right.value(&frame.slots)).ok_or(Exhausted)?;
                self.burn(weight([&left, &right]))?;
                self.circuit.constant(relation.holds(left.cmp(&right)))
            }
            Shape::And(parts) | Shape::Or(parts) => {
                let all = matches!(node.shape, Shape::And(_));
                let mut lits = Vec::new();
                for part in parts {
                    let lit = self.node(part, frame, mode)?;
                    if self.circuit.is(lit, !all) {
                        return Ok(lit);
                    }
                    lits.push(lit);
                }
                if all { self.circuit.and(lits) } else { self.circuit.or(lits) }
            }
            Shape::Some { slots, count, body, positive } => {
                let wanted = if *count == 1 { &[][..] } else { slots };
                let solutions = self.enumerate(frame, body, wanted, mode.under(*positive))?;
                signed(self.at_least(*count as usize, solutions)?, *positive)
            }
            Shape::Aggregate(set, relation, bound) => {
                let bound = bound.value(&frame.slots).ok_or(Exhausted)?;
                self.aggregate(set, *relation, &bound, frame, mode)?
            }
            Shape::Finite(set, positive) => signed(self.finite(set, frame, mode.under(*positive))?, *positive),
        })
    }

    /// A solution that lacks a value stands for any number of them.
    fn at_least(&mut self, count: usize, solutions: Vec<Solution>) -> Fueled<Lit> {
        self.burn(count * solutions.len())?;
        let (mut distinct, mut endless) = (BTreeMap::<Tuple, Vec<Lit>>::new(), Vec::new());
        for solution in solutions {
            solution.tuple().map_or(&mut endless, |tuple| distinct.entry(tuple).or_default()).push(solution.condition);
        }
        let members: Vec<_> = distinct.into_values().map(|ways| self.circuit.or(ways)).collect();
        endless.push(self.circuit.at_least(count, members));
        Ok(self.circuit.or(endless))
    }
}
