//! Noticing changes that the system does not announce, as on NFS or on a Windows drive under WSL.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use super::load::Project;

const PERIOD: Duration = Duration::from_secs(1);
/// Some file systems keep times in steps of two seconds, so a second save may leave a stamp as it
/// was. The contents are compared this many times before the stamps alone are believed.
const DOUBTS: u8 = 4;

/// Looks at the files on a thread of its own, since a mount may hang. Dropping this ends the thread.
pub struct Poller(Sender<Arc<Project>>);

impl Poller {
    pub fn new(changed: impl Fn() + Send + 'static) -> io::Result<Self> {
        let (sender, projects) = channel();
        std::thread::Builder::new().name("poller".to_owned()).spawn(move || poll(&projects, changed))?;
        Ok(Self(sender))
    }

    /// From now on, tells whenever the files cease to be those of this project.
    pub fn follow(&self, project: Arc<Project>) {
        // The thread listens for as long as this sender lives.
        let _ = self.0.send(project);
    }
}

fn poll(projects: &Receiver<Arc<Project>>, changed: impl Fn()) {
    let mut followed = None;
    loop {
        match projects.recv_timeout(PERIOD) {
            Ok(project) => followed = Some(Followed::new(project)),
            Err(RecvTimeoutError::Timeout) if followed.as_mut().is_some_and(Followed::has_changed) => changed(),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

#[derive(PartialEq, Eq)]
struct Stamp {
    inode: u64,
    size: u64,
    /// When the contents changed, and when the inode did, which no tool can set back.
    times: [(i64, i64); 2],
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        // Opening a pipe would wait for a writer.
        fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        // NFS answers from its cache for up to a minute, unless the file is opened.
        let data = File::open(path).ok()?.metadata().ok()?;
        let times = [(data.mtime(), data.mtime_nsec()), (data.ctime(), data.ctime_nsec())];
        Some(Self { inode: data.ino(), size: data.len(), times })
    }
}

struct Followed {
    project: Arc<Project>,
    stamps: Vec<(PathBuf, Option<Stamp>)>,
    doubts: u8,
}

impl Followed {
    fn new(project: Arc<Project>) -> Self {
        Self { project, stamps: Vec::new(), doubts: DOUBTS }
    }

    /// Stamps only say when to compare the contents, so a save that has been read is not told again.
    fn has_changed(&mut self) -> bool {
        let listed = self.project.target.list().unwrap_or_default();
        let paths = listed.iter().chain(self.project.paths.iter().filter(|path| !listed.contains(path)));
        let stamps: Vec<_> = paths.map(|path| (path.clone(), Stamp::of(path))).collect();
        self.doubts = if stamps == self.stamps { self.doubts.saturating_sub(1) } else { DOUBTS };
        self.stamps = stamps;
        self.doubts > 0 && !self.project.is_current()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shell::project::Target;

    /// Whether the change is noticed in a project that has long been quiet.
    fn notices(change: impl FnOnce(&Path) -> io::Result<()>) -> bool {
        let root = tempfile::tempdir().unwrap();
        fs::create_dir(root.path().join("lib")).unwrap();
        for (name, text) in [("a.lp", "#include \"lib/b.lp\"."), ("lib/b.lp", "p."), ("a.spec", "output: p/0.")] {
            fs::write(root.path().join(name), text).unwrap();
        }
        let mut followed = Followed::new(Arc::new(Project::load(&Target::directory(root.path()))));
        assert!((0..=DOUBTS).all(|_| !followed.has_changed()));
        assert_eq!(followed.doubts, 0, "a quiet project is not read");
        change(root.path()).unwrap();
        followed.has_changed()
    }

    #[test]
    fn changed_new_and_removed_files_are_noticed() {
        assert!(notices(|root| fs::write(root.join("lib/b.lp"), "p. q.")));
        assert!(notices(|root| fs::write(root.join("a.lemmas"), "")));
        assert!(notices(|root| fs::remove_file(root.join("a.spec"))));
        assert!(notices(|root| fs::remove_dir_all(root)));
    }

    #[test]
    fn other_files_and_saves_of_the_same_text_are_no_news() {
        assert!(!notices(|root| fs::write(root.join("notes.txt"), "")));
        assert!(!notices(|root| fs::write(root.join("lib/b.lp"), "p.")));
    }
}
