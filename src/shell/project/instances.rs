//! Telling a project's instances from its programs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::facts::{INSTANCE_BYTES, Instance, Statements};
use super::text;
use crate::meaning::claim::{Given, Scope};
use crate::meaning::logic::{Predicate, Sort};
use crate::meaning::syntax::Diagnostic;

/// The files that have been read as instances, whether they turned out to be or not.
#[derive(Clone, Default)]
pub struct InstanceFiles(Vec<(PathBuf, Option<blake3::Hash>)>);

impl InstanceFiles {
    pub fn read(&mut self, path: &Path, name: &str) -> Result<Statements, Diagnostic> {
        let bytes = text::read_up_to(path, INSTANCE_BYTES);
        self.0.push((path.to_owned(), bytes.as_deref().ok().map(blake3::hash)));
        Statements::read(&text::source_of(path, name, bytes)?)
    }

    pub fn are_current(&self) -> bool {
        let digest = |path: &Path| text::read_up_to(path, INSTANCE_BYTES).ok().as_deref().map(blake3::hash);
        self.0.iter().all(|(path, known)| digest(path) == *known)
    }
}

/// `taken` are the predicates that the rest of the project defines, or declares as outputs.
pub fn is_instance(statements: &Statements, taken: &BTreeSet<Predicate>) -> bool {
    !statements.predicates.is_empty() && statements.predicates.is_disjoint(taken)
}

pub fn given(scope: Scope, instances: &[Instance]) -> Given {
    let mut given = Given { scope, ..Given::default() };
    for instance in instances {
        given.predicates.extend(instance.facts.tables.keys().cloned());
        for (name, value) in instance.facts.constants.iter().filter(|(name, _)| instance.sets.contains(name)) {
            let sort = given.constants.entry(name.clone()).or_insert(Sort::Integer);
            if !value.has_sort(*sort) {
                *sort = Sort::General;
            }
        }
    }
    given
}
