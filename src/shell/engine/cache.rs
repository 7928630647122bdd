//! Proofs and winning strategies on disk.
//!
//! Entries are spread over a fixed number of small files, which bounds the size. A line is a key, a
//! checksum and JSON; one that does not check out is ignored. Files are replaced whole, so two
//! instances can at worst lose each other's newest entry.

use std::io::{self, Read, Write};
use std::path::PathBuf;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::meaning::encode;
use crate::meaning::logic::Key;

const FILES: u16 = 1024;
const FILE_BYTES: usize = 32 << 10;
/// Entries kept under one key.
const ENTRIES: usize = 6;

pub struct Cache(pub Option<PathBuf>);

fn line(key: Key, json: &str) -> String {
    let key = String::from(key);
    format!("{key} {} {json}", String::from(Key::of_text(&format!("{} {key} {json}", encode::VERSION))))
}

impl Cache {
    fn file(&self, key: Key) -> Option<PathBuf> {
        let number = u16::from_str_radix(&String::from(key)[..4], 16).ok()? % FILES;
        Some(self.0.as_ref()?.join(format!("{number:03x}")))
    }

    fn read(&self, key: Key) -> String {
        let mut bytes = Vec::new();
        let opened = self.file(key).filter(|path| path.is_file()).and_then(|path| std::fs::File::open(path).ok());
        // What cannot be read is not cached.
        let _ = opened.map(|file| file.take(FILE_BYTES as u64).read_to_end(&mut bytes));
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// The newest first.
    pub fn get<T: DeserializeOwned>(&self, key: Key) -> Vec<T> {
        let name = String::from(key);
        let entry = |text: &str| {
            text.splitn(3, ' ')
                .nth(2)
                .filter(|json| line(key, json) == text)
                .and_then(|json| serde_json::from_str(json).ok())
        };
        self.read(key).lines().filter(|text| text.starts_with(&name)).filter_map(entry).collect()
    }

    pub fn put(&self, key: Key, entry: &impl Serialize) {
        // A cache that cannot be written only costs time.
        let _ = self.try_put(key, entry);
    }

    fn try_put(&self, key: Key, entry: &impl Serialize) -> io::Result<()> {
        let (Some(directory), Some(path)) = (&self.0, self.file(key)) else { return Ok(()) };
        let (name, new, old) = (String::from(key), line(key, &serde_json::to_string(entry)?), self.read(key));
        let (mut text, mut same) = (String::new(), 0);
        for line in [new.as_str()].into_iter().chain(old.lines().filter(|line| *line != new)) {
            same += usize::from(line.starts_with(&name));
            if text.len() + line.len() < FILE_BYTES && (same <= ENTRIES || !line.starts_with(&name)) {
                text.extend([line, "\n"]);
            }
        }
        std::fs::create_dir_all(directory)?;
        let mut file = tempfile::NamedTempFile::new_in(directory)?;
        file.write_all(text.as_bytes())?;
        file.persist(path).map(drop).map_err(|error| error.error)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_keeps_its_newest_entries_within_the_bound() {
        let directory = tempfile::tempdir().unwrap();
        let cache = Cache(Some(directory.path().into()));
        let key = |number: u32| Key::try_from(format!("{number:x}")).unwrap();
        (0..400).for_each(|number| cache.put(key(number), &"x".repeat(200)));
        assert!(std::fs::metadata(cache.file(key(0)).unwrap()).unwrap().len() <= FILE_BYTES as u64);
        assert_eq!(cache.get::<String>(key(399)).len(), 1);
        assert!(cache.get::<String>(key(0)).is_empty());
    }

    #[test]
    fn an_altered_entry_is_ignored() {
        let directory = tempfile::tempdir().unwrap();
        let (cache, key) = (Cache(Some(directory.path().into())), Key::of_text("goal"));
        cache.put(key, &["first", "second"]);
        let path = cache.file(key).unwrap();
        std::fs::write(&path, std::fs::read_to_string(&path).unwrap().replace(",\"second\"", "")).unwrap();
        assert!(cache.get::<Vec<String>>(key).is_empty());
    }
}
