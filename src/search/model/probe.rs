//! Quick questions to small models, whose answers only steer the provers.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;

use super::search::{Question, agreement};
use super::space::Space;
use crate::meaning::claim::{Claim, Direction, Side};
use crate::meaning::logic::{Formula, Key, Predicate, Value, induction};
use crate::meaning::model::{Atoms, Checker, Exhausted, FiniteInput, Grounder, Mode, Proposal, Setting, Target, Tuple};
use crate::meaning::syntax::spec::Role;

/// The last level at which a finite input is looked for.
const FINITE_LEVEL: usize = 5;
/// Up to this one, that search is never cut short.
const SURE_LEVEL: usize = 2;

/// The targets that small models leave standing. Nothing is confirmed or explained, and the search
/// ends when it is called off: this only spares provers from trying false guesses.
pub fn sift(question: &Question) -> Vec<Key> {
    let mut left = question.targets.iter().map(|target| target.id).collect_vec();
    let Ok(checker) = question.checker() else { return left };
    let Ok(space) = Space::new(&question.claim, checker.setting(), |_| true) else { return left };
    let negate = |target: &Target| {
        let negation = question.claim.classical((*target.formula).clone()).negate();
        Some((target.id, checker.setting().compile(negation).ok()?))
    };
    let negations = question.targets.iter().filter_map(negate).collect_vec();
    for domain in (0..=question.level).map(|level| space.domain(level)) {
        for mut grounder in space.worlds(&domain).take(8) {
            for (id, negation) in &negations {
                if question.cancelled.load(Ordering::Relaxed) {
                    return left;
                }
                grounder.fuel = if left.contains(id) { domain.fuel() / 20 } else { 0 };
                if grounder
                    .sentence(negation, Mode::Sure)
                    .and_then(|fails| checker.solve(&mut grounder, fails))
                    .unwrap_or(false)
                {
                    left.retain(|other| other != id);
                }
            }
        }
    }
    left
}

/// Whether a small model of the assumptions, the private definitions and, if asked, the axioms turns up.
pub fn is_consistent(
    claim: &Claim,
    direction: Direction,
    with_axioms: bool,
    level: usize,
    cancelled: &Arc<AtomicBool>,
) -> bool {
    let has_model = || {
        let derived = claim.sides.iter().filter(|side| side.determines_private()).collect_vec();
        let mut setting = Setting::new(claim, direction, &derived, cancelled.clone())?;
        for axiom in claim
            .with_role(Role::Axiom)
            .filter(|axiom| with_axioms && axiom.holds_in(direction) && !induction::is_instance(&axiom.formula))
        {
            setting.state(claim, &axiom.formula)?;
        }
        let space = Space::new(claim, &setting, |_| false)?;
        Ok::<_, Exhausted>(space.worlds(&space.domain(level)).next().is_some())
    };
    has_model().unwrap_or(false)
}

/// A finite input that meets the assumptions, if a small one turns up. The first levels take no notice of
/// `hurry`, so that a busy machine does not cost a proof.
pub fn finite_input(claim: &Claim, direction: Direction, hurry: &Arc<AtomicBool>) -> Option<FiniteInput> {
    let at_level = |level: usize| {
        let cancelled = if level <= SURE_LEVEL { Arc::default() } else { hurry.clone() };
        let setting = Setting::new(claim, direction, &[], cancelled).ok()?;
        let space = Space::new(claim, &setting, |_| false).ok()?;
        space.worlds(&space.domain(level)).find_map(|mut world| {
            let anything = world.circuit.constant(true);
            setting.solve(&mut world, anything).ok().filter(|has_model| *has_model)?;
            let proposal = Proposal { values: &world.values, atoms: &world.model(), guesses: &world.guesses };
            FiniteInput::confirm(claim, direction, &proposal)
        })
    };
    (0..=FINITE_LEVEL).find_map(at_level)
}

/// A few small models, kept for testing many formulas.
pub struct Probe<'a> {
    /// Set if the models are to be answer sets of the premises.
    checker: Option<Checker<'a>>,
    worlds: Vec<Grounder>,
    fuel: usize,
}

impl<'a> Probe<'a> {
    /// Models of a direction's premises.
    pub fn of_premises(claim: &'a Claim, direction: Direction) -> Self {
        let checker = Checker::new(claim, direction, Arc::default()).ok();
        let worlds = |checker: &Checker<'_>| {
            let space = Space::new(claim, checker.setting(), |_| true).ok()?;
            let domains = [space.domain(1), space.domain(2)];
            Some(domains.iter().flat_map(|domain| space.worlds(domain).take(4)).collect_vec())
        };
        Self { worlds: checker.as_ref().and_then(worlds).unwrap_or_default(), checker, fuel: 3_000_000 }
    }

    /// Models of the assumptions and of a program's definitions outside a component.
    pub fn outside(claim: &Claim, direction: Direction, side: &Side, component: &BTreeSet<Predicate>) -> Self {
        let build = || {
            let mut setting = Setting::new(claim, direction, &[], Arc::default())?;
            setting.require_definitions(side, |predicate| !component.contains(predicate))?;
            let space = Space::new(claim, &setting, |predicate| !component.contains(predicate))?;
            let mut domain = space.domain(2);
            let mut worlds = space.worlds(&domain).take(16).collect_vec();
            // Far values show up a missing bound.
            domain.guesses.extend([1_000_000_007, -1_000_000_007].map(Value::integer));
            worlds.iter_mut().for_each(|grounder| grounder.guesses = domain.guesses.clone().into());
            Ok::<_, Exhausted>(worlds)
        };
        Self { checker: None, worlds: build().unwrap_or_default(), fuel: 3_000_000 }
    }

    pub fn is_spent(&self) -> bool {
        self.fuel == 0
    }

    /// For each model in turn, whether the formula is sure to fail there; none where the fuel runs out.
    fn failures(&mut self, formula: &Formula) -> impl Iterator<Item = Option<bool>> {
        let Self { checker, worlds, fuel } = self;
        let negation =
            worlds.first().and_then(|grounder| grounder.vocabulary.compile(&formula.clone().negate(), &[]).ok());
        worlds.iter_mut().map(move |grounder| {
            let given = (*fuel).min(30_000);
            grounder.fuel = given;
            let found = grounder.sentence(negation.as_ref()?, Mode::Sure).and_then(|fails| match checker {
                Some(checker) => checker.solve(grounder, fails),
                None => grounder.circuit.solve(&[fails]),
            });
            *fuel -= given - grounder.fuel;
            found.ok()
        })
    }

    /// Says no, too, once its fuel is used up.
    pub fn falsifies(&mut self, formula: &Formula) -> bool {
        self.failures(formula).any(|fails| fails == Some(true))
    }

    /// No model falsifies the formula, and not just for want of fuel.
    pub fn upholds(&mut self, formula: &Formula) -> bool {
        let has_none = self.worlds.is_empty();
        let outcomes = self.failures(formula).take_while_inclusive(|fails| *fails != Some(true)).collect_vec();
        !outcomes.contains(&Some(true)) && (has_none || outcomes.contains(&Some(false)))
    }
}

/// A model of the premises, with private atoms that make it an answer set of the goal side.
pub struct Row {
    pub placeholders: Tuple,
    pub atoms: Atoms,
}

/// One row for each input and output that the premises allow among small models; none if there are more than `most`.
pub fn all_rows(claim: &Claim, direction: Direction, most: usize) -> Option<Vec<Row>> {
    let (checker, side) = (Checker::new(claim, direction, Arc::default()).ok()?, claim.goal_side(direction)?);
    let space = Space::new(claim, checker.setting(), |_| true).ok()?;
    let definitions = side.completion.definitions.iter().map(|definition| definition.formula());
    let completion = Formula::and(definitions.chain(side.completion.constraints.iter().map(|own| own.formula.clone())));
    let (completion, mut rows) = (checker.setting().compile(completion).ok()?, Vec::new());
    for mut world in space.worlds(&space.domain(2)) {
        let (completed, anything) = (world.sentence(&completion, Mode::Sure).ok()?, world.circuit.constant(true));
        while checker.solve(&mut world, anything).ok()? {
            let mut public = world.model();
            public.retain(|predicate, _| claim.interface.is_public(predicate));
            let same = agreement(&mut world, &public);
            let both = world.circuit.and([same, completed]);
            if rows.len() == most || !checker.solve_both(&mut world, both).ok()? {
                return None;
            }
            rows.push(Row { placeholders: world.values.clone(), atoms: world.model() });
            world.circuit.require(!same);
        }
    }
    Some(rows).filter(|rows| !rows.is_empty())
}
