//! A claim, once its files are read.

use super::{Cost, Direction, FileKind, Interface, Kind, Side};
use crate::meaning::logic::{Dialect, Formula, Predicate, Quantifier, World};
use crate::meaning::syntax::program::Unmodelled;
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::{Diagnostic, Doubt, Span};
use crate::meaning::translate::{Definition, gamma, in_world};

#[derive(Clone, Debug)]
pub struct Sentence {
    pub role: Role,
    /// The direction that it is limited to.
    pub only: Option<Direction>,
    pub name: Option<String>,
    pub formula: Formula,
    pub span: Span,
    pub off: bool,
}

impl Sentence {
    pub fn holds_in(&self, direction: Direction) -> bool {
        self.only.is_none_or(|only| only == direction)
    }
}

/// Definitions that lead back to each other, and only positively. They mean their least solution.
pub struct Inductive {
    pub file: FileKind,
    pub definitions: Vec<Definition>,
}

pub struct Claim {
    pub kind: Kind,
    pub dialect: Dialect,
    pub interface: Interface,
    /// The last is the program; one before it plays the spec.
    pub sides: Vec<Side>,
    /// None unless they are part of the claim.
    pub costs: Option<Vec<Cost>>,
    pub sentences: Vec<Sentence>,
    /// The user's definitions, each with the kind of file that holds it.
    pub definitions: Vec<(FileKind, Definition)>,
    pub inductive: Vec<Inductive>,
    /// Values for private predicates, each with the kind of file that holds it.
    pub witnesses: Vec<(FileKind, Definition)>,
    /// What the user should know when reading the verdict.
    pub notes: Vec<String>,
    /// Why a proof may say less than it seems to, each with its remedy.
    pub hollow: Vec<String>,
    pub doubts: Vec<Doubt>,
    /// Rules that clingo may not ground in full, and that both programs have.
    pub shared_heads: Vec<Span>,
    /// Some formula would tell if an external atom were set that no program declares. No such input is real.
    pub sees_undeclared_atoms: bool,
    /// With any of these, a model of the translation need not be an answer set.
    pub unmodelled: Vec<Unmodelled>,
    pub warnings: Vec<Diagnostic>,
}

impl Claim {
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Sentence> {
        self.sentences.iter().filter(move |sentence| sentence.role == role && !sentence.off)
    }

    /// Whether the translation says all that clingo does, so that its models can refute the claim.
    pub fn is_exact(&self) -> bool {
        self.doubts.is_empty() && self.unmodelled.is_empty() && self.shared_heads.is_empty()
    }

    /// Plain and inductive ones.
    pub fn user_definitions(&self) -> impl Iterator<Item = &Definition> {
        let inductive = self.inductive.iter().flat_map(|block| &block.definitions);
        self.definitions.iter().map(|(_, definition)| definition).chain(inductive)
    }

    /// The inductive definitions that the claim itself may rest on, as a program; none if there are none.
    pub fn inductive_program(&self) -> Option<Side> {
        let blocks = self.inductive.iter().filter(|block| block.file != FileKind::Lemmas);
        let definitions: Vec<_> = blocks.flat_map(|block| &block.definitions).collect();
        Some(Side::of_definitions(definitions.first()?.spans.first()?.source.clone(), &definitions))
    }

    /// With properties and no spec, nothing is claimed of the converse.
    pub fn has_direction(&self, direction: Direction) -> bool {
        let has_spec = self.kind != Kind::Specification || self.with_role(Role::Spec).next().is_some();
        has_spec || direction == Direction::ProgramToSpec
    }

    /// That each input is finite, with the assumptions that this might contradict, and what they rest on.
    pub fn finiteness(&self, direction: Direction) -> Formula {
        let is_finite = |input: &Predicate| {
            let arguments = input.fresh_arguments();
            Formula::quantified(Quantifier::Finite, arguments.clone(), input.of(&arguments))
        };
        let assumptions =
            self.with_role(Role::Assumption).filter(|own| own.holds_in(direction)).chain(self.with_role(Role::Axiom));
        let plain = self.definitions.iter().map(|(file, definition)| (*file, definition));
        let inductive = self.inductive.iter().flat_map(|block| block.definitions.iter().map(|own| (block.file, own)));
        let definitions = plain.chain(inductive).filter(|(file, _)| *file != FileKind::Lemmas);
        let stated = assumptions.map(|own| own.formula.clone()).chain(definitions.map(|(_, own)| own.formula()));
        Formula::and(self.interface.inputs.keys().map(is_finite).chain(stated))
    }

    /// A formula of the claim as provers read it: through γ in a claim of strong equivalence.
    pub fn classical(&self, formula: Formula) -> Formula {
        if self.kind == Kind::StrongEquivalence { gamma(formula) } else { formula }
    }

    /// In a claim of strong equivalence, one definition for each world.
    pub fn classical_definitions(&self, definition: &Definition) -> Vec<Definition> {
        if self.kind != Kind::StrongEquivalence {
            return vec![definition.clone()];
        }
        let bodies = [
            (World::Here, gamma(definition.body.clone())),
            (World::There, in_world(definition.body.clone(), World::There)),
        ];
        bodies
            .map(|(world, body)| Definition {
                predicate: definition.predicate.in_world(world),
                body,
                ..definition.clone()
            })
            .into()
    }

    /// The program whose completion or rules are the premises of a direction; none if the specs are.
    pub fn premise_side(&self, direction: Direction) -> Option<&Side> {
        self.sides.iter().rev().nth(usize::from(direction == Direction::SpecToProgram))
    }

    pub fn goal_side(&self, direction: Direction) -> Option<&Side> {
        self.premise_side(direction.reversed())
    }
}
