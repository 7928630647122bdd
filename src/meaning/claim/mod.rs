//! What a project claims: its files checked against each other and turned into formulas.

mod definition;
mod interface;
mod lints;
mod lower;
mod safety;
mod sentence;
mod side;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::interface::Interface;
pub use self::sentence::Sentence;
pub use self::side::Side;
use crate::meaning::logic::{Dialect, Formula, World};
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::spec::{Role, SpecFile, Way};
use crate::meaning::syntax::{Diagnostic, Source};
use crate::meaning::translate::{Definition, gamma, in_world};

type Checked<T> = Result<T, Diagnostic>;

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

/// Of two programs, the first plays the spec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Direction {
    ProgramToSpec,
    SpecToProgram,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::ProgramToSpec, Self::SpecToProgram];

    /// The direction that a dialect calls `forward`.
    pub fn forward(dialect: Dialect) -> Self {
        if dialect == Dialect::Paper { Self::ProgramToSpec } else { Self::SpecToProgram }
    }

    pub fn reversed(self) -> Self {
        if self == Self::ProgramToSpec { Self::SpecToProgram } else { Self::ProgramToSpec }
    }

    /// The one direction that a way stands for; none if it stands for both.
    pub fn of_way(way: Way, dialect: Dialect) -> Option<Self> {
        match way {
            Way::Forward => Some(Self::forward(dialect)),
            Way::Backward => Some(Self::forward(dialect).reversed()),
            Way::Both => None,
        }
    }

    pub fn name(self) -> &'static str {
        if self == Self::ProgramToSpec { "program-to-spec" } else { "spec-to-program" }
    }

    pub fn arrow(self) -> &'static str {
        if self == Self::ProgramToSpec { "program ⇒ spec" } else { "spec ⇒ program" }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FileKind {
    UserGuide,
    Spec,
    /// `.lemmas` or `.po`
    Lemmas,
}

/// The parsed files of a project.
pub struct Files {
    pub kind: Kind,
    pub dialect: Dialect,
    /// One or two, each with its main file.
    pub programs: Vec<(Arc<Source>, Program)>,
    pub texts: Vec<(FileKind, Arc<Source>, SpecFile)>,
}

pub struct Claim {
    pub kind: Kind,
    pub dialect: Dialect,
    pub interface: Interface,
    /// The last is the program; one before it plays the spec.
    pub sides: Vec<Side>,
    pub sentences: Vec<Sentence>,
    /// The user's definitions, each with the kind of file that holds it.
    pub definitions: Vec<(FileKind, Definition)>,
    /// What the user should know when reading the verdict.
    pub notes: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

impl Claim {
    pub fn new(files: &Files) -> Checked<Self> {
        let interface = Interface::of(files)?;
        let sides = side::sides(files, &interface)?;
        let mut claim = Self {
            kind: files.kind,
            dialect: files.dialect,
            interface,
            sides,
            sentences: Vec::new(),
            definitions: Vec::new(),
            notes: Vec::new(),
            warnings: files.texts.iter().flat_map(|(_, _, text)| text.warnings.clone()).collect(),
        };
        sentence::read_all(&mut claim, files)?;
        claim.refuse_if_empty(files)?;
        lints::check(&mut claim, files);
        Ok(claim)
    }

    /// A file that was cut short during a save looks just like an empty claim.
    fn refuse_if_empty(&self, files: &Files) -> Checked<()> {
        let (wanted, message, help) = match self.kind {
            Kind::Specification if self.with_role(Role::Spec).next().is_none() => (
                FileKind::Spec,
                "there is no `spec` statement, so nothing is claimed",
                "add one, as in `spec: forall X (q(X) -> p(X)).`",
            ),
            Kind::ExternalEquivalence if self.interface.outputs.is_empty() => {
                (FileKind::UserGuide, "there is no output, so nothing is claimed", "declare one, as in `output: q/1.`")
            }
            _ => return Ok(()),
        };
        let source =
            files.texts.iter().find(|(kind, ..)| *kind == wanted).map_or(&files.programs[0].0, |(_, source, _)| source);
        Err(Diagnostic::error(&source.span(0..0), message).help(help))
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Sentence> {
        self.sentences.iter().filter(move |sentence| sentence.role == role && !sentence.off)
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
