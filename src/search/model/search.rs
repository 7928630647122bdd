//! Looking for models of a direction's premises in which a step fails.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use super::domain::Domain;
use super::space::Space;
use crate::meaning::claim::{Claim, Direction};
use crate::meaning::logic::{Formula, Key, Name, Predicate, Value, World};
use crate::meaning::model::{
    Atoms, Checker, Compiled, Counterexample, Fueled, Grounder, Lit, Mode, Model, Proposal, Stake, TRIES, Target,
};
use crate::search::hidden::Hidden;

/// A level has the fuel for this many choices of the placeholders that each use up their own.
const COSTLY_WORLDS: usize = 8;
/// And a world has the fuel for this many targets that do.
const COSTLY_TARGETS: usize = 4;

const MOST_RULES_TO_LEARN: usize = 100;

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
            if !self.falsify(world, &standing).unwrap_or(false) {
                self.standing.push(standing);
            }
            spent += fuel - world.fuel;
        }

        if self.findings.refutation.is_none() && self.looks_beyond_completion() {
            world.fuel = fuel;
            self.findings.refutation = self.missing_output(world)?.map(Arc::new);
        }
        Ok(left.saturating_sub(spent))
    }

    /// Says whether it has found a counterexample to the target.
    fn falsify(&mut self, world: &mut Grounder, standing: &Standing<'_>) -> Fueled<bool> {
        let (target, fails) = (standing.target, world.sentence(&standing.negation, Mode::Sure)?);
        let Some(mut model) = self.small_model(world, fails)? else { return Ok(false) };
        let Some(example) = model.falsifies(target)?.map(Arc::new) else { return Ok(false) };
        let refutation = match target.stake {
            Stake::Claim => Some(example.clone()),
            Stake::Witness => model.into_missing_output().ok().flatten().map(Arc::new),
            Stake::Itself => None,
        };
        self.findings.falsified.push((target.id, refutation.clone().unwrap_or(example)));
        self.findings.refutation = self.findings.refutation.take().or(refutation);
        Ok(true)
    }

    /// A confirmed model of the premises in which `goal` holds.
    fn small_model(&self, world: &mut Grounder, goal: Lit) -> Fueled<Option<Model<'a>>> {
        if !self.checker.solve(world, goal)? {
            return Ok(None);
        }
        let first = world.model();
        let interface = &self.question.claim.interface;
        let small = shrink(self.checker, world, goal, |predicate| {
            predicate.world != World::Only || interface.is_public(predicate)
        })?;

        // Shrinking may end in a model that is not stable.
        let confirm = |atoms| self.checker.confirm(&Proposal { values: &world.values, atoms, guesses: &world.guesses });
        confirm(&small)?.map_or_else(|| confirm(&first), |model| Ok(Some(model)))
    }

    /// Tries the premises' outputs one by one on a goal program that its completion does not describe.
    fn missing_output(&self, world: &mut Grounder) -> Fueled<Option<Counterexample>> {
        let Question { claim, direction, .. } = self.question;
        let Some(side) = claim.goal_side(*direction) else { return Ok(None) };
        let mut holds = |formula| world.sentence(&self.checker.setting().compile(formula)?, Mode::Sure);

        let private = Formula::and(side.private_definitions().map(|definition| definition.formula()));
        let definitions = side.public_definitions().map(|definition| definition.formula());
        let public = Formula::and(definitions.chain(side.completion.constraints.iter().map(|own| own.formula.clone())));
        // The likeliest outputs are those that fit the private definitions and break something else.
        let likely = holds(Formula::and([private.clone(), public.clone().negate()]))?;
        let learns = side.dependencies.is_tight() && side.translation.derivations.len() <= MOST_RULES_TO_LEARN;
        let completed = if learns { Some(holds(Formula::and([private, public]))?) } else { None };
        let hidden = Hidden { claim, side, stated: Vec::new() };

        for goal in [likely, world.circuit.constant(true)] {
            for _ in 0..TRIES {
                let Some(model) = self.small_model(world, goal)? else { break };
                let output = model.public_atoms();
                if let Some(example) = model.into_missing_output()? {
                    return Ok(Some(example));
                }
                // The hidden choice that gives this output rules out all the others that it gives too.
                let same = agreement(world, &output);
                if let Some(completed) = completed
                    && world.circuit.solve(&[same, completed])?
                    && let Some(works) = hidden.works(*direction, &world.model())
                {
                    let works = world.sentence(&self.checker.setting().compile(works)?, Mode::Sure)?;
                    world.circuit.require(!works);
                }
                world.circuit.require(!same);
            }
        }
        Ok(None)
    }
}

/// From the solver's last model, one in which `goal` holds too and no listed atom could be dropped.
fn shrink(
    checker: &Checker<'_>,
    world: &mut Grounder,
    goal: Lit,
    is_listed: impl Fn(&Predicate) -> bool,
) -> Fueled<Atoms> {
    let tables = world.tables.iter().filter(|(predicate, _)| is_listed(predicate));
    let listed = tables.flat_map(|(_, table)| table.values().copied()).collect_vec();
    loop {
        let model = world.model();
        let (on, off): (Vec<Lit>, Vec<Lit>) = listed.iter().partition(|lit| world.circuit.holds(**lit));
        let fewer = !world.circuit.and(on);
        let smaller = off.into_iter().map(|lit| !lit).chain([goal, fewer]).collect_vec();
        let smaller = world.circuit.and(smaller);
        if !checker.solve(world, smaller).unwrap_or(false) {
            return Ok(model);
        }
    }
}

/// True in the models that have just these atoms of their predicates.
pub(super) fn agreement(world: &mut Grounder, atoms: &Atoms) -> Lit {
    let tables = atoms.iter().filter_map(|(predicate, tuples)| Some((world.tables.get(predicate)?, tuples)));
    let agreeing = tables
        .flat_map(|(table, tuples)| table.iter().map(|(tuple, lit)| if tuples.contains(tuple) { *lit } else { !*lit }));
    world.circuit.and(agreeing)
}
