//! Installing cvc5's wheel, and a command that runs it.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use super::stages::Installer;
use crate::shell::prover::locate::Companions;

const PACKAGE: &str = "cvc5==1.4.2";
const DRIVER: &str = include_str!("cvc5_driver.py");

/// `-I` keeps the working directory and `PYTHONPATH` off the module path. `-S` does so with the
/// user's packages, whose start-up hooks can take longer than cvc5 does.
fn launcher(companions: &Companions, wheel: &Path) -> io::Result<String> {
    let text = |path| Path::to_str(path).ok_or_else(|| io::Error::other("the data directory's name is not UTF-8"));
    let words = [text(&companions.python)?, "-I", "-S", text(&companions.driver)?, text(wheel)?];
    Ok(format!("#!/bin/sh\nexec {} \"$@\"\n", shlex::try_join(words).map_err(io::Error::other)?))
}

impl Installer<'_> {
    pub async fn cvc5(&self) -> io::Result<()> {
        let python = self.python().await?;
        self.pip(&self.home, &[PACKAGE]).await?;

        let binary = self.home.join("bin/cvc5");
        let (companions, partial) = (Companions::of(&binary), binary.with_extension("partial"));
        fs::create_dir_all(self.home.join("bin"))?;
        symlink(python, &companions.python)?;
        fs::write(&companions.driver, DRIVER)?;
        fs::write(&partial, launcher(&companions, &self.home)?)?;
        fs::set_permissions(&partial, Permissions::from_mode(0o755))?;
        fs::rename(partial, binary)
    }
}
