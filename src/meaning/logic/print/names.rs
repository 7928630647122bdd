//! Choosing the names under which variables are printed.

use rustc_hash::FxHashSet;

use crate::meaning::logic::{Dialect, Formula, Name, Sort, Variable};

/// A variable keeps its name unless that would hide another variable or suggest the wrong sort.
pub struct Names {
    dialect: Dialect,
    /// The user's names anywhere in the formula, which made-up names avoid.
    reserved: FxHashSet<Name>,
    scope: Vec<(Variable, String)>,
}

impl Names {
    pub fn new(formula: &Formula, dialect: Dialect) -> Self {
        let mut reserved = FxHashSet::default();
        formula.walk_terms(&mut |term| {
            let kept = term.as_variable().filter(|variable| may_keep(variable, dialect));
            reserved.extend(kept.map(|variable| variable.name.clone()));
        });
        let mut names = Self { dialect, reserved, scope: Vec::new() };
        for variable in formula.free_variables() {
            names.bind(&variable);
        }
        names
    }

    pub fn bind(&mut self, variable: &Variable) -> String {
        let letters: &[&str] = match variable.sort {
            Sort::General => &["X", "Y", "Z", "U", "V", "W"],
            Sort::Integer => &["N", "M", "K", "I", "J", "L"],
            Sort::Symbol => &["S"],
        };
        let keeps = may_keep(variable, self.dialect);
        let stems = if keeps { &[&*variable.name] } else { letters };
        let suffix = match (variable.sort, self.dialect) {
            (Sort::Symbol, _) => "$s",
            (Sort::Integer, Dialect::Anthem2) => "$",
            _ => "",
        };
        let numbered = (0..).flat_map(|number| {
            stems.iter().map(move |stem| if number == 0 { (*stem).to_owned() } else { format!("{stem}{number}") })
        });
        let name = numbered
            .filter(|name| (keeps && **name == *variable.name) || !self.reserved.contains(name.as_str()))
            .map(|name| name + suffix)
            .find(|name| self.scope.iter().all(|(other, taken)| other == variable || taken != name))
            .unwrap_or_default();
        self.scope.push((variable.clone(), name.clone()));
        name
    }

    /// The variable is to be printed as this text.
    pub fn bind_to(&mut self, variable: &Variable, text: String) {
        self.scope.push((variable.clone(), text));
    }

    pub fn release(&mut self, count: usize) {
        self.scope.truncate(self.scope.len() - count);
    }

    pub fn get(&self, variable: &Variable) -> &str {
        self.scope.iter().rfind(|(other, _)| other == variable).map_or("", |(_, name)| name)
    }
}

fn may_keep(variable: &Variable, dialect: Dialect) -> bool {
    let fits = dialect == Dialect::Anthem2
        || variable.sort == Sort::Symbol
        || dialect.sort_of(&variable.name) == Some(variable.sort);
    fits && variable.name.contains(|letter: char| letter.is_ascii_uppercase())
}
