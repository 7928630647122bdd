//! What an inspection has found so far.

use crate::meaning::syntax::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FindingKind {
    DeadRule,
    RedundantRule,
    RedundantLiteral,
    Property,
}

impl FindingKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::DeadRule => "dead-rule",
            Self::RedundantRule => "redundant-rule",
            Self::RedundantLiteral => "redundant-literal",
            Self::Property => "property",
        }
    }
}

#[derive(Clone)]
pub struct Finding {
    pub kind: FindingKind,
    /// For a property, the first rule of its predicate.
    pub span: Span,
    /// The rule, the literal or the formula.
    pub text: String,
    pub words: String,
    /// Its proof rests on the inputs being finite.
    pub is_finite: bool,
}

#[derive(Clone, Default)]
pub struct Inspection {
    /// In the order in which they were proved.
    pub findings: Vec<Finding>,
    /// The guesses that are neither proved nor ruled out.
    pub undecided: usize,
    pub is_over: bool,
}

impl Inspection {
    pub fn has_removals(&self) -> bool {
        self.findings.iter().any(|finding| finding.kind != FindingKind::Property)
    }
}
