//! Confirming what a search proposes. Nothing else but `replay` can make a [`Counterexample`].

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;

use super::atoms::Atoms;
use super::circuit::Lit;
use super::costs;
use super::description::{Description, Fault};
use super::fuel::{Exhausted, Fueled};
use super::ground::Grounder;
use super::node::Compiled;
use super::setting::{CONFIRMING_FUEL, Proposal, Setting};
use super::stable::{Program, solve};
use super::target::{Stake, Target};
use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::{Formula, World};
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::in_world;

const EXPLAINING_FUEL: usize = CONFIRMING_FUEL / 20;

/// A confirmed counterexample. It can be read, but neither made nor changed, outside this module.
#[derive(Clone, Debug)]
pub struct Counterexample(pub(super) Description);

impl Deref for Counterexample {
    type Target = Description;

    fn deref(&self) -> &Description {
        &self.0
    }
}

/// The premises of one direction of a claim, ready to be evaluated.
pub struct Checker<'a> {
    claim: &'a Claim,
    direction: Direction,
    setting: Setting,
    /// The program of the premises, if a model of its completion need not be an answer set.
    given: Option<Program>,
    /// The program of the goals, if its completion does not tell which outputs it has.
    wanted: Option<Program>,
}

impl<'a> Checker<'a> {
    pub fn new(claim: &'a Claim, direction: Direction, cancelled: Arc<AtomicBool>) -> Fueled<Self> {
        let (given, wanted) = (claim.premise_side(direction), claim.goal_side(direction));
        let is_plain = |side: &&Side| {
            claim.kind == Kind::StrongEquivalence || (side.determines_private() && side.dependencies.is_tight())
        };
        let derived = given.filter(is_plain).into_iter().chain(wanted.filter(|side| side.determines_private()));

        let mut setting = Setting::new(claim, direction, &derived.collect_vec(), cancelled)?;
        match given {
            Some(side) => setting.require_program(claim, side)?,
            None => setting.state_all(claim, Role::Spec, direction)?,
        }

        let program = |side: Option<&Side>| {
            side.filter(|side| !is_plain(side)).map(|side| Program::new(side, &setting.vocabulary)).transpose()
        };
        Ok(Self { claim, direction, given: program(given)?, wanted: program(wanted)?, setting })
    }

    pub fn setting(&self) -> &Setting {
        &self.setting
    }

    /// Whether the goal program may lack an output that its completion allows.
    pub fn sees_beyond_completion(&self) -> bool {
        self.wanted.is_some()
    }

    /// What holds where the target fails. None if it is about private predicates that no definition
    /// fixes: the solver's choice of those proves nothing.
    pub fn negation(&self, target: &Target) -> Option<Compiled> {
        let undetermined = self.claim.goal_side(self.direction).filter(|side| !side.determines_private());
        let mut mentioned = target.formula.predicates();
        for (_, definition) in self.claim.definitions.iter().rev() {
            if mentioned.contains(&definition.predicate) {
                mentioned.extend(definition.body.predicates());
            }
        }
        let is_about = |side: &Side| mentioned.iter().any(|own| side.private.contains(own));
        if undetermined.is_some_and(is_about) {
            return None;
        }
        self.setting.compile(self.claim.classical((*target.formula).clone()).negate()).ok()
    }

    /// Finds a model of the circuit in which `goal` holds, and a stable one if the premises are a program's.
    pub fn solve(&self, grounder: &mut Grounder, goal: Lit) -> Fueled<bool> {
        solve(&self.stable().collect_vec(), grounder, goal, &mut None)
    }

    /// The same, and a stable one of the goal program too. It leaves the circuit fit for no counterexample.
    pub fn solve_both(&self, grounder: &mut Grounder, goal: Lit) -> Fueled<bool> {
        solve(&self.stable().chain(&self.wanted).collect_vec(), grounder, goal, &mut None)
    }

    /// The programs of which a model must be an answer set.
    fn stable(&self) -> impl Iterator<Item = &Program> {
        self.given.iter().chain(&self.setting.inductive)
    }

    /// Evaluates the premises on the proposal alone. None unless they are sure to hold.
    pub fn confirm(&self, proposal: &Proposal<'_>) -> Fueled<Option<Model<'_>>> {
        let Some(fixed) = self.setting.confirm(proposal)? else { return Ok(None) };
        if let Some(program) = &self.given
            && program.unfounded(&fixed, proposal.atoms)?.is_some()
        {
            return Ok(None);
        }
        Ok(Some(Model { checker: self, atoms: proposal.atoms.clone(), fixed }))
    }
}

/// A confirmed model of the premises.
pub struct Model<'a> {
    checker: &'a Checker<'a>,
    atoms: Atoms,
    /// Exactly `atoms` are true in it.
    fixed: Grounder,
}

impl Model<'_> {
    pub fn public_atoms(&self) -> Atoms {
        let mut public = self.atoms.clone();
        public.retain(|predicate, _| self.checker.claim.interface.is_public(predicate));
        public
    }

    /// A counterexample, if the target is sure to fail here.
    pub fn falsifies(&mut self, target: &Target) -> Fueled<Option<Counterexample>> {
        let Checker { claim, direction, .. } = *self.checker;
        let Some(negation) = self.checker.negation(target) else { return Ok(None) };
        if !self.fixed.is_sure(&negation)? {
            return Ok(None);
        }

        let side = claim.goal_side(direction);
        let defined = side.zip(target.predicate.as_ref());
        let by_rule = defined.and_then(|(side, predicate)| Fault::of_definition(&mut self.fixed, side, predicate));
        self.fixed.fuel = EXPLAINING_FUEL;
        let fault =
            by_rule.unwrap_or_else(|| Fault::of_statement(claim, &mut self.fixed, &target.formula, &target.spans));
        let mut description = Description::new(claim, direction, &self.fixed.values, &self.atoms, fault);

        self.fixed.fuel = EXPLAINING_FUEL;
        match side.filter(|_| claim.kind == Kind::StrongEquivalence) {
            Some(side) => {
                let fails_there = target.stake == Stake::Claim && self.fails_there(side)?;
                // Under the facts of there, both programs have it as an answer set, and pay differently for it.
                if target.is_cost && !fails_there {
                    description.costs = costs::differences(claim, direction, &mut self.fixed)?;
                    description.fault = Fault::of_costs(side, &description.costs).ok_or(Exhausted)?;
                }
                description.add_context(&self.atoms, fails_there || target.is_cost);
            }
            None if target.stake == Stake::Claim && !is_about_premises(claim, direction, &target.formula) => {}
            None => description.add_private(claim, &mut self.fixed, &target.formula),
        }
        Ok(Some(Counterexample(description)))
    }

    /// A counterexample, if the goal program is sure to have no answer set with these public atoms and,
    /// where they are compared, these costs.
    pub fn into_missing_output(mut self) -> Fueled<Option<Counterexample>> {
        let Checker { claim, direction, .. } = *self.checker;
        let Some(side) = claim.goal_side(direction).filter(|_| claim.kind != Kind::StrongEquivalence) else {
            return Ok(None);
        };
        self.fixed.fuel = CONFIRMING_FUEL;
        let public = self.public_atoms();
        let fault = match &self.checker.wanted {
            None => Fault::of_public_rules(claim, &mut self.fixed, side),
            Some(program) => program.lacks(&self.fixed, &public)?.map(|lack| self.blame(side, lack.unfounded.as_ref())),
        };
        let costs = match &self.checker.wanted {
            _ if fault.is_some() || claim.costs.is_none() => Vec::new(),
            None => costs::differences(claim, direction, &mut self.fixed)?,
            Some(program) => costs::differences_for_any_choice(claim, direction, &mut self.fixed, program, &public)?,
        };
        let Some(fault) = fault.or_else(|| Fault::of_costs(side, &costs)) else { return Ok(None) };
        Ok(Some(Counterexample(Description {
            costs,
            ..Description::new(claim, direction, &self.fixed.values, &public, fault)
        })))
    }

    fn blame(&mut self, side: &Side, unfounded: Option<&Atoms>) -> Fault {
        if let Some(unfounded) = unfounded {
            return Fault::of_loop(side, unfounded);
        }
        // A public rule is to blame only if the private atoms are as their definitions say.
        let private = Formula::and(side.private_definitions().map(|definition| definition.formula()));
        let private_fit = self.is_sure(private).unwrap_or(false);
        let broken = private_fit.then(|| Fault::of_public_rules(self.checker.claim, &mut self.fixed, side)).flatten();
        broken.unwrap_or_else(|| Fault::of_private_atoms(side))
    }

    /// Whether the program's rules fail in the world of there. Either answer is sure.
    fn fails_there(&mut self, side: &Side) -> Fueled<bool> {
        let rules = Formula::and(side.translation.formulas().into_iter().map(|(rule, _)| rule));
        let there = in_world(rules, World::There);
        if self.is_sure(there.clone().negate()).unwrap_or(false) {
            return Ok(true);
        }
        if self.is_sure(there)? { Ok(false) } else { Err(Exhausted) }
    }

    fn is_sure(&mut self, formula: Formula) -> Fueled<bool> {
        self.fixed.is_sure(&self.checker.setting.compile(formula)?)
    }
}

/// Whether the formula mentions a private predicate of the premise side, as a property may.
fn is_about_premises(claim: &Claim, direction: Direction, formula: &Formula) -> bool {
    claim.premise_side(direction).is_some_and(|side| formula.predicates().iter().any(|own| side.private.contains(own)))
}
