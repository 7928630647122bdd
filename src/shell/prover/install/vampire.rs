//! Building Vampire from source.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::time::Duration;

use tokio::process::Command;

use super::stages::{Installer, emptied};

/// The Z3 that Vampire links to, and loads from its place when it runs.
const LINKED_Z3: &str = "4.14.1.0";
/// Its own `[workspace]` keeps it out of any that surrounds the data directory.
const VAMPIRE_CRATE: &str = "[package]\nname = \"fetch\"\nversion = \"0.0.0\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n[dependencies]\nvampire-sys = \"=0.5.2\"\n[workspace]\n";

fn copy_tree(from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(to)?;
    fs::read_dir(from)?.try_for_each(|entry| {
        let entry = entry?;
        let target = to.join(entry.file_name());
        if entry.path().is_dir() { copy_tree(&entry.path(), &target) } else { fs::copy(entry.path(), target).map(drop) }
    })
}

/// Inside a git work tree, Vampire's build takes that repository for its own, and makes `version.cpp`
/// with a `cmake` from `PATH`, where there need be none. So git is told of a repository that is none.
fn outside_git(program: impl AsRef<std::ffi::OsStr>) -> Command {
    let mut command = Command::new(program);
    command.env("GIT_DIR", "/dev/null");
    command
}

impl Installer<'_> {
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

    /// On macOS the wheel's library calls itself plain `libz3.dylib`, without `@rpath`, so the loader
    /// would not find it. Apple's processors then run the changed binary only if it is signed again.
    async fn point_to_z3(&self, binary: &Path) -> io::Result<()> {
        let mut command = Command::new("install_name_tool");
        command.args(["-change", "libz3.dylib", "@executable_path/../tools/z3/lib/libz3.dylib"]).arg(binary);
        self.follow("linking", command).await?;
        let mut command = Command::new("codesign");
        command.args(["--force", "--sign", "-"]).arg(binary);
        self.follow("signing", command).await.map(drop)
    }

    /// The stock build, on purpose: a unity build of this source proves false statements.
    pub async fn vampire(&self) -> io::Result<()> {
        let [tools, source, build, bin] = ["tools", "source", "build", "bin"].map(|name| self.home.join(name));
        fs::create_dir_all(&bin)?;
        // A finished build has removed cmake, and its binary may have been deleted since.
        let cmake = tools.join("cmake/data/bin/cmake");
        if !cmake.exists() {
            emptied(&build)?;
            self.pip(&tools, &["cmake", &format!("z3-solver=={LINKED_Z3}")]).await?;
        }
        if !source.exists() {
            self.fetch(&source).await?;
        }
        let (library, configured) = (tools.join("z3/lib"), build.join("configured"));
        // A build that was configured as part of a git repository has no `version.cpp`, and cannot end.
        if !configured.exists() || !build.join("version.cpp").exists() {
            let settings = format!(
                "set(Z3_CXX_INCLUDE_DIRS \"${{CMAKE_CURRENT_LIST_DIR}}/../include\")\nset(Z3_VERSION_STRING \"{LINKED_Z3}\")\n"
            );
            fs::write(library.join("Z3Config.cmake"), settings)?;
            let mut command = outside_git(cmake);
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
        let mut command = outside_git("make");
        command.arg("-C").arg(&build).args([format!("-j{cores}"), "vampire".to_owned()]);
        self.follow("building", command).await?;
        if cfg!(target_os = "macos") {
            self.point_to_z3(&build.join("vampire")).await?;
        }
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
