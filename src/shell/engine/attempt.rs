//! One run of a prover on one part of a step.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Instant;

use itertools::Itertools;

use super::ladder::Rung;
use super::relevance;
use super::snapshot::Tried;
use crate::meaning::encode::{Encoding, Problem, Theory};
use crate::meaning::logic::induction::Induction;
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::{Formula, Key, Quantifier};
use crate::meaning::plan::{Keyed, Plan, Premise, Proof};
use crate::shell::prover::{Job, Lead, Outcome, Prover, WarmPool};

pub struct Attempt {
    pub plan: Arc<Plan>,
    pub chain: usize,
    pub theory: Arc<Theory>,
    pub goal: Keyed,
    /// Places in the chain.
    pub offered: Vec<usize>,
    pub induction: Option<Induction>,
    pub rung: Rung,
    pub prover: Prover,
    pub seed: usize,
    pub cores: usize,
    /// A model of its problem could lead to a counterexample.
    pub wants_lead: bool,
}

pub struct Report {
    pub tried: Tried,
    pub proof: Option<Proof>,
    pub lead: Lead,
}

struct Posed {
    problem: Problem,
    /// For each premise of the problem, the premises of the step that it follows from.
    origins: Vec<BTreeSet<Key>>,
    of_goal: BTreeSet<Key>,
    /// The prover sees all that was offered, so that a model means something.
    complete: bool,
}

impl Attempt {
    /// The premise, or the one case of it that was proposed with a found lemma.
    fn as_offered(&self, premise: &Premise) -> Keyed {
        let case = self.plan.origin_of(premise).and_then(|found| found.candidate.likeliest_case.as_ref());
        match (case, premise.content.formula.strip(Quantifier::Forall)) {
            (Some(value), (variables, body))
                if variables.first().is_some_and(|first| first.sort.includes(value.sort())) =>
            {
                body.clone().replace(&variables[0], value.clone()).closed().into()
            }
            _ => premise.content.clone(),
        }
    }

    fn pose(&self) -> Posed {
        let (theory, encoding) = (&self.theory, self.rung.strategy.encoding);
        let goal = theory.prepare(&self.goal, encoding);
        let offered = self
            .offered
            .iter()
            .map(|place| &self.plan.chains[self.chain].premises[*place])
            .filter(|premise| !theory.absorbs(premise, encoding));
        let all = offered.map(|premise| (premise, theory.prepare(&self.as_offered(premise), encoding))).collect_vec();
        // Every premise is near a goal that is plain falsity.
        let (count, seeks_clash) = (all.len(), *self.goal.formula == Formula::Truth(false));
        let chosen = if self.rung.strategy.near && !seeks_clash { relevance::near(all, &goal) } else { all };
        let mut origins = chosen
            .iter()
            .map(|(premise, prepared)| prepared.reasons.iter().copied().chain([premise.content.key]).collect())
            .collect_vec();
        let complete = chosen.len() == count && encoding != Encoding::Instantiated;
        let mut premises = chosen.into_iter().map(|(_, prepared)| prepared).collect_vec();
        // An instance of the schema is valid, so it rests only on what was used to rewrite it.
        if let Some(instance) =
            self.induction.as_ref().map(|induction| theory.prepare(&induction.instance().into(), encoding))
        {
            origins.push(instance.reasons.clone());
            premises.push(instance);
        }
        Posed { problem: theory.problem(&premises, &goal, encoding), origins, of_goal: goal.reasons.clone(), complete }
    }

    pub async fn run(self, pool: WarmPool, on_strategy: impl FnMut(&str)) -> Report {
        let started = Instant::now();
        let posed = tokio::task::block_in_place(|| self.pose());
        let job = Job {
            prover: &self.prover,
            problem: &posed.problem,
            style: self.rung.strategy.style,
            limit: self.rung.slice,
            seed: self.seed,
            cores: self.cores,
        };
        let mut answer = job.run(&pool, on_strategy).await;
        if answer.outcome == Outcome::Satisfiable && !posed.complete {
            answer.outcome = Outcome::GaveUp;
        }
        let has_lead = self.wants_lead && answer.outcome == Outcome::Satisfiable;
        let lead = if has_lead { job.lead(&pool).await } else { Lead::new() };
        let (strategy, time) = (self.rung.strategy.name(), started.elapsed());
        let proof = if let Outcome::Proved { used, used_goal } = &answer.outcome {
            let places = used.clone().unwrap_or_else(|| (0..posed.origins.len()).collect());
            let induction = self.induction.as_ref().filter(|_| places.contains(&(posed.origins.len() - 1)));
            Some(Proof {
                used: places
                    .iter()
                    .flat_map(|place| &posed.origins[*place])
                    .chain(&posed.of_goal)
                    .copied()
                    .sorted()
                    .dedup()
                    .collect(),
                used_goal: *used_goal,
                prover: self.prover.kind.name().to_owned(),
                strategy: strategy.clone(),
                induction: induction
                    .map(|induction| Printer::ascii(self.plan.claim.dialect).line(&induction.instance())),
                seconds: time.as_secs_f64(),
                cached: false,
            })
        } else {
            None
        };
        Report { tried: Tried { prover: self.prover.kind, strategy, time, answer }, proof, lead }
    }
}
