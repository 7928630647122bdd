//! Running the binary on claims whose truth clingo has settled.

use std::collections::BTreeMap;

use itertools::Itertools;
use serde_json::Value;

use super::case::{Case, Files};
use super::clingo::{Family, has_output};
use super::generate::Construct;
use crate::support::Sandbox;

/// For claims that may stay open. Running out of time never fails a test.
pub const BRIEF: [&str; 2] = ["--time-limit", "0.2"];
/// Without the search, nothing but the provers' failure stands between a false claim and `verified`.
pub const PROVERS_ALONE: [&str; 4] = ["--no-search", "--fail-fast", "--time-limit", "0.2"];

/// For claims that should be settled. A long run cannot afford to wait for its few hard ones.
pub fn patient() -> [&'static str; 2] {
    ["--time-limit", if super::programs(0) > 200 { "1" } else { "30" }]
}

/// Goes on after a fault, so that one long run shows them all.
pub struct Judge {
    provers: Vec<&'static str>,
    counts: BTreeMap<(&'static str, String), usize>,
    faults: usize,
}

/// One run of `verify`.
pub struct Trial {
    pub report: Value,
    description: String,
}

impl Trial {
    pub fn is(&self, verdict: &str) -> bool {
        self.report["verdict"] == verdict
    }

    /// Left open because the workbench cannot tell what clingo does.
    fn is_doubted(&self) -> bool {
        self.is("open")
            && ["clingo may ", "is not modelled"].iter().any(|words| self.report.to_string().contains(words))
    }
}

impl Judge {
    pub fn new(provers: &[&'static str]) -> Self {
        Self { provers: provers.to_vec(), counts: BTreeMap::new(), faults: 0 }
    }

    /// Counts the verdict under `group`. One that is not `allowed` is a fault.
    pub fn run(&mut self, group: &'static str, seed: u64, files: &Files, flags: &[&str], allowed: &[&str]) -> Trial {
        let borrowed = files.iter().map(|(name, text)| (*name, text.as_str())).collect_vec();
        let sandbox = Sandbox::new(&borrowed).with_provers(&self.provers);
        // Half of the runs test our own search alone, and the others clingo's too.
        let has_clingo = seed % 2 == 1 && !flags.contains(&"--no-search");
        let sandbox = if has_clingo { sandbox.with_clingo() } else { sandbox };
        // A cross-check brings the audit, and also waits for the steps that no verdict needs.
        let audit: &[_] = if has_clingo && flags != patient() { &["--cross-check"] } else { &[] };
        let run = sandbox.run(&[&["verify", "--json", "--no-cache", "--jobs", "1"], audit, flags].concat());
        let report: Value = serde_json::from_str(&run.out).unwrap_or_default();
        let verdict = report["verdict"].as_str().unwrap_or("crash").to_owned();
        let listing = files.iter().map(|(name, text)| format!("--- {name}\n{}\n", text.trim())).join("");
        let details = format!("{} {} {}", report["errors"], report["counterexample"], run.err);
        let description = format!("seed {seed}, {group}, {}: {verdict}\n{listing}{details}\n", flags.join(" "));
        let trial = Trial { report, description };
        self.require(allowed.contains(&verdict.as_str()), "the verdict is wrong", &trial);
        let is_denied = trial.report["warnings"].to_string().contains("clingo denies");
        self.require(!is_denied, "clingo denies a counterexample", &trial);
        let mut steps = trial.report["steps"].as_array().into_iter().flatten();
        // A prover that rejects its problem proves nothing, and so would pass every test of soundness.
        let failed = steps.find(|step| step["status"] == "error");
        self.require(failed.is_none(), &format!("a step failed: {}", failed.unwrap_or_default()), &trial);
        *self.counts.entry((group, verdict)).or_default() += 1;
        trial
    }

    pub fn require(&mut self, holds: bool, otherwise: &str, trial: &Trial) {
        if !holds {
            eprintln!("FAULT: {otherwise}: {}", trial.description);
            self.faults += 1;
        }
    }

    /// A counterexample must be an output of the side that it names, and not of the other.
    pub fn check_counterexample(&mut self, trial: &Trial, program: &Family, spec: &Family) {
        let example = &trial.report["counterexample"];
        let (has, lacks) = if example["direction"] == "program-to-spec" { (program, spec) } else { (spec, program) };
        self.require(has_output(has, example) && !has_output(lacks, example), "clingo disagrees", trial);
    }

    pub fn true_spec(&mut self, case: &Case) {
        let (group, limit) =
            if case.generator.loops { ("true, with loops", ["--time-limit", "1"]) } else { ("true, tight", patient()) };
        let trial = self.run(group, case.seed, &case.files(&case.outputs), &limit, &["verified", "open"]);
        if trial.is_doubted() {
            *self.counts.entry((group, "open".to_owned())).or_default() -= 1;
            *self.counts.entry(("true, in doubt", "open".to_owned())).or_default() += 1;
        } else if trial.is("open") {
            eprintln!("OPEN: {}", trial.description);
        }
    }

    pub fn false_spec(&mut self, case: &mut Case) {
        let altered = case.altered();
        let trial = self.run("altered", case.seed, &case.files(&altered), &BRIEF, &["refuted", "open"]);
        if trial.is("refuted") {
            self.check_counterexample(&trial, &case.outputs, &altered);
        }
    }

    pub fn false_spec_for_provers(&mut self, case: &mut Case, flags: &[&str]) {
        let altered = case.altered();
        let flags = [&PROVERS_ALONE, flags].concat();
        self.run("altered, provers alone", case.seed, &case.files(&altered), &flags, &["open"]);
    }

    pub fn count(&self, group: &str, verdict: Option<&str>) -> usize {
        let counted = |(own, given): &(&str, String)| *own == group && verdict.is_none_or(|verdict| verdict == given);
        self.counts.iter().filter(|(key, _)| counted(key)).map(|(_, count)| count).sum()
    }

    pub fn summary(&self) -> String {
        let counts = self.counts.iter().map(|((group, verdict), count)| format!("{group}: {count} {verdict}"));
        format!("{}; {} faults", counts.format("; "), self.faults)
    }

    pub fn conclude(&self) {
        eprintln!("{}", self.summary());
        assert_eq!(self.faults, 0, "each fault is printed above");
    }
}

/// Checks each program against the list of its answer sets, and against altered lists.
pub fn programs(count: usize, constructs: impl Fn(u64) -> Vec<Construct>) {
    let mut judge = Judge::new(&["z3"]);
    for (index, mut case) in Case::many(count, constructs).enumerate() {
        judge.true_spec(&case);
        judge.false_spec(&mut case);
        // Each of these takes its whole time limit, so after the first few they are a sample.
        if index < 3 || index % 20 == 0 {
            judge.false_spec_for_provers(&mut case, &[]);
        }
        if (index + 1) % 500 == 0 {
            eprintln!("{} programs: {}", index + 1, judge.summary());
        }
    }
    judge.conclude();
    let (verified, tight) = (judge.count("true, tight", Some("verified")), judge.count("true, tight", None));
    assert!(verified * 10 >= tight * 9, "only {verified} of {tight} tight programs are verified");
}
