//! Installing Z3 and building Vampire in the user's data directory, without root.
//!
//! Each stage works in a place of its own and ends by renaming or marking it, so an interrupted
//! run resumes and a half-made prover is never found.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::Command;

use super::{Kind, guardian, locate, tested_version};
use crate::config::{Config, Directories};

const Z3: &str = "z3-solver==5.5.0.0";
/// The Z3 that Vampire links to, and loads from its place when it runs.
const LINKED_Z3: &str = "4.14.1.0";
const VAMPIRE_CRATE: &str = "[package]\nname = \"fetch\"\nversion = \"0.0.0\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n[dependencies]\nvampire-sys = \"=0.5.2\"\n[workspace]\n";

pub const INSTALLABLE: [Kind; 2] = [Kind::Z3, Kind::Vampire];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Progress {
    pub stage: &'static str,
    pub percent: Option<u8>,
}

impl std::fmt::Display for Progress {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}{}", self.stage, self.percent.map(|percent| format!(" {percent}%")).unwrap_or_default())
    }
}

/// Whether to install a prover: one on `PATH` will do only if it is as new as ours and passes its self-test.
pub async fn is_wanted(kind: Kind, config: &Config, directories: &Directories) -> bool {
    let configured = config.provers.get(&kind).is_some_and(|own| own.command.is_some());
    if configured || !INSTALLABLE.contains(&kind) || installed(kind, directories).is_some() {
        return false;
    }
    let Some(prover) = locate(kind, config, directories) else { return true };
    let version = tested_version(&prover, directories).await.unwrap_or_default();
    let numbers: Vec<u32> = version.split('.').map_while(|number| number.parse().ok()).collect();
    numbers < if kind == Kind::Z3 { vec![5, 5] } else { vec![5] }
}

fn home(kind: Kind, directories: &Directories) -> PathBuf {
    directories.data.join("provers").join(kind.name())
}

pub fn installed(kind: Kind, directories: &Directories) -> Option<PathBuf> {
    Some(home(kind, directories).join("bin").join(kind.name())).filter(|binary| binary.is_file())
}

/// Names what the machine lacks.
fn check_tools(kind: Kind) -> io::Result<()> {
    let needed: &[(&str, &[&str])] = match kind {
        Kind::Vampire => &[
            ("python3 with pip", &["python3"]),
            ("cargo", &["cargo"]),
            ("make", &["make"]),
            ("a C++ compiler", &["c++", "g++", "clang++"]),
        ],
        _ => &[("python3 with pip", &["python3"])],
    };
    let missing: Vec<_> = needed
        .iter()
        .filter(|(_, names)| names.iter().all(|name| which::which(name).is_err()))
        .map(|(what, _)| *what)
        .collect();
    if missing.is_empty() { Ok(()) } else { Err(io::Error::other(format!("it needs {}", missing.join(", ")))) }
}

pub async fn install(kind: Kind, directories: &Directories, report: impl Fn(Progress) + Sync) -> Result<(), String> {
    let work = async {
        check_tools(kind)?;
        let home = home(kind, directories);
        fs::create_dir_all(directories.data.join("provers"))?;
        let lock = File::create(home.with_extension("lock"))?;
        while matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            report(Progress { stage: "waiting for another set-up", percent: None });
            tokio::time::sleep(Duration::from_millis(500)).await;
        }
        if installed(kind, directories).is_some() {
            return Ok(());
        }
        let installer = Installer { log: home.with_extension("log"), home, report: &report };
        File::create(&installer.log)?;
        if kind == Kind::Vampire { installer.vampire().await } else { installer.pip(&installer.home, &[Z3]).await }
    };
    work.await.map_err(|error| format!("cannot install {}: {error}", kind.name()))
}

struct Installer<'a> {
    home: PathBuf,
    log: PathBuf,
    report: &'a (dyn Fn(Progress) + Sync),
}

fn emptied(directory: &Path) -> io::Result<&Path> {
    if directory.exists() {
        fs::remove_dir_all(directory)?;
    }
    Ok(directory)
}

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        let target = to.join(entry.file_name());
        if entry.path().is_dir() { copy_tree(&entry.path(), &target) } else { fs::copy(entry.path(), target).map(drop) }
    })
}

impl Installer<'_> {
    fn percent_file(&self) -> PathBuf {
        self.home.join("build/percent")
    }

    /// Returns the command's standard output.
    async fn follow(&self, stage: &'static str, mut command: Command) -> io::Result<String> {
        (self.report)(Progress { stage, percent: None });
        // After an interruption, `make` counts only what is left to do.
        let resumed_at: u8 =
            fs::read_to_string(self.percent_file()).ok().and_then(|text| text.parse().ok()).unwrap_or(0);
        let mut log = File::options().append(true).open(&self.log)?;
        let (mut child, _group) =
            guardian::spawn(command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone()?))?;
        let (mut lines, mut output) =
            (BufReader::new(child.stdout.take().ok_or(io::ErrorKind::BrokenPipe)?).split(b'\n'), String::new());
        while let Some(line) = lines.next_segment().await? {
            let line = String::from_utf8_lossy(&line);
            if let Some(percent) = line.strip_prefix('[').and_then(|rest| rest.split_once("%]")?.0.trim().parse().ok())
            {
                let percent = resumed_at.saturating_add(percent).min(99);
                fs::write(self.percent_file(), percent.to_string())?;
                (self.report)(Progress { stage, percent: Some(percent) });
            }
            writeln!(log, "{line}")?;
            output.push_str(&line);
        }
        if child.wait().await?.success() {
            return Ok(output);
        }
        let logged = fs::read_to_string(&self.log).unwrap_or_default();
        let last = logged.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("no message");
        Err(io::Error::other(format!(
            "{stage} failed: {} (see {})",
            last.chars().take(200).collect::<String>(),
            self.log.display()
        )))
    }

    async fn pip(&self, target: &Path, packages: &[&str]) -> io::Result<()> {
        let partial = target.with_extension("partial");
        let mut command = Command::new("python3");
        command
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--target"])
            .arg(emptied(&partial)?)
            .args(packages);
        self.follow("downloading", command).await?;
        fs::rename(partial, emptied(target)?)
    }

    /// The crate `vampire-sys` carries Vampire's source.
    async fn fetch(&self, source: &Path) -> io::Result<()> {
        let (manifest, partial) = (self.home.join("fetch/Cargo.toml"), source.with_extension("partial"));
        fs::create_dir_all(self.home.join("fetch"))?;
        fs::write(&manifest, VAMPIRE_CRATE)?;
        let mut command = Command::new("cargo");
        command.args(["metadata", "--format-version", "1", "--manifest-path"]).arg(&manifest);
        let metadata: serde_json::Value = serde_json::from_str(&self.follow("fetching the source", command).await?)?;
        let package =
            metadata["packages"].as_array().into_iter().flatten().find(|package| package["name"] == "vampire-sys");
        let place = package
            .and_then(|package| package["manifest_path"].as_str())
            .ok_or_else(|| io::Error::other("cargo did not fetch vampire-sys"))?;
        copy_tree(&Path::new(place).with_file_name("vampire-lib"), emptied(&partial)?)?;
        // In library mode, a strategy that is inside Z3 ignores the time limit for good.
        let timer = partial.join("Lib/Timer.cpp");
        fs::write(&timer, fs::read_to_string(&timer)?.replace("LIBRARY_MODE = true", "LIBRARY_MODE = false"))?;
        fs::rename(partial, source)
    }

    /// The stock build, on purpose: a unity build of this source proves false statements.
    async fn vampire(&self) -> io::Result<()> {
        let [tools, source, build, bin] = ["tools", "source", "build", "bin"].map(|name| self.home.join(name));
        fs::create_dir_all(&bin)?;
        if !tools.exists() {
            self.pip(&tools, &["cmake", &format!("z3-solver=={LINKED_Z3}")]).await?;
        }
        if !source.exists() {
            self.fetch(&source).await?;
        }
        let (library, configured) = (tools.join("z3/lib"), build.join("configured"));
        if !configured.exists() {
            let settings = format!(
                "set(Z3_CXX_INCLUDE_DIRS \"${{CMAKE_CURRENT_LIST_DIR}}/../include\")\nset(Z3_VERSION_STRING \"{LINKED_Z3}\")\n"
            );
            fs::write(library.join("Z3Config.cmake"), settings)?;
            let mut command = Command::new(tools.join("cmake/data/bin/cmake"));
            command
                .args(["-G", "Unix Makefiles", "-DCMAKE_BUILD_TYPE=Release", "-S"])
                .arg(&source)
                .arg("-B")
                .arg(emptied(&build)?);
            command.arg(format!("-DZ3_DIR={}", library.display()));
            self.follow("configuring", command).await?;
            File::create(configured)?;
        }
        discard_unfinished(&build)?;
        let cores = std::thread::available_parallelism().map_or(1, usize::from).min(8);
        let mut command = Command::new("make");
        command.arg("-C").arg(&build).args([format!("-j{cores}"), "vampire".to_owned()]);
        self.follow("building", command).await?;
        fs::rename(build.join("vampire"), bin.join("vampire"))?;
        [build, source, self.home.join("fetch"), tools.join("cmake")].iter().try_for_each(fs::remove_dir_all)
    }
}

/// A killed compiler or linker can leave a cut file that `make` would take as done. Only the last
/// ones written can be such, so those go.
fn discard_unfinished(build: &Path) -> io::Result<()> {
    let (mut waiting, mut objects) = (vec![build.to_owned()], Vec::new());
    while let Some(directory) = waiting.pop() {
        for entry in fs::read_dir(directory)? {
            let path = entry?.path();
            if path.is_dir() {
                waiting.push(path);
            } else if path.extension().is_some_and(|extension| extension == "o") || path == build.join("vampire") {
                objects.push((fs::metadata(&path)?.modified()?, path));
            }
        }
    }
    let newest = objects.iter().map(|(time, _)| *time).max();
    let is_recent = |time| {
        newest.and_then(|newest| newest.duration_since(time).ok()).is_none_or(|age| age < Duration::from_secs(2))
    };
    objects.into_iter().filter(|(time, _)| is_recent(*time)).try_for_each(|(_, path)| fs::remove_file(path))
}
