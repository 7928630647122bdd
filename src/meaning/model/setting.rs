//! What a model must satisfy, compiled once for all levels of a search.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::atoms::Atoms;
use super::circuit::Lit;
use super::fuel::{Exhausted, Fueled};
use super::ground::{Grounder, Tuple, Vocabulary};
use super::node::Compiled;
use super::stable::{Program, solve};
use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Value, World};
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::{Definition, here_implies_there};

pub(super) const CONFIRMING_FUEL: usize = 4_000_000;

/// What a search takes for a model of the premises. None of it is trusted.
pub struct Proposal<'a> {
    /// Of the placeholders.
    pub values: &'a Tuple,
    pub atoms: &'a Atoms,
    /// Values to try where a quantifier needs a witness.
    pub guesses: &'a [Value],
}

/// A premise that the user wrote.
pub struct Statement {
    /// Before γ.
    pub formula: Formula,
    pub compiled: Compiled,
}

pub struct Setting {
    pub vocabulary: Rc<Vocabulary>,
    /// The predicates whose atoms the solver chooses.
    pub chosen: BTreeSet<Predicate>,
    pub stated: Vec<Statement>,
    /// The inductive definitions, whose atoms are chosen too and must be the least.
    pub(super) inductive: Option<Program>,
    /// The premises that come from programs.
    required: Vec<Compiled>,
}

impl Setting {
    /// The assumptions alone. The private predicates of the programs in `derived` follow their
    /// definitions; all others are free.
    pub fn new(claim: &Claim, direction: Direction, derived: &[&Side], cancelled: Arc<AtomicBool>) -> Fueled<Self> {
        let placeholders =
            claim.interface.names.placeholders.iter().map(|(name, sort)| (name.clone(), *sort)).collect();
        let mut vocabulary = Vocabulary { placeholders, definitions: Default::default(), cancelled };
        let inductive = claim.inductive_program();
        let mut unknown: BTreeSet<_> = claim.user_definitions().map(|own| own.predicate.clone()).collect();
        unknown.retain(|own| inductive.iter().all(|side| !side.private.contains(own)));
        let users = claim.definitions.iter().flat_map(|(_, definition)| claim.classical_definitions(definition));
        for Definition { predicate, arguments, body, .. } in
            users.chain(derived.iter().flat_map(|side| side.private_definitions().cloned()))
        {
            // An inductive definition of a lemma file may be infinite, so models leave it out, with all that rests on it.
            if body.predicates().iter().all(|used| !unknown.contains(used)) {
                unknown.remove(&predicate.in_world(World::Only));
                let compiled = vocabulary.compile(&body, &arguments)?;
                vocabulary.definitions.insert(predicate, Rc::new(compiled));
            }
        }

        let worlds: &[World] =
            if claim.kind == Kind::StrongEquivalence { &[World::Here, World::There] } else { &[World::Only] };
        let all =
            claim.sides.iter().chain(&inductive).flat_map(|side| &side.completed).chain(claim.interface.inputs.keys());
        let plain: BTreeSet<_> = all.filter(|predicate| !vocabulary.definitions.contains_key(predicate)).collect();
        let chosen = plain.iter().flat_map(|predicate| worlds.iter().map(|world| predicate.in_world(*world))).collect();

        let program = inductive.as_ref().map(|side| Program::new(side, &vocabulary)).transpose()?;
        let (vocabulary, stated, required) = (Rc::new(vocabulary), Vec::new(), Vec::new());
        let mut setting = Self { vocabulary, chosen, stated, inductive: program, required };
        inductive.iter().try_for_each(|side| setting.require_definitions(side, |_| true))?;
        for predicate in plain.into_iter().filter(|_| worlds.len() == 2) {
            setting.require(here_implies_there(predicate))?;
        }
        setting.state_all(claim, Role::Assumption, direction)?;
        Ok(setting)
    }

    pub fn premises(&self) -> impl Iterator<Item = &Compiled> {
        self.stated.iter().map(|statement| &statement.compiled).chain(&self.required)
    }

    /// A grounder with just the proposal's atoms. None unless they are sure to satisfy the setting.
    pub(super) fn confirm(&self, proposal: &Proposal<'_>) -> Fueled<Option<Grounder>> {
        let Self { vocabulary, chosen, .. } = self;
        let sorts = vocabulary.placeholders.iter().map(|(_, sort)| *sort);
        let values_fit = proposal.values.len() == sorts.len()
            && proposal.values.iter().zip(sorts).all(|(value, sort)| value.has_sort(sort));
        // A table for any other predicate would hide its definition.
        let atoms_fit = proposal.atoms.keys().eq(chosen)
            && proposal.atoms.iter().all(|(own, tuples)| tuples.iter().all(|tuple| tuple.len() == own.arity));
        if !values_fit || !atoms_fit {
            return Ok(None);
        }

        let blank = Grounder::new(vocabulary.clone(), proposal.values.clone(), proposal.guesses.into(), 0);
        let mut fixed = blank.with_only(proposal.atoms, CONFIRMING_FUEL);
        for premise in self.premises() {
            if !fixed.is_sure(premise)? {
                return Ok(None);
            }
        }
        if let Some(program) = &self.inductive
            && program.unfounded(&fixed, proposal.atoms)?.is_some()
        {
            return Ok(None);
        }
        Ok(Some(fixed))
    }

    pub fn has_two_worlds(&self) -> bool {
        self.chosen.iter().any(|predicate| predicate.world == World::Here)
    }

    /// Finds a model of the circuit in which `goal` holds, and the inductive definitions have their least solution.
    pub fn solve(&self, grounder: &mut Grounder, goal: Lit) -> Fueled<bool> {
        solve(self.inductive.as_ref().as_slice(), grounder, goal, &mut None)
    }

    /// Fails if the formula mentions a predicate that these models say nothing of.
    pub fn compile(&self, formula: Formula) -> Fueled<Compiled> {
        let is_known = |own: &&Predicate| self.chosen.contains(own) || self.vocabulary.definitions.contains_key(own);
        if !formula.predicates().iter().all(is_known) {
            return Err(Exhausted);
        }
        self.vocabulary.compile(&simplify(formula, Logic::Classical), &[])
    }

    fn require(&mut self, formula: Formula) -> Fueled<()> {
        self.required.push(self.compile(formula)?);
        Ok(())
    }

    pub fn state(&mut self, claim: &Claim, formula: &Formula) -> Fueled<()> {
        let compiled = self.compile(claim.classical(formula.clone()))?;
        self.stated.push(Statement { formula: formula.clone(), compiled });
        Ok(())
    }

    pub fn state_all(&mut self, claim: &Claim, role: Role, direction: Direction) -> Fueled<()> {
        let mut sentences = claim.with_role(role).filter(|sentence| sentence.holds_in(direction));
        sentences.try_for_each(|sentence| self.state(claim, &sentence.formula))
    }

    /// The program's rules in a claim of strong equivalence, and otherwise its completion.
    pub fn require_program(&mut self, claim: &Claim, side: &Side) -> Fueled<()> {
        if claim.kind == Kind::StrongEquivalence {
            return side
                .translation
                .formulas()
                .into_iter()
                .try_for_each(|(rule, _)| self.require(claim.classical(rule)));
        }
        self.require_definitions(side, |_| true)?;
        side.completion.constraints.iter().try_for_each(|constraint| self.require(constraint.formula.clone()))
    }

    pub fn require_definitions(&mut self, side: &Side, wanted: impl Fn(&Predicate) -> bool) -> Fueled<()> {
        for definition in &side.completion.definitions {
            if self.chosen.contains(&definition.predicate) && wanted(&definition.predicate) {
                self.require(definition.formula())?;
            }
        }
        Ok(())
    }
}
