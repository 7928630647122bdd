//! One formula of a program or specification, before it is given or becomes a goal.

use serde::Serialize;

use crate::meaning::claim::{Claim, Sentence};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::syntax::Span;
use crate::meaning::translate::Definition;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Lemma,
    Spec,
    Definition,
    Constraint,
    Rule,
    Ranking,
}

impl Kind {
    pub fn word(self) -> &'static str {
        match self {
            Self::Lemma => "lemma",
            Self::Spec => "spec",
            Self::Definition => "definition",
            Self::Constraint => "constraint",
            Self::Rule => "rule",
            Self::Ranking => "ranking",
        }
    }
}

#[derive(Clone)]
pub struct Item {
    pub kind: Kind,
    pub formula: Formula,
    pub spans: Vec<Span>,
    pub definition: Option<Definition>,
    /// The user's statement, by its place in the claim.
    pub sentence: Option<usize>,
}

impl Item {
    pub fn of_sentence(claim: &Claim, index: usize, kind: Kind) -> Self {
        let Sentence { formula, span, .. } = &claim.sentences[index];
        Self { sentence: Some(index), ..Self::plain(kind, formula.clone(), vec![span.clone()]) }
    }

    pub fn plain(kind: Kind, formula: Formula, spans: Vec<Span>) -> Self {
        Self { kind, formula, spans, definition: None, sentence: None }
    }

    pub fn predicate(&self) -> Option<&Predicate> {
        self.definition.as_ref().map(|definition| &definition.predicate)
    }
}
