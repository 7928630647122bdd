//! Projects that exist only in memory: one with a statement more, or with a program changed.
//! Each makes an ordinary claim.

use std::sync::Arc;

use itertools::Itertools;

use super::Project;
use super::load::Parsed;
use crate::meaning::claim::{FileKind, Kind, Scope};
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::spec::Role;
use crate::meaning::syntax::{Diagnostic, Source, parse_program, parse_spec};

impl Project {
    /// One program and no spec: there is nothing to do but to inspect it, and to prove its properties.
    pub fn is_for_inspection(&self) -> bool {
        self.claim.as_ref().is_ok_and(|claim| claim.sides.len() == 1 && claim.with_role(Role::Spec).next().is_none())
    }

    /// Its program, declarations and assumptions, with the missing declarations inferred. It claims nothing.
    pub fn bare(&self) -> Result<Self, Diagnostic> {
        self.varied(|parsed, _| {
            (parsed.files.kind, parsed.given.scope) = (Kind::Nothing, Scope::First);
            parsed.files.texts.retain(|(kind, ..)| *kind != FileKind::Lemmas);
            let stays = |role: Role| role == Role::Assumption || role.is_definition();
            for (.., text) in &mut parsed.files.texts {
                text.statements.retain(|statement| statement.sentence().is_none_or(|sentence| stays(sentence.role)));
            }
            Ok(())
        })
    }

    pub fn stating(&self, role: Role, formulas: &[String]) -> Result<Self, Diagnostic> {
        let text = formulas.iter().map(|formula| format!("{}: {formula}.\n", role.word())).join("");
        self.varied(|parsed, _| {
            let source = Source::named("a guess", &text);
            parsed.files.texts.push((FileKind::UserGuide, source.clone(), parse_spec(&source, self.dialect)?));
            Ok(())
        })
    }

    /// Of a bare project: with these files in place of its program's.
    pub fn rewritten(&self, sources: Vec<Arc<Source>>) -> Result<Self, Diagnostic> {
        self.varied(|parsed, programs| {
            (parsed.files.programs, *programs) = (vec![joined(&sources)?], vec![sources]);
            Ok(())
        })
    }

    /// Of a bare project: its program is equivalent to the one in these files, costs and all.
    pub fn against(&self, sources: Vec<Arc<Source>>) -> Result<Self, Diagnostic> {
        self.varied(|parsed, programs| {
            (parsed.files.kind, parsed.given.costs) = (Kind::ExternalEquivalence, true);
            parsed.files.programs.push(joined(&sources)?);
            programs.push(sources);
            Ok(())
        })
    }

    fn varied(
        &self,
        change: impl FnOnce(&mut Parsed, &mut Vec<Vec<Arc<Source>>>) -> Result<(), Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut parsed =
            self.parsed.as_deref().cloned().ok_or_else(|| Diagnostic::unplaced("the project has an error"))?;
        let mut project = self.clone();
        change(&mut parsed, &mut project.programs)?;
        project.claim = Ok(Arc::new(project.assemble(parsed)?));
        Ok(project)
    }
}

/// The files are all that the program includes.
fn joined(sources: &[Arc<Source>]) -> Result<(Arc<Source>, Program), Diagnostic> {
    let mut program = Program::default();
    for source in sources {
        program.append(parse_program(source)?);
    }
    Ok((sources[0].clone(), program))
}
