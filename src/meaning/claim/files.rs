//! What a claim is made from.

use std::sync::Arc;

use serde::Serialize;

use crate::meaning::logic::Dialect;
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::spec::{SpecFile, Statement};
use crate::meaning::syntax::{Diagnostic, Source};

pub type Checked<T> = Result<T, Diagnostic>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Specification,
    ExternalEquivalence,
    StrongEquivalence,
    /// A program alone: there is a completion to show, and nothing to prove.
    #[serde(rename = "none")]
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    UserGuide,
    Spec,
    /// `.lemmas` or `.po`
    Lemmas,
}

/// The parsed files of a project.
#[derive(Clone)]
pub struct Files {
    pub kind: Kind,
    pub dialect: Dialect,
    /// One or two, each with its main file.
    pub programs: Vec<(Arc<Source>, Program)>,
    pub texts: Vec<(FileKind, Arc<Source>, SpecFile)>,
}

impl Files {
    pub fn statements(&self) -> impl Iterator<Item = (FileKind, &Statement)> {
        self.texts.iter().flat_map(|(kind, _, text)| text.statements.iter().map(|statement| (*kind, statement)))
    }
}
