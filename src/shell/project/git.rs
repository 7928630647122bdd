//! Files as git has them at one revision. Git is only read.

use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};
use std::process::{Command, Output, Stdio};

use crate::meaning::limits;
use crate::meaning::syntax::Diagnostic;

pub struct Revision {
    /// As the user wrote it.
    pub name: String,
    pub commit: String,
    top: PathBuf,
}

fn git(directory: &Path, arguments: &[&str], input: &[u8]) -> io::Result<Output> {
    let mut command = Command::new("git");
    command.arg("-C").arg(directory).args(arguments).env("GIT_NO_LAZY_FETCH", "1");
    // A hook gets these for its own directory, and the file may lie in another.
    command.env_remove("GIT_DIR").env_remove("GIT_WORK_TREE").env_remove("GIT_INDEX_FILE");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    // If git ends without reading, its exit code says why.
    let _ = child.stdin.take().map(|mut stdin| stdin.write_all(input));
    child.wait_with_output()
}

/// With links resolved as far as the path exists today, and `..` taken literally in the rest.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut whole = PathBuf::new();
    for component in path.components() {
        whole = std::fs::canonicalize(&whole).unwrap_or(whole);
        if component == Component::ParentDir {
            whole.pop();
        } else {
            whole.push(component);
        }
    }
    whole
}

/// The files that change when `HEAD` moves, in the repository that holds the file.
pub fn head_files(file: &Path) -> Vec<PathBuf> {
    let directory = resolved(file).parent().map(Path::to_owned).unwrap_or_default();
    let ask = |arguments: &[&str]| {
        let output = git(&directory, arguments, b"").ok().filter(|output| output.status.success())?;
        Some(String::from_utf8_lossy(&output.stdout).trim_end().to_owned())
    };
    let names = ask(&["symbolic-ref", "HEAD"]).into_iter().chain(["HEAD".to_owned()]);
    names.filter_map(|name| ask(&["rev-parse", "--git-path", &name])).map(|path| directory.join(path)).collect()
}

impl Revision {
    /// In the repository that holds the file.
    pub fn find(name: &str, file: &Path) -> Result<Self, Diagnostic> {
        const WITHOUT_GIT: &str = "to compare two files, write `anthem-tui diff OLD.lp NEW.lp`";
        let directory = resolved(file).parent().map(Path::to_owned).unwrap_or_default();
        let ask = |arguments: &[&str]| {
            let output = git(&directory, arguments, b"").map_err(|error| {
                let cause = if error.kind() == io::ErrorKind::NotFound {
                    "it is not installed".into()
                } else {
                    error.to_string()
                };
                Diagnostic::unplaced(format!("cannot run git: {cause}")).help(WITHOUT_GIT)
            })?;
            let line = |bytes: &[u8]| String::from_utf8_lossy(bytes).lines().next().unwrap_or_default().to_owned();
            Ok::<_, Diagnostic>(if output.status.success() {
                Ok(line(&output.stdout))
            } else {
                Err(line(&output.stderr))
            })
        };

        let top = ask(&["rev-parse", "--show-toplevel"])?.map_err(|complaint| {
            Diagnostic::unplaced(format!("{} is not in a git repository that git will read", file.display()))
                .help(format!("{WITHOUT_GIT}\ngit says: {complaint}"))
        })?;
        let commit =
            ask(&["rev-parse", "--verify", "--end-of-options", &format!("{name}^{{commit}}")])?.map_err(|_| {
                Diagnostic::unplaced(format!("git knows no revision `{name}` in {top}"))
                    .help("name a commit, branch or tag with `--rev`; `git log --oneline` lists the commits")
            })?;
        let revision = Self { name: name.to_owned(), commit, top: top.into() };
        if !revision.has(file) {
            let message = format!("git has no {} at `{name}`", file.display());
            return Err(Diagnostic::unplaced(message).help(format!("commit it first; or, {WITHOUT_GIT}")));
        }
        Ok(revision)
    }

    pub fn has(&self, path: &Path) -> bool {
        !matches!(self.read(path), Ok(None))
    }

    /// None if the revision has no such file.
    pub fn read(&self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        let (path, top) = (resolved(path), std::fs::canonicalize(&self.top)?);
        let inside = path.strip_prefix(&top).ok().map(|inside| inside.as_os_str().as_encoded_bytes());
        let Some(inside) = inside.filter(|name| !name.contains(&b'\n')) else { return Ok(None) };
        let question = [self.commit.as_bytes(), b":", inside, b"\n"].concat();
        let output = git(&top, &["cat-file", "--batch=%(objecttype)", "--follow-symlinks"], &question)?;
        if !output.status.success() {
            return Err(io::Error::other(String::from_utf8_lossy(&output.stderr).trim().to_owned()));
        }
        let bytes = output.stdout.strip_prefix(b"blob\n").and_then(|rest| rest.strip_suffix(b"\n"));
        if bytes.is_some_and(|bytes| bytes.len() as u64 > limits::FILE_BYTES) {
            return Err(io::Error::other(format!("it is too large: the limit is {} MiB", limits::FILE_BYTES >> 20)));
        }
        Ok(bytes.map(<[u8]>::to_vec))
    }
}
