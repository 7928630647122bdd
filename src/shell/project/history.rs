//! Writing changes, and taking them back.

use std::io;
use std::path::PathBuf;

use super::merge::merge;
use super::text;

/// Older changes are forgotten once the history holds this many bytes.
const MOST_BYTES: usize = 16 << 20;

/// A file's bytes before and after; none where it does not exist.
#[derive(Clone, Debug)]
pub struct Change {
    pub path: PathBuf,
    pub before: Option<Vec<u8>>,
    pub after: Option<Vec<u8>>,
}

impl Change {
    /// Writes only over the bytes that the change was worked out from. Two workbenches take turns
    /// through a lock on the directory.
    fn apply(&self) -> io::Result<()> {
        let turn = self.path.parent().and_then(|directory| std::fs::File::open(directory).ok());
        // Without the lock, the comparison below still guards all but an instant.
        for _ in 0..20 {
            if !matches!(turn.as_ref().map(std::fs::File::try_lock), Some(Err(std::fs::TryLockError::WouldBlock))) {
                break;
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let unchanged = || {
            let same = text::read_if_there(&self.path)? == self.before;
            if same { Ok(()) } else { Err(io::Error::other("it has changed outside the workbench")) }
        };
        match &self.after {
            Some(bytes) => text::write(&self.path, bytes, unchanged),
            None => unchanged().and_then(|()| std::fs::remove_file(&self.path)),
        }
    }

    /// The same change of the file as it now is. None if the two touch the same lines, or the file is gone.
    fn rebased(&self) -> Option<Self> {
        let now = text::read_if_there(&self.path).ok()?.filter(|now| Some(now) != self.before.as_ref())?;
        let decoded = |bytes: &Option<Vec<u8>>| text::decode(bytes.as_deref().unwrap_or_default()).ok();
        let (theirs, encoding) = text::decode(&now).ok()?;
        let merged = merge(&decoded(&self.before)?.0, &decoded(&self.after)?.0, &theirs)?;
        Some(Self { path: self.path.clone(), before: Some(now), after: Some(encoding.encode(&merged)?) })
    }

    fn reversed(self) -> Self {
        Self { path: self.path, before: self.after, after: self.before }
    }

    fn size(&self) -> usize {
        self.before.iter().chain(&self.after).map(Vec::len).sum()
    }
}

#[derive(Default)]
pub struct History {
    /// The changes that undo, and those that redo, the next one last.
    undoing: Vec<Change>,
    redoing: Vec<Change>,
}

fn write(change: &Change) -> Result<(), String> {
    let name = change.path.file_name().unwrap_or_default().to_string_lossy();
    change.apply().map_err(|error| format!("{name} was not written: {error}"))
}

fn replay(from: &mut Vec<Change>, to: &mut Vec<Change>, verb: &str) -> Result<(), String> {
    let recorded = from.last().ok_or_else(|| format!("nothing to {verb}"))?;
    let change = recorded.rebased().unwrap_or_else(|| recorded.clone());
    write(&change).map_err(|error| format!("cannot {verb}: {error}"))?;
    from.pop();
    to.push(change.reversed());
    Ok(())
}

impl History {
    pub fn commit(&mut self, change: Change) -> Result<(), String> {
        write(&change)?;
        self.redoing.clear();
        self.undoing.push(change.reversed());
        while self.undoing.len() > 1 && self.undoing.iter().map(Change::size).sum::<usize>() > MOST_BYTES {
            self.undoing.remove(0);
        }
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        replay(&mut self.undoing, &mut self.redoing, "undo")
    }

    pub fn redo(&mut self) -> Result<(), String> {
        replay(&mut self.redoing, &mut self.undoing, "redo")
    }
}
