//! What a model must satisfy, compiled once for all levels of a search.

use std::collections::BTreeSet;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Fueled;
use super::domain::{Domain, Mentioned};
use super::ground::{Grounder, Mode, Tuple, Vocabulary};
use super::node::Compiled;
use crate::meaning::claim::{Claim, Direction, Kind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, Quantifier, World};
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::{Definition, here_implies_there, in_world};

/// The atoms that a rule could derive, if every negation went its way.
pub struct Producer {
    pub predicate: Predicate,
    pub body: Compiled,
}

pub struct Setting {
    pub vocabulary: Rc<Vocabulary>,
    /// The predicates whose atoms the solver chooses.
    pub chosen: BTreeSet<Predicate>,
    pub required: Vec<Compiled>,
    /// Required too, and read for atoms that the tables lack.
    pub stated: Vec<Compiled>,
    /// The parts of what is stated that are about the placeholders alone.
    conditions: Vec<Compiled>,
    pub producers: Vec<Producer>,
    pub mentioned: Mentioned,
}

/// True wherever the body is true in here-and-there, and monotone.
fn relaxed(formula: Formula) -> Formula {
    match formula {
        _ if formula.predicates().is_empty() => formula,
        Formula::Atom(..) | Formula::And(_) | Formula::Or(_) | Formula::Quantified(Quantifier::Exists, ..) => {
            formula.map_children(relaxed)
        }
        _ => Formula::Truth(true),
    }
}

pub fn producers(
    side: &Side,
    vocabulary: &Vocabulary,
    world: World,
    wanted: impl Fn(&Predicate) -> bool,
) -> Fueled<Vec<Producer>> {
    let rules = side.translation.derivations.iter().filter(|rule| wanted(&rule.predicate));
    let producer = |rule: &crate::meaning::translate::Derivation| {
        let body = in_world(simplify(relaxed(rule.support()), Logic::Classical), world);
        Ok(Producer { predicate: rule.predicate.in_world(world), body: vocabulary.compile(&body, &rule.arguments)? })
    };
    rules.map(producer).collect()
}

impl Setting {
    /// The assumptions alone. The private predicates of the programs in `derived` follow their
    /// definitions; all others are free.
    pub fn new(claim: &Claim, direction: Direction, derived: &[&Side], cancelled: Arc<AtomicBool>) -> Fueled<Self> {
        let placeholders =
            claim.interface.names.placeholders.iter().map(|(name, sort)| (name.clone(), *sort)).collect();
        let mut vocabulary = Vocabulary { placeholders, definitions: Default::default(), cancelled };
        let users = claim.definitions.iter().flat_map(|(_, definition)| claim.classical_definitions(definition));
        for Definition { predicate, arguments, body, .. } in
            users.chain(derived.iter().flat_map(|side| side.private_definitions().cloned()))
        {
            let compiled = vocabulary.compile(&body, &arguments)?;
            vocabulary.definitions.insert(predicate, Rc::new(compiled));
        }
        let worlds: &[World] =
            if claim.kind == Kind::StrongEquivalence { &[World::Here, World::There] } else { &[World::Only] };
        let all = claim.sides.iter().flat_map(|side| &side.completed).chain(claim.interface.inputs.keys());
        let plain: BTreeSet<_> = all.filter(|predicate| !vocabulary.definitions.contains_key(predicate)).collect();
        let chosen = plain.iter().flat_map(|predicate| worlds.iter().map(|world| predicate.in_world(*world))).collect();
        let mut setting = Self {
            vocabulary: Rc::new(vocabulary),
            chosen,
            required: Vec::new(),
            stated: Vec::new(),
            conditions: Vec::new(),
            producers: Vec::new(),
            mentioned: mentioned(claim),
        };
        for side in &claim.sides {
            let found =
                producers(side, &setting.vocabulary, worlds[worlds.len() - 1], |predicate| plain.contains(predicate))?;
            setting.producers.extend(found);
        }
        for predicate in plain.into_iter().filter(|_| worlds.len() == 2) {
            setting.require(here_implies_there(predicate))?;
        }
        setting.state(claim, Role::Assumption, direction)?;
        Ok(setting)
    }

    pub fn compile(&self, formula: Formula) -> Fueled<Compiled> {
        self.vocabulary.compile(&simplify(formula, Logic::Classical), &[])
    }

    pub fn require(&mut self, formula: Formula) -> Fueled<()> {
        self.required.push(self.compile(formula)?);
        Ok(())
    }

    pub fn state(&mut self, claim: &Claim, role: Role, direction: Direction) -> Fueled<()> {
        for sentence in claim.with_role(role).filter(|sentence| sentence.holds_in(direction)) {
            self.stated.push(self.compile(claim.classical(sentence.formula.clone()))?);
            for part in sentence.formula.conjuncts().iter().filter(|part| part.predicates().is_empty()) {
                self.conditions.push(self.compile(part.clone())?);
            }
        }
        Ok(())
    }

    /// Values to try for the placeholders. Building a world is costly, so those that can have none are left out.
    pub fn assignments(&self, domain: &Domain) -> Vec<Tuple> {
        let mut grounder = Grounder::new(self.vocabulary.clone(), Tuple::new(), [].into(), domain.fuel());
        domain.assignments(&self.vocabulary.placeholders, |values| {
            grounder.values.clone_from(values);
            let is_settled = |condition: &&Compiled| condition.root.free.iter().all(|slot| *slot < values.len());
            !self.conditions.iter().filter(is_settled).any(|condition| {
                grounder.sentence(condition, Mode::Possible).is_ok_and(|holds| grounder.circuit.is(holds, false))
            })
        })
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

fn mentioned(claim: &Claim) -> Mentioned {
    let mut mentioned = Mentioned::default();
    mentioned.reserve(claim.interface.names.taken());
    for side in &claim.sides {
        side.translation
            .formulas()
            .into_iter()
            .for_each(|(formula, _)| mentioned.add(&simplify(formula, Logic::Classical)));
    }
    claim.sentences.iter().for_each(|sentence| mentioned.add(&sentence.formula));
    claim.definitions.iter().for_each(|(_, definition)| mentioned.add(&definition.body));
    mentioned
}
