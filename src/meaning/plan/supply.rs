//! What each direction is given, and what it must show.

use itertools::Itertools;

use super::item::{Item, Kind};
use super::options::Options;
use super::premise::Premise;
use crate::meaning::claim::{self, Claim, Direction, FileKind, Side};
use crate::meaning::logic::simplify::{Logic, simplify};
use crate::meaning::logic::{Formula, Predicate};
use crate::meaning::schema::minimality::Part;
use crate::meaning::syntax::spec::Role;
use crate::meaning::translate::{Completion, Definition, Translation};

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
        let in_use = |file| self.uses(file);
        for (_, definition) in self.claim.definitions.iter().filter(|(file, _)| in_use(*file)) {
            for definition in self.claim.classical_definitions(definition) {
                let formula = definition.formula();
                premises.push(Premise::defining(definition, formula, self.options));
            }
        }
        for block in self.claim.inductive.iter().filter(|block| in_use(block.file)) {
            let own = block.definitions.iter().map(|definition| definition.predicate.clone()).collect();
            let part = Part::new(&Translation::of_definitions(block.definitions.iter()), &own);
            premises.push(Premise::minimal(part, self.options));
            premises.extend(
                block.definitions.iter().map(|own| Premise::defining(own.clone(), own.formula(), self.options)),
            );
        }
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let predicates = self.claim.sides.iter().flat_map(|side| &side.completed).unique();
            premises.extend(predicates.map(|predicate| Premise::persistence(predicate, self.options)));
        }
        premises
    }

    fn uses(self, file: FileKind) -> bool {
        !self.options.no_lemmas || file != FileKind::Lemmas
    }

    /// The user's, for the goal side.
    pub fn witnesses(self) -> Vec<Definition> {
        let is_wanted =
            |own: &Predicate| self.claim.goal_side(self.direction).is_some_and(|side| side.private.contains(own));
        let stated =
            self.claim.witnesses.iter().filter(|(file, witness)| self.uses(*file) && is_wanted(&witness.predicate));
        stated.map(|(_, witness)| witness.clone()).collect()
    }

    /// A program's completion and the minimality of its loops; its rules in a claim of strong equivalence.
    pub fn program(self, side: &Side) -> Vec<Item> {
        let (is_plain, is_compared) = (self.options.no_simplify, self.claim.sides.len() > 1);
        let item = |kind, raw: Formula, spans, simplified: &dyn Fn(&Formula) -> Formula| {
            let formula = if is_plain { raw.clone() } else { simplified(&raw) };
            Item { raw: is_compared.then(|| raw.into()), ..Item::plain(kind, formula, spans) }
        };
        if self.claim.kind == claim::Kind::StrongEquivalence {
            let tidy = |rule: &Formula| simplify(rule.clone(), Logic::HereAndThere);
            let rules = side.translation.formulas().into_iter();
            return rules.map(|(rule, span)| item(Kind::Rule, rule, vec![span.clone()], &tidy)).collect();
        }
        let (raw, mut items) = (Completion::raw(&side.translation, &side.completed), Vec::new());
        for (raw, simple) in raw.definitions.into_iter().zip(&side.completion.definitions) {
            let plain = item(Kind::Definition, raw.raw_formula(), simple.spans.clone(), &|_| simple.formula());
            items.push(Item { definition: Some(if is_plain { raw } else { simple.clone() }), ..plain });
        }
        for (raw, simple) in raw.constraints.into_iter().zip(&side.completion.constraints) {
            items.push(item(Kind::Constraint, raw.formula, vec![raw.span], &|_| simple.formula.clone()));
        }
        for cycle in &side.dependencies.positive_cycles {
            let part = Part::new(&side.translation, &cycle.component);
            let plain =
                item(Kind::Minimality, part.minimality(), part.spans.clone(), &|raw| self.options.tidy(raw.clone()));
            items.push(Item { part: Some(part.into()), ..plain });
        }
        items
    }

    /// A program, or else the specs that hold in the direction.
    pub fn side(self, side: Option<&Side>) -> Vec<Item> {
        let specs = || self.sentences(Role::Spec).map(|index| Item::of_sentence(self.claim, index, Kind::Spec));
        side.map_or_else(|| specs().collect(), |side| self.program(side))
    }

    /// The private definitions of a program, if they only name what its public predicates determine.
    pub fn private(self, side: &Side) -> Vec<Premise> {
        let definitions = side.private_definitions().filter(|_| side.determines_private());
        definitions.map(|own| Premise::defining(own.clone(), own.formula(), self.options)).collect()
    }
}
