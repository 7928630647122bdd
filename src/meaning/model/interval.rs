//! Bounds on integer slots that follow from comparisons.

use std::cmp::Ordering;

use num_traits::{Signed, ToPrimitive};

use super::node::{Expr, Slots};
use crate::meaning::logic::{Operator, Relation, Sort, Value};

/// A bound beyond `LARGE` is given up, outward; `ENDLESS` stands for no bound.
const LARGE: i128 = 1 << 40;
const ENDLESS: i128 = 1 << 60;
const ROUNDS: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    const ALL: Self = Self { low: -ENDLESS, high: ENDLESS };

    fn new(low: i128, high: i128) -> Self {
        Self {
            low: if low < -LARGE { -ENDLESS } else { low.min(LARGE) },
            high: if high > LARGE { ENDLESS } else { high.max(-LARGE) },
        }
    }

    fn within(size: i128) -> Self {
        Self::new(-size, size)
    }

    fn of(value: &Value) -> Option<Self> {
        let number = value.as_integer()?;
        let near = number.to_i64().map_or(if number.is_negative() { -ENDLESS } else { ENDLESS }, i128::from);
        Some(Self::new(near, near))
    }

    /// The number of integers in it, if it has both bounds.
    pub fn count(self) -> Option<i128> {
        (self.low > self.high).then_some(0).or((self.size() < ENDLESS).then_some(self.high - self.low + 1))
    }

    pub fn near_bounds(self) -> impl Iterator<Item = i128> {
        [self.low, self.low + 1, self.high, self.high - 1].into_iter().filter(|number| number.abs() < LARGE)
    }

    fn size(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    fn negated(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }

    fn times(self, other: Self) -> Self {
        let corners = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        Self::new(corners.into_iter().fold(ENDLESS, i128::min), corners.into_iter().fold(-ENDLESS, i128::max))
    }

    /// What one factor can be if the product lies here and the other factor there.
    fn over(self, factor: Self) -> Self {
        let shrunk = |bound: i128| if bound.abs() == ENDLESS { bound } else { bound / factor.low };
        if factor.low >= 1 {
            Self::new(shrunk(self.low.min(0)), shrunk(self.high.max(0)))
        } else if factor.high <= -1 {
            self.negated().over(factor.negated())
        } else if self.low > 0 || self.high < 0 {
            Self::within(self.size())
        } else {
            Self::ALL
        }
    }
}

pub struct Bounds<'a> {
    slots: &'a Slots,
    /// The sorts that the comparisons leave possible.
    sorts: Vec<Sort>,
    pub ranges: Vec<Range>,
}

impl<'a> Bounds<'a> {
    /// Every solution of the comparisons lies within the ranges.
    pub fn of(comparisons: &[(Relation, &Expr, &Expr)], slots: &'a Slots, sorts: &[Sort]) -> Self {
        let mut bounds = Self { slots, sorts: sorts.to_vec(), ranges: vec![Range::ALL; slots.len()] };
        for _ in 0..ROUNDS {
            let before = bounds.ranges.clone();
            bounds.find_integers(comparisons);
            for (relation, left, right) in comparisons {
                bounds.compare(*relation, left, right);
                bounds.compare(relation.mirrored(), right, left);
            }
            if before == bounds.ranges {
                break;
            }
        }
        bounds
    }

    /// A value that lies between two integers is an integer.
    fn find_integers(&mut self, comparisons: &[(Relation, &Expr, &Expr)]) {
        let (mut above, mut below) = (Vec::new(), Vec::new());
        let both_ways = comparisons
            .iter()
            .flat_map(|(relation, left, right)| [(*relation, *left, *right), (relation.mirrored(), *right, *left)]);
        for (relation, left, right) in both_ways {
            let Expr::Slot(slot) = left else { continue };
            if self.sorts[*slot] == Sort::General && self.slots[*slot].is_none() && self.range(right).is_some() {
                above.extend((!relation.holds(Ordering::Less)).then_some(*slot));
                below.extend((!relation.holds(Ordering::Greater)).then_some(*slot));
            }
        }
        above.into_iter().filter(|slot| below.contains(slot)).for_each(|slot| self.sorts[slot] = Sort::Integer);
    }

    fn compare(&mut self, relation: Relation, left: &Expr, right: &Expr) {
        let (Some(_), Some(other)) = (self.range(left), self.range(right)) else { return };
        let allowed = match relation {
            Relation::Equal => other,
            Relation::NotEqual => Range::ALL,
            Relation::Less => Range::new(-ENDLESS, other.high - 1),
            Relation::LessEqual => Range::new(-ENDLESS, other.high),
            Relation::Greater => Range::new(other.low + 1, ENDLESS),
            Relation::GreaterEqual => Range::new(other.low, ENDLESS),
        };
        self.narrow(left, allowed);
    }

    /// None unless the expression is sure to be an integer.
    fn range(&self, expr: &Expr) -> Option<Range> {
        Some(match expr {
            Expr::Constant(value) => Range::of(value)?,
            Expr::Slot(slot) => match &self.slots[*slot] {
                Some(value) => Range::of(value)?,
                None => (self.sorts[*slot] == Sort::Integer).then_some(self.ranges[*slot])?,
            },
            Expr::Function(..) => return None,
            Expr::Minus(operand) => self.range(operand)?.negated(),
            Expr::Abs(operand) => Range::new(0, self.range(operand)?.size()),
            Expr::Binary(operator, left, right) => {
                if let Some(value) = expr.value(self.slots) {
                    return Range::of(&value);
                }
                let (a, b) = (self.range(left)?, self.range(right)?);
                match operator {
                    Operator::Add => a.plus(b),
                    Operator::Subtract => a.plus(b.negated()),
                    Operator::Multiply if left == right => Range::new(a.times(b).low.max(0), a.times(b).high),
                    Operator::Multiply => a.times(b),
                    Operator::Remainder if b.low > 0 => Range::within(a.size().min(b.high)),
                    Operator::Divide | Operator::Remainder => Range::within(a.size()),
                    Operator::Power | Operator::And | Operator::Or | Operator::Xor => Range::ALL,
                }
            }
        })
    }

    fn narrow(&mut self, expr: &Expr, allowed: Range) {
        match expr {
            Expr::Slot(slot) if self.slots[*slot].is_none() => {
                let range = &mut self.ranges[*slot];
                *range = Range { low: range.low.max(allowed.low), high: range.high.min(allowed.high) };
            }
            Expr::Minus(operand) => self.narrow(operand, allowed.negated()),
            Expr::Abs(operand) => self.narrow(operand, Range::within(allowed.high)),
            Expr::Binary(operator, left, right) => {
                let (Some(a), Some(b)) = (self.range(left), self.range(right)) else { return };
                let (for_left, for_right) = match operator {
                    Operator::Add => (allowed.plus(b.negated()), allowed.plus(a.negated())),
                    Operator::Subtract => (allowed.plus(b), a.plus(allowed.negated())),
                    Operator::Multiply if left == right && allowed.high < ENDLESS => {
                        (Range::within(allowed.high.max(0).isqrt()), Range::ALL)
                    }
                    Operator::Multiply => (allowed.over(b), allowed.over(a)),
                    Operator::Divide if b.low > 0 || b.high < 0 => {
                        (Range::within((allowed.size() + 1) * b.size()), Range::ALL)
                    }
                    _ => return,
                };
                self.narrow(left, for_left);
                self.narrow(right, for_right);
            }
            _ => {}
        }
    }
}
