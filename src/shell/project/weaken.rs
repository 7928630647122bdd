//! Turning the specs of a project into properties.

use super::splice::Page;
use super::{Change, Project, text};
use crate::meaning::claim::{Direction, FileKind};
use crate::meaning::logic::Dialect;
use crate::meaning::syntax::spec::{Role, Sentence};
use crate::meaning::syntax::{Diagnostic, Source, parse_spec};

fn rewritten(source: &Source, dialect: Dialect) -> Result<Change, Diagnostic> {
    let failure = |cause: &str| Diagnostic::unplaced(format!("cannot change {}: {cause}", source.name));
    let before = text::read_bytes(&source.path).map_err(|error| failure(&error.to_string()))?;
    let (old, encoding) = text::decode(&before).map_err(failure)?;
    if old != source.text {
        return Err(failure("it has just changed outside the workbench"));
    }

    let source = Source::new(source.path.clone(), source.name.clone(), old);
    let statements = parse_spec(&source, dialect)?.statements;
    let is_spec = |sentence: &&Sentence| sentence.role == Role::Spec && !sentence.off;
    let specs: Vec<_> = statements.iter().filter_map(|statement| statement.sentence()).filter(is_spec).collect();
    let is_converse = |spec: &&&Sentence| {
        spec.way.as_ref().and_then(|(way, _)| Direction::of_way(*way, dialect)) == Some(Direction::SpecToProgram)
    };
    if let Some(spec) = specs.iter().find(is_converse) {
        return Err(failure(&format!("the spec at {} is for the converse alone, so remove it first", spec.role_span)));
    }
    let new = Page { source: &source, statements: &statements, dialect }.with_role(&specs, Role::Property);
    let after = encoding.encode(&new).ok_or_else(|| failure("it cannot be encoded again"))?;
    Ok(Change { path: source.path.clone(), before: Some(before), after: Some(after) })
}

/// The changes, checked but not yet written.
pub fn specs_as_properties(project: &Project) -> Result<Vec<Change>, Diagnostic> {
    let files = project.texts.iter().filter(|(kind, _)| *kind == FileKind::Spec);
    let changes = files.map(|(_, source)| rewritten(source, project.dialect)).collect::<Result<Vec<_>, _>>()?;
    project.after(&changes).claim.map(|_| changes)
}
