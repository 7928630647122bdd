//! Sets of true atoms: reading them from the solver, and fixing them in a grounder.

use std::collections::{BTreeMap, BTreeSet};

use super::fuel::Fueled;
use super::ground::{Grounder, Mode, Table, Tuple};
use super::node::Compiled;
use crate::meaning::logic::Predicate;

/// The atoms that are true.
pub type Atoms = BTreeMap<Predicate, BTreeSet<Tuple>>;

impl Grounder {
    /// Reads the solver's last model.
    pub fn model(&self) -> Atoms {
        let true_atoms = |table: &Table| {
            table.iter().filter(|(_, lit)| self.circuit.holds(**lit)).map(|(tuple, _)| tuple.clone()).collect()
        };
        self.tables.iter().map(|(predicate, table)| (predicate.clone(), true_atoms(table))).collect()
    }

    fn fix(&mut self, predicate: Predicate, tuples: &BTreeSet<Tuple>) {
        let truth = self.circuit.constant(true);
        self.set_table(predicate, tuples.iter().map(|tuple| (tuple.clone(), truth)).collect::<Table>());
    }

    /// A grounder in which exactly these atoms are true.
    pub fn with_only(&self, atoms: &Atoms, fuel: usize) -> Self {
        let mut fixed = self.sibling(fuel);
        atoms.iter().for_each(|(predicate, tuples)| fixed.fix(predicate.clone(), tuples));
        fixed
    }

    /// Whether the formula is sure to hold, whatever the solver chooses.
    pub fn is_sure(&mut self, formula: &Compiled) -> Fueled<bool> {
        let holds = self.sentence(formula, Mode::Sure)?;
        Ok(self.circuit.is(holds, true))
    }
}
