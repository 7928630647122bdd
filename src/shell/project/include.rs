//! Which file an `#include` names.
//!
//! clingo tries its working directory, the including file's directory, and then `CLINGOPATH`. A verdict
//! should not depend on where the workbench is started, so the project's root stands in for the first.

use std::path::{Path, PathBuf};

use crate::meaning::syntax::{Diagnostic, Span};

pub struct Inclusion {
    /// If no file matches, the one beside the including file.
    pub path: PathBuf,
    pub warning: Option<Diagnostic>,
}

pub fn identity(path: &Path) -> PathBuf {
    std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

/// Tells `consult` of each path whose coming or going would change the answer.
pub fn resolve(
    name: &str,
    at: &Span,
    root: &Path,
    exists: impl Fn(&Path) -> bool,
    mut consult: impl FnMut(&Path),
) -> Result<Inclusion, Diagnostic> {
    let beside = at.source.path.parent().unwrap_or(Path::new("")).join(name);
    let (in_root, in_working_directory) = (root.join(name), PathBuf::from(name));
    let differ = |one: &Path, other: &Path| identity(one) != identity(other) && exists(one) && exists(other);
    if differ(&beside, &in_root) {
        [&beside, &in_root].into_iter().for_each(|path| consult(path));
        let message = format!("both {} and {} match this `#include`", in_root.display(), beside.display());
        return Err(Diagnostic::error(at, message).help("clingo's choice depends on where it is started; rename one"));
    }
    consult(&in_root);
    let search_path = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let libraries = std::env::split_paths(&search_path).map(|directory| directory.join(name));
    let candidates = [beside.clone(), in_root, in_working_directory.clone()].into_iter().chain(libraries);
    let path = candidates.inspect(|path| consult(path)).find(|path| exists(path)).unwrap_or(beside);
    let warning = differ(&path, &in_working_directory).then(|| {
        let other = identity(&in_working_directory);
        Diagnostic::warning(at, format!("started in this directory, clingo would include {}", other.display()))
            .help(format!("the claim is about {}", path.display()))
    });
    Ok(Inclusion { path, warning })
}
