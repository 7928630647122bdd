//! From chosen premises to a problem, and from a prover's answer to a proof.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::theory::{Prepared, Theory};
use super::{Encoding, Problem};
use crate::meaning::answer::Outcome;
use crate::meaning::logic::print::Printer;
use crate::meaning::logic::{Dialect, Key, Quantifier, Term};
use crate::meaning::plan::{Citation, Credit, Instance, Keyed, Premise, Proof};

/// A premise as the prover is to see it.
#[derive(Clone)]
pub struct Offer<'a> {
    pub premise: &'a Premise,
    prepared: Arc<Prepared>,
}

impl Offer<'_> {
    pub fn prepared(&self) -> &Prepared {
        &self.prepared
    }
}

/// One formula of a problem.
struct Origin {
    /// The premises from which it follows.
    grounds: BTreeSet<Key>,
    instance: Option<Instance>,
}

/// A problem under one encoding.
pub struct Posing<'a> {
    pub theory: &'a Theory,
    pub encoding: Encoding,
}

pub struct Posed {
    problem: Problem,
    goal: Key,
    /// The premises that helped to rewrite the goal.
    of_goal: BTreeSet<Key>,
    origins: Vec<Origin>,
}

impl Posing<'_> {
    /// With a value, only that case of the premise's first variable. None if the encoding has no use for it.
    pub fn offer<'p>(&self, premise: &'p Premise, value: Option<&Term>) -> Option<Offer<'p>> {
        if self.theory.absorbs(premise, self.encoding) {
            return None;
        }
        let case = value.and_then(|value| {
            let (variables, body) = premise.formula().strip(Quantifier::Forall);
            let first = variables.first().filter(|first| first.sort.includes(value.sort()))?;
            Some(Keyed::from(body.clone().replace(first, value.clone()).closed()))
        });
        Some(Offer {
            premise,
            prepared: self.theory.prepare(case.as_ref().unwrap_or(premise.content()), self.encoding),
        })
    }

    pub fn pose(&self, offers: &[Offer<'_>], instances: &[Instance], goal: &Keyed) -> Posed {
        let (mut formulas, mut origins) = (Vec::new(), Vec::new());
        let mut add = |prepared: Arc<Prepared>, grounds: &[Key], instance: Option<&Instance>| {
            let grounds = prepared.reasons.iter().chain(grounds).copied().collect();
            origins.push(Origin { grounds, instance: instance.cloned() });
            formulas.push(prepared);
        };
        for offer in offers {
            add(offer.prepared.clone(), &[offer.premise.key()], None);
        }
        for instance in instances {
            add(self.theory.prepare(instance.content(), self.encoding), instance.grounds(), Some(instance));
        }
        let prepared = self.theory.prepare(goal, self.encoding);
        let problem = self.theory.problem(&formulas, &prepared, self.encoding);
        Posed { problem, goal: goal.key(), of_goal: prepared.reasons.clone(), origins }
    }
}

impl Posed {
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    fn grounds(&self, origins: &[&Origin]) -> Vec<Key> {
        let all = origins.iter().flat_map(|origin| &origin.grounds).chain(&self.of_goal);
        all.copied().collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// None unless the outcome, which must be an answer to this problem, says that it is proved.
    pub fn proof(&self, outcome: &Outcome, credit: Credit, dialect: Dialect) -> Option<Proof> {
        let Outcome::Proved { used, used_goal } = outcome else { return None };
        let all: Vec<_> = self.origins.iter().collect();
        let core: Vec<_> = match used {
            Some(places) => places.iter().filter_map(|place| self.origins.get(*place)).collect(),
            None => all.clone(),
        };
        let instances: Vec<_> = core.iter().filter_map(|origin| origin.instance.clone()).collect();
        let cite = |instance: &Instance| Citation {
            name: instance.name.clone(),
            text: Printer::ascii(dialect).line(instance.content().formula()),
            is_induction: instance.is_induction,
        };
        Some(Proof {
            goal: self.goal,
            offered: self.grounds(&all),
            used: self.grounds(&core),
            used_goal: *used_goal,
            citations: instances.iter().map(cite).collect(),
            credit,
            is_finite: all.iter().flat_map(|origin| &origin.instance).any(Instance::rests_on_finite_inputs),
            instances,
            cached: false,
        })
    }
}
