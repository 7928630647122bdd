//! Claims about the programs, whose truth clingo settles.

use fastrand::Rng;
use itertools::Itertools;

use super::generate::{Input, OUTPUTS, Program};
use crate::against_clingo::case::Files;
use crate::against_clingo::clingo::{self, Atom, Atoms, Family};
use crate::against_clingo::judge::{BRIEF, Judge, PROVERS_ALONE, Trial};
use crate::against_clingo::{programs, seeds};

const GUIDE: &str = "input: n -> integer. input: k. input: e/1. input: g/2.\n";
/// Inputs on which clingo runs each pair.
const SAMPLES: usize = 16;
const BATCH: usize = 60;
const MOST_SETS: usize = 8;

fn flags(searches: bool, has_costs: bool) -> Vec<&'static str> {
    let limits = if searches { &BRIEF[..] } else { &PROVERS_ALONE[..] };
    limits.iter().copied().chain(has_costs.then_some("--costs")).collect()
}

/// Each seed is even, so the workbench runs without clingo: it is our own reading that is on trial.
fn turn(seed: u64) -> u64 {
    seed / 2
}

/// A formula that holds if the predicate has just these tuples.
fn exactly<'a>(name: &str, arity: usize, tuples: impl Iterator<Item = &'a Vec<String>>) -> String {
    let variables = &["X", "Y"][..arity];
    let equations =
        |tuple: &Vec<String>| variables.iter().zip(tuple).map(|(x, value)| format!("{x} = {value}")).join(" and ");
    let (cases, list) = (tuples.map(equations).chain(["#false".to_owned()]).join(" or "), variables.join(", "));
    format!("forall {list} ({name}({list}) <-> {cases})")
}

/// The program with the spec that allows just these outputs for the input.
fn listed(program: &Program, input: &Input, outputs: &Family) -> Files {
    let one = |atoms: &Atoms| {
        let of = |name: &'static str| {
            exactly(name, 1, atoms.iter().filter(|own| own.name == name).map(|own| &own.arguments))
        };
        format!("({})", OUTPUTS.map(of).join(" and "))
    };
    let given = [exactly("e", 1, input.atoms[0].iter()), exactly("g", 2, input.atoms[1].iter()), input.placeholders()];
    let allowed = outputs.iter().map(one).chain(["#false".to_owned()]).join("\n  or ");
    vec![("a.lp", program.text()), ("a.spec", format!("{GUIDE}assume: {}.\nspec: {allowed}.\n", given.join(" and ")))]
}

/// With one set dropped, or with one atom of a set changed.
fn altered(outputs: &Family, random: &mut Rng) -> Family {
    let mut altered = outputs.clone();
    let mut set = random.choice(outputs).cloned().unwrap_or_default();
    altered.remove(&set);
    if outputs.is_empty() || random.bool() {
        set.pop_last();
        set.insert(Atom { name: "t".to_owned(), arguments: vec![random.i32(-1..=4).to_string()] });
        altered.insert(set);
    }
    altered
}

fn against_lists(judge: &mut Judge, seeds: &[u64]) {
    let make = |seed: &u64| {
        let mut random = Rng::with_seed(*seed);
        (*seed, Program::new(&mut random, false), Input::new(&mut random), random)
    };
    let cases = seeds.iter().map(make).collect_vec();
    let all = clingo::solve(&cases.iter().map(|(_, program, input, _)| program.text() + &input.facts()).collect_vec());
    for ((seed, program, input, mut random), outputs) in cases.into_iter().zip(all) {
        let Some(outputs) = outputs.filter(|own| own.len() <= MOST_SETS) else { continue };
        let (other, searches) = (altered(&outputs, &mut random), turn(seed) % 7 < 2);
        if searches && random.bool() || other == outputs {
            judge.run(
                "true list",
                seed,
                &listed(&program, &input, &outputs),
                &flags(true, false),
                &["verified", "open"],
            );
        } else if searches {
            let trial = judge.run(
                "altered list",
                seed,
                &listed(&program, &input, &other),
                &flags(true, false),
                &["refuted", "open"],
            );
            if trial.is("refuted") {
                judge.check_counterexample(&trial, &outputs, &other);
            }
        } else {
            judge.run(
                "altered list, provers alone",
                seed,
                &listed(&program, &input, &other),
                &flags(false, false),
                &["open"],
            );
        }
    }
}

struct Pair {
    seed: u64,
    programs: [String; 2],
    has_costs: bool,
    inputs: Vec<String>,
}

impl Pair {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let has_costs = random.usize(..4) == 0;
        let first = Program::new(&mut random, has_costs);
        let second = std::iter::repeat_with(|| first.changed(&mut random).text()).find(|own| *own != first.text());
        let inputs = (0..SAMPLES).map(|_| Input::new(&mut random).facts()).collect();
        Self { seed, programs: [first.text(), second.expect("the search is endless")], has_costs, inputs }
    }

    fn with_input(&self, facts: &str) -> [String; 2] {
        let mark = if self.has_costs { "% with costs" } else { "" };
        self.programs.each_ref().map(|program| format!("{program}{facts}\n{mark}"))
    }

    fn files(&self) -> Files {
        vec![("a.lp", self.programs[0].clone()), ("b.lp", self.programs[1].clone()), ("a.ug", GUIDE.to_owned())]
    }
}

/// The side that a counterexample names must have an answer set with its output that the other lacks, or
/// has at another cost.
fn replay(judge: &mut Judge, refuted: &[(&Pair, Trial)]) {
    let inputs =
        refuted.iter().flat_map(|(pair, trial)| pair.with_input(&clingo::input_of(&trial.report["counterexample"])));
    for ((_, trial), families) in refuted.iter().zip(clingo::solve(&inputs.collect_vec()).chunks(2)) {
        let [Some(first), Some(second)] = families else { continue };
        let example = &trial.report["counterexample"];
        let (has, lacks) = if example["direction"] == "program-to-spec" { (second, first) } else { (first, second) };
        let without_costs = |atoms: &Atoms| atoms.iter().filter(|atom| atom.name != "cost").cloned().collect();
        judge.require(
            clingo::has_output(&has.difference(lacks).map(without_costs).collect(), example),
            "clingo disagrees",
            trial,
        );
    }
}

fn in_pairs(judge: &mut Judge, seeds: &[u64]) {
    let pairs = seeds.iter().copied().map(Pair::new).collect_vec();
    let texts = pairs.iter().flat_map(|pair| pair.inputs.iter().flat_map(|facts| pair.with_input(facts)));
    let (families, mut refuted) = (clingo::solve(&texts.collect_vec()), Vec::new());
    for (pair, samples) in pairs.iter().zip(families.chunks(2 * SAMPLES)) {
        let differ = samples.chunks(2).any(|both| matches!(both, [Some(first), Some(second)] if first != second));
        // Most pairs that differ go to the provers alone, since those that do not gain little from that.
        let searches = !differ || turn(pair.seed).is_multiple_of(7);
        let (group, allowed): (_, &[_]) = match (differ, searches) {
            (false, _) => ("alike in the samples", &["verified", "refuted", "open"]),
            (true, true) => ("different", &["refuted", "open"]),
            (true, false) => ("different, provers alone", &["open"]),
        };
        let trial = judge.run(group, pair.seed, &pair.files(), &flags(searches, pair.has_costs), allowed);
        refuted.extend(trial.is("refuted").then_some((pair, trial)));
    }
    replay(judge, &refuted);
}

#[test]
fn random_aggregates_agree_with_clingo() {
    let mut judge = Judge::new(&["z3"]);
    for batch in &seeds().map(|turn| 2 * turn).take(programs(60)).chunks(BATCH) {
        let (lists, pairs): (Vec<_>, Vec<_>) = batch.partition(|seed| turn(*seed).is_multiple_of(3));
        against_lists(&mut judge, &lists);
        in_pairs(&mut judge, &pairs);
        eprintln!("so far: {}", judge.summary());
    }
    judge.conclude();
    assert!(
        judge.count("alike in the samples", Some("verified")) > 0 && judge.count("altered list", Some("refuted")) > 0
    );
}
