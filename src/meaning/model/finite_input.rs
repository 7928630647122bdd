//! Finiteness can contradict the assumptions, and then anything would follow from it.

use std::sync::Arc;

use super::setting::{Proposal, Setting};
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::{Key, Predicate, induction};
use crate::meaning::syntax::spec::Role;

/// Shows that some finite input meets a direction's assumptions. Only this file can make one.
pub struct FiniteInput {
    inputs: Vec<Predicate>,
    premise: Key,
}

impl FiniteInput {
    /// None unless the assumptions are sure to hold of the proposal, whose atoms are finitely many.
    pub fn confirm(claim: &Claim, direction: Direction, proposal: &Proposal<'_>) -> Option<Self> {
        // Axioms are not evaluated, and one about any predicate may, through its definition, make an input infinite.
        let mut trusted = claim.with_role(Role::Axiom).filter(|axiom| !induction::is_instance(&axiom.formula));
        if trusted.any(|axiom| !axiom.formula.predicates().is_empty()) {
            return None;
        }
        Setting::new(claim, direction, &[], Arc::default()).ok()?.confirm(proposal).ok()??;
        let inputs = claim.interface.inputs.keys().cloned().collect();
        Some(Self { inputs, premise: Key::of(&claim.finiteness(direction)) })
    }

    pub fn inputs(&self) -> &[Predicate] {
        &self.inputs
    }

    /// The key of the premise that it justifies. That has the assumptions in it, so a cached proof does
    /// not outlive them.
    pub fn premise(&self) -> Key {
        self.premise
    }
}
