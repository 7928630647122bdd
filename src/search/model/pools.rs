//! The instances that clingo is asked to try, in families of growing size.

use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHasher};

use super::domain::Domain;
use super::space::Space;
use crate::meaning::claim::{Claim, Direction, Kind};
use crate::meaning::logic::{Predicate, Value, World};
use crate::meaning::model::{Candidate, Exhausted, Fueled, Grounder, Instance, Lit, Mode, Setting, as_given, given};
use crate::meaning::syntax::program::shown_term;
use crate::meaning::syntax::spec::Role;

/// The atoms that say which options of a pool are taken, and the gates of its assumptions.
const TAKEN: &str = "__taken";
const GATE: &str = "__gate";
/// For strong equivalence, rules between atoms are tried while there are no more atoms than this.
const FEW_ATOMS: usize = 8;
/// The product of two smaller integers fits in clingo's 32 bits.
const INTEGER_BITS: u64 = 15;

/// Each but the first with a level of the search for models, whose values it uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    Empty,
    /// Any set of atoms over a few values.
    Tuples(usize),
    /// Any set of the atoms that rule bodies ask for.
    Seeds(usize),
    /// Single inputs, for programs that are too large to ground with all options at once.
    Drawn(usize),
}

/// An instance, and the facts and rules that clingo may add to it.
#[derive(Clone, Default)]
pub struct Pool {
    pub base: Instance,
    pub facts: Vec<Value>,
    rules: Vec<(Value, Value)>,
    /// The assumptions, as rules about the options.
    condition: String,
}

impl Pool {
    pub fn of(base: Instance) -> Self {
        Self { base, ..Self::default() }
    }

    /// Its atoms in an answer set name the options that were taken.
    pub fn marker() -> Predicate {
        Predicate::new(TAKEN, 1)
    }

    pub fn text(&self, claim: &Claim) -> String {
        let facts = self.facts.iter().map(|fact| format!("{} :- ", as_given(claim, fact)));
        let rules = self.rules.iter().map(|(head, body)| format!("{head} :- {body}, "));
        let options =
            facts.chain(rules).enumerate().map(|(at, rule)| format!("\n{{{TAKEN}({at})}}. {rule}{TAKEN}({at})."));
        self.base.text(claim) + &options.collect::<String>() + &self.condition
    }

    /// Takes the markers out of what an answer set shows, and gives the instance that they stand for.
    pub fn take_instance(&self, shown: &mut Vec<Value>) -> Instance {
        let place = |value: &Value| match value {
            Value::Function { name, arguments, .. } if name.as_ref() == TAKEN => {
                usize::try_from(arguments.first()?.as_integer()?).ok()
            }
            _ => None,
        };
        let mut instance = self.base.clone();
        for at in shown.extract_if(.., |value| place(value).is_some()).filter_map(|marker| place(&marker)) {
            match at.checked_sub(self.facts.len()) {
                None => instance.facts.push(self.facts[at].clone()),
                Some(rule) => instance.rules.extend(self.rules.get(rule).cloned()),
            }
        }
        instance
    }
}

/// An atom of a table, as a term and in the circuit.
struct Cell {
    atom: Value,
    lit: Lit,
}

fn is_modest(value: &Value) -> bool {
    match value {
        Value::Integer(number) => number.bits() <= INTEGER_BITS,
        Value::Function { arguments, .. } => arguments.iter().all(is_modest),
        _ => true,
    }
}

/// The atoms of the wanted predicates. Those with large integers are made false.
fn cells(world: &mut Grounder, wanted: impl Fn(&Predicate) -> bool) -> Vec<Cell> {
    let mut cells = Vec::new();
    for (predicate, table) in world.tables.iter().filter(|(predicate, _)| wanted(predicate)) {
        for (tuple, lit) in table.iter() {
            let atom = match predicate.positive_twin() {
                _ if *predicate == shown_term() => tuple[0].clone(),
                Some(twin) => Value::function(twin.name, tuple.clone()).minus(),
                None => Value::function(predicate.name.clone(), tuple.clone()),
            };
            if is_modest(&atom) { cells.push(Cell { atom, lit: *lit }) } else { world.circuit.require(!*lit) }
        }
    }
    cells
}

/// One for each of a few choices of the placeholders.
fn worlds<'a>(space: &'a Space<'_>, domain: &'a Domain, level: usize) -> impl Iterator<Item = Grounder> + 'a {
    space.worlds(domain).filter(|world| world.values.iter().all(is_modest)).take(6 + 3 * level)
}

/// The instances meet the assumptions of the direction, as far as they can be grounded.
pub fn pools(claim: &Claim, direction: Direction, family: Family, cancelled: Arc<AtomicBool>) -> Fueled<Vec<Pool>> {
    let is_strong = claim.kind == Kind::StrongEquivalence;
    let given = given(claim);
    let is_given = |own: &Predicate| own.world != World::Here && given.contains(&own.in_world(World::Only));
    let mut setting = Setting::new(claim, direction, &[], cancelled)?;
    setting
        .chosen
        .retain(|own| is_strong || is_given(own) || claim.sides.iter().all(|side| !side.completed.contains(own)));
    let space = Space::new(claim, &setting, |_| false)?;
    let (level, domain) = match family {
        Family::Empty => (0, space.domain(0)),
        Family::Tuples(level) => (level, space.domain(level)),
        Family::Seeds(level) | Family::Drawn(level) => (level, space.domain(level).lean(space.seeds(level))),
    };

    let mut pools = Vec::new();
    for (place, mut world) in worlds(&space, &domain, level).enumerate() {
        let cells = cells(&mut world, is_given);
        let base = Instance { values: world.values.clone(), ..Instance::default() };
        match family {
            Family::Empty => {
                let nothing = cells.iter().map(|cell| !cell.lit).collect_vec();
                pools.extend(world.circuit.solve(&nothing)?.then(|| Pool::of(base)));
            }
            Family::Drawn(_) => {
                let count = (24 * level) >> place.min(3);
                let drawn = draws(&mut world, &cells, count);
                pools.extend(drawn.into_iter().map(|facts| Pool::of(Instance { facts, ..base.clone() })));
            }
            Family::Tuples(_) | Family::Seeds(_) => {
                let condition = condition(&mut world, &setting, &cells)?;
                let facts = cells.into_iter().map(|cell| cell.atom).collect_vec();
                let linked = if is_strong && facts.len() <= FEW_ATOMS { &facts[..] } else { &[] };
                let pairs = linked.iter().cloned().cartesian_product(linked.iter().cloned());
                pools.push(Pool { base, rules: pairs.filter(|(head, body)| head != body).collect(), facts, condition });
            }
        }
    }
    Ok(pools)
}

/// The circuit of the assumptions, gate by gate.
fn condition(world: &mut Grounder, setting: &Setting, cells: &[Cell]) -> Fueled<String> {
    let assumed: Vec<_> = setting.stated.iter().map(|own| world.sentence(&own.compiled, Mode::Sure)).try_collect()?;
    let root = world.circuit.and(assumed);
    if world.circuit.is(root, true) {
        return Ok(String::new());
    }

    let places: FxHashMap<_, _> = cells.iter().enumerate().map(|(place, cell)| (cell.lit.var(), place)).collect();
    let literal = |lit: &Lit| {
        let sign = if lit.sign() { "" } else { "not " };
        match places.get(&lit.var()) {
            Some(place) => format!("{sign}{TAKEN}({place})"),
            None => format!("{sign}{GATE}({})", lit.var().idx()),
        }
    };
    let gates = world.circuit.gates().sorted();
    let rules = gates.map(|(gate, parts)| format!("\n{} :- {}.", literal(&gate), parts.iter().map(literal).join(", ")));
    // The atoms of inductive definitions are left free, which lets more inputs through and never fewer.
    let others = world.tables.values().flat_map(|table| table.values()).filter(|lit| !places.contains_key(&lit.var()));
    let choices = others.map(|lit| format!("\n{{{}}}.", literal(lit)));
    Ok(rules.chain(choices).chain([format!("\n:- {}.", literal(&!root))]).collect())
}

/// Different models of the circuit, the smallest first. Each has some atoms that were picked at random.
fn draws(world: &mut Grounder, cells: &[Cell], count: usize) -> Vec<Vec<Value>> {
    let mut found = BTreeSet::new();
    for draw in 0..count {
        let rank = |cell: &&Cell| {
            let mut hasher = FxHasher::default();
            (draw, cell.lit.idx(), draw).hash(&mut hasher);
            hasher.finish()
        };
        let picked = draw * cells.len().min(48) / count;
        let wishes = cells
            .iter()
            .sorted_by_key(rank)
            .enumerate()
            .map(|(at, cell)| if at < picked { cell.lit } else { !cell.lit });
        if grant(world, wishes).is_ok() {
            let atoms = cells.iter().filter(|cell| world.circuit.holds(cell.lit));
            found.insert(atoms.map(|cell| cell.atom.clone()).collect_vec());
        }
    }
    found.into_iter().sorted_by_key(Vec::len).collect()
}

/// Leaves the solver at a model in which each wish holds that the earlier ones allow.
fn grant(world: &mut Grounder, wishes: impl Iterator<Item = Lit>) -> Fueled<()> {
    let (mut granted, mut has_model) = (Vec::new(), world.circuit.solve(&[])?);
    for wish in wishes {
        granted.push(wish);
        has_model = (has_model && world.circuit.holds(wish)) || world.circuit.solve(&granted)?;
        if !has_model {
            granted.pop();
        }
    }
    if has_model || world.circuit.solve(&granted)? { Ok(()) } else { Err(Exhausted) }
}

/// Inputs with outputs that the specs allow, for clingo to find in the program.
pub fn spec_models(claim: &Claim, level: usize, cancelled: Arc<AtomicBool>) -> Fueled<Vec<Candidate>> {
    let has_output = Direction::SpecToProgram;
    let mut setting = Setting::new(claim, has_output, &[], cancelled)?;
    setting.state_all(claim, Role::Spec, has_output)?;
    let space = Space::new(claim, &setting, |_| true)?;

    let mut candidates = Vec::new();
    for (place, mut world) in worlds(&space, &space.domain(level), level).enumerate() {
        let inputs = cells(&mut world, |own| claim.interface.inputs.contains_key(own));
        let given: BTreeSet<_> = inputs.into_iter().map(|cell| cell.atom).collect();
        let public = cells(&mut world, |own| claim.interface.is_public(own));
        for atoms in draws(&mut world, &public, 24 >> place.min(3)) {
            let (facts, output) = atoms.into_iter().partition(|atom| given.contains(atom));
            let instance = Instance { values: world.values.clone(), facts, rules: Vec::new() };
            candidates.push(Candidate { has_output, instance, output, costs: Vec::new(), telling: None });
        }
    }
    Ok(candidates)
}
