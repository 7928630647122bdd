//! Looking for models of a direction's premises in which a step fails.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use super::circuit::Lit;
use super::counterexample::{Counterexample, Fault, listed};
use super::domain::Domain;
use super::ground::{Grounder, Mode};
use super::node::Compiled;
use super::setting::Setting;
use super::stable::{Program, TRIES};
use super::world::{self, Atoms};
use super::{Exhausted, Fueled};
use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::{Formula, Key, Name, Predicate, Value, World};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::in_world;

const CONFIRMING_FUEL: usize = 4_000_000;

/// A step to falsify.
#[derive(Clone)]
pub struct Target {
    pub id: Key,
    /// Before γ.
    pub formula: Arc<Formula>,
    pub spans: Vec<Span>,
    pub predicate: Option<Predicate>,
    /// Its failure refutes the claim; otherwise it refutes only itself.
    pub is_goal: bool,
}

pub struct Question {
    pub claim: Arc<Claim>,
    pub direction: Direction,
    pub targets: Vec<Target>,
    /// Also look for outputs that the goal program lacks although its completion allows them.
    pub beyond_completion: bool,
    pub level: usize,
    /// Values to try first, each with the placeholder that it is meant for, if any.
    pub lead: Vec<(Option<Name>, Value)>,
    pub cancelled: Arc<AtomicBool>,
}

#[derive(Default)]
pub struct Findings {
    /// The premises, axioms aside, have a model.
    pub has_model: bool,
    pub falsified: Vec<(Key, Arc<Counterexample>)>,
    pub refutation: Option<Arc<Counterexample>>,
}

struct Search<'a> {
    question: &'a Question,
    setting: Setting,
    /// The program of the premises, if a model of its completion need not be an answer set.
    given: Option<Program>,
    /// The program of the goals, if its completion does not tell which outputs it has.
    wanted: Option<Program>,
    findings: Findings,
}

pub fn search(question: &Question) -> Findings {
    let Ok(mut search) = Search::new(question) else { return Findings::default() };
    let domain = Domain::new(&search.setting.mentioned, question.level).led_by(&question.lead);
    let negate =
        |target: &Target| search.setting.compile(question.claim.classical((*target.formula).clone()).negate()).ok();
    let mut open = question.targets.iter().filter_map(|target| Some((target, negate(target)?))).collect_vec();
    // A level has the fuel for a few choices of the placeholders that each use up their own.
    let mut fuel = 8 * domain.fuel();
    for values in search.setting.assignments(&domain) {
        let left = world::build(&search.setting, &domain, values)
            .and_then(|mut grounder| search.explore(&mut grounder, &mut open, domain.fuel()));
        fuel = fuel.saturating_sub(domain.fuel() - left.unwrap_or(0));
        let answered =
            search.findings.has_model && open.is_empty() && (search.wanted.is_none() || !question.beyond_completion);
        if answered || fuel == 0 || search.findings.refutation.is_some() || question.cancelled.load(Ordering::Relaxed) {
            break;
        }
    }
    search.findings
}

/// What a model of the question's premises must satisfy.
pub(super) fn premises(question: &Question) -> Fueled<Setting> {
    Ok(Search::new(question)?.setting)
}

impl<'a> Search<'a> {
    fn new(question: &'a Question) -> Fueled<Self> {
        let Question { claim, direction, .. } = question;
        let (given, wanted) = (claim.premise_side(*direction), claim.goal_side(*direction));
        let plain = |side: &&Side| {
            claim.kind == Kind::StrongEquivalence || (side.determines_private() && side.dependencies.is_tight())
        };
        let derived =
            given.filter(plain).into_iter().chain(wanted.filter(|side| side.determines_private())).collect_vec();
        let mut setting = Setting::new(claim, *direction, &derived, question.cancelled.clone())?;
        match given {
            Some(side) => setting.require_program(claim, side)?,
            None => setting.state(claim, Role::Spec, *direction)?,
        }
        let program = |side: Option<&Side>| {
            side.filter(|side| !plain(side)).map(|side| Program::new(side, &setting.vocabulary)).transpose()
        };
        Ok(Self { question, given: program(given)?, wanted: program(wanted)?, setting, findings: Findings::default() })
    }

    fn claim(&self) -> &'a Claim {
        &self.question.claim
    }

    /// Returns the fuel that was left after building the world.
    fn explore(&mut self, grounder: &mut Grounder, open: &mut Vec<(&Target, Compiled)>, fuel: usize) -> Fueled<usize> {
        let (left, anything) = (grounder.fuel, grounder.circuit.constant(true));
        if !self.solve(grounder, anything)? {
            return Ok(left);
        }
        self.findings.has_model = true;
        let mut spent = 0;
        open.retain(|(target, negation)| {
            grounder.fuel = if spent < 4 * fuel { fuel } else { 0 };
            let example = self.falsify(grounder, target, negation).ok().flatten().map(Arc::new);
            spent += fuel - grounder.fuel;
            let Some(example) = example else { return true };
            self.findings.refutation = self.findings.refutation.take().or(target.is_goal.then(|| example.clone()));
            self.findings.falsified.push((target.id, example));
            false
        });
        if self.findings.refutation.is_none() && self.question.beyond_completion {
            grounder.fuel = fuel;
            self.findings.refutation = self.missing_output(grounder)?.map(Arc::new);
        }
        Ok(left.saturating_sub(spent))
    }

    fn solve(&self, grounder: &mut Grounder, goal: Lit) -> Fueled<bool> {
        match &self.given {
            Some(program) => program.solve(grounder, goal),
            None => grounder.circuit.solve(&[goal]),
        }
    }

    /// A small model in which `goal` holds, with the premises confirmed on its atoms alone.
    fn confirmed_model(&self, grounder: &mut Grounder, goal: Lit) -> Fueled<Option<(Atoms, Grounder)>> {
        if !self.solve(grounder, goal)? {
            return Ok(None);
        }
        let first = grounder.model();
        let small = grounder
            .shrink(goal, |predicate| predicate.world != World::Only || self.claim().interface.is_public(predicate))?;
        let unstable = self.given.as_ref().map_or(Ok(None), |program| program.unfounded(grounder, &small))?.is_some();
        let atoms = if unstable { first } else { small };
        let mut fixed = grounder.with_only(&atoms, CONFIRMING_FUEL);
        for premise in self.setting.stated.iter().chain(&self.setting.required) {
            confirm(&mut fixed, premise)?;
        }
        Ok(Some((atoms, fixed)))
    }

    /// Whether private predicates of the goal program are left to the solver, and so prove nothing.
    fn has_free_private(&self) -> bool {
        self.claim().goal_side(self.question.direction).is_some_and(|side| !side.determines_private())
    }

    fn falsify(&self, grounder: &mut Grounder, target: &Target, negation: &Compiled) -> Fueled<Option<Counterexample>> {
        let (claim, direction) = (self.claim(), self.question.direction);
        let is_free = |predicate: &&Predicate| {
            self.has_free_private() && self.wanted.as_ref().is_some_and(|program| program.is_own(predicate))
        };
        if target.formula.predicates().iter().any(is_free) {
            return Ok(None);
        }
        let fails = grounder.sentence(negation, Mode::Sure)?;
        let Some((atoms, mut fixed)) = self.confirmed_model(grounder, fails)? else { return Ok(None) };
        confirm(&mut fixed, negation)?;
        let side = claim.goal_side(direction);
        let by_rule = side
            .zip(target.predicate.as_ref())
            .and_then(|(side, predicate)| Fault::of_definition(&mut fixed, side, predicate));
        fixed.fuel = CONFIRMING_FUEL / 20;
        let fault = by_rule.unwrap_or_else(|| Fault::of_statement(claim, &mut fixed, &target.formula, &target.spans));
        let mut example = Counterexample::new(claim, direction, &fixed.values, &atoms, fault);
        fixed.fuel = CONFIRMING_FUEL / 20;
        match side.filter(|_| claim.kind == Kind::StrongEquivalence) {
            Some(side) if target.is_goal => {
                let there =
                    in_world(Formula::and(side.translation.formulas().into_iter().map(|(rule, _)| rule)), World::There);
                let fails_there = confirm(&mut fixed, &self.setting.compile(there.clone().negate())?).is_ok();
                if !fails_there {
                    confirm(&mut fixed, &self.setting.compile(there)?)?;
                }
                example.add_context(&atoms, fails_there);
            }
            Some(_) => example.add_context(&atoms, false),
            _ if target.is_goal => {}
            None => example.add_private(claim, &mut fixed, &target.formula),
        }
        Ok(Some(example))
    }

    /// Tries the premises' outputs one by one on a goal program that its completion does not describe.
    fn missing_output(&self, grounder: &mut Grounder) -> Fueled<Option<Counterexample>> {
        let (claim, direction) = (self.claim(), self.question.direction);
        let Some((program, side)) = self.wanted.as_ref().zip(claim.goal_side(direction)) else { return Ok(None) };
        // The likeliest outputs are those that fit the private definitions and break something else.
        let private = Formula::and(side.private_definitions().map(|definition| definition.formula()));
        let public = side
            .public_definitions()
            .map(|definition| definition.formula())
            .chain(side.completion.constraints.iter().map(|constraint| constraint.formula.clone()));
        let likely = grounder
            .sentence(&self.setting.compile(Formula::and([private, Formula::and(public).negate()]))?, Mode::Sure)?;
        for goal in [likely, grounder.circuit.constant(true)] {
            for _ in 0..TRIES {
                let Some((mut atoms, mut fixed)) = self.confirmed_model(grounder, goal)? else { break };
                let all = atoms.clone();
                atoms.retain(|predicate, _| claim.interface.is_public(predicate));
                if program.lacks(grounder, &atoms)? {
                    let fault = if goal == likely { self.broken_goal(&mut fixed, side) } else { None };
                    return Ok(Some(Counterexample::new(
                        claim,
                        direction,
                        &fixed.values,
                        &atoms,
                        fault.unwrap_or_else(|| recursion_fault(side, program, &fixed, &all)),
                    )));
                }
                let same = grounder.agreeing(&atoms);
                let same = grounder.circuit.and(same);
                grounder.circuit.require(!same);
            }
        }
        Ok(None)
    }

    fn broken_goal(&self, fixed: &mut Grounder, side: &Side) -> Option<Fault> {
        side.public_definitions()
            .find_map(|definition| Fault::of_definition(fixed, side, &definition.predicate))
            .or_else(|| {
                let mut constraints = side.completion.constraints.iter();
                let broken = constraints.find(|constraint| {
                    self.setting
                        .compile(constraint.formula.clone().negate())
                        .and_then(|negation| confirm(fixed, &negation))
                        .is_ok()
                })?;
                Some(Fault::of_statement(self.claim(), fixed, &broken.formula, std::slice::from_ref(&broken.span)))
            })
    }
}

fn recursion_fault(side: &Side, program: &Program, fixed: &Grounder, atoms: &Atoms) -> Fault {
    let cycles = side.dependencies.positive_cycles.iter().flat_map(|cycle| &cycle.path).map(|(_, span)| span.clone());
    let unfounded = program.unfounded(fixed, atoms).ok().flatten().filter(|_| side.private.is_empty());
    match (unfounded, side.dependencies.private_recursion()) {
        (Some(unfounded), _) => Fault {
            spans: cycles.collect(),
            reason: format!("as only a loop supports {}", listed(&unfounded, |_| true).join(" ")),
        },
        (_, Some((_, spans))) => {
            Fault { spans, reason: "as no choice of the private atoms gives an answer set".to_owned() }
        }
        _ => Fault { spans: cycles.collect(), reason: "as only a loop supports some of these atoms".to_owned() },
    }
}

/// Fails unless the formula is sure to hold in a grounder whose atoms are fixed.
fn confirm(fixed: &mut Grounder, formula: &Compiled) -> Fueled<()> {
    let holds = fixed.sentence(formula, Mode::Sure)?;
    if fixed.circuit.is(holds, true) { Ok(()) } else { Err(Exhausted) }
}
