//! One formula of a program or specification, before it is given or becomes a goal.

use std::sync::Arc;

use serde::Serialize;

use crate::meaning::claim::{Claim, Sentence};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::schema::minimality::Part;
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
    Property,
    Minimality,
    /// The definition of a private predicate that has a witness.
    Witness,
    /// Two programs pay the same.
    Cost,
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
            Self::Property => "property",
            Self::Minimality => "minimality",
            Self::Witness => "witness",
            Self::Cost => "cost",
        }
    }
}

#[derive(Clone)]
pub struct Item {
    pub kind: Kind,
    pub formula: Formula,
    /// The same, as translated, if it is a program's and is to be compared with another's.
    pub raw: Option<Arc<Formula>>,
    pub spans: Vec<Span>,
    /// The loop whose minimality it is.
    pub part: Option<Arc<Part>>,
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
        Self { kind, formula, raw: None, spans, part: None, definition: None, sentence: None }
    }

    pub fn renamed(&self, map: &impl Fn(Predicate) -> Predicate) -> Self {
        Self {
            kind: self.kind,
            formula: self.formula.clone().map_predicates(map),
            raw: self.raw.as_deref().map(|raw| raw.clone().map_predicates(map).into()),
            spans: self.spans.clone(),
            part: self.part.as_deref().map(|part| part.clone().renamed(map).into()),
            definition: self.definition.as_ref().map(|definition| definition.renamed(map)),
            sentence: self.sentence,
        }
    }

    pub fn predicate(&self) -> Option<&Predicate> {
        self.definition.as_ref().map(|definition| &definition.predicate)
    }
}
