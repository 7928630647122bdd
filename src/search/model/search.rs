//! Looking for models of a direction's premises in which a step fails.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use super::domain::Domain;
use super::space::Space;
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::{Formula, Key, Name, Predicate, Value, World};
use crate::meaning::model::{
    Atoms, Checker, Compiled, Counterexample, Exhausted, Fueled, Grounder, Lit, Mode, Model, Proposal, TRIES, Target,
};

/// A level has the fuel for this many choices of the placeholders that each use up their own.
const COSTLY_WORLDS: usize = 8;
/// And a world has the fuel for this many targets that do.
const COSTLY_TARGETS: usize = 4;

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

impl Question {
    pub(super) fn checker(&self) -> Fueled<Checker<'_>> {
        Checker::new(&self.claim, self.direction, self.cancelled.clone())
    }
}

#[derive(Default)]
pub struct Findings {
    /// The premises, axioms aside, have a model.
    pub has_model: bool,
    pub falsified: Vec<(Key, Arc<Counterexample>)>,
    pub refutation: Option<Arc<Counterexample>>,
}

/// A target that no model has falsified yet.
struct Standing<'a> {
    target: &'a Target,
    negation: Compiled,
}

struct Search<'a> {
    question: &'a Question,
    checker: &'a Checker<'a>,
    standing: Vec<Standing<'a>>,
    findings: Findings,
}

pub fn search(question: &Question) -> Findings {
    let Ok(checker) = question.checker() else { return Findings::default() };
    let Ok(space) = Space::new(&question.claim, checker.setting(), |_| true) else { return Findings::default() };

    let standing =
        question.targets.iter().filter_map(|target| Some(Standing { target, negation: checker.negation(target)? }));
    let mut search =
        Search { question, checker: &checker, standing: standing.collect(), findings: Findings::default() };

    let domain = space.domain(question.level).led_by(&question.lead);
    let coverage = search.try_domain(&space, &domain);

    // The first level is for the plainest counterexamples, and a lead brings its own values.
    if question.level > 0 && question.lead.is_empty() && !search.is_over() {
        let seeds = space.seeds(question.level);
        if coverage == Coverage::OutOfFuel || !seeds.iter().all(|atom| domain.covers(atom)) {
            search.try_domain(&space, &domain.lean(seeds));
        }
    }
    search.findings
}

#[derive(PartialEq)]
enum Coverage {
    Explored,
    /// Some world was too large to build or to solve.
    OutOfFuel,
}

impl<'a> Search<'a> {
    fn try_domain(&mut self, space: &Space<'_>, domain: &Domain) -> Coverage {
        let (mut fuel, mut coverage) = (COSTLY_WORLDS * domain.fuel(), Coverage::Explored);
        for values in space.assignments(domain) {
            let left = space.world(domain, values).and_then(|mut world| self.explore(&mut world, domain.fuel()));
            if left.is_err() {
                coverage = Coverage::OutOfFuel;
            }
            fuel = fuel.saturating_sub(domain.fuel() - left.unwrap_or(0));
            if fuel == 0 || self.is_over() {
                break;
            }
        }
        coverage
    }

    fn looks_beyond_completion(&self) -> bool {
        self.question.beyond_completion && self.checker.sees_beyond_completion()
    }

    fn is_over(&self) -> bool {
        let answered = self.findings.has_model && self.standing.is_empty() && !self.looks_beyond_completion();
        answered || self.findings.refutation.is_some() || self.question.cancelled.load(Ordering::Relaxed)
    }

    /// Returns what is left of the fuel that the world came with.
    fn explore(&mut self, world: &mut Grounder, fuel: usize) -> Fueled<usize> {
        let (left, anything) = (world.fuel, world.circuit.constant(true));
        if !self.checker.solve(world, anything)? {
            return Ok(left);
        }
        self.findings.has_model = true;

        let mut spent = 0;
        for standing in std::mem::take(&mut self.standing) {
            world.fuel = if spent < COSTLY_TARGETS * fuel { fuel } else { 0 };
            match self.falsify(world, &standing) {
                Ok(Some(example)) => self.record(standing.target, Arc::new(example)),
                Ok(None) | Err(Exhausted) => self.standing.push(standing),
            }
            spent += fuel - world.fuel;
        }

        if self.findings.refutation.is_none() && self.looks_beyond_completion() {
            world.fuel = fuel;
            self.findings.refutation = self.missing_output(world)?.map(Arc::new);
        }
        Ok(left.saturating_sub(spent))
    }

    fn record(&mut self, target: &Target, example: Arc<Counterexample>) {
        if target.is_goal {
            self.findings.refutation.get_or_insert_with(|| example.clone());
        }
        self.findings.falsified.push((target.id, example));
    }

    fn falsify(&self, world: &mut Grounder, standing: &Standing<'_>) -> Fueled<Option<Counterexample>> {
        let fails = world.sentence(&standing.negation, Mode::Sure)?;
        self.small_model(world, fails)?.map_or(Ok(None), |model| model.falsifies(standing.target))
    }

    /// A confirmed model of the premises in which `goal` holds.
    fn small_model(&self, world: &mut Grounder, goal: Lit) -> Fueled<Option<Model<'a>>> {
        if !self.checker.solve(world, goal)? {
            return Ok(None);
        }
        let first = world.model();
        let interface = &self.question.claim.interface;
        let small = shrink(world, goal, |predicate| predicate.world != World::Only || interface.is_public(predicate))?;

        // Shrinking may end in a model that is not stable.
        let confirm = |atoms| self.checker.confirm(&Proposal { values: &world.values, atoms, guesses: &world.guesses });
        confirm(&small)?.map_or_else(|| confirm(&first), |model| Ok(Some(model)))
    }

    /// Tries the premises' outputs one by one on a goal program that its completion does not describe.
    fn missing_output(&self, world: &mut Grounder) -> Fueled<Option<Counterexample>> {
        let Some(side) = self.question.claim.goal_side(self.question.direction) else { return Ok(None) };

        // The likeliest outputs are those that fit the private definitions and break something else.
        let private = Formula::and(side.private_definitions().map(|definition| definition.formula()));
        let definitions = side.public_definitions().map(|definition| definition.formula());
        let constraints = side.completion.constraints.iter().map(|constraint| constraint.formula.clone());
        let likely = Formula::and([private, Formula::and(definitions.chain(constraints)).negate()]);
        let likely = world.sentence(&self.checker.setting().compile(likely)?, Mode::Sure)?;

        for goal in [likely, world.circuit.constant(true)] {
            for _ in 0..TRIES {
                let Some(model) = self.small_model(world, goal)? else { break };
                let output = model.public_atoms();
                if let Some(example) = model.into_missing_output()? {
                    return Ok(Some(example));
                }
                rule_out(world, &output);
            }
        }
        Ok(None)
    }
}

/// From the solver's last model, one in which `goal` holds too and no listed atom could be dropped.
fn shrink(world: &mut Grounder, goal: Lit, is_listed: impl Fn(&Predicate) -> bool) -> Fueled<Atoms> {
    let tables = world.tables.iter().filter(|(predicate, _)| is_listed(predicate));
    let listed = tables.flat_map(|(_, table)| table.values().copied()).collect_vec();
    loop {
        let model = world.model();
        let (on, off): (Vec<Lit>, Vec<Lit>) = listed.iter().partition(|lit| world.circuit.holds(**lit));
        let fewer = !world.circuit.and(on);
        let smaller = off.into_iter().map(|lit| !lit).chain([goal, fewer]).collect_vec();
        if !world.circuit.solve(&smaller)? {
            return Ok(model);
        }
    }
}

/// Leaves only the models that differ from `atoms` in one of its predicates.
fn rule_out(world: &mut Grounder, atoms: &Atoms) {
    let tables = atoms.iter().filter_map(|(predicate, tuples)| Some((world.tables.get(predicate)?, tuples)));
    let agreeing = tables
        .flat_map(|(table, tuples)| table.iter().map(|(tuple, lit)| if tuples.contains(tuple) { *lit } else { !*lit }));
    let same = world.circuit.and(agreeing);
    world.circuit.require(!same);
}
