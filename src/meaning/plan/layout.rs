//! The steps of a claim, each with its premises.

use std::sync::Arc;

use super::chain::Chain;
use super::choices::Choices;
use super::item::Kind;
use super::options::Options;
use super::premise::Premise;
use super::route::Route;
use super::step::{Found, Step};
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::Key;
use crate::meaning::translate::Definition;

/// A step's premises need only steps that come before it. Outside `meaning`, a plan can only be read.
#[derive(Clone)]
pub struct Plan {
    pub(super) layout: Layout,
}

#[derive(Clone)]
pub struct Layout {
    pub claim: Arc<Claim>,
    pub options: Options,
    pub choices: Arc<Choices>,
    pub routes: Vec<Route>,
    pub chains: Vec<Chain>,
    pub steps: Vec<Step>,
    /// For each direction whose proofs may take the inputs to be finite, the premise that says so.
    pub(super) finite_inputs: Vec<(Direction, Premise)>,
    /// What makes the claim weaker than equivalence, or is taken on trust.
    pub trusted: Vec<String>,
}

impl std::ops::Deref for Plan {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl Layout {
    pub fn directions(&self) -> impl Iterator<Item = Direction> + use<> {
        self.options.directions(&self.claim)
    }

    pub fn position(&self, id: Key) -> Option<usize> {
        self.steps.iter().position(|step| step.id == id)
    }

    /// The search's witness for the predicate whose rules the step is about.
    pub fn guessed_witness(&self, step: &Step) -> Option<&Definition> {
        let predicate = step.predicate.as_ref().filter(|_| step.kind == Kind::Witness)?;
        self.routes[step.route].guessed.iter().find(|witness| witness.predicate == *predicate)
    }

    /// The found lemma that a premise is, if it is one.
    pub fn origin_of(&self, premise: &Premise) -> Option<&Found> {
        self.steps[*premise.needs().first()?].origin.as_deref()
    }

    pub fn premises(&self, step: &Step) -> &[Premise] {
        &self.chains[step.chain].premises()[..step.reach]
    }

    /// The step's premises with this formula.
    pub fn premises_with(&self, step: &Step, key: Key) -> impl Iterator<Item = &Premise> + use<'_> {
        let finite = self.finite_inputs(step).filter(|premise| premise.key() == key);
        self.chains[step.chain].find(key, step.reach).chain(finite)
    }

    /// None unless the step may rest on the inputs being finite. A check asks about all inputs.
    pub fn finite_inputs(&self, step: &Step) -> Option<&Premise> {
        let own = self.finite_inputs.iter().find(|(direction, _)| *direction == step.direction && !step.is_check());
        own.map(|(_, premise)| premise)
    }
}
