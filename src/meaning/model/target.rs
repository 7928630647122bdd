//! A step as a model sees it.

use std::sync::Arc;

use crate::meaning::claim;
use crate::meaning::logic::{Formula, Key, Predicate};
use crate::meaning::plan::{Kind, Plan, Purpose, Step};
use crate::meaning::syntax::Span;

/// A step to falsify.
#[derive(Clone)]
pub struct Target {
    pub id: Key,
    /// Before γ.
    pub formula: Arc<Formula>,
    pub spans: Vec<Span>,
    pub predicate: Option<Predicate>,
    pub stake: Stake,
    pub is_cost: bool,
}

/// What the failure of a step refutes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stake {
    Claim,
    /// The route's witnesses, and perhaps the claim.
    Witness,
    Itself,
}

impl Target {
    /// Models know nothing of routes, so what a route's witnesses fix is spelled out. A step that
    /// cannot be put that way becomes one that never fails.
    pub fn of(plan: &Plan, step: &Step) -> Self {
        let route = &plan.routes[step.route];
        let is_cost = step.kind == Kind::Cost;
        let stake = match step.purpose {
            // The goal program may lack the output altogether, which is the plainer fault.
            Purpose::Goal if is_cost && plan.claim.kind != claim::Kind::StrongEquivalence => Stake::Witness,
            Purpose::Goal if route.has_witness && step.kind != Kind::Property => Stake::Witness,
            Purpose::Goal => Stake::Claim,
            _ => Stake::Itself,
        };
        let (formula, predicate) = if route.has_witness {
            (route.spelled_out(Formula::clone(&step.shown)).unwrap_or(Formula::Truth(true)).into(), None)
        } else {
            (step.shown.clone(), step.predicate.clone())
        };
        Self { id: step.id, formula, spans: step.spans.clone(), predicate, stake, is_cost }
    }
}
