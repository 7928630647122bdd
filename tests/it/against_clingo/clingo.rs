//! Asking clingo for answer sets.

use std::collections::BTreeSet;
use std::fmt;

use itertools::Itertools;
use serde::Deserialize;
use serde_json::Value;

use crate::support::tools::python_with_clingo;

/// The arguments are spelled as clingo prints them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Atom {
    pub name: String,
    pub arguments: Vec<String>,
}

impl fmt::Display for Atom {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.arguments.as_slice() {
            [] => out.write_str(&self.name),
            arguments => write!(out, "{}({})", self.name, arguments.join(",")),
        }
    }
}

pub type Atoms = BTreeSet<Atom>;
/// The answer sets of a program, as far as it shows them.
pub type Family = BTreeSet<Atoms>;

/// None for a program with too many answer sets to list. Starting Python is slow, so it takes many at once.
pub fn solve(programs: &[String]) -> Vec<Option<Family>> {
    let output = python_with_clingo(&["-c", include_str!("answer_sets.py")], &serde_json::to_string(programs).unwrap());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let results: Vec<Result<_, String>> = serde_json::from_slice(&output.stdout).unwrap();
    let accepted = |(result, program): (Result<_, _>, _)| {
        result.unwrap_or_else(|complaint| panic!("clingo refuses\n{program}\n{complaint}"))
    };
    results.into_iter().zip_eq(programs).map(accepted).collect()
}

/// The strings of a JSON list.
pub fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().expect("a list").iter().map(|item| item.as_str().expect("a string"))
}

/// Whether the output of a counterexample is one of the sets.
pub fn has_output(family: &Family, counterexample: &Value) -> bool {
    let output = strings(&counterexample["output"]).sorted().collect_vec();
    family.iter().any(|atoms| atoms.iter().map(ToString::to_string).sorted().eq(output.iter().copied()))
}

/// The input of a counterexample as part of a program.
pub fn input_of(counterexample: &Value) -> String {
    let placeholders = counterexample["placeholders"].as_object().expect("an object").iter();
    let constants = placeholders.map(|(name, value)| format!("#const {name} = {}.", value.as_str().expect("a string")));
    constants.chain(strings(&counterexample["input"]).map(|atom| format!("{atom}."))).join(" ")
}

/// The rules that a counterexample to strong equivalence adds to both programs.
pub fn rules_of(counterexample: &Value) -> String {
    strings(&counterexample["rules"]).join(" ")
}
