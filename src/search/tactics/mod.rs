//! The tactics, one to a file.

mod extremes;
mod first_order;
mod induction;
mod induction_with_laws;
mod laws;
mod lemma;
mod local;
mod matching;
mod pigeonhole;
mod ranking;
mod rare_symbols;
mod rule_induction;
mod running_total;
mod unsat_core;
mod well_founded;
mod well_order;
mod witness;

use std::sync::Arc;

use super::tactic::Tactic;
use crate::meaning::claim::Claim;
use crate::meaning::plan::{Choices, Options, Plan};
use crate::meaning::syntax::Diagnostic;

/// Among attempts of equal cost, those of an earlier tactic go first. An outline builds on the earlier ones.
pub const TACTICS: &[&dyn Tactic] = &[
    &matching::Matching,
    &witness::Witnesses,
    &ranking::Rankings,
    &unsat_core::UnsatCore,
    &rule_induction::RuleInduction,
    &running_total::RunningTotals,
    &laws::Laws,
    &induction_with_laws::InductionWithLaws,
    &local::Local,
    &rare_symbols::RareSymbols,
    &first_order::FirstOrder,
    &lemma::Lemmas,
    &induction::IntegerInduction,
    &well_order::WellOrder,
    &extremes::Extremes,
    &pigeonhole::Pigeonhole,
    &well_founded::WellFounded,
];

/// The claim's plan, in the shape that the tactics choose.
pub fn plan(claim: &Arc<Claim>, options: Options) -> Result<Plan, Diagnostic> {
    let mut choices = Choices::default();
    TACTICS.iter().for_each(|tactic| tactic.outline(claim, options, &mut choices));
    Plan::new(claim, options, Arc::new(choices))
}
