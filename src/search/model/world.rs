//! The models of a setting for one choice of the placeholders.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::Fueled;
use super::circuit::Lit;
use super::domain::Domain;
use super::ground::{Grounder, Mode, Table, Tuple};
use super::setting::{Producer, Setting};
use crate::meaning::logic::{Predicate, World};

/// The atoms that are true.
pub type Atoms = BTreeMap<Predicate, BTreeSet<Tuple>>;

/// Adds what the rules could derive, round by round. Says whether that is all they could derive.
pub fn grow(grounder: &mut Grounder, producers: &[Producer], rounds: usize, most_atoms: usize) -> Fueled<bool> {
    for _ in 0..rounds {
        let (mut grew, mut finite) = (false, true);
        for producer in producers {
            let solutions = grounder.solutions(&producer.body, Mode::Possible)?;
            finite &= solutions.iter().all(|solution| !solution.values.contains(&None));
            grew |= grounder.add_atoms(&producer.predicate, solutions.iter().filter_map(|solution| solution.tuple()));
        }
        if !grew || grounder.tables.values().map(|table| table.len()).sum::<usize>() > most_atoms {
            return Ok(!grew && finite);
        }
    }
    Ok(false)
}

/// A grounder whose circuit has as its models those of the setting within the tables.
pub fn build(setting: &Setting, domain: &Domain, values: Tuple) -> Fueled<Grounder> {
    let mut grounder = Grounder::new(setting.vocabulary.clone(), values, domain.guesses.clone().into(), domain.fuel());
    for predicate in &setting.chosen {
        grounder.add_atoms(predicate, domain.tuples(predicate.arity));
    }
    grounder.missed = Some(Vec::new());
    for formula in &setting.stated {
        grounder.sentence(formula, Mode::Sure)?;
    }
    for (predicate, tuple) in grounder.missed.take().unwrap_or_default().into_iter().unique().take(domain.fuel() / 500)
    {
        grounder.add_atoms(&predicate, [tuple]);
    }
    // In here-and-there nothing needs deriving, so one round gives enough to choose from.
    let has_worlds = setting.chosen.iter().any(|predicate| predicate.world == World::Here);
    grow(&mut grounder, &setting.producers, if has_worlds { 1 } else { domain.rounds() }, domain.fuel() / 100)?;
    for predicate in setting.chosen.iter().filter(|predicate| predicate.world == World::Here) {
        let there = grounder.tables[&predicate.in_world(World::There)].clone();
        grounder.add_atoms(predicate, there.keys().cloned());
    }
    for formula in setting.stated.iter().chain(&setting.required) {
        let holds = grounder.sentence(formula, Mode::Sure)?;
        grounder.circuit.require(holds);
    }
    Ok(grounder)
}

impl Grounder {
    /// Reads the solver's last model.
    pub fn model(&self) -> Atoms {
        let true_atoms = |table: &Table| {
            table.iter().filter(|(_, lit)| self.circuit.holds(**lit)).map(|(tuple, _)| tuple.clone()).collect()
        };
        self.tables.iter().map(|(predicate, table)| (predicate.clone(), true_atoms(table))).collect()
    }

    pub fn fix(&mut self, predicate: Predicate, tuples: &BTreeSet<Tuple>) {
        let truth = self.circuit.constant(true);
        self.set_table(predicate, tuples.iter().map(|tuple| (tuple.clone(), truth)).collect::<Table>());
    }

    /// A grounder in which exactly these atoms are true.
    pub fn with_only(&self, atoms: &Atoms, fuel: usize) -> Self {
        let mut fixed = self.sibling(fuel);
        atoms.iter().for_each(|(predicate, tuples)| fixed.fix(predicate.clone(), tuples));
        fixed
    }

    /// For each atom of the predicates in `atoms`, the literal that agrees with it.
    pub fn agreeing(&self, atoms: &Atoms) -> Vec<Lit> {
        let tables = atoms.iter().filter_map(|(predicate, tuples)| Some((self.tables.get(predicate)?, tuples)));
        tables
            .flat_map(|(table, tuples)| {
                table.iter().map(|(tuple, lit)| if tuples.contains(tuple) { *lit } else { !*lit })
            })
            .collect()
    }

    /// From the solver's last model, one in which `goal` holds too and no listed atom could be dropped.
    pub fn shrink(&mut self, goal: Lit, listed: impl Fn(&Predicate) -> bool) -> Fueled<Atoms> {
        let lits = self
            .tables
            .iter()
            .filter(|(predicate, _)| listed(predicate))
            .flat_map(|(_, table)| table.values().copied())
            .collect_vec();
        loop {
            let model = self.model();
            let (on, off): (Vec<Lit>, Vec<Lit>) = lits.iter().partition(|lit| self.circuit.holds(**lit));
            let fewer = !self.circuit.and(on);
            if !self.circuit.solve(&off.into_iter().map(|lit| !lit).chain([goal, fewer]).collect_vec())? {
                return Ok(model);
            }
        }
    }
}
