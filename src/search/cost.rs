//! How soon an attempt is worth making.

/// Roughly the milliseconds that a goal should have had before the attempt is made. The cheapest
/// attempt among all goals runs first, so a hard goal starves no easy one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cost(u64);

impl Cost {
    /// What settles an everyday goal.
    pub const FIRST: Self = Self(0);
    /// As quick, but after every goal has had its first attempt.
    pub const SECOND: Self = Self(1);
    /// A guess that the goal's shape speaks for.
    pub const PROMISING: Self = Self(50);
    pub const SHORT: Self = Self(100);
    /// Any other guess.
    pub const GUESS: Self = Self(500);
    pub const LONG: Self = Self(1_000);
    pub const NEVER: Self = Self(u64::MAX);

    pub const fn times(self, factor: u64) -> Self {
        Self(self.0.saturating_mul(factor))
    }
}

/// How much of the provers a step deserves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pace {
    /// Added to the cost of each attempt.
    pub delay: Cost,
    /// Multiplies the cost of each attempt that is `SHORT` or more.
    pub weight: u64,
    /// Attempts that cost more are not made.
    pub ceiling: Cost,
}

impl Pace {
    pub const FULL: Self = Self::up_to(Cost::NEVER);

    pub const fn up_to(ceiling: Cost) -> Self {
        Self { delay: Cost::FIRST, weight: 1, ceiling }
    }

    pub fn delayed(self, by: Cost) -> Self {
        Self { delay: Cost(self.delay.0.saturating_add(by.0)), ..self }
    }

    /// What an attempt costs beside those of other steps; none if it is not to be made.
    pub fn priced(self, cost: Cost) -> Option<Cost> {
        let weighted = if cost < Cost::SHORT { cost } else { cost.times(self.weight) };
        (cost <= self.ceiling).then(|| Cost(self.delay.0.saturating_add(weighted.0)))
    }
}
