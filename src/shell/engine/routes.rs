//! Which route of each direction is shown, and which are worked on.

use crate::meaning::claim::Direction;
use crate::meaning::plan::{Judgement, Plan, Purpose, Standing, proved_routes};

/// A spare route with more goals to prove than this would crowd out the leading one.
const FEW_GOALS: usize = 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is shown. With `is_final`, no other will take its place.
    Leading {
        is_final: bool,
    },
    /// It is worked on out of sight, in case the leading one fails.
    Spare {
        is_large: bool,
    },
    Idle,
}

#[derive(Default)]
pub struct Routes(Vec<Role>);

impl Routes {
    /// `refuting` is the route on which a counterexample to the claim was found.
    pub fn new(plan: &Plan, judged: &[Judgement], refuting: Option<usize>) -> Self {
        let proved = proved_routes(plan, judged);
        let (mut is_lost, mut work) = (vec![false; proved.len()], vec![0; proved.len()]);
        for (step, judgement) in plan.steps.iter().zip(judged).filter(|(step, _)| step.purpose == Purpose::Goal) {
            is_lost[step.route] |= judgement.standing == Standing::False || step.blocked.is_some();
            work[step.route] += usize::from(!step.is_unchanged());
        }
        let mut roles = vec![Role::Idle; proved.len()];
        for direction in plan.directions() {
            let own: Vec<_> = (0..roles.len()).filter(|route| plan.routes[*route].direction == direction).collect();
            let settled = own.iter().find(|route| proved[**route] || refuting == Some(**route));
            let mut hopeful = own.iter().filter(|route| settled.is_none() && !is_lost[**route]);
            let Some(leading) = settled.or_else(|| hopeful.next()).or(own.last()) else { continue };
            roles[*leading] = Role::Leading { is_final: settled.is_some() || own.len() == 1 };
            hopeful.for_each(|route| roles[*route] = Role::Spare { is_large: work[*route] > FEW_GOALS });
        }
        Self(roles)
    }

    pub fn role(&self, route: usize) -> Role {
        self.0[route]
    }

    pub fn is_leading(&self, route: usize) -> bool {
        matches!(self.0[route], Role::Leading { .. })
    }

    pub fn leading(&self, plan: &Plan, direction: Direction) -> Option<usize> {
        (0..self.0.len()).find(|route| self.is_leading(*route) && plan.routes[*route].direction == direction)
    }
}
