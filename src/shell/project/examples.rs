//! The example projects, built into the binary.

use std::io::{self, Write};
use std::path::Path;

use include_dir::{Dir, include_dir};
use itertools::Itertools;

static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");

/// The one that `new` writes unless another is named.
pub const STARTER: &str = "first-steps";

pub fn names() -> Vec<&'static str> {
    EXAMPLES.dirs().filter_map(|directory| directory.path().to_str()).sorted().collect()
}

/// Never writes over a file, nor into a directory that already holds a project.
pub fn write(name: &str, directory: &Path) -> io::Result<()> {
    let example = EXAMPLES
        .get_dir(name)
        .ok_or_else(|| io::Error::other(format!("there is no such example; choose from {}", names().join(", "))))?;
    std::fs::create_dir_all(directory)?;
    if super::discover::project_files(directory).is_ok_and(|files| !files.is_empty()) {
        return Err(io::Error::other("it already holds a project"));
    }
    for file in example.files() {
        std::fs::File::create_new(directory.join(file.path().file_name().unwrap_or_default()))?
            .write_all(file.contents())?;
    }
    Ok(())
}
