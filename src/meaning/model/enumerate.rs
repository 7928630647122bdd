//! Listing the values that satisfy a formula, by matching atoms, solving equations and bounding integers.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use super::circuit::Lit;
use super::fuel::{Exhausted, Fueled, weight};
use super::ground::{Frame, Grounder, Mode, Solution, Tuple};
use super::interval::{Bounds, Range};
use super::node::{Expr, Node, Shape};
use crate::meaning::logic::{Operator, Relation, Sort, Value};

/// A range with more integers than this counts as unbounded.
const LONGEST_RANGE: i128 = 5_000;
/// A range as short as this is walked before cases are split.
const SHORT_RANGE: i128 = 16;
const MOST_SOLUTIONS: usize = 100_000;

#[derive(Clone)]
enum Goal<'a> {
    Holds(&'a Node),
    Is(&'a Expr, Value),
}

/// Ways to go on, of which one must be taken: further goals, and a condition on the atoms.
type Cases<'a> = Vec<(Vec<Goal<'a>>, Lit)>;

struct Enumeration<'e, 'f> {
    grounder: &'e mut Grounder,
    frame: &'e mut Frame<'f>,
    wanted: &'e [usize],
    mode: Mode,
    found: Vec<Solution>,
    /// No further solution could add anything.
    done: bool,
}

impl Grounder {
    /// The values of the wanted slots for which the node holds.
    pub(super) fn enumerate(
        &mut self,
        frame: &mut Frame<'_>,
        root: &Node,
        wanted: &[usize],
        mode: Mode,
    ) -> Fueled<Vec<Solution>> {
        let truth = self.circuit.constant(true);
        let mut enumeration = Enumeration { grounder: self, frame, wanted, mode, found: Vec::new(), done: false };
        enumeration.solve(vec![Goal::Holds(root)], truth)?;
        Ok(enumeration.found)
    }
}

impl Enumeration<'_, '_> {
    fn solve(&mut self, goals: Vec<Goal<'_>>, condition: Lit) -> Fueled<()> {
        self.grounder.descend()?;
        let mut bound = Vec::new();
        if let Some((goals, condition)) = self.propagate(goals, condition, &mut bound)? {
            self.branch(&goals, condition)?;
        }
        bound.into_iter().for_each(|slot| self.frame.slots[slot] = None);
        self.grounder.ascend();
        Ok(())
    }

    fn value(&self, expr: &Expr) -> Option<Value> {
        expr.value(&self.frame.slots)
    }

    /// Takes every step that needs no case split. None if a goal fails.
    fn propagate<'a>(
        &mut self,
        mut goals: Vec<Goal<'a>>,
        condition: Lit,
        bound: &mut Vec<usize>,
    ) -> Fueled<Option<(Vec<Goal<'a>>, Lit)>> {
        let (mut waiting, mut conditions) = (Vec::new(), vec![condition]);
        goals.reverse();
        while let Some(goal) = goals.pop() {
            self.grounder.burn(1)?;
            match goal {
                Goal::Holds(Node { shape: Shape::And(parts), .. }) => goals.extend(parts.iter().rev().map(Goal::Holds)),
                Goal::Holds(node) if node.free.iter().all(|slot| self.frame.slots[*slot].is_some()) => {
                    let lit = self.grounder.node(node, self.frame, self.mode)?;
                    if self.grounder.circuit.is(lit, false) {
                        return Ok(None);
                    }
                    conditions.push(lit);
                }
                Goal::Holds(Node { shape: Shape::Compare(Relation::Equal, left, right), .. }) => {
                    match (self.value(left), self.value(right)) {
                        (Some(value), _) => goals.push(Goal::Is(right, value)),
                        (_, Some(value)) => goals.push(Goal::Is(left, value)),
                        _ => waiting.push(goal),
                    }
                }
                Goal::Is(Expr::Slot(slot), value) if self.frame.slots[*slot].is_none() => {
                    if !value.has_sort(self.frame.sorts[*slot]) {
                        return Ok(None);
                    }
                    self.grounder.burn(weight([&value]))?;
                    self.frame.slots[*slot] = Some(value);
                    bound.push(*slot);
                    goals.splice(0..0, waiting.drain(..).rev());
                }
                Goal::Is(expr, ref value) => match self.invert(expr, value) {
                    Some(Some(simpler)) => goals.extend(simpler),
                    Some(None) => return Ok(None),
                    None => waiting.push(goal),
                },
                Goal::Holds(_) => waiting.push(goal),
            }
        }
        let condition = self.grounder.circuit.and(conditions);
        Ok((!self.grounder.circuit.is(condition, false)).then_some((waiting, condition)))
    }

    /// Goals that together say `expr = value`: `Some(None)` if it is false, `None` if it must wait.
    fn invert<'a>(&self, expr: &'a Expr, value: &Value) -> Option<Option<Vec<Goal<'a>>>> {
        if let Some(own) = self.value(expr) {
            return Some((own == *value).then(Vec::new));
        }
        let is = |expr: &'a Expr, number: BigInt| Some(Some(vec![Goal::Is(expr, Value::Integer(number))]));
        match (expr, value) {
            (Expr::Minus(operand), _) => Some(Some(vec![Goal::Is(operand, value.clone().minus())])),
            (Expr::Function(f, parts), Value::Function { negative: false, name, arguments })
                if f == name && parts.len() == arguments.len() =>
            {
                Some(Some(
                    parts.iter().zip(arguments).map(|(part, argument)| Goal::Is(part, argument.clone())).collect(),
                ))
            }
            (Expr::Abs(_), Value::Integer(_)) => None,
            (Expr::Binary(operator, left, right), Value::Integer(result)) => {
                let (known, other, left_known) = self
                    .value(left)
                    .map(|known| (known, right, true))
                    .or_else(|| Some((self.value(right)?, left, false)))?;
                let known = known.as_integer()?;
                match operator {
                    Operator::Add => is(other, result - known),
                    Operator::Subtract => is(other, if left_known { known - result } else { result + known }),
                    Operator::Multiply if known.is_zero() => Some(result.is_zero().then(Vec::new)),
                    Operator::Multiply if (result % known).is_zero() => is(other, result / known),
                    Operator::Multiply => Some(None),
                    _ => None,
                }
            }
            _ => Some(None),
        }
    }

    fn branch<'a>(&mut self, goals: &[Goal<'a>], condition: Lit) -> Fueled<()> {
        let unbound_wanted = self.wanted.iter().copied().find(|slot| self.frame.slots[*slot].is_none());
        if goals.is_empty() && unbound_wanted.is_none() {
            return self.report(condition);
        }
        for strategy in [Self::by_table, Self::by_opening, Self::by_definition, Self::by_total, Self::by_factors] {
            if self.split(goals, condition, strategy)? {
                return Ok(());
            }
        }
        let tightest = self.tightest(goals);
        let count = tightest.and_then(|(_, range)| range.count()).filter(|count| *count <= LONGEST_RANGE);
        if count.is_none_or(|count| count > SHORT_RANGE) && self.split(goals, condition, Self::by_disjunction)? {
            return Ok(());
        }
        // A goal whose slots are all bound is still here only if its values are too large.
        let (slot, range) = tightest
            .map(|(slot, range)| (slot, Some(range)))
            .or(unbound_wanted.map(|slot| (slot, None)))
            .ok_or(Exhausted)?;
        let values = match (range, self.mode) {
            (Some(range), _) if count.is_some() => (range.low..=range.high).map(Value::integer).collect(),
            (_, Mode::Sure) => self.guesses(slot, range),
            (_, Mode::Possible) => return self.report(condition),
        };
        for value in values {
            if self.done {
                break;
            }
            self.frame.slots[slot] = Some(value);
            self.solve(goals.to_vec(), condition)?;
        }
        self.frame.slots[slot] = None;
        Ok(())
    }

    fn report(&mut self, condition: Lit) -> Fueled<()> {
        let values = self.wanted.iter().map(|slot| self.frame.slots[*slot].clone()).collect_vec();
        self.grounder.burn(weight(values.iter().flatten()))?;
        self.done = self.wanted.is_empty() && self.grounder.circuit.is(condition, true);
        self.found.push(Solution { values, condition });
        if self.found.len() > MOST_SOLUTIONS { Err(Exhausted) } else { Ok(()) }
    }

    /// Replaces the first goal that the strategy has cases for, and says whether there was one.
    fn split<'a>(
        &mut self,
        goals: &[Goal<'a>],
        condition: Lit,
        strategy: impl Fn(&mut Self, &Goal<'a>) -> Fueled<Option<Cases<'a>>>,
    ) -> Fueled<bool> {
        for (index, goal) in goals.iter().enumerate() {
            let Some(cases) = strategy(self, goal)? else { continue };
            for (mut case, lit) in cases {
                if self.done {
                    break;
                }
                case.extend(goals[..index].iter().chain(&goals[index + 1..]).cloned());
                let condition = self.grounder.circuit.and([condition, lit]);
                self.solve(case, condition)?;
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn certain<'a>(&self, cases: impl IntoIterator<Item = Vec<Goal<'a>>>) -> Fueled<Option<Cases<'a>>> {
        Ok(Some(cases.into_iter().map(|case| (case, self.grounder.circuit.constant(true))).collect()))
    }

    fn by_table<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        let Goal::Holds(Node { shape: Shape::Atom { predicate, arguments, positive: true }, .. }) = goal else {
            return Ok(None);
        };
        let Some(table) = self.grounder.tables.get(predicate).cloned() else { return Ok(None) };
        self.grounder.burn(table.len() / 8)?;
        let given = arguments.iter().map(|argument| self.value(argument)).collect_vec();
        let fits = |tuple: &Tuple| {
            given.iter().zip(tuple).all(|(given, value)| given.as_ref().is_none_or(|given| given == value))
        };

        let mut cases = Cases::new();
        for (tuple, lit) in table.iter().filter(|(tuple, _)| fits(tuple)) {
            self.grounder.burn(weight(tuple))?;
            cases.push((matching(arguments, tuple), *lit));
        }
        Ok(Some(cases))
    }

    fn by_opening<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        let Goal::Holds(Node { shape: Shape::Some { count: 1, body, positive: true, .. }, .. }) = goal else {
            return Ok(None);
        };
        self.certain([vec![Goal::Holds(body)]])
    }

    /// Only if the defined predicate has finitely many atoms that fit.
    fn by_definition<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        let Goal::Holds(Node { shape: Shape::Atom { predicate, arguments, positive: true }, .. }) = goal else {
            return Ok(None);
        };
        let given = arguments.iter().map(|argument| self.value(argument)).collect_vec();
        let possible = self.grounder.defined(predicate, given.clone(), Mode::Possible)?;
        if possible.is_none_or(|all| all.iter().any(|solution| solution.values.contains(&None))) {
            return Ok(None);
        }
        let solutions = self.grounder.defined(predicate, given, self.mode)?.unwrap_or_default();
        self.grounder.burn(solutions.iter().map(|solution| weight(solution.values.iter().flatten())).sum())?;

        let ways = solutions.iter().filter_map(|solution| Some((solution.tuple()?, solution.condition)));
        let ways_by_tuple = ways.sorted().chunk_by(|(tuple, _)| tuple.clone());
        let cases = ways_by_tuple
            .into_iter()
            .map(|(tuple, ways)| (matching(arguments, &tuple), self.grounder.circuit.or(ways.map(|(_, lit)| lit))));
        Ok(Some(cases.collect()))
    }

    /// One case for each value that an aggregate can have.
    fn by_total<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        let Goal::Holds(Node { shape: Shape::Aggregate(set, Relation::Equal, bound), .. }) = goal else {
            return Ok(None);
        };
        if set.free.iter().any(|slot| self.frame.slots[*slot].is_none()) {
            return Ok(None);
        }
        let (totals, mut cases) = (self.grounder.totals(set, self.frame)?, Cases::new());
        for (value, lit) in &totals.values {
            let is_so = self.grounder.circuit.and([totals.is_known, *lit]);
            cases.push((vec![Goal::Is(bound, Value::Integer(value.clone()))], is_so));
        }
        cases.extend((self.mode == Mode::Possible).then(|| (Vec::new(), !totals.is_known)));
        Ok(Some(cases))
    }

    fn by_factors<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        match goal {
            Goal::Is(Expr::Abs(operand), Value::Integer(size)) => self.certain(
                [size.clone(), -size]
                    .into_iter()
                    .filter(|_| !size.is_negative())
                    .dedup()
                    .map(|number| vec![Goal::Is(operand, Value::Integer(number))]),
            ),
            Goal::Is(Expr::Binary(Operator::Multiply, left, right), Value::Integer(product)) => match product
                .to_i64()
                .filter(|product| i128::from(*product).abs() <= LONGEST_RANGE)
            {
                Some(0) => self.certain([left, right].map(|factor| vec![Goal::Is(factor, Value::integer(0))])),
                Some(product) => {
                    let factors =
                        (-product.abs()..=product.abs()).filter(|factor| *factor != 0 && product % factor == 0);
                    self.certain(factors.map(|factor| {
                        vec![Goal::Is(left, Value::integer(factor)), Goal::Is(right, Value::integer(product / factor))]
                    }))
                }
                None => Ok(None),
            },
            _ => Ok(None),
        }
    }

    fn by_disjunction<'a>(&mut self, goal: &Goal<'a>) -> Fueled<Option<Cases<'a>>> {
        let Goal::Holds(Node { shape: Shape::Or(parts), .. }) = goal else { return Ok(None) };
        self.certain(parts.iter().map(|part| vec![Goal::Holds(part)]))
    }

    /// The unbound slot with the fewest values left.
    fn tightest(&self, goals: &[Goal<'_>]) -> Option<(usize, Range)> {
        let results = goals
            .iter()
            .filter_map(|goal| {
                if let Goal::Is(expr, value) = goal { Some((*expr, Expr::Constant(value.clone()))) } else { None }
            })
            .collect_vec();
        let mut comparisons = results.iter().map(|(expr, value)| (Relation::Equal, *expr, value)).collect_vec();
        let mut slots = results.iter().flat_map(|(expr, _)| expr.slots()).collect_vec();
        for goal in goals {
            let Goal::Holds(node) = goal else { continue };
            slots.extend(&node.free);
            if let Shape::Compare(relation, left, right) = &node.shape {
                comparisons.push((*relation, left, right));
            }
        }
        let bounds = Bounds::of(&comparisons, &self.frame.slots, self.frame.sorts);
        let unbound =
            slots.into_iter().filter(|slot| self.frame.slots[*slot].is_none()).map(|slot| (slot, bounds.ranges[slot]));
        unbound
            .min_by_key(|(slot, range)| (range.count().unwrap_or(i128::MAX), self.frame.sorts[*slot] != Sort::Integer))
    }

    /// The usual guesses, and those next to the one bound that the slot may have.
    fn guesses(&self, slot: usize, range: Option<Range>) -> Vec<Value> {
        let near_bounds = range.into_iter().flat_map(Range::near_bounds).map(Value::integer);
        near_bounds
            .chain(self.grounder.guesses.iter().cloned())
            .filter(|value| value.has_sort(self.frame.sorts[slot]))
            .unique()
            .collect()
    }
}

fn matching<'a>(arguments: &'a [Expr], tuple: &Tuple) -> Vec<Goal<'a>> {
    arguments.iter().zip(tuple).map(|(argument, value)| Goal::Is(argument, value.clone())).collect()
}
