//! Where to look for the models of a setting: values for the placeholders, and tables of atoms.

use itertools::Itertools;

use super::domain::{Domain, Mentioned};
use super::seeds::{is_free, seeds};
use super::sketch::Atom;
use crate::meaning::claim::Claim;
use crate::meaning::logic::{Predicate, Term, World};
use crate::meaning::model::{Compiled, Fueled, Grounder, Growth, Mode, Producer, Setting, Tuple, grow, producers};

pub struct Space<'a> {
    claim: &'a Claim,
    setting: &'a Setting,
    mentioned: Mentioned,
    /// The parts of what is stated that are about the placeholders alone.
    conditions: Vec<Compiled>,
    producers: Vec<Producer>,
}

impl<'a> Space<'a> {
    /// The tables of the predicates that `grows` is true of also get the atoms that rules could derive.
    pub fn new(claim: &'a Claim, setting: &'a Setting, grows: impl Fn(&Predicate) -> bool) -> Fueled<Self> {
        let parts = setting.stated.iter().flat_map(|statement| statement.formula.conjuncts());
        let conditions = parts.filter(|part| part.predicates().is_empty()).map(|part| setting.compile(part.clone()));

        let world = widest_world(setting);
        let wanted = |predicate: &Predicate| setting.chosen.contains(&predicate.in_world(world)) && grows(predicate);
        let inductive = claim.inductive_program();
        let producers =
            claim.sides.iter().chain(&inductive).map(|side| producers(side, &setting.vocabulary, world, wanted));

        Ok(Self {
            claim,
            setting,
            mentioned: Mentioned::of(claim),
            conditions: conditions.try_collect()?,
            producers: producers.flatten_ok().try_collect()?,
        })
    }

    pub fn domain(&self, level: usize) -> Domain {
        Domain::new(&self.mentioned, level)
    }

    pub fn seeds(&self, level: usize) -> Vec<Atom> {
        seeds(self.claim, &self.mentioned, level)
    }

    /// Values to try for the placeholders. Building a world is costly, so those that can have none are left out.
    pub fn assignments(&self, domain: &Domain) -> Vec<Tuple> {
        let vocabulary = &self.setting.vocabulary;
        let mut grounder = Grounder::new(vocabulary.clone(), Tuple::new(), [].into(), domain.fuel());
        domain.assignments(&vocabulary.placeholders, |values| {
            grounder.values.clone_from(values);
            let is_settled = |condition: &&Compiled| condition.root.free.iter().all(|slot| *slot < values.len());
            !self.conditions.iter().filter(is_settled).any(|condition| {
                grounder.sentence(condition, Mode::Possible).is_ok_and(|holds| grounder.circuit.is(holds, false))
            })
        })
    }

    /// A grounder whose circuit has as its models those of the setting within the tables.
    pub fn world(&self, domain: &Domain, values: Tuple) -> Fueled<Grounder> {
        let vocabulary = self.setting.vocabulary.clone();
        let mut grounder = Grounder::new(vocabulary, values, domain.guesses.clone().into(), domain.fuel());
        for predicate in &self.setting.chosen {
            let starts_empty = domain.is_lean && !is_free(self.claim, predicate);
            grounder.add_atoms(predicate, if starts_empty { Vec::new() } else { domain.tuples(predicate.arity) })?;
        }
        self.add_seeds(&mut grounder, domain)?;
        self.add_stated_atoms(&mut grounder, domain)?;
        self.add_derived_atoms(&mut grounder, domain)?;

        for premise in self.setting.premises() {
            let holds = grounder.sentence(premise, Mode::Sure)?;
            grounder.circuit.require(holds);
        }
        Ok(grounder)
    }

    /// The worlds that have a model, one for each choice of the placeholders.
    pub fn worlds(&self, domain: &Domain) -> impl Iterator<Item = Grounder> {
        let built = self.assignments(domain).into_iter().map_while(|values| self.world(domain, values).ok());
        built.filter_map(|mut grounder| {
            let anything = grounder.circuit.constant(true);
            self.setting.solve(&mut grounder, anything).unwrap_or(false).then_some(grounder)
        })
    }

    fn add_seeds(&self, grounder: &mut Grounder, domain: &Domain) -> Fueled<()> {
        let (placeholders, values) = (&self.setting.vocabulary.placeholders, grounder.values.clone());
        let lookup = |term: &Term| {
            let Term::Placeholder(name, _) = term else { return None };
            Some(values[placeholders.iter().position(|(own, _)| own == name)?].clone())
        };
        let world = widest_world(self.setting);
        for atom in &domain.seeds {
            let predicate = atom.predicate.in_world(world);
            if self.setting.chosen.contains(&predicate) {
                let tuple: Option<Tuple> = atom.terms.iter().map(|term| term.evaluate(&lookup)).collect();
                grounder.add_atoms(&predicate, tuple)?;
            }
        }
        Ok(())
    }

    /// Atoms that assumptions and specs ask for, and that the tables lack.
    fn add_stated_atoms(&self, grounder: &mut Grounder, domain: &Domain) -> Fueled<()> {
        grounder.missed = Some(Vec::new());
        for statement in &self.setting.stated {
            grounder.sentence(&statement.compiled, Mode::Sure)?;
        }
        let missed = grounder.missed.take().unwrap_or_default();
        for (predicate, tuple) in missed.into_iter().unique().take(domain.fuel() / 500) {
            grounder.add_atoms(&predicate, [tuple])?;
        }
        Ok(())
    }

    fn add_derived_atoms(&self, grounder: &mut Grounder, domain: &Domain) -> Fueled<()> {
        // In here-and-there nothing needs deriving, so one round gives enough to choose from.
        let rounds = if self.setting.has_two_worlds() { 1 } else { domain.rounds() };
        grow(grounder, &self.producers, Growth { rounds, atoms: domain.fuel() / 100 })?;

        for predicate in self.setting.chosen.iter().filter(|predicate| predicate.world == World::Here) {
            let there = grounder.tables[&predicate.in_world(World::There)].clone();
            grounder.add_atoms(predicate, there.keys().cloned())?;
        }
        Ok(())
    }
}

/// The world whose tables hold every atom.
fn widest_world(setting: &Setting) -> World {
    if setting.has_two_worlds() { World::There } else { World::Only }
}
