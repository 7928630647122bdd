//! The value of an aggregate as gates over the atoms of finite tables.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::circuit::Lit;
use super::fuel::{Exhausted, Fueled, nodes};
use super::ground::{Frame, Grounder, Mode, Totals, Tuple};
use super::node::Set;
use crate::meaning::logic::{Relation, Total, Value};

struct Members {
    listed: BTreeMap<Tuple, Lit>,
    /// There may be any number of others.
    is_endless: Lit,
}

impl Grounder {
    fn members(&mut self, set: &Set, frame: &mut Frame<'_>, mode: Mode) -> Fueled<Members> {
        let (mut ways, mut endless) = (BTreeMap::<Tuple, Vec<Lit>>::new(), Vec::new());
        for solution in self.enumerate(frame, &set.body, &set.slots, mode)? {
            solution.tuple().map_or(&mut endless, |tuple| ways.entry(tuple).or_default()).push(solution.condition);
        }
        let listed = ways.into_iter().map(|(tuple, ways)| (tuple, self.circuit.or(ways))).collect();
        Ok(Members { listed, is_endless: self.circuit.or(endless) })
    }

    /// No set is ever sure to be infinite.
    pub(super) fn finite(&mut self, set: &Set, frame: &mut Frame<'_>, mode: Mode) -> Fueled<Lit> {
        Ok(match mode {
            Mode::Sure => !self.members(set, frame, Mode::Possible)?.is_endless,
            Mode::Possible => self.circuit.constant(true),
        })
    }

    pub(super) fn aggregate(
        &mut self,
        set: &Set,
        relation: Relation,
        bound: &Value,
        frame: &mut Frame<'_>,
        mode: Mode,
    ) -> Fueled<Lit> {
        let totals = self.totals(set, frame)?;
        self.burn(totals.values.len() / 4)?;
        let fitting =
            totals.values.iter().filter(|(value, _)| relation.holds(Value::integer((*value).clone()).cmp(bound)));
        let fits = self.circuit.or(fitting.map(|(_, lit)| *lit));
        Ok(match mode {
            Mode::Sure => self.circuit.and([totals.is_known, fits]),
            Mode::Possible => self.circuit.or([!totals.is_known, fits]),
        })
    }

    /// All free slots of the set are bound.
    pub(super) fn totals(&mut self, set: &Set, frame: &mut Frame<'_>) -> Fueled<Rc<Totals>> {
        let given: Option<Tuple> = set.free.iter().map(|slot| frame.slots[*slot].clone()).collect();
        let key = (set.id, given.ok_or(Exhausted)?);
        if let Some(known) = self.totals.get(&key) {
            return Ok(known.clone());
        }
        let (possible, sure) = (self.members(set, frame, Mode::Possible)?, self.members(set, frame, Mode::Sure)?);
        let (never, mut doubts) = (self.circuit.constant(false), vec![possible.is_endless]);
        for (tuple, may_belong) in &possible.listed {
            let belongs = sure.listed.get(tuple).copied().unwrap_or(never);
            doubts.push(self.circuit.and([*may_belong, !belongs]));
        }
        let is_known = !self.circuit.or(doubts);

        let mut values = BTreeMap::from([(BigInt::zero(), !never)]);
        for (tuple, belongs) in sure.listed.into_iter().filter(|_| is_known != never) {
            let weight = weight_of(set, tuple, frame).ok_or(Exhausted)?;
            if weight.is_positive() || (weight.is_negative() && set.total == Total::Sum) {
                values = self.with_member(values, &weight, belongs)?;
            }
        }
        self.make_room(values.len() + key.1.iter().map(nodes).sum::<usize>());
        let totals = Rc::new(Totals { is_known, values });
        self.totals.insert(key, totals.clone());
        Ok(totals)
    }

    fn with_member(
        &mut self,
        values: BTreeMap<BigInt, Lit>,
        weight: &BigInt,
        belongs: Lit,
    ) -> Fueled<BTreeMap<BigInt, Lit>> {
        self.burn(values.len() * 2 * nodes(&Value::integer(weight.clone())))?;
        let cases = values.into_iter().flat_map(|(sum, so_far)| {
            [(&sum + weight, self.circuit.and([so_far, belongs])), (sum, self.circuit.and([so_far, !belongs]))]
        });
        let (cases, mut next) = (cases.collect_vec(), BTreeMap::new());
        for (sum, lit) in cases {
            if !self.circuit.is(lit, false) {
                let either = self.circuit.or(next.get(&sum).copied().into_iter().chain([lit]));
                next.insert(sum, either);
            }
        }
        Ok(next)
    }
}

fn weight_of(set: &Set, tuple: Tuple, frame: &mut Frame<'_>) -> Option<BigInt> {
    set.slots.iter().zip(tuple).for_each(|(slot, value)| frame.slots[*slot] = Some(value));
    let weight = set.weight.value(&frame.slots);
    set.slots.iter().for_each(|slot| frame.slots[*slot] = None);
    weight?.as_integer().cloned()
}
