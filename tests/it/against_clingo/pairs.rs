//! Random pairs of programs that differ in one rule.

use itertools::Itertools;

use super::case::{Files, Input, declarations, random_atom, runnable};
use super::clingo::{self, Family, has_output};
use super::generate::{Construct, Generator};
use super::judge::{BRIEF, Judge, PROVERS_ALONE, Trial, patient};
use super::{mixture, programs, seeds};

/// Inputs or contexts in which clingo runs each pair.
const SAMPLES: usize = 12;

struct Pair {
    seed: u64,
    generator: Generator,
    programs: [String; 2],
    /// The second program has the first one's rules, in another order and perhaps with a weaker copy of one.
    restated: bool,
}

impl Pair {
    fn new(seed: u64, constructs: Vec<Construct>) -> Self {
        let mut generator = Generator::new(seed, constructs);
        let (directives, first) = (generator.directives(), generator.rules());
        let mut second = first.clone();
        generator.random.shuffle(&mut second);
        let slips = [("not not ", "not "), ("not ", "not not "), (" < ", " <= "), (" != ", " < ")];
        let slipped = second[0].split_once(":-").and_then(|(head, body)| {
            let (old, new) = slips.iter().find(|(old, _)| body.contains(old))?;
            Some(format!("{head}:-{}", body.replacen(old, new, 1)))
        });
        let change = generator.random.usize(..5);
        match change {
            0 => second.extend(second[0].contains(":-").then(|| second[0].replace(":-", ":- not r;"))),
            1 => drop(second.remove(0)),
            2 => second.push(generator.rule()),
            _ => second[0] = slipped.unwrap_or_else(|| generator.rule()),
        }
        let programs = [first, second].map(|rules| format!("{directives}\n{}\n", rules.join("\n")));
        Self { seed, generator, programs, restated: change == 0 }
    }

    fn files(&self, guide: Option<String>) -> Files {
        let programs = ["a.lp", "b.lp"].into_iter().zip(self.programs.clone());
        programs.chain(guide.map(|guide| ("a.ug", guide))).collect()
    }

    fn with_input(&self, facts: &str) -> [String; 2] {
        self.programs.each_ref().map(|program| runnable(&self.generator, program, facts))
    }

    fn with_rules(&self, rules: &str) -> [String; 2] {
        self.programs.each_ref().map(|program| format!("{program}\n{rules}"))
    }

    /// Facts, and rules by which atoms derive each other: such contexts tell apart all that any can.
    fn context(&mut self) -> String {
        let generator = &mut self.generator;
        let predicates = generator.predicates.clone();
        let atoms = predicates.iter().chain(&predicates).map(|predicate| random_atom(generator, *predicate));
        let atoms = atoms.collect_vec();
        let rule = |atom| match generator.random.usize(..4) {
            0 => format!("{atom}."),
            1 => format!("{atom} :- {}.", generator.pick(&atoms)),
            _ => String::new(),
        };
        atoms.iter().map(rule).join(" ")
    }
}

/// The answer sets of both programs, for each pair of texts; none where there are too many.
fn solve_both(texts: impl Iterator<Item = [String; 2]>) -> Vec<Option<(Family, Family)>> {
    clingo::solve(&texts.flatten().collect_vec())
        .into_iter()
        .tuples()
        .map(|(first, second)| first.zip(second))
        .collect()
}

/// For each pair, whether clingo tells its programs apart in one of the samples.
fn told_apart(pairs: &mut [Pair], mut sample: impl FnMut(&mut Pair) -> [String; 2]) -> Vec<bool> {
    let results = solve_both(pairs.iter_mut().flat_map(|pair| (0..SAMPLES).map(|_| sample(pair)).collect_vec()));
    results.chunks(SAMPLES).map(|samples| samples.iter().flatten().any(|(first, second)| first != second)).collect()
}

/// Returns the runs that ended in a counterexample.
fn try_all<'a>(
    judge: &mut Judge,
    pairs: &'a [Pair],
    apart: &[bool],
    files: impl Fn(&Pair) -> Files,
) -> Vec<(&'a Pair, Trial)> {
    let mut refuted = Vec::new();
    for (pair, apart) in pairs.iter().zip(apart) {
        let (seed, files) = (pair.seed, files(pair));
        let trial = if *apart {
            judge.run("different, provers alone", seed, &files, &PROVERS_ALONE, &["open"]);
            judge.run("different", seed, &files, &BRIEF, &["refuted", "open"])
        } else if pair.restated {
            judge.run("restated", seed, &files, &patient(), &["verified", "open"])
        } else {
            judge.run("alike in the samples", seed, &files, &BRIEF, &["verified", "refuted", "open"])
        };
        refuted.extend(trial.is("refuted").then_some((pair, trial)));
    }
    refuted
}

fn conclude(judge: &Judge) {
    judge.conclude();
    assert!(judge.count("restated", Some("verified")) > 0 && judge.count("different", Some("refuted")) > 0);
}

#[test]
fn external_equivalence_agrees_with_clingo() {
    external_equivalence(programs(30), mixture);
}

#[test]
fn external_equivalence_agrees_with_clingo_on_loops_and_guesses() {
    external_equivalence(programs(30), super::loops::mixture);
}

fn external_equivalence(count: usize, constructs: impl Fn(u64) -> Vec<Construct>) {
    let mut pairs = seeds().take(count).map(|seed| Pair::new(seed, constructs(seed))).collect_vec();
    let apart = told_apart(&mut pairs, |pair| {
        let input = Input::new(&mut pair.generator);
        pair.with_input(&input.facts())
    });
    let mut judge = Judge::new(&["z3"]);
    let refuted = try_all(&mut judge, &pairs, &apart, |pair| pair.files(Some(declarations(&pair.generator))));
    let replays =
        refuted.iter().map(|(pair, trial)| pair.with_input(&clingo::input_of(&trial.report["counterexample"])));
    for ((_, trial), outputs) in refuted.iter().zip(solve_both(replays)) {
        if let Some((first, second)) = outputs {
            judge.check_counterexample(trial, &second, &first);
        }
    }
    conclude(&judge);
}

fn strong_equivalence(count: usize, constructs: impl Fn(u64) -> Vec<Construct>) {
    // With `#show`, clingo would hide atoms that strong equivalence is about.
    let hides = |construct: &Construct| matches!(construct, Construct::Show | Construct::ShownTerm);
    let unhidden = |seed| constructs(seed).into_iter().filter(|construct| !hides(construct)).collect();
    let mut pairs = seeds().take(count).map(|seed| Pair::new(seed, unhidden(seed))).collect_vec();
    for pair in &mut pairs {
        // Without a user guide `n` would be a symbol, and all arithmetic on it undefined.
        pair.programs.iter_mut().for_each(|program| program.push_str("#const n = 2.\n"));
    }
    let apart = told_apart(&mut pairs, |pair| {
        let context = pair.context();
        pair.with_rules(&context)
    });
    let mut judge = Judge::new(&["z3"]);
    let refuted = try_all(&mut judge, &pairs, &apart, |pair| pair.files(None));
    let replays =
        refuted.iter().map(|(pair, trial)| pair.with_rules(&clingo::rules_of(&trial.report["counterexample"])));
    for ((_, trial), outputs) in refuted.iter().zip(solve_both(replays)) {
        if let Some((first, second)) = outputs {
            let example = &trial.report["counterexample"];
            judge.require(has_output(&first, example) != has_output(&second, example), "clingo disagrees", trial);
        }
    }
    conclude(&judge);
}

#[test]
fn strong_equivalence_agrees_with_clingo() {
    strong_equivalence(programs(30), mixture);
}

#[test]
fn strong_equivalence_agrees_with_clingo_on_recursive_aggregates() {
    use Construct::{Conditional, Count, Disjunction, Extreme, Recursion};
    strong_equivalence(programs(20), |seed| {
        vec![Recursion, [Count, Extreme, Conditional, Disjunction][seed as usize % 4]]
    });
}
