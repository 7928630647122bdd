//! Noticing that a project's files may have changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::{Project, discover};

/// Watches directories, since editors save by renaming.
pub struct Watcher {
    inner: RecommendedWatcher,
    directories: BTreeSet<PathBuf>,
    interest: Arc<Mutex<Interest>>,
}

#[derive(Default)]
struct Interest {
    root: PathBuf,
    /// Files that were read, what they link to, and the directories above them.
    paths: BTreeSet<PathBuf>,
}

impl Interest {
    fn covers(&self, path: &Path) -> bool {
        self.paths.contains(path) || (path.parent() == Some(&self.root) && discover::is_project_file(path))
    }
}

/// The path with links resolved in all but its last part, which need not exist.
fn anchored(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    match (path.parent(), path.file_name()) {
        (Some(parent), Some(name)) => std::fs::canonicalize(parent).unwrap_or_else(|_| anchored(parent)).join(name),
        _ => std::fs::canonicalize(&path).unwrap_or(path),
    }
}

impl Watcher {
    pub fn new(changed: impl Fn() + Send + 'static) -> notify::Result<Self> {
        let interest = Arc::new(Mutex::new(Interest::default()));
        let shared = interest.clone();
        let inner = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            let interest = shared.lock().unwrap_or_else(PoisonError::into_inner);
            let matters = |event: notify::Event| {
                event.need_rescan()
                    || (!matches!(event.kind, EventKind::Access(_))
                        && event.paths.iter().any(|path| interest.covers(path)))
            };
            if event.map_or(true, matters) {
                changed();
            }
        })?;
        Ok(Self { inner, directories: BTreeSet::new(), interest })
    }

    /// Says whether the watch now covers more, in which case a change may have been missed.
    pub fn follow(&mut self, project: &Project) -> notify::Result<bool> {
        let root = std::fs::canonicalize(&project.target.root).unwrap_or_else(|_| anchored(&project.target.root));
        let named = project.paths.iter().chain([&project.target.root]);
        let files: BTreeSet<_> =
            named.flat_map(|path| [Some(anchored(path)), std::fs::canonicalize(path).ok()]).flatten().collect();
        // The directory above each one shows when it is removed, replaced or made again.
        let above = |path: &PathBuf| {
            path.ancestors().skip(1).filter(|above| above.is_dir()).take(1).map(Path::to_owned).collect::<Vec<_>>()
        };
        let directories: BTreeSet<_> =
            files.iter().flat_map(above).chain([root.clone()].into_iter().filter(|root| root.is_dir())).collect();
        let paths: BTreeSet<_> = files.iter().flat_map(|path| path.ancestors()).map(Path::to_owned).collect();
        let mut interest = self.interest.lock().unwrap_or_else(PoisonError::into_inner);
        let grew = !directories.is_subset(&self.directories) || paths.iter().any(|path| !interest.covers(path));
        *interest = Interest { root: root.clone(), paths };
        drop(interest);
        for gone in self.directories.difference(&directories) {
            // Its watch may have ended with the directory itself.
            let _ = self.inner.unwatch(gone);
        }
        self.directories = directories;
        // Watching again is needed where a directory was replaced. The one above the root may be closed to the user.
        for directory in &self.directories {
            match self.inner.watch(directory, RecursiveMode::NonRecursive) {
                Err(error) if root.parent() != Some(directory) && directory.is_dir() => return Err(error),
                _ => {}
            }
        }
        Ok(grew)
    }
}
