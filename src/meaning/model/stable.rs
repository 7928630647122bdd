//! Whether a model of a program's completion is an answer set, and whether any answer set has a given output.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::atoms::Atoms;
use super::circuit::Lit;
use super::derive::{Growth, Producer, grow, producers};
use super::fuel::{Exhausted, Fueled};
use super::ground::{Grounder, Mode, Table, Vocabulary};
use super::node::Compiled;
use crate::meaning::claim::Side;
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, World};
use crate::meaning::translate::gamma;

const FUEL: usize = 2_000_000;
const PRIVATE_GROWTH: Growth = Growth { rounds: 200, atoms: 20_000 };
/// Models of the completion that are ruled out, one loop at a time, before giving up.
pub const TRIES: usize = 60;

pub struct Program {
    completed: Vec<Predicate>,
    private: BTreeSet<Predicate>,
    tight: bool,
    /// γ of the rules, with each predicate itself as its copy for there.
    rules: Compiled,
    completion: Compiled,
    private_producers: Vec<Producer>,
}

impl Program {
    pub fn new(side: &Side, vocabulary: &Vocabulary) -> Fueled<Self> {
        let rules = Formula::and(
            side.translation.derivations.iter().map(|rule| gamma(simplify(rule.tau_star(), Logic::HereAndThere))),
        );
        let derived: BTreeSet<_> = side.completed.iter().map(|predicate| predicate.in_world(World::Here)).collect();
        let rules = rules.map_predicates(&|predicate| {
            if derived.contains(&predicate) { predicate } else { predicate.in_world(World::Only) }
        });
        let definitions = side.completion.definitions.iter().map(|definition| definition.formula());
        let completion = Formula::and(
            definitions.chain(side.completion.constraints.iter().map(|constraint| constraint.formula.clone())),
        );
        Ok(Self {
            completed: side.completed.clone(),
            private: side.private.clone(),
            tight: side.dependencies.is_tight(),
            rules: vocabulary.compile(&rules, &[])?,
            completion: vocabulary.compile(&completion, &[])?,
            private_producers: producers(side, vocabulary, World::Only, |predicate| side.private.contains(predicate))?,
        })
    }

    /// Atoms of a model that the rules could do without. None only if it is sure to be stable.
    pub fn unfounded(&self, like: &Grounder, model: &Atoms) -> Fueled<Option<Atoms>> {
        if self.tight {
            return Ok(None);
        }
        let mut grounder = like.with_only(model, FUEL);
        let own = || {
            self.completed.iter().map(|predicate| {
                (predicate, predicate.in_world(World::Here), model.get(predicate).cloned().unwrap_or_default())
            })
        };
        let mut all = Vec::new();
        for (_, here, tuples) in own() {
            grounder.add_atoms(&here, tuples)?;
            all.extend(grounder.tables[&here].values().copied());
        }
        let smaller = [grounder.sentence(&self.rules, Mode::Possible)?, !grounder.circuit.and(all)];
        if !grounder.circuit.solve(&smaller)? {
            return Ok(None);
        }
        let kept = grounder.model();
        Ok(Some(own().map(|(predicate, here, tuples)| (predicate.clone(), &tuples - &kept[&here])).collect()))
    }

    /// Rules out every model in which the rules are sure to do without these atoms, and no answer set.
    fn exclude(&self, grounder: &mut Grounder, unfounded: &Atoms) -> Fueled<()> {
        let mut dropped = Vec::new();
        for (predicate, tuples) in unfounded {
            let (gone, kept): (Table, Table) = grounder.tables[predicate]
                .iter()
                .map(|(tuple, lit)| (tuple.clone(), *lit))
                .partition(|(tuple, _)| tuples.contains(tuple));
            dropped.extend(gone.into_values());
            grounder.set_table(predicate.in_world(World::Here), Rc::new(kept));
        }
        let needless = grounder.sentence(&self.rules, Mode::Sure).map(|holds| [holds, grounder.circuit.or(dropped)]);
        grounder.tables.retain(|predicate, _| predicate.world != World::Here);
        let needless = grounder.circuit.and(needless?);
        grounder.circuit.require(!needless);
        Ok(())
    }

    /// None unless it is sure that no values of the private predicates make these atoms an answer set.
    pub fn lacks(&self, like: &Grounder, public: &Atoms) -> Fueled<Option<Lack>> {
        let Some((mut grounder, completed)) = self.extensions(like, public)? else { return Ok(None) };
        let mut unfounded = None;
        Ok((!solve(&[self], &mut grounder, completed, &mut unfounded)?).then_some(Lack { unfounded }))
    }

    /// An answer set with these public atoms, if it is sure that the formula holds in none of them.
    pub fn only_without(&self, like: &Grounder, public: &Atoms, formula: &Compiled) -> Fueled<Option<Atoms>> {
        let Some((mut grounder, completed)) = self.extensions(like, public)? else { return Ok(None) };
        let holds = grounder.sentence(formula, Mode::Possible)?;
        let both = grounder.circuit.and([completed, holds]);
        let mut has = |goal| solve(&[self], &mut grounder, goal, &mut None);
        Ok((!has(both)? && has(completed)?).then(|| grounder.model()))
    }

    /// Tables with every private atom that an answer set with these public atoms can have, and a gate that
    /// holds in each such answer set. None if the atoms are too many.
    fn extensions(&self, like: &Grounder, public: &Atoms) -> Fueled<Option<(Grounder, Lit)>> {
        let mut grounder = like.with_only(public, FUEL);
        self.private.iter().for_each(|predicate| grounder.set_table(predicate.clone(), Table::new()));
        if !grow(&mut grounder, &self.private_producers, PRIVATE_GROWTH)? {
            return Ok(None);
        }
        let completed = grounder.sentence(&self.completion, Mode::Possible)?;
        Ok(Some((grounder, completed)))
    }
}

pub struct Lack {
    /// If the completion allows the atoms: what only a loop supports in one of its models.
    pub unfounded: Option<Atoms>,
}

/// Finds a model of the circuit in which `goal` holds and that is an answer set of each program. False only
/// if there is none. `first` gets the first unfounded atoms met on the way.
pub fn solve(programs: &[&Program], grounder: &mut Grounder, goal: Lit, first: &mut Option<Atoms>) -> Fueled<bool> {
    'models: for _ in 0..TRIES {
        if !grounder.circuit.solve(&[goal])? {
            return Ok(false);
        }
        for program in programs.iter().filter(|program| !program.tight) {
            if let Some(unfounded) = program.unfounded(grounder, &grounder.model())? {
                program.exclude(grounder, &unfounded)?;
                first.get_or_insert(unfounded);
                continue 'models;
            }
        }
        return Ok(true);
    }
    Err(Exhausted)
}
