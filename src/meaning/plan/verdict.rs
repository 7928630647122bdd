//! What decides "verified". Pure, and short enough to check by reading.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{Plan, Purpose, Step};
use crate::meaning::logic::Key;

/// A prover's word that a formula follows from the formulas with the keys in `used`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub used: Vec<Key>,
    pub used_goal: bool,
    pub prover: String,
    pub strategy: String,
    /// The instance of the induction schema that it used, as text.
    pub induction: Option<String>,
    pub seconds: f64,
    #[serde(skip)]
    pub cached: bool,
}

#[derive(Default)]
pub struct Evidence {
    /// By the key of the formula proved, so that a proof can never land on another formula.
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

#[derive(Clone, Debug)]
pub struct Judgement {
    pub standing: Standing,
    /// The best proof of each part, and whether all that it used is proved.
    pub proofs: Vec<Option<(Arc<Proof>, bool)>>,
    /// The steps that those proofs used.
    pub rests_on: BTreeSet<usize>,
}

/// The steps that a proof rests on; none unless all that it used is among the step's premises
/// and not known to be false.
fn support(plan: &Plan, step: &Step, proof: &Proof, earlier: &[Judgement]) -> Option<Vec<usize>> {
    let worst = |needs: &[usize]| needs.iter().map(|need| earlier[*need].standing).max();
    let mut steps = Vec::new();
    for key in &proof.used {
        let best = plan.chains[step.chain].find(*key, step.reach).min_by_key(|premise| worst(&premise.needs));
        steps.extend(&best.filter(|premise| worst(&premise.needs) != Some(Standing::False))?.needs);
    }
    Some(steps)
}

/// Each step is judged from earlier ones alone, so no proof can rest on itself.
pub fn judge(plan: &Plan, evidence: &Evidence) -> Vec<Judgement> {
    let mut judged: Vec<Judgement> = Vec::new();
    for step in &plan.steps {
        let unproved =
            |steps: &[usize]| steps.iter().filter(|need| judged[**need].standing != Standing::Proved).count();
        let (mut proofs, mut rests_on) = (Vec::new(), step.after.clone());
        for part in &step.parts {
            let known = evidence.proofs.get(&part.key).into_iter().flatten();
            let best = known
                .filter_map(|proof| Some((proof, support(plan, step, proof, &judged)?)))
                .min_by_key(|(_, steps)| unproved(steps));
            proofs.push(best.as_ref().map(|(proof, steps)| (Arc::clone(proof), unproved(steps) == 0)));
            rests_on.extend(best.into_iter().flat_map(|(_, steps)| steps));
        }
        let standing = match step.purpose {
            _ if evidence.falsified.contains(&step.id) => Standing::False,
            Purpose::Axiom => Standing::Proved,
            _ if step.blocked.is_some() || proofs.is_empty() || proofs.iter().any(Option::is_none) => {
                Standing::Unproved
            }
            _ if unproved(&rests_on) > 0 => Standing::ProvedIf,
            _ => Standing::Proved,
        };
        judged.push(Judgement { standing, proofs, rests_on: rests_on.into_iter().collect() });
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

/// `checked` says that the search for contradictory assumptions has had its turn.
pub fn verdict(plan: &Plan, judged: &[Judgement], has_counterexample: bool, checked: bool) -> Verdict {
    let proved = |purpose: Purpose| {
        let steps = plan.steps.iter().zip(judged).filter(move |(step, _)| step.purpose == purpose);
        steps.map(|(_, judgement)| judgement.standing == Standing::Proved)
    };
    if proved(Purpose::Clash).any(|proved| proved) {
        Verdict::Vacuous
    } else if has_counterexample {
        Verdict::Refuted
    } else if checked
        && plan.steps.iter().all(|step| step.blocked.is_none())
        && proved(Purpose::Goal).chain(proved(Purpose::Ranking)).all(|proved| proved)
    {
        Verdict::Verified
    } else {
        Verdict::Open
    }
}
