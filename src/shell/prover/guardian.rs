//! Nothing that the workbench starts outlives it, even if it is killed.
//!
//! Each child leads a process group. A shell holds the list of live groups and waits on a pipe from
//! the workbench. However the workbench ends, the pipe closes, and the shell kills those groups and
//! removes the scratch directory. A wrapper is first asked to end, and has two seconds for it.

use std::io::{self, Write};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::process::{Pid, Signal, kill_process_group};

/// How far below the screen's the priority of most children is.
pub const NICENESS: i32 = 5;

/// It reads `+ ID` when a group starts, `- ID` when it is gone, and `! ID` when it has been asked to end.
/// A wrapper's id has a `w` before it.
const SCRIPT: &str = r#"trap '' INT HUP TERM
see_out() {
  for _ in 1 2 3 4 5 6 7 8 9 10; do command -p sleep 0.2; kill -s 0 -- "-$1" || return; done
  kill -s KILL -- "-$1"
}
live=' '
while read -r sign id; do
  case $sign$live in +*) live="$live$id " ;; *" $id "*) live="${live%% "$id" *} ${live#* "$id" }" ;; esac
  case $sign in '!') (see_out "${id#w}" &) ;; esac
done
for id in $live; do
  case $id in w*) kill -s TERM -- "-${id#w}" && (see_out "${id#w}" &) ;; *) kill -s KILL -- "-$id" ;; esac
done
[ -z "$1" ] || rmdir -- "$1" || /bin/rm -rf -- "$1""#;

/// How a group is ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    AtOnce,
    /// A wrapper such as `srun` can call off what it has started elsewhere only if it is not killed outright.
    WithNotice,
}

struct Guardian {
    shell: Child,
    scratch: Option<PathBuf>,
}

enum Watch {
    NotStarted,
    Kept(Guardian),
    Over,
}

static WATCH: Mutex<Watch> = Mutex::new(Watch::NotStarted);

fn watch() -> MutexGuard<'static, Watch> {
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Guardian {
    fn start() -> io::Result<Self> {
        let scratch = tempfile::Builder::new().prefix("anthem-tui-").tempdir().ok().map(tempfile::TempDir::keep);
        let mut command = Command::new("/bin/sh");
        command.args(["-c", SCRIPT, "guardian"]).args(&scratch).process_group(0);
        Ok(Self { shell: command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn()?, scratch })
    }

    fn tell(&mut self, sign: char, leader: Pid, ending: Ending) -> io::Result<()> {
        let mark = if ending == Ending::WithNotice { "w" } else { "" };
        let line = format!("{sign} {mark}{}\n", leader.as_raw_nonzero());
        self.shell.stdin.as_mut().map_or(Ok(()), |pipe| pipe.write_all(line.as_bytes()))
    }
}

/// A child and all that it starts. Dropping this ends them.
pub struct Group {
    pub leader: Pid,
    ending: Ending,
    /// The child's `TMPDIR`.
    _scratch: Option<tempfile::TempDir>,
}

pub fn spawn(
    command: &mut tokio::process::Command,
    niceness: i32,
    ending: Ending,
) -> io::Result<(tokio::process::Child, Group)> {
    let mut watch = watch();
    if matches!(*watch, Watch::NotStarted) {
        *watch = Watch::Kept(Guardian::start()?);
    }
    let Watch::Kept(guardian) = &mut *watch else { return Err(io::Error::other("the workbench is closing")) };
    let scratch = guardian.scratch.as_ref().and_then(|parent| tempfile::tempdir_in(parent).ok());
    let child = command
        .envs(scratch.iter().map(|directory| ("TMPDIR", directory.path())))
        .process_group(0)
        .kill_on_drop(ending == Ending::AtOnce)
        .spawn()?;
    let leader = child
        .id()
        .and_then(|id| Pid::from_raw(id.try_into().ok()?))
        .ok_or_else(|| io::Error::other("it ended at once"))?;
    guardian.tell('+', leader, ending)?;
    // The screen comes first. Running at the usual priority is no fault.
    let _ = rustix::process::setpriority_process(Some(leader), niceness);
    Ok((child, Group { leader, ending, _scratch: scratch }))
}

impl Drop for Group {
    fn drop(&mut self) {
        // The group may have ended by itself, and the guardian with the workbench.
        let signal = if self.ending == Ending::AtOnce { Signal::KILL } else { Signal::TERM };
        let may_linger = kill_process_group(self.leader, signal).is_ok() && self.ending == Ending::WithNotice;
        if let Watch::Kept(guardian) = &mut *watch() {
            let _ = guardian.tell(if may_linger { '!' } else { '-' }, self.leader, self.ending);
        }
    }
}

/// Ends every child now, and starts no more.
pub fn finish() {
    if let Watch::Kept(mut guardian) = std::mem::replace(&mut *watch(), Watch::Over) {
        // Waiting closes the pipe.
        let _ = guardian.shell.wait();
    }
}
