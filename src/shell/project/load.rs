//! Reading a project from disk into a claim.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;

use super::discover::{self, Equivalence, Intent, Roles, Target};
use super::facts::{Instance, Statements};
use super::git::{self, Revision};
use super::include::{self, identity};
use super::instances::{self, InstanceFiles};
use super::{Change, Manifest, declarations, text};
use crate::meaning::claim::{Claim, Completed, FileKind, Files, Given, Kind, Scope};
use crate::meaning::limits;
use crate::meaning::logic::{Dialect, Predicate};
use crate::meaning::syntax::program::{Program, Rule};
use crate::meaning::syntax::spec::{Content, Declaration, Role, Statement};
use crate::meaning::syntax::{Diagnostic, Source, parse_program, parse_spec};

/// All that a claim is made from.
#[derive(Clone)]
pub struct Parsed {
    pub files: Files,
    pub given: Given,
}

/// A project's files as they were at one moment.
#[derive(Clone)]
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
    instance_files: InstanceFiles,
    pub instances: Arc<[Instance]>,
    pub parsed: Option<Arc<Parsed>>,
    /// The declarations that no file makes.
    pub inferred: Vec<Content>,
    pub claim: Result<Arc<Claim>, Diagnostic>,
}

struct Loader<'a> {
    project: Project,
    /// Read as if they had been written.
    changes: &'a [Change],
    /// The files of the old version that git does not have.
    untracked: Vec<String>,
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
            instance_files: InstanceFiles::default(),
            instances: Arc::default(),
            parsed: None,
            inferred: Vec::new(),
            claim: Err(Diagnostic::unplaced("the project has not been read")),
        };
        let mut loader = Loader { project, changes, untracked: Vec::new() };
        let claim = loader.claim().map(Arc::new);
        Self { claim, ..loader.project }
    }

    /// Whether the files on disk are still those that were read.
    pub fn is_current(&self) -> bool {
        let unchanged =
            |(path, digest): &(PathBuf, _)| text::read_bytes(path).ok().as_deref().map(blake3::hash) == *digest;
        self.target.list().unwrap_or_default() == self.listed
            && self.digests.iter().all(unchanged)
            && self.instance_files.are_current()
    }

    pub(super) fn assemble(&mut self, parsed: Parsed) -> Result<Claim, Diagnostic> {
        let Completed { mut claim, added } = parsed.given.complete(parsed.files.clone())?;
        if parsed.given.scope != Scope::None {
            claim.notes.splice(0..0, declarations::notes(&added));
            self.inferred = added;
        }
        self.parsed = Some(Arc::new(parsed));
        Ok(claim)
    }

    /// A file that need not exist yet, named after the spec or the program.
    pub fn sibling(&self, extension: &str) -> PathBuf {
        let versions = self.programs.iter().skip(usize::from(self.target.is_diff()));
        let model = self.texts.first().map(|(_, source)| source).or(versions.flatten().next());
        let name = model.and_then(|source| source.path.file_name()).unwrap_or("proof".as_ref());
        self.target.root.join(name).with_extension(extension)
    }

    /// Where new properties, assumptions and declarations go. A user guide would change the dialect of a spec.
    pub fn guide_file(&self) -> Result<PathBuf, Diagnostic> {
        let home = if self.dialect == Dialect::Paper { FileKind::Spec } else { FileKind::UserGuide };
        let newest = self.programs.last().and_then(|files| files.first());
        match (self.texts.iter().rfind(|(kind, _)| *kind == home), newest) {
            (Some((_, source)), _) => Ok(source.path.clone()),
            (None, Some(program)) => {
                Some(program.path.with_extension("ug")).filter(|path| !path.exists()).ok_or_else(|| {
                    let name = self.target.name_of(&program.path.with_extension("ug"));
                    Diagnostic::unplaced(format!("{name} exists, and is not read"))
                        .help(format!("name it with `--guide {name}`"))
                })
            }
            (None, None) => Err(Diagnostic::unplaced("there is no program")),
        }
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
        let fact_files = self.take_instances(&mut roles)?;
        if target.intent == Intent::Inspect && !target.files.is_empty() && !roles.programs.is_empty() {
            roles.programs = vec![roles.programs.concat()];
        }
        let mut revision = self.revision()?;
        let mut programs: Vec<_> =
            roles.programs.iter().map(|files| self.program(files, revision.take().as_ref())).collect();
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
        let shape = roles.claim(&target, !fact_files.is_empty());
        self.project.dialect = shape.as_ref().map_or(Dialect::Paper, |(_, dialect)| *dialect);
        let programs: Vec<_> = programs.into_iter().collect::<Result<_, _>>()?;
        let (kind, dialect) = shape?;
        let parse = |text: Result<(FileKind, Arc<Source>), _>| {
            text.and_then(|(kind, source)| Ok((kind, source.clone(), parse_spec(&source, dialect)?)))
        };
        let texts = texts.into_iter().map(parse).collect::<Result<_, _>>()?;
        let constants = programs.iter().rev().flat_map(|(_, program)| &program.constants).collect_vec();
        self.project.instances = fact_files.into_iter().map(|file| file.evaluate(&constants)).collect();

        let parsed = self.with_given(Files { kind, dialect, programs, texts });
        let mut claim = self.project.assemble(parsed)?;
        claim.warnings.extend(warnings);
        claim.warnings.extend(self.project.instances.iter().filter_map(|instance| instance.gap.clone()));
        if target.intent != Intent::Verify {
            claim.notes.extend(self.project.guide_file().err().map(|unread| unread.summary()));
        }
        let untracked = self.untracked.iter();
        claim.hollow.extend(untracked.map(|name| format!("git has no old {name}, so it is taken as unchanged")));
        Ok(claim)
    }

    /// Where declarations are inferred, two programs are compared on their outputs.
    fn with_given(&self, mut files: Files) -> Parsed {
        let Project { target, manifest, instances, .. } = &self.project;
        let scope = match target.intent {
            _ if target.equivalence == Some(Equivalence::Strong) => Scope::None,
            Intent::Verify => Scope::of_project(&files, !instances.is_empty()),
            Intent::Diff(_) | Intent::Inspect => Scope::All,
        };
        if scope != Scope::None && files.kind == Kind::StrongEquivalence {
            files.kind = Kind::ExternalEquivalence;
        }
        let is_diff = target.is_diff() && scope != Scope::None;
        let given = Given {
            any: target.any.iter().map(|name| name.as_str().into()).collect(),
            costs: target.costs || manifest.costs || is_diff,
            ..instances::given(scope, instances)
        };
        Parsed { files, given }
    }

    /// The instances that are named, and those among the files that nothing names as programs.
    fn take_instances(&mut self, roles: &mut Roles) -> Result<Vec<Statements>, Diagnostic> {
        let Project { target, manifest, .. } = self.project.clone();
        let rooted =
            |list: &Option<Vec<PathBuf>>| list.iter().flatten().map(|path| target.root.join(path)).collect_vec();
        let named = [target.instances.clone(), rooted(&manifest.instances)].concat();
        let mut found: Vec<_> = named.iter().map(|path| self.read_instance(path)).try_collect()?;
        if target.is_diff() || manifest.program.is_some() {
            return Ok(found);
        }
        roles.programs.retain(|files| named.iter().all(|path| identity(path) != identity(&files[0])));
        if roles.programs.len() < 2 {
            return Ok(found);
        }

        let (mut candidates, mut encodings) = (Vec::new(), Vec::new());
        for files in &roles.programs {
            match self.read_instance(&files[0]).ok().filter(|_| !rooted(&manifest.spec).contains(&files[0])) {
                Some(statements) => candidates.push((files.clone(), statements)),
                None => encodings.push(files.clone()),
            }
        }
        let needed = if target.equivalence.is_some() { 2 } else { 1 };
        if !candidates.is_empty() && encodings.len() >= needed {
            let taken = self.taken(&encodings, roles);
            for (files, statements) in candidates.into_iter().filter(|(_, own)| instances::is_instance(own, &taken)) {
                roles.programs.retain(|own| *own != files);
                found.push(statements);
            }
        }
        Ok(found)
    }

    fn read_instance(&mut self, path: &Path) -> Result<Statements, Diagnostic> {
        self.project.paths.insert(path.to_owned());
        self.project.instance_files.read(path, &self.project.target.name_of(path))
    }

    /// The predicates that the programs define or the texts declare as outputs. Errors in them are reported later.
    fn taken(&mut self, programs: &[Vec<PathBuf>], roles: &Roles) -> BTreeSet<Predicate> {
        let mut taken = BTreeSet::new();
        for program in programs.iter().filter_map(|files| self.gather(files, None, &mut Vec::new()).ok()) {
            taken.extend(program.rules.iter().flat_map(Rule::heads).map(|(atom, _)| atom.predicate.clone()));
        }
        let sources = roles.files().filter_map(|(_, path)| self.read(path).ok());
        let texts = sources.filter_map(|source| parse_spec(&source, Dialect::Anthem2).ok());
        for statement in texts.flat_map(|text| text.statements) {
            let Content::Output(items) = statement.content else { continue };
            taken.extend(items.into_iter().filter_map(|item| match item {
                Declaration::Predicate(predicate, _) => Some(predicate),
                Declaration::Placeholder(..) => None,
            }));
        }
        taken
    }

    /// Where the first program is read from, if not from the disk.
    fn revision(&mut self) -> Result<Option<Revision>, Diagnostic> {
        let Target { intent: Intent::Diff(Some(name)), files, .. } = self.project.target.clone() else {
            return Ok(None);
        };
        self.read(&files[0])?;
        // Noted first, so that a commit in between is not missed.
        git::head_files(&files[0]).iter().for_each(|path| self.consult(path));
        Revision::find(&name, &files[0]).map(Some)
    }

    /// An old version has a path of its own, beside the file's, so that nothing takes one for the other.
    fn read_at(&mut self, path: &Path, revision: Option<&Revision>) -> Result<Arc<Source>, Diagnostic> {
        let Some(revision) = revision else { return self.read(path) };
        let name = self.project.target.name_of(path);
        let Some(bytes) = revision.read(path).transpose() else {
            self.untracked.push(name);
            return self.read(path);
        };
        text::source_of(&path.with_added_extension(&revision.commit), &format!("{}:{name}", revision.name), bytes)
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
    fn program(
        &mut self,
        files: &[PathBuf],
        revision: Option<&Revision>,
    ) -> Result<(Arc<Source>, Program), Diagnostic> {
        let mut sources = Vec::new();
        let program = self.gather(files, revision, &mut sources);
        let main = sources.first().cloned().unwrap_or_else(|| Source::named("", ""));
        self.project.programs.push(sources);
        Ok((main, program?))
    }

    fn gather(
        &mut self,
        files: &[PathBuf],
        revision: Option<&Revision>,
        sources: &mut Vec<Arc<Source>>,
    ) -> Result<Program, Diagnostic> {
        let mut waiting: Vec<_> = files.iter().rev().map(|path| (path.clone(), None)).collect();
        let exists = |path: &Path| path.is_file() || revision.is_some_and(|revision| revision.has(path));
        let (mut program, mut seen, mut bytes) = (Program::default(), BTreeSet::new(), 0);
        while let Some((path, included_at)) = waiting.pop() {
            if !seen.insert(identity(&path)) {
                continue;
            }
            let source = self
                .read_at(&path, revision)
                .map_err(|error| Diagnostic { span: included_at.or(error.span.clone()), ..error })?;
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
            // Each version is run from its own directory.
            let own_root = files[0].parent().filter(|_| self.project.target.is_diff());
            let root = own_root.unwrap_or(&self.project.target.root).to_owned();
            for (name, span) in part.includes.iter().rev() {
                let inclusion = include::resolve(name, span, &root, exists, |path| self.consult(path))?;
                part.warnings.extend(inclusion.warning);
                waiting.push((inclusion.path, Some(span.clone())));
            }
            program.append(part);
        }
        Ok(program)
    }
}
