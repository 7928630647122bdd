//! What decides "verified". Pure, and short enough to check by reading.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::layout::Plan;
use super::proof::Proof;
use super::step::{Purpose, Step};
use crate::meaning::logic::Key;

#[derive(Default)]
pub struct Evidence {
    /// By the key of the formula proved.
    pub proofs: FxHashMap<Key, Vec<Arc<Proof>>>,
    /// The steps that a confirmed counterexample breaks.
    pub falsified: FxHashSet<Key>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Proved,
    /// Proved from steps that are not.
    ProvedIf,
    Unproved,
    False,
}

/// The best proof of one part of a step.
#[derive(Clone, Debug)]
pub struct Backing {
    pub proof: Arc<Proof>,
    /// The unproved steps among those that the prover was offered.
    pub waits_for: Vec<usize>,
}

impl Backing {
    pub fn is_firm(&self) -> bool {
        self.waits_for.is_empty()
    }
}

#[derive(Clone, Debug)]
pub struct Judgement {
    pub standing: Standing,
    /// One for each part.
    pub backings: Vec<Option<Backing>>,
    /// The steps that its proofs used, by the provers' word. The standing does not depend on it.
    pub rests_on: BTreeSet<usize>,
}

impl Judgement {
    pub fn proofs(&self) -> impl Iterator<Item = &Arc<Proof>> {
        self.backings.iter().flatten().map(|backing| &backing.proof)
    }
}

/// The steps behind the formulas; none unless each is among the step's premises and not known to be false.
fn support(plan: &Plan, step: &Step, formulas: &[Key], earlier: &[Judgement]) -> Option<Vec<usize>> {
    let worst = |needs: &[usize]| needs.iter().map(|need| earlier[*need].standing).max();
    let mut steps = Vec::new();
    for key in formulas {
        let best = plan.premises_with(step, *key).min_by_key(|premise| worst(premise.needs()));
        steps.extend(best.filter(|premise| worst(premise.needs()) != Some(Standing::False))?.needs());
    }
    Some(steps)
}

/// Each step is judged from earlier ones alone, so no proof can rest on itself.
pub fn judge(plan: &Plan, evidence: &Evidence) -> Vec<Judgement> {
    let mut judged: Vec<Judgement> = Vec::new();
    for step in &plan.steps {
        let is_unproved = |need: &usize| judged[*need].standing != Standing::Proved;
        let backing = |part: Key| {
            let known = evidence.proofs.get(&part)?.iter().filter(|proof| proof.goal == part);
            let standing = known.filter_map(|proof| {
                let waits_for = support(plan, step, &proof.offered, &judged)?.into_iter().filter(is_unproved).collect();
                Some(Backing { proof: proof.clone(), waits_for })
            });
            standing.min_by_key(|backing| (backing.waits_for.len(), backing.proof.is_finite))
        };
        let backings: Vec<_> = step.parts.iter().map(|part| backing(part.key())).collect();
        let follows = step.follows_from.as_ref().filter(|steps| !steps.iter().any(is_unproved));
        let standing = match step.purpose {
            _ if evidence.falsified.contains(&step.id) => Standing::False,
            Purpose::Axiom => Standing::Proved,
            _ if step.blocked.is_some() => Standing::Unproved,
            _ if follows.is_none() && (backings.is_empty() || backings.iter().any(Option::is_none)) => {
                Standing::Unproved
            }
            _ if follows.is_none() && !backings.iter().flatten().all(Backing::is_firm) => Standing::ProvedIf,
            _ if step.after.iter().any(is_unproved) => Standing::ProvedIf,
            _ => Standing::Proved,
        };
        let used = backings.iter().flatten().filter_map(|backing| support(plan, step, &backing.proof.used, &judged));
        let used = follows.map_or_else(|| used.flatten().collect(), Vec::clone);
        let rests_on = used.into_iter().chain(step.after.iter().copied()).collect();
        judged.push(Judgement { standing, backings, rests_on });
    }
    judged
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Verified,
    Open,
    Refuted,
    Vacuous,
    Error,
}

/// For each route, whether all its goals are proved. A blocked route has a goal, and that is not proved.
pub fn proved_routes(plan: &Plan, judged: &[Judgement]) -> Vec<bool> {
    let mut proved = vec![true; plan.routes.len()];
    for (step, judgement) in plan.steps.iter().zip(judged).filter(|(step, _)| step.purpose == Purpose::Goal) {
        proved[step.route] &= judgement.standing == Standing::Proved;
    }
    proved
}

/// `checked` says that the search for contradictory assumptions has had its turn.
pub fn verdict(plan: &Plan, judged: &[Judgement], has_counterexample: bool, checked: bool) -> Verdict {
    let is_clash =
        |(step, own): (&Step, &Judgement)| step.purpose == Purpose::Clash && own.standing == Standing::Proved;
    let proved = proved_routes(plan, judged);
    let holds =
        |direction| plan.routes.iter().zip(&proved).any(|(route, proved)| route.direction == direction && *proved);
    if plan.steps.iter().zip(judged).any(is_clash) {
        Verdict::Vacuous
    } else if has_counterexample {
        Verdict::Refuted
    } else if checked && plan.directions().all(holds) {
        Verdict::Verified
    } else {
        Verdict::Open
    }
}

/// A forecast and no verdict: whether the proofs would verify the plan if the provers' cores are right.
pub fn stands_by_cores<'a>(plan: &Plan, proofs: impl Iterator<Item = &'a Proof>) -> bool {
    let mut evidence = Evidence::default();
    for proof in proofs {
        let from_core = Proof { offered: proof.used.clone(), ..proof.clone() };
        evidence.proofs.entry(proof.goal).or_default().push(Arc::new(from_core));
    }
    verdict(plan, &judge(plan, &evidence), false, true) == Verdict::Verified
}
