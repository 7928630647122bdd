//! One run of a prover on one part of a step.

use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::snapshot::Tried;
use super::trace;
use crate::meaning::encode::Theory;
use crate::meaning::plan::{Credit, Keyed, Plan, Proof};
use crate::search::Attempt;
use crate::shell::prover::{self, Lead, Outcome, Prover, WarmPool};

pub struct Job {
    pub plan: Arc<Plan>,
    pub chain: usize,
    pub theory: Arc<Theory>,
    pub goal: Keyed,
    /// Places in the chain.
    pub offered: Vec<usize>,
    pub attempt: Attempt,
    pub prover: Prover,
    pub version: String,
    pub cores: usize,
    /// A model of its problem could lead to a counterexample.
    pub wants_lead: bool,
}

pub struct Report {
    pub tried: Tried,
    pub proof: Option<Proof>,
    pub lead: Lead,
}

impl Job {
    pub async fn run(self, pool: WarmPool, on_strategy: impl FnMut(&str)) -> Report {
        let (started, attempt) = (Instant::now(), &self.attempt);
        let premises = self.offered.iter().map(|place| &self.plan.chains[self.chain].premises()[*place]).collect_vec();
        let (posed, is_complete) = tokio::task::block_in_place(|| attempt.pose(&self.theory, &premises, &self.goal));
        let call = prover::Job {
            prover: &self.prover,
            problem: posed.problem(),
            style: attempt.strategy.style,
            limit: attempt.slice,
            seed: attempt.seed,
            cores: self.cores,
        };
        let mut answer = call.run(&pool, on_strategy).await;
        if answer.outcome == Outcome::Satisfiable && !is_complete {
            answer.outcome = Outcome::GaveUp;
        }
        let has_lead = self.wants_lead && answer.outcome == Outcome::Satisfiable;
        let lead = if has_lead { call.lead(&pool).await } else { Lead::new() };
        let (strategy, time) = (attempt.strategy.name(), started.elapsed());
        let credit = Credit {
            prover: self.prover.kind.name().to_owned(),
            version: self.version,
            strategy: strategy.clone(),
            seconds: time.as_secs_f64(),
        };
        let proof = posed.proof(&answer.outcome, credit, self.plan.claim.dialect);
        let tried = Tried { prover: self.prover.kind, strategy, time, answer };
        trace::record(attempt, posed.problem(), &tried);
        Report { tried, proof, lead }
    }
}
