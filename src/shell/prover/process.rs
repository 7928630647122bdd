//! One prover process: its input, its output line by line, and its limits.

use std::io;
use std::process::{ExitStatus, Stdio};
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;

use super::Prover;
use super::guardian::{self, Ending, Group, NICENESS};
use super::ssh::{self, Ssh};
use crate::meaning::limits;

/// Bytes of standard error that are kept.
const COMPLAINT: u64 = 4096;

/// sshd turns connections away at random while ten are waiting to log in.
static LOGINS: Semaphore = Semaphore::const_new(8);
const LOGIN_TIME: Duration = Duration::from_secs(30);

pub struct Process {
    child: Child,
    input: Option<ChildStdin>,
    /// It runs behind `ssh`, and ends when its input closes.
    is_tethered: bool,
    output: BufReader<ChildStdout>,
    complaint: JoinHandle<Vec<u8>>,
    _group: Group,
}

impl Process {
    /// Behind `ssh`, this waits until the other machine answers.
    pub async fn start(prover: &Prover, arguments: &[String]) -> io::Result<Self> {
        let started = match Ssh::of(&prover.command) {
            Some(ssh) => Self::connect(&ssh, arguments, prover.memory_mib).await,
            None if prover.is_wrapped() => Self::wrapper(prover, arguments),
            None => {
                let mut command = Command::new(&prover.command[0]);
                command.args(arguments);
                Self::spawn(command, prover.memory_mib, NICENESS)
            }
        };
        started.map_err(|error| io::Error::other(format!("cannot run {}: {error}", prover.command[0])))
    }

    /// A wrapper hands its limits on at once, so they must hold before it starts.
    fn wrapper(prover: &Prover, arguments: &[String]) -> io::Result<Self> {
        let program = which::which(&prover.command[0]).map_err(io::Error::other)?;
        let limited = format!(r#"ulimit -v {} 2>/dev/null; exec "$@""#, u64::from(prover.memory_mib) << 10);
        let mut command = Command::new("/bin/sh");
        command.args(["-c", &limited, "sh"]).arg(program).args(&prover.command[1..]).args(arguments);
        Self::launch(command, None, NICENESS, Ending::WithNotice)
    }

    async fn connect(ssh: &Ssh<'_>, arguments: &[String], memory_mib: u32) -> io::Result<Self> {
        let command = ssh.command(arguments, memory_mib).map_err(io::Error::other)?;
        let _turn = LOGINS.acquire().await.map_err(io::Error::other)?;
        let mut process = Self::launch(command, None, NICENESS, Ending::AtOnce)?;
        let login = async {
            if process.exchange("", Some(ssh::GREETING), &mut String::new(), |_| {}).await? {
                return Ok(Self { is_tethered: true, ..process });
            }
            let (status, complaint) = process.wait().await?;
            Err(failure(status, &complaint))
        };
        let late = || io::Error::other(format!("no connection after {} s", LOGIN_TIME.as_secs()));
        tokio::time::timeout(LOGIN_TIME, login).await.map_err(|_| late())?
    }

    pub fn spawn(command: Command, memory_mib: u32, niceness: i32) -> io::Result<Self> {
        Self::launch(command, Some(memory_mib), niceness, Ending::AtOnce)
    }

    fn launch(mut command: Command, memory_mib: Option<u32>, niceness: i32, ending: Ending) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Most of a prover's start-up is page faults, which huge pages avoid. Other C libraries ignore this.
        command
            .envs(std::env::var_os("GLIBC_TUNABLES").is_none().then_some(("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")));
        let (mut child, group) = guardian::spawn(&mut command, niceness, ending)?;
        #[cfg(target_os = "linux")]
        if let Some(memory_mib) = memory_mib {
            let bytes = Some(u64::from(memory_mib) << 20);
            // This fails only where a lower limit already holds, or the process has ended.
            let _ = rustix::process::prlimit(
                Some(group.leader),
                rustix::process::Resource::As,
                rustix::process::Rlimit { current: bytes, maximum: bytes },
            );
        }
        let (output, mut errors) =
            child.stdout.take().zip(child.stderr.take()).ok_or_else(|| io::Error::other("it has no output"))?;
        let complaint = tokio::spawn(async move {
            let mut kept = Vec::new();
            // A flood ends with a closed pipe; what was read before any failure is all there is to show.
            let _ = (&mut errors).take(COMPLAINT).read_to_end(&mut kept).await;
            let _ = tokio::io::copy(&mut errors.take(limits::PROVER_OUTPUT as u64), &mut tokio::io::sink()).await;
            kept
        });
        let (input, output) = (child.stdin.take(), BufReader::new(output));
        Ok(Self { child, input, is_tethered: false, output, complaint, _group: group })
    }

    /// Sends the text and reads the output up to the line `until`; without one, to its end, and the
    /// prover gets no more input. Says whether that line came.
    pub async fn exchange(
        &mut self,
        text: &str,
        until: Option<&str>,
        output: &mut String,
        mut on_line: impl FnMut(&str),
    ) -> io::Result<bool> {
        let (input, reader, is_tethered) = (&mut self.input, &mut self.output, self.is_tethered);
        let size = if is_tethered { format!("{}\n", text.len()) } else { String::new() };
        let write = async {
            if let Some(pipe) = input {
                // A prover that stops reading has its say in the output or the exit status.
                let _ = pipe.write_all(size.as_bytes()).await;
                let _ = pipe.write_all(text.as_bytes()).await;
            }
            if until.is_none() && !is_tethered {
                *input = None;
            }
            std::future::pending().await
        };
        let read = async {
            let mut line = Vec::new();
            loop {
                line.clear();
                let room = limits::PROVER_OUTPUT.saturating_sub(output.len()) as u64;
                if (&mut *reader).take(room).read_until(b'\n', &mut line).await? == 0 {
                    let flood = format!("it printed more than {} MiB", limits::PROVER_OUTPUT >> 20);
                    return if room == 0 { Err(io::Error::other(flood)) } else { Ok(false) };
                }
                let line = String::from_utf8_lossy(&line);
                if until == Some(line.trim_end()) {
                    return Ok(true);
                }
                on_line(&line);
                output.push_str(&line);
            }
        };
        tokio::select! {
            biased;
            never = write => never,
            result = read => result,
        }
    }

    /// The exit status, and the start of what it wrote to standard error. A lost connection is an error,
    /// whatever came through it.
    pub async fn end(self) -> io::Result<(ExitStatus, String)> {
        let is_tethered = self.is_tethered;
        let (status, complaint) = self.wait().await?;
        if is_tethered && status.code().is_none_or(|code| code == ssh::FAILURE) {
            return Err(io::Error::other(format!("its connection ended: {}", failure(status, &complaint))));
        }
        Ok((status, complaint))
    }

    async fn wait(self) -> io::Result<(ExitStatus, String)> {
        let Self { mut child, input: _kept_open, complaint, _group: group, .. } = self;
        let status = child.wait().await?;
        drop(group);
        Ok((status, String::from_utf8_lossy(&complaint.await.unwrap_or_default()).into_owned()))
    }
}

/// ssh gives its reason last, after any banner or warning.
fn failure(status: ExitStatus, complaint: &str) -> io::Error {
    let reason = complaint.lines().map(str::trim).rfind(|line| !line.is_empty());
    io::Error::other(reason.map_or_else(|| status.to_string(), |line| line.chars().take(120).collect()))
}
