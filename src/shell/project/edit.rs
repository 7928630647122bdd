//! Edits of lemmas. Each is worked out on the file as it is on disk at that moment, so a change
//! made outside is kept.

use std::path::PathBuf;

use super::discover::Extension;
use super::splice::{Page, unmarked};
use super::text::{self, Encoding};
use super::{Change, Project};
use crate::meaning::claim::Claim;
use crate::meaning::logic::Dialect;
use crate::meaning::syntax::scan::{self, Class, Language};
use crate::meaning::syntax::spec::{Role, Statement};
use crate::meaning::syntax::{Diagnostic, Source, Span, parse_spec};

/// Names a lemma by its text, which stays right when the lines around it change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LemmaRef {
    pub path: PathBuf,
    /// As the user would edit it: without the marks that switch it off.
    pub text: String,
    /// How many lemmas with the same text stand before it in its file.
    twins_before: usize,
}

impl LemmaRef {
    pub fn of(claim: &Claim, span: &Span) -> Self {
        let text = unmarked(span.text());
        let spans = claim.sentences.iter().map(|sentence| &sentence.span);
        let twins = spans.filter(|other| {
            other.source.path == span.source.path && other.start < span.start && unmarked(other.text()) == text
        });
        Self { path: span.source.path.clone(), twins_before: twins.count(), text }
    }

    pub fn is_at(&self, claim: &Claim, span: &Span) -> bool {
        span.source.path == self.path && unmarked(span.text()) == self.text && Self::of(claim, span) == *self
    }

    /// Whether its file can be read, and no longer holds it.
    pub fn is_gone(&self, dialect: Dialect) -> bool {
        let file = text::read(&self.path).and_then(|source| parse_spec(&source, dialect));
        !self.path.exists() || file.is_ok_and(|file| self.find(&file.statements).is_err())
    }

    fn of_statement(statements: &[Statement], index: usize) -> Self {
        let span = &statements[index].span;
        let text = unmarked(span.text());
        let twins_before = statements[..index].iter().filter(|other| unmarked(other.span.text()) == text).count();
        Self { path: span.source.path.clone(), text, twins_before }
    }

    fn find(&self, statements: &[Statement]) -> Result<usize, Diagnostic> {
        let twins = statements.iter().enumerate().filter(|(_, statement)| unmarked(statement.span.text()) == self.text);
        let found = twins.map(|(index, _)| index).nth(self.twins_before);
        found.ok_or_else(|| Diagnostic::unplaced("this lemma was changed or removed outside the workbench"))
    }
}

#[derive(Clone, Debug)]
pub enum Edit {
    /// At the end of the lemma file, unless a lemma is named to put it before.
    Add(String, Option<LemmaRef>),
    /// At the end of the user guide. A bare formula is a property.
    State(String),
    Replace(LemmaRef, String),
    /// Lemmas of one file, in their order.
    Delete(Vec<LemmaRef>),
    /// The same, with the comments that are about them alone.
    Prune(Vec<LemmaRef>),
    Toggle(LemmaRef),
    Turn(LemmaRef),
    MoveUp(LemmaRef),
    MoveDown(LemmaRef),
}

/// A bare formula gets the role, and a missing full stop is added.
fn as_statement(typed: &str, role: Role, dialect: Dialect) -> String {
    let typed = typed.trim();
    let tokens: Vec<_> =
        scan::tokens(typed, Language::Spec(dialect)).filter(|token| token.class != Class::Comment).collect();
    let (Some(first), Some(last)) = (tokens.first(), tokens.last()) else { return format!("{}: .", role.word()) };
    let spelling = |token: &scan::Token| &typed[token.range.clone()];
    let has_role = scan::ROLES.contains(&spelling(first)) && tokens.iter().any(|token| spelling(token) == ":");
    let (start, end) = (first.range.start, last.range.end);
    let label = format!("{}: ", role.word());
    let (role, stop) = (if has_role { "" } else { &label }, if spelling(last) == "." { "" } else { "." });
    [&typed[..start], role, &typed[start..end], stop, &typed[end..]].concat()
}

impl Edit {
    fn lemma(&self) -> Option<&LemmaRef> {
        match self {
            Self::Add(_, lemma) => lemma.as_ref(),
            Self::State(_) => None,
            Self::Delete(lemmas) | Self::Prune(lemmas) => lemmas.first(),
            Self::Replace(lemma, _)
            | Self::Toggle(lemma)
            | Self::Turn(lemma)
            | Self::MoveUp(lemma)
            | Self::MoveDown(lemma) => Some(lemma),
        }
    }

    /// The change that the edit makes, checked but not yet written, and the lemma to select after it.
    pub fn prepare(&self, project: &Project) -> Result<(Change, Option<LemmaRef>), Diagnostic> {
        let path = match self {
            Self::State(_) => project.guide_file()?,
            _ => self.lemma().map_or_else(|| project.lemma_file(), |lemma| lemma.path.clone()),
        };
        let dialect = if Extension::of(&path) == Some(Extension::Ug) { Dialect::Anthem2 } else { project.dialect };
        let name = project.target.name_of(&path);
        let failure = |cause: &str| Diagnostic::unplaced(format!("cannot read {name}: {cause}"));
        let before = text::read_if_there(&path).map_err(|error| failure(&error.to_string()))?;
        let (old, encoding) = before
            .as_deref()
            .map_or(Ok((String::new(), Encoding::Utf8 { mark: false })), text::decode)
            .map_err(failure)?;
        let source = |text: String| Source::new(path.clone(), name.clone(), text);
        let (new, place) = self.rewrite(source(old), &source, dialect)?;
        let statements = parse_spec(&new, dialect)?.statements;
        let lacking = || {
            Diagnostic::unplaced(format!("{name} is saved as Windows-1252, which lacks a character here"))
                .help("write it in ASCII")
        };
        let after = encoding.encode(&new.text).ok_or_else(lacking)?;
        if after.len() as u64 > crate::meaning::limits::FILE_BYTES {
            return Err(Diagnostic::unplaced(format!("{name} would be too large to read again")));
        }
        let change = Change { path, before, after: Some(after) };
        if matches!(self, Self::Add(..) | Self::State(_) | Self::Replace(..) | Self::Toggle(_) | Self::Turn(_)) {
            check(project, &change)?;
        }
        let selected =
            place.filter(|index| *index < statements.len()).map(|index| LemmaRef::of_statement(&statements, index));
        Ok((change, selected))
    }

    /// The new file, and the position in it of the statement that the edit was about.
    fn rewrite(
        &self,
        mut file: std::sync::Arc<Source>,
        source: &impl Fn(String) -> std::sync::Arc<Source>,
        dialect: Dialect,
    ) -> Result<(std::sync::Arc<Source>, Option<usize>), Diagnostic> {
        if let Self::Delete(lemmas) | Self::Prune(lemmas) = self {
            for lemma in lemmas.iter().rev() {
                let statements = parse_spec(&file, dialect)?.statements;
                let (page, index) =
                    (Page { source: &file, statements: &statements, dialect }, lemma.find(&statements)?);
                file = source(if matches!(self, Self::Prune(_)) { page.prune(index) } else { page.delete(index) });
            }
            return Ok((file, None));
        }
        let statements = parse_spec(&file, dialect)?.statements;
        let page = Page { source: &file, statements: &statements, dialect };
        let index = self.lemma().map_or(Ok(statements.len()), |lemma| lemma.find(&statements))?;
        let is_lemma = |other: &usize| {
            statements[*other]
                .sentence()
                .is_some_and(|sentence| sentence.role.is_lemma() || sentence.role == Role::Axiom)
        };
        let swap = |other: Option<usize>, end: &str| {
            let other =
                other.ok_or_else(|| Diagnostic::unplaced(format!("this is the {end} lemma of {}", file.name)))?;
            Ok::<_, Diagnostic>((page.swap(index.min(other), index.max(other)).map_err(Diagnostic::unplaced)?, other))
        };
        let (text, place) = match self {
            Self::Add(typed, None) => (page.append(&checked(typed, Role::Lemma, dialect)?), index),
            Self::State(typed) => (page.append(&checked(typed, Role::Property, dialect)?), index),
            Self::Add(typed, Some(_)) => (page.insert_before(index, &checked(typed, Role::Lemma, dialect)?), index),
            Self::Replace(_, typed) => (page.replace(index, &checked(typed, Role::Lemma, dialect)?), index),
            Self::Toggle(_) => (page.toggle(index), index),
            Self::MoveUp(_) => swap((0..index).rfind(is_lemma), "first")?,
            Self::MoveDown(_) => swap((index + 1..statements.len()).find(is_lemma), "last")?,
            Self::Turn(_) | Self::Delete(_) | Self::Prune(_) => {
                (statements[index].sentence().map_or_else(|| file.text.clone(), |sentence| page.turn(sentence)), index)
            }
        };
        Ok((source(text), Some(place)))
    }
}

/// Typed text must parse by itself, so that it cannot run on into the statements around it.
fn checked(typed: &str, role: Role, dialect: Dialect) -> Result<String, Diagnostic> {
    let statement = as_statement(typed, role, dialect);
    parse_spec(&Source::named("the lemma", &statement), dialect)?;
    Ok(statement)
}

/// Refuses an edit that would put an error into its file, or that the project would never read.
fn check(project: &Project, change: &Change) -> Result<(), Diagnostic> {
    let (path, changed) = (&change.path, project.after(std::slice::from_ref(change)));
    match changed.claim {
        Err(error) if project.claim.is_ok() && error.span.as_ref().is_none_or(|span| span.source.path == *path) => {
            Err(error)
        }
        Ok(_) if !changed.paths.contains(path) && Extension::of(path) == Some(Extension::Ug) => Err(
            Diagnostic::unplaced(format!("anthem.toml does not list {} under `spec`", project.target.name_of(path))),
        ),
        Ok(_) if !changed.paths.contains(path) => Err(Diagnostic::unplaced("anthem.toml lists no lemma file")
            .help(format!("add `lemmas = [{:?}]` to it", project.target.name_of(path)))),
        _ => Ok(()),
    }
}
