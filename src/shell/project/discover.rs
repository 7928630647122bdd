//! Which files make up a project, and which claim they make.

use std::path::{Path, PathBuf};

use itertools::Itertools;

use super::git::Revision;
use super::include::identity;
use super::manifest::{self, Manifest};
use crate::meaning::claim::{FileKind, Kind};
use crate::meaning::logic::Dialect;
use crate::meaning::syntax::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Equivalence {
    External,
    Strong,
}

/// What the user wants of the files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Intent {
    /// Whatever they claim.
    Verify,
    /// They are an old and a new version; or one file, whose old version git has at this revision.
    Diff(Option<String>),
    /// They are one program.
    Inspect,
}

/// A project as the user named it: a directory, or files in order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub root: PathBuf,
    /// Empty if the project is the whole directory.
    pub files: Vec<PathBuf>,
    /// Files that the workbench has added to that list. They count while they exist.
    pub created: Vec<PathBuf>,
    pub equivalence: Option<Equivalence>,
    /// Two programs are to agree on costs too, whatever the manifest says.
    pub costs: bool,
    pub intent: Intent,
    pub guide: Option<PathBuf>,
    pub instances: Vec<PathBuf>,
    /// The constants that stand for any integer.
    pub any: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Lp,
    Ug,
    Spec,
    Lemmas,
    Po,
}

impl Extension {
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "lp" | "asp" => Self::Lp,
            "ug" => Self::Ug,
            "spec" => Self::Spec,
            "lemmas" => Self::Lemmas,
            "po" => Self::Po,
            _ => return None,
        })
    }
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub fn is_project_file(path: &Path) -> bool {
    !is_hidden(path) && (Extension::of(path).is_some() || is_manifest(path))
}

pub fn is_manifest(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.eq_ignore_ascii_case(manifest::NAME))
}

fn entries(directory: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let listed = std::fs::read_dir(directory).and_then(|entries| entries.map_ok(|entry| entry.path()).try_collect());
    let paths: Vec<PathBuf> =
        listed.map_err(|error| Diagnostic::unplaced(format!("cannot open {}: {error}", directory.display())))?;
    Ok(paths.into_iter().filter(|path| !is_hidden(path)).sorted().collect())
}

/// The project files in a directory, by name. An `.asp` file counts only where there is no `.lp` file.
pub fn project_files(directory: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut files =
        entries(directory)?.into_iter().filter(|path| is_project_file(path) && !path.is_dir()).collect_vec();
    if files.iter().any(|path| ends_in(path, "lp")) {
        files.retain(|path| !ends_in(path, "asp"));
    }
    Ok(files)
}

impl Target {
    pub fn directory(root: impl Into<PathBuf>) -> Self {
        Self {
            root: root.into(),
            files: Vec::new(),
            created: Vec::new(),
            equivalence: None,
            costs: false,
            intent: Intent::Verify,
            guide: None,
            instances: Vec::new(),
            any: Vec::new(),
        }
    }

    /// The projects that command-line paths stand for, at least one.
    pub fn all(paths: &[PathBuf], equivalence: Option<Equivalence>) -> Vec<Self> {
        let (directories, files): (Vec<_>, Vec<_>) =
            paths.iter().cloned().partition(|path| path.is_dir() || (!path.exists() && !is_project_file(path)));
        let parent = |file: &PathBuf| {
            file.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new(".")).to_owned()
        };
        let mut targets = match files.as_slice() {
            [] if directories.is_empty() => Self::below(Path::new("."), 3),
            [] => Vec::new(),
            [only] if is_manifest(only) => vec![Self::directory(parent(only))],
            [first, ..] => vec![Self { files: files.clone(), ..Self::directory(parent(first)) }],
        };
        targets.extend(directories.iter().flat_map(|directory| Self::below(directory, 3)));
        targets.into_iter().map(|target| Self { equivalence, ..target }).collect()
    }

    /// One or two versions of a program.
    pub fn of_versions(files: &[PathBuf], revision: Option<String>) -> Self {
        let shared = files.iter().filter_map(|file| file.parent()).all_equal_value().ok();
        let root = shared.filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        Self { files: files.to_vec(), intent: Intent::Diff(revision), ..Self::directory(root) }
    }

    /// The directory itself, unless it holds only other projects.
    fn below(directory: &Path, depth: usize) -> Vec<Self> {
        let holds_files = |directory: &Path| project_files(directory).is_ok_and(|files| !files.is_empty());
        let mut inner = Vec::new();
        // Stray `.asp` files do not hide the projects below them.
        let is_asp = |path: &PathBuf| ends_in(path, "asp");
        if depth > 0 && project_files(directory).unwrap_or_default().iter().all(is_asp) {
            let children = entries(directory).unwrap_or_default().into_iter().filter(|path| path.is_dir());
            inner.extend(
                children.flat_map(|child| Self::below(&child, depth - 1)).filter(|target| holds_files(&target.root)),
            );
        }
        if inner.is_empty() { vec![Self::directory(directory)] } else { inner }
    }

    /// The files that the project now consists of, those that they name aside.
    pub fn list(&self) -> Result<Vec<PathBuf>, Diagnostic> {
        let created = self.guide.iter().chain(self.created.iter().filter(|path| path.exists()));
        if self.files.is_empty() {
            Ok(project_files(&self.root)?
                .into_iter()
                .chain(self.guide.clone())
                .unique_by(|path| identity(path))
                .collect())
        } else {
            let is_program = |path: &&PathBuf| Extension::of(path) == Some(Extension::Lp);
            let mut files = self.files.iter().chain(created).unique().cloned().collect_vec();
            // One program named twice is compared with itself.
            if let Some((first, second)) = self.files.iter().filter(is_program).collect_tuple() {
                files.extend((first == second).then(|| second.clone()));
            }
            Ok(files)
        }
    }

    pub fn is_diff(&self) -> bool {
        matches!(self.intent, Intent::Diff(_))
    }

    /// Whether git has the old version, if one is wanted.
    pub fn check_revision(&self) -> Result<(), Diagnostic> {
        let Intent::Diff(Some(name)) = &self.intent else { return Ok(()) };
        Revision::find(name, &self.files[0]).map(drop)
    }

    /// As in reports.
    pub fn label(&self) -> String {
        if let (Intent::Diff(Some(revision)), [file]) = (&self.intent, &self.files[..]) {
            format!("{} against {revision}", file.display())
        } else if self.files.is_empty() {
            self.root.display().to_string()
        } else {
            self.files.iter().map(|file| file.display()).join(" ")
        }
    }

    pub fn short_name(&self) -> String {
        let root = std::fs::canonicalize(&self.root).unwrap_or_else(|_| self.root.clone());
        root.file_name().map_or_else(|| self.label(), |name| name.to_string_lossy().into_owned())
    }

    pub fn name_of(&self, path: &Path) -> String {
        path.strip_prefix(&self.root).unwrap_or(path).to_string_lossy().into_owned()
    }
}

/// A project's files by their roles.
#[derive(Default)]
pub struct Roles {
    /// Each program as its list of files.
    pub programs: Vec<Vec<PathBuf>>,
    pub texts: Vec<(Extension, PathBuf)>,
}

impl Roles {
    /// What the manifest does not name is taken from `found`.
    pub fn of(target: &Target, manifest: &Manifest, found: &[PathBuf]) -> Result<Self, Diagnostic> {
        let rooted = |list: &Option<Vec<PathBuf>>| {
            list.as_ref().map(|paths| paths.iter().map(|path| target.root.join(path)).collect_vec())
        };
        let (program, spec, lemmas) = (rooted(&manifest.program), rooted(&manifest.spec), rooted(&manifest.lemmas));
        let named = [&program, &spec, &lemmas].into_iter().flatten().flatten().collect_vec();
        let rest = |wanted: &[Extension]| {
            let fits = |path: &&PathBuf| {
                Extension::of(path).is_some_and(|extension| wanted.contains(&extension)) && !named.contains(path)
            };
            found.iter().filter(fits).cloned().collect_vec()
        };
        let is_version = |path: &PathBuf| target.is_diff() && target.files.contains(path);
        if let Some(odd) =
            found.iter().find(|path| !is_manifest(path) && !is_version(path) && Extension::of(path).is_none())
        {
            let help = "project files end in .lp, .asp, .spec, .lemmas, .ug or .po";
            return Err(Diagnostic::unplaced(format!("cannot tell what {} is", odd.display())).help(help));
        }
        let mut roles = Self::default();
        let (first, spec): (Vec<_>, Vec<_>) = spec
            .clone()
            .unwrap_or_else(|| rest(&[Extension::Ug, Extension::Spec]))
            .into_iter()
            .partition(|path| Extension::of(path) == Some(Extension::Lp));
        let guided = spec.iter().any(|path| Extension::of(path) == Some(Extension::Ug));
        roles.texts.extend(spec.into_iter().map(|path| (Extension::of(&path).unwrap_or(Extension::Spec), path)));
        let outline = |path: &Path| Extension::of(path).filter(|own| matches!(own, Extension::Lemmas | Extension::Po));
        let usual = if guided || !roles.has(Extension::Spec) { Extension::Po } else { Extension::Lemmas };
        let lemmas = lemmas.clone().unwrap_or_else(|| rest(&[Extension::Lemmas, Extension::Po]));
        roles.texts.extend(lemmas.into_iter().map(|path| (outline(&path).unwrap_or(usual), path)));
        roles.programs = match program.clone() {
            Some(files) if !first.is_empty() || roles.has(Extension::Spec) => vec![files],
            files => files.unwrap_or_else(|| rest(&[Extension::Lp])).into_iter().map(|file| vec![file]).collect(),
        };
        roles.programs.insert(0, first);
        roles.programs.retain(|files| !files.is_empty());
        if target.is_diff() {
            roles.programs = target.files.iter().cycle().take(2).map(|file| vec![file.clone()]).collect();
        }
        Ok(roles)
    }

    /// Beside two programs, `.spec` files that claim nothing are a proof outline.
    pub fn settle_specs(&mut self, mut is_outline: impl FnMut(&Path) -> bool) {
        let mut specs = self.texts.iter_mut().filter(|(extension, _)| *extension == Extension::Spec).collect_vec();
        if self.programs.len() == 2 && specs.iter().all(|(_, path)| is_outline(path)) {
            specs.iter_mut().for_each(|(extension, _)| *extension = Extension::Po);
        }
    }

    /// Beside a spec, a program that is named twice counts once. Says whether one was.
    pub fn drop_repeated_program(&mut self) -> bool {
        let is_repeated = self.has(Extension::Spec) && matches!(&self.programs[..], [first, second] if first == second);
        self.programs.truncate(self.programs.len() - usize::from(is_repeated));
        is_repeated
    }

    fn has(&self, wanted: Extension) -> bool {
        self.texts.iter().any(|(extension, _)| *extension == wanted)
    }

    pub fn files(&self) -> impl Iterator<Item = (FileKind, &PathBuf)> {
        let kind = |extension: Extension| match extension {
            Extension::Ug => FileKind::UserGuide,
            Extension::Spec => FileKind::Spec,
            _ => FileKind::Lemmas,
        };
        self.texts.iter().map(move |(extension, path)| (kind(*extension), path)).sorted_by_key(|(kind, _)| *kind)
    }

    /// Strong equivalence has no use for a user guide or spec. Gives a warning for each that it drops.
    pub fn drop_for_strong(&mut self, target: &Target) -> Vec<Diagnostic> {
        let unused = self.texts.extract_if(.., |(extension, _)| matches!(extension, Extension::Ug | Extension::Spec));
        unused
            .map(|(_, path)| {
                Diagnostic::unplaced(format!("strong equivalence does not read {}", target.name_of(&path)))
                    .into_warning()
            })
            .collect()
    }

    pub fn claim(&self, target: &Target, has_instance: bool) -> Result<(Kind, Dialect), Diagnostic> {
        let (spec, guide) = (self.has(Extension::Spec), self.has(Extension::Ug));
        let dialect = if guide || self.programs.len() == 2 { Dialect::Anthem2 } else { Dialect::Paper };
        let refuse = |message: &str, help: &str| {
            Err(Diagnostic::unplaced(format!("{message}: {}", self.listing(target))).help(help))
        };
        let kind = match (self.programs.len(), spec, guide) {
            (0, ..) => {
                return refuse("there is no program", "add a `.lp` file, or start a project with `anthem-tui new DIR`");
            }
            (1, true, _) => Kind::Specification,
            (1, false, _) => Kind::Nothing,
            (2, false, true) => Kind::ExternalEquivalence,
            (2, false, false) => Kind::StrongEquivalence,
            _ => return refuse("these files make no single claim", &self.settling(target)),
        };
        match (target.equivalence, kind, dialect) {
            (Some(Equivalence::Strong), Kind::Specification | Kind::Nothing, _) => {
                refuse("strong equivalence needs two programs", "name two `.lp` files")
            }
            (Some(Equivalence::External), Kind::StrongEquivalence, _)
                if !has_instance && target.intent == Intent::Verify =>
            {
                refuse("external equivalence needs a user guide", "add a `.ug` file that declares the outputs")
            }
            (_, _, Dialect::Anthem2) if self.has(Extension::Lemmas) => refuse(
                "a `.lemmas` file is in the paper's dialect, and this project is in anthem 2's",
                "rename it to `.po`, and check its sorts and directions",
            ),
            (_, _, Dialect::Paper) if self.has(Extension::Po) => refuse(
                "a `.po` file is in anthem 2's dialect, and this project has no user guide",
                "add a `.ug` file, or rename the outline to `.lemmas`",
            ),
            _ => Ok((kind, dialect)),
        }
    }

    fn listing(&self, target: &Target) -> String {
        let all = self.programs.iter().flatten().chain(self.texts.iter().map(|(_, path)| path));
        let names = all.map(|path| target.name_of(path)).join(", ");
        if names.is_empty() { format!("{} has no project files", target.root.display()) } else { names }
    }

    /// An `anthem.toml` that picks one claim.
    fn settling(&self, target: &Target) -> String {
        let list =
            |paths: Vec<&PathBuf>| paths.into_iter().map(|path| toml::Value::from(target.name_of(path))).join(", ");
        let programs = self.programs.iter().flatten().take(if self.has(Extension::Spec) { 1 } else { 2 });
        let of_kind = |lemmas: bool| {
            list(self.files().filter(|(kind, _)| (*kind == FileKind::Lemmas) == lemmas).map(|(_, path)| path).collect())
        };
        let (program, spec, lemmas) = (list(programs.collect()), of_kind(false), of_kind(true));
        format!(
            "name the files on the command line, or in {}:\n  program = [{program}]\n  spec = [{spec}]\n  lemmas = [{lemmas}]",
            manifest::NAME
        )
    }
}
