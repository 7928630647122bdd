//! Reading a project from disk into a claim.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::discover::{self, Equivalence, Roles, Target};
use super::include::{self, identity};
use super::{Change, Manifest, text};
use crate::meaning::claim::{Claim, FileKind, Files};
use crate::meaning::limits;
use crate::meaning::logic::Dialect;
use crate::meaning::syntax::program::Program;
use crate::meaning::syntax::spec::{Role, Statement};
use crate::meaning::syntax::{Diagnostic, Source, parse_program, parse_spec};

/// A project's files as they were at one moment.
pub struct Project {
    pub target: Target,
    pub manifest: Manifest,
    pub dialect: Dialect,
    /// The files of each program, with those that they include.
    pub programs: Vec<Vec<Arc<Source>>>,
    /// The files of each program, without those that they include.
    pub entry_files: Vec<Vec<PathBuf>>,
    pub texts: Vec<(FileKind, Arc<Source>)>,
    /// Every file that was read, or tried.
    pub paths: BTreeSet<PathBuf>,
    listed: Vec<PathBuf>,
    /// A fingerprint of each file read; none if it could not be.
    digests: Vec<(PathBuf, Option<blake3::Hash>)>,
    pub claim: Result<Arc<Claim>, Diagnostic>,
}

struct Loader<'a> {
    project: Project,
    /// Read as if they had been written.
    changes: &'a [Change],
}

impl Project {
    pub fn load(target: &Target) -> Self {
        Self::load_with(target, &[])
    }

    /// The project as it would be after the changes.
    pub fn after(&self, changes: &[Change]) -> Self {
        Self::load_with(&self.target, changes)
    }

    fn load_with(target: &Target, changes: &[Change]) -> Self {
        let project = Self {
            target: target.clone(),
            manifest: Manifest::default(),
            dialect: Dialect::Paper,
            programs: Vec::new(),
            entry_files: Vec::new(),
            texts: Vec::new(),
            paths: BTreeSet::new(),
            listed: Vec::new(),
            digests: Vec::new(),
            claim: Err(Diagnostic::unplaced("the project has not been read")),
        };
        let mut loader = Loader { project, changes };
        let claim = loader.claim().map(Arc::new);
        Self { claim, ..loader.project }
    }

    /// Whether the files on disk are still those that were read.
    pub fn is_current(&self) -> bool {
        let unchanged =
            |(path, digest): &(PathBuf, _)| text::read_bytes(path).ok().as_deref().map(blake3::hash) == *digest;
        self.target.list().unwrap_or_default() == self.listed && self.digests.iter().all(unchanged)
    }

    /// A file that need not exist yet, named after the spec or the program.
    pub fn sibling(&self, extension: &str) -> PathBuf {
        let model = self.texts.first().map(|(_, source)| source).or(self.programs.iter().flatten().next());
        let name = model.and_then(|source| source.path.file_name()).unwrap_or("proof".as_ref());
        self.target.root.join(name).with_extension(extension)
    }

    /// Where new lemmas go.
    pub fn lemma_file(&self) -> PathBuf {
        let existing =
            self.texts.iter().rfind(|(kind, _)| *kind == FileKind::Lemmas).map(|(_, source)| source.path.clone());
        existing.unwrap_or_else(|| self.sibling(if self.dialect == Dialect::Paper { "lemmas" } else { "po" }))
    }
}

impl Loader<'_> {
    fn read(&mut self, path: &Path) -> Result<Arc<Source>, Diagnostic> {
        self.project.paths.insert(path.to_owned());
        let changed = self.changes.iter().find(|change| change.path == path).and_then(|change| change.after.clone());
        let bytes = changed.map_or_else(|| text::read_bytes(path), Ok);
        self.project.digests.push((path.to_owned(), bytes.as_deref().ok().map(blake3::hash)));
        text::source_of(path, &self.project.target.name_of(path), bytes)
    }

    fn roles(&mut self) -> Result<Roles, Diagnostic> {
        let target = self.project.target.clone();
        let mut found = target.list()?;
        self.project.listed.clone_from(&found);
        found.extend(self.changes.iter().filter(|change| change.before.is_none()).map(|change| change.path.clone()));
        if let Some(path) = found.iter().find(|path| discover::is_manifest(path)) {
            self.project.manifest = text::parse_toml(&self.read(path)?)?;
        }
        Roles::of(&target, &self.project.manifest, &found)
    }

    fn claim(&mut self) -> Result<Claim, Diagnostic> {
        let target = self.project.target.clone();
        let mut roles = self.roles()?;
        let mut programs: Vec<_> = roles.programs.iter().map(|files| self.program(files)).collect();
        // In a directory, a file that another includes is a part of that program.
        let chosen = !target.files.is_empty() || self.project.manifest.program.is_some();
        for index in (0..programs.len()).rev().filter(|_| !chosen) {
            let main = identity(&roles.programs[index][0]);
            let includes =
                |sources: &Vec<Arc<Source>>| sources.iter().skip(1).any(|source| identity(&source.path) == main);
            if self.project.programs.iter().any(includes) {
                drop((roles.programs.remove(index), programs.remove(index), self.project.programs.remove(index)));
            }
        }
        let is_strong = target.equivalence == Some(Equivalence::Strong);
        roles.settle_specs(|path| self.is_outline(path));
        let warnings = if is_strong { roles.drop_for_strong(&target) } else { Vec::new() };
        if roles.drop_repeated_program() {
            drop((programs.pop(), self.project.programs.pop()));
        }
        let texts: Vec<_> = roles.files().map(|(kind, path)| self.read(path).map(|source| (kind, source))).collect();
        self.project.texts = texts.iter().flatten().cloned().collect();
        self.project.entry_files.clone_from(&roles.programs);
        let shape = roles.claim(&target);
        self.project.dialect = shape.as_ref().map_or(Dialect::Paper, |(_, dialect)| *dialect);
        let programs = programs.into_iter().collect::<Result<_, _>>()?;
        let (kind, dialect) = shape?;
        let parse = |text: Result<(FileKind, Arc<Source>), _>| {
            text.and_then(|(kind, source)| Ok((kind, source.clone(), parse_spec(&source, dialect)?)))
        };
        let texts = texts.into_iter().map(parse).collect::<Result<_, _>>()?;
        if target.costs || self.project.manifest.costs {
            return Err(Diagnostic::unplaced("costs cannot be compared"));
        }
        let mut claim = Claim::new(&Files { kind, dialect, programs, texts })?;
        claim.warnings.extend(warnings);
        Ok(claim)
    }

    /// Whether the file has lemmas or definitions, and nothing else.
    fn is_outline(&mut self, path: &Path) -> bool {
        let Ok(file) = self.read(path).and_then(|source| parse_spec(&source, Dialect::Anthem2)) else { return false };
        let helps = |statement: &Statement| {
            statement.sentence().is_some_and(|sentence| !matches!(sentence.role, Role::Spec | Role::Assumption))
        };
        !file.statements.is_empty() && file.statements.iter().all(helps)
    }

    /// Notes a file that decides what is read, whether it is there or not.
    fn consult(&mut self, path: &Path) {
        if self.project.paths.insert(path.to_owned()) {
            self.project.digests.push((path.to_owned(), text::read_bytes(path).ok().as_deref().map(blake3::hash)));
        }
    }

    /// Each file is read once, however often it is included.
    fn program(&mut self, files: &[PathBuf]) -> Result<(Arc<Source>, Program), Diagnostic> {
        let mut sources = Vec::new();
        let program = self.gather(files, &mut sources);
        let main = sources.first().cloned().unwrap_or_else(|| Source::named("", ""));
        self.project.programs.push(sources);
        Ok((main, program?))
    }

    fn gather(&mut self, files: &[PathBuf], sources: &mut Vec<Arc<Source>>) -> Result<Program, Diagnostic> {
        let mut waiting: Vec<_> = files.iter().rev().map(|path| (path.clone(), None)).collect();
        let (mut program, mut seen, mut bytes) = (Program::default(), BTreeSet::new(), 0);
        while let Some((path, included_at)) = waiting.pop() {
            if !seen.insert(identity(&path)) {
                continue;
            }
            let source =
                self.read(&path).map_err(|error| Diagnostic { span: included_at.or(error.span.clone()), ..error })?;
            sources.push(source.clone());
            bytes += source.text.len();
            if bytes > limits::PROGRAM_BYTES {
                let limit = format!("{} MiB", limits::PROGRAM_BYTES >> 20);
                return Err(Diagnostic::over_limit(
                    &source.span(0..0),
                    "with this file the program is too large",
                    limit,
                ));
            }
            let mut part = parse_program(&source)?;
            let root = self.project.target.root.clone();
            for (name, span) in part.includes.iter().rev() {
                let inclusion = include::resolve(name, span, &root, |path| self.consult(path))?;
                part.warnings.extend(inclusion.warning);
                waiting.push((inclusion.path, Some(span.clone())));
            }
            program.append(part);
        }
        Ok(program)
    }
}
