//! What each direction is given, and what it must show.

use itertools::Itertools;

use super::item::{Item, Kind};
use super::options::Options;
use super::premise::Premise;
use crate::meaning::claim::{self, Claim, Direction, FileKind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::Completion;

#[derive(Clone, Copy)]
pub struct Supply<'a> {
    pub claim: &'a Claim,
    pub options: Options,
    pub direction: Direction,
}

impl Supply<'_> {
    /// The places of the statements that hold in the direction.
    pub fn sentences(self, role: Role) -> impl Iterator<Item = usize> {
        self.claim
            .sentences
            .iter()
            .positions(move |sentence| sentence.role == role && sentence.holds_in(self.direction))
    }

    pub fn stated(self, index: usize) -> Premise {
        Premise::stated(self.claim, &self.claim.sentences[index], self.options)
    }

    pub fn given(self, item: Item) -> Premise {
        Premise::given(self.claim, item, self.options)
    }

    /// The assumptions and the user's definitions; for strong equivalence, also that here is part of there.
    pub fn background(self) -> Vec<Premise> {
        let mut premises = self.sentences(Role::Assumption).map(|index| self.stated(index)).collect_vec();
        let in_use = |file: FileKind| !self.options.no_lemmas || file != FileKind::Lemmas;
        for (_, definition) in self.claim.definitions.iter().filter(|(file, _)| in_use(*file)) {
            for definition in self.claim.classical_definitions(definition) {
                let formula = definition.formula();
                premises.push(Premise::defining(definition, formula, self.options));
            }
        }
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let predicates = self.claim.sides.iter().flat_map(|side| &side.completed).unique();
            premises.extend(predicates.map(|predicate| Premise::persistence(predicate, self.options)));
        }
        premises
    }

    /// A program's completion, or its rules in a claim of strong equivalence.
    pub fn program(self, side: &Side) -> Vec<Item> {
        let raw = self.options.no_simplify;
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let tidy = |formula| if raw { formula } else { simplify(formula, Logic::HereAndThere) };
            let rules = side.translation.formulas().into_iter();
            return rules.map(|(formula, span)| Item::plain(Kind::Rule, tidy(formula), vec![span.clone()])).collect();
        }
        let completion =
            if raw { Completion::raw(&side.translation, &side.completed) } else { side.completion.clone() };
        let definitions = completion.definitions.into_iter().map(|definition| {
            let formula = if raw { definition.raw_formula() } else { definition.formula() };
            let item = Item::plain(Kind::Definition, formula, definition.spans.clone());
            Item { definition: Some(definition), ..item }
        });
        let constraints = completion.constraints.into_iter();
        definitions
            .chain(constraints.map(|each| Item::plain(Kind::Constraint, each.formula, vec![each.span])))
            .collect()
    }

    /// A program, or else the specs that hold in the direction.
    pub fn side(self, side: Option<&Side>) -> Vec<Item> {
        let specs = || self.sentences(Role::Spec).map(|index| Item::of_sentence(self.claim, index, Kind::Spec));
        side.map_or_else(|| specs().collect(), |side| self.program(side))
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
