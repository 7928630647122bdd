//! What each direction is given, and what it must show.

use std::sync::Arc;

use itertools::Itertools;

use super::{Kind, Options, Premise};
use crate::meaning::claim::{self, Claim, Direction, FileKind, Sentence, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate, arithmetic, split};
use crate::meaning::syntax::Span;
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::{Completion, Definition, here_implies_there};

/// One formula of a program or specification.
pub struct Item {
    pub kind: Kind,
    pub formula: Formula,
    pub spans: Vec<Span>,
    pub definition: Option<Definition>,
    pub sentence: Option<usize>,
}

impl Item {
    pub fn of_sentence(claim: &Claim, index: usize, kind: Kind) -> Self {
        let Sentence { formula, span, .. } = &claim.sentences[index];
        Self { kind, formula: formula.clone(), spans: vec![span.clone()], definition: None, sentence: Some(index) }
    }

    pub fn plain(kind: Kind, formula: Formula, spans: Vec<Span>) -> Self {
        Self { kind, formula, spans, definition: None, sentence: None }
    }

    pub fn predicate(&self) -> Option<&Predicate> {
        self.definition.as_ref().map(|definition| &definition.predicate)
    }
}

#[derive(Clone, Copy)]
pub struct Supply<'a> {
    pub claim: &'a Claim,
    pub options: Options,
}

impl Supply<'_> {
    pub fn tidy(self, formula: Formula) -> Formula {
        if self.options.no_simplify { formula } else { simplify(formula, Logic::Classical) }
    }

    /// Formulas that together are equivalent to the goal.
    pub fn cases(self, goal: &Formula) -> Vec<Formula> {
        let by_value = |part: Formula| match arithmetic::short_ranges(part.clone()) {
            cases @ Formula::And(_) if !self.options.no_simplify => split(&cases),
            _ => vec![part],
        };
        split(goal).into_iter().flat_map(by_value).collect()
    }

    pub fn premise(self, formula: Formula, label: String, span: Option<&Span>) -> Premise {
        Premise { content: self.tidy(formula).into(), label, span: span.cloned(), needs: Vec::new(), definition: None }
    }

    pub fn sentences(self, role: Role, direction: Direction) -> impl Iterator<Item = usize> {
        self.claim.sentences.iter().positions(move |sentence| sentence.role == role && sentence.holds_in(direction))
    }

    pub fn stated(self, index: usize) -> Premise {
        let Sentence { role, formula, span, .. } = &self.claim.sentences[index];
        self.premise(self.claim.classical(formula.clone()), format!("{} at {span}", role.word()), Some(span))
    }

    pub fn assumptions(self, direction: Direction) -> Vec<Premise> {
        self.sentences(Role::Assumption, direction).map(|index| self.stated(index)).collect()
    }

    fn defining(self, definition: Definition, formula: Formula) -> Premise {
        let premise =
            self.premise(formula, format!("definition of {}", definition.predicate), definition.spans.first());
        Premise { definition: Some(Arc::new(definition)), ..premise }
    }

    /// The user's definitions; for strong equivalence, also that here is part of there.
    pub fn background(self) -> Vec<Premise> {
        let kept =
            self.claim.definitions.iter().filter(|(file, _)| !self.options.no_lemmas || *file != FileKind::Lemmas);
        let definitions = kept.flat_map(|(_, definition)| self.claim.classical_definitions(definition));
        let mut premises =
            definitions.map(|definition| self.defining(definition.clone(), definition.formula())).collect_vec();
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let predicates = self.claim.sides.iter().flat_map(|side| &side.completed).unique();
            premises.extend(predicates.map(|predicate| {
                self.premise(here_implies_there(predicate), format!("{predicate} here is {predicate} there"), None)
            }));
        }
        premises
    }

    /// A program's completion, or its rules in a claim of strong equivalence.
    pub fn program(self, side: &Side) -> Vec<Item> {
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let tidy =
                |formula| if self.options.no_simplify { formula } else { simplify(formula, Logic::HereAndThere) };
            return side
                .translation
                .formulas()
                .into_iter()
                .map(|(formula, span)| Item::plain(Kind::Rule, tidy(formula), vec![span.clone()]))
                .collect();
        }
        let raw = self.options.no_simplify;
        let completion =
            if raw { Completion::raw(&side.translation, &side.completed) } else { side.completion.clone() };
        let definitions = completion.definitions.into_iter().map(|definition| {
            let formula = if raw { definition.raw_formula() } else { definition.formula() };
            Item {
                kind: Kind::Definition,
                formula,
                spans: definition.spans.clone(),
                definition: Some(definition),
                sentence: None,
            }
        });
        let constraints = completion
            .constraints
            .into_iter()
            .map(|constraint| Item::plain(Kind::Constraint, constraint.formula, vec![constraint.span]));
        definitions.chain(constraints).collect()
    }

    /// A program, or else the specs that hold in the direction.
    pub fn side(self, side: Option<&Side>, direction: Direction) -> Vec<Item> {
        let specs = || {
            self.sentences(Role::Spec, direction)
                .map(|index| Item::of_sentence(self.claim, index, Kind::Spec))
                .collect()
        };
        side.map_or_else(specs, |side| self.program(side))
    }

    pub fn given(self, item: Item) -> Premise {
        let word = match (item.kind, item.definition) {
            (_, Some(definition)) => return self.defining(definition, item.formula),
            (Kind::Spec, _) => "spec",
            (Kind::Rule, _) => "rule",
            _ => "constraint",
        };
        self.premise(
            self.claim.classical(item.formula),
            format!("{word} at {}", item.spans.iter().join(", ")),
            item.spans.first(),
        )
    }

    /// The private definitions of a program, if they only name what its public predicates determine.
    pub fn private(self, side: &Side) -> Vec<Premise> {
        let items = if side.determines_private() && !side.private.is_empty() { self.program(side) } else { Vec::new() };
        items.into_iter().filter(|item| is_private(item, Some(side))).map(|item| self.given(item)).collect()
    }
}

pub fn is_private(item: &Item, side: Option<&Side>) -> bool {
    item.predicate().zip(side).is_some_and(|(predicate, side)| side.private.contains(predicate))
}
