//! A program, one input for it, and specs that list its outputs.

use itertools::Itertools;

use super::clingo::{self, Atom, Atoms, Family};
use super::generate::{Construct, Generator, Predicate, Role};

/// Larger lists only test the provers' patience.
const MOST_SETS: usize = 6;
const MOST_ATOMS: usize = 8;
const BATCH: usize = 500;

pub type Files = Vec<(&'static str, String)>;

pub fn random_atom(generator: &mut Generator, predicate: Predicate) -> Atom {
    let arguments = (0..predicate.arity).map(|_| generator.value().to_owned()).collect();
    Atom { name: predicate.name.to_owned(), arguments }
}

/// A formula that holds if, of these predicates, exactly these atoms do.
fn exactly(predicates: &[Predicate], atoms: &Atoms) -> String {
    let describe = |predicate: &Predicate| {
        let variables = &["X", "Y"][..predicate.arity];
        let equations =
            |atom: &Atom| variables.iter().zip(&atom.arguments).map(|(x, v)| format!("{x} = {v}")).join(" and ");
        let cases = atoms.iter().filter(|atom| atom.name == predicate.name).map(equations).collect_vec();
        let (name, list) = (predicate.name, variables.join(", "));
        match (predicate.arity, cases.is_empty()) {
            (0, true) => format!("not {name}"),
            (0, false) => name.to_owned(),
            (_, true) => format!("forall {list} (not {name}({list}))"),
            (_, false) => format!("forall {list} ({name}({list}) <-> {})", cases.join(" or ")),
        }
    };
    predicates.iter().map(describe).join(" and ")
}

pub struct Input {
    n: i32,
    k: &'static str,
    atoms: Atoms,
}

impl Input {
    pub fn new(generator: &mut Generator) -> Self {
        let [e, g] = generator.with_role(Role::Input)[..] else { unreachable!("there are two inputs") };
        let (unary, binary) = (generator.random.usize(1..=3), generator.random.usize(..=2));
        let predicates = std::iter::repeat_n(e, unary).chain(std::iter::repeat_n(g, binary));
        let atoms = predicates.map(|predicate| random_atom(generator, predicate)).collect();
        Self { n: generator.random.i32(-1..=3), k: generator.value(), atoms }
    }

    pub fn facts(&self) -> String {
        let facts = self.atoms.iter().map(|atom| format!("{atom}.")).join(" ");
        format!("#const n = {}. #const k = {}. {facts}", self.n, self.k)
    }

    /// A formula that this input alone satisfies.
    pub fn formula(&self, generator: &Generator) -> String {
        format!("n = {} and k = {} and {}", self.n, self.k, exactly(&generator.with_role(Role::Input), &self.atoms))
    }
}

/// In a spelling that both dialects accept.
pub fn declarations(generator: &Generator) -> String {
    let outputs = generator.with_role(Role::Output).into_iter().filter(|_| !generator.has(Construct::Show));
    let outputs = outputs.map(|output| format!("output: {}/{}.", output.name, output.arity)).join(" ");
    format!("input: n -> integer. input: k. input: e/1. input: g/2. {outputs}\n")
}

/// What clingo needs to list a program's outputs.
pub fn runnable(generator: &Generator, program: &str, facts: &str) -> String {
    let shows = if generator.has(Construct::Show) { String::new() } else { generator.shows() };
    format!("{program}\n{facts}\n{shows}")
}

pub struct Case {
    pub seed: u64,
    pub generator: Generator,
    program: String,
    input: Input,
    /// According to clingo.
    pub outputs: Family,
}

impl Case {
    fn new(seed: u64, constructs: Vec<Construct>) -> Self {
        let mut generator = Generator::new(seed, constructs);
        let program = format!("{}\n{}\n", generator.directives(), generator.rules().join("\n"));
        Self { seed, input: Input::new(&mut generator), generator, program, outputs: Family::new() }
    }

    /// Most programs that derive nothing are passed over.
    pub fn many(count: usize, constructs: impl Fn(u64) -> Vec<Construct>) -> impl Iterator<Item = Self> {
        let mut seeds = super::seeds();
        let batch = move || {
            let cases = seeds.by_ref().take(BATCH.min(3 * count)).map(|seed| Self::new(seed, constructs(seed)));
            let cases = cases.collect_vec();
            let texts = cases.iter().map(|case| runnable(&case.generator, &case.program, &case.input.facts()));
            let outputs = clingo::solve(&texts.collect_vec());
            cases.into_iter().zip(outputs).filter_map(|(case, outputs)| Some(Self { outputs: outputs?, ..case }))
        };
        std::iter::repeat_with(batch)
            .flatten()
            .filter(|case| case.outputs.len() <= MOST_SETS && case.outputs.iter().all(|set| set.len() <= MOST_ATOMS))
            .filter(|case| case.seed % 5 == 0 || case.outputs.iter().any(|set| !set.is_empty()))
            .take(count)
    }

    /// The program with the spec that allows just these outputs. The dialects take turns.
    pub fn files(&self, outputs: &Family) -> Files {
        let predicates = self.generator.with_role(Role::Output);
        let cases = outputs.iter().map(|atoms| format!("({})", exactly(&predicates, atoms))).join("\n  or ");
        let spec = format!("spec: {}.\n", if outputs.is_empty() { "#false" } else { &cases });
        let guide = format!("{}assumption: {}.\n", declarations(&self.generator), self.input.formula(&self.generator));
        let program = ("a.lp", self.program.clone());
        if self.seed.is_multiple_of(2) {
            vec![program, ("a.spec", guide + &spec)]
        } else {
            vec![program, ("a.ug", guide), ("a.spec", spec)]
        }
    }

    /// The outputs with one set dropped, added, or changed in one atom.
    pub fn altered(&mut self) -> Family {
        let generator = &mut self.generator;
        let mut sets = self.outputs.iter().cloned().collect_vec();
        generator.random.shuffle(&mut sets);
        loop {
            let predicate = generator.pick(&generator.with_role(Role::Output));
            let mut atoms = sets.iter().flatten().cloned().collect_vec();
            atoms.push(random_atom(generator, predicate));
            let old = sets.first().cloned().unwrap_or_default();
            let new = &old ^ &Atoms::from([generator.pick(&atoms)]);
            let mut altered = self.outputs.clone();
            let (drops, adds) = generator.pick(&[(true, false), (false, true), (true, true)]);
            altered.retain(|set| !drops || *set != old);
            altered.extend(adds.then_some(new));
            if altered != self.outputs {
                return altered;
            }
        }
    }
}
