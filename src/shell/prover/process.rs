//! One prover process: its input, its output line by line, and its limits.

use std::io;
use std::process::{ExitStatus, Stdio};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{Child, ChildStdin, ChildStdout, Command};
use tokio::task::JoinHandle;

use super::Prover;
use super::guardian::{self, Group};
use crate::meaning::limits;

/// Bytes of standard error that are kept.
const COMPLAINT: u64 = 4096;

pub struct Process {
    child: Child,
    input: Option<ChildStdin>,
    output: BufReader<ChildStdout>,
    complaint: JoinHandle<Vec<u8>>,
    _group: Group,
}

impl Process {
    pub fn start(prover: &Prover, arguments: &[String]) -> io::Result<Self> {
        let mut command = Command::new(&prover.command[0]);
        command.args(&prover.command[1..]).args(arguments);
        Self::spawn(command, prover.memory_mib, guardian::NICENESS)
    }

    pub fn spawn(mut command: Command, memory_mib: u32, niceness: i32) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Most of a prover's start-up is page faults, which huge pages avoid. Other C libraries ignore this.
        command
            .envs(std::env::var_os("GLIBC_TUNABLES").is_none().then_some(("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1")));
        let (mut child, group) = guardian::spawn(&mut command, niceness)?;
        #[cfg(target_os = "linux")]
        {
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
        Ok(Self { input: child.stdin.take(), child, output: BufReader::new(output), complaint, _group: group })
    }

    /// Sends the text and reads the output up to the line `until`; without one, to its end, and the
    /// input is closed. Says whether that line came.
    pub async fn exchange(
        &mut self,
        text: &str,
        until: Option<&str>,
        output: &mut String,
        mut on_line: impl FnMut(&str),
    ) -> io::Result<bool> {
        let (input, reader) = (&mut self.input, &mut self.output);
        let write = async {
            if let Some(pipe) = input {
                // A prover that stops reading has its say in the output or the exit status.
                let _ = pipe.write_all(text.as_bytes()).await;
            }
            if until.is_none() {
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

    /// The exit status, and the start of what it wrote to standard error.
    pub async fn end(self) -> io::Result<(ExitStatus, String)> {
        let Self { mut child, complaint, _group: group, .. } = self;
        let status = child.wait().await?;
        drop(group);
        Ok((status, String::from_utf8_lossy(&complaint.await.unwrap_or_default()).into_owned()))
    }
}
