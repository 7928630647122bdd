//! A prover behind `ssh`.
//!
//! sshd sends no signal to a command whose client has gone; it only closes the command's input. So the
//! input stays open for the whole run, and a shell on the other machine ends the prover when it closes.

use std::path::Path;

use itertools::Itertools;
use tokio::process::Command;

/// What the other machine prints before it is sent anything. A login script may print more before it.
pub const GREETING: &str = "anthem-tui-is-connected";

/// Its arguments are the memory limit in KiB and the prover's command line. It reads the problem's
/// size, and then the problem. `-$$` names the process group only if it is this session's own.
///
/// The login shell that reads this may be csh or fish, so it has no `'`, `!` or `\`, and is sent as one line.
const TETHER: &str = r#"exec 3<&0;
ulimit -v "$1" 2>/dev/null;
scratch=$(mktemp -d) && export TMPDIR="$scratch";
{
  read -r size && head -c "$size";
  {
    trap "" TERM;
    cat <&3;
    kill -s TERM -- -$$;
    sleep 2;
    rm -rf -- "$scratch";
    kill -s KILL -- -$$;
  } >/dev/null 2>&1 &
} | "${SHELL:-sh}" -c "$2" 3<&-"#;

/// Nobody could answer a question about a password, a terminal would echo the problem, and a machine
/// that falls silent should be an error. Of two settings on its command line, ssh takes the first.
const SETTINGS: [&str; 5] = ["-T", "-o", "BatchMode=yes", "-o", "ServerAliveInterval=5"];

/// The letters of ssh's options that take a value.
const WITH_VALUE: &str = "BDEFIJLOPQRSWbceilmopw";

/// The exit code by which ssh tells its own failures from the command's.
pub const FAILURE: i32 = 255;

#[derive(Debug, PartialEq, Eq)]
pub struct Ssh<'a> {
    program: &'a str,
    options: Vec<&'a str>,
    destination: &'a str,
    /// ssh joins these with spaces, for the shell of the other machine.
    remote: &'a [String],
}

/// Moves the leading options to `options`, and gives the other words.
fn after_options<'a>(mut words: &'a [String], options: &mut Vec<&'a str>) -> Option<&'a [String]> {
    while let Some(letters) = words.first()?.strip_prefix('-') {
        if letters == "-" {
            return Some(&words[1..]);
        }
        let value_follows =
            letters.find(|letter| WITH_VALUE.contains(letter)).is_some_and(|at| at + 1 == letters.len());
        let (option, rest) = words.split_at_checked(if value_follows { 2 } else { 1 })?;
        options.extend(option.iter().map(String::as_str));
        words = rest;
    }
    Some(words)
}

impl<'a> Ssh<'a> {
    /// None unless this is ssh with a destination and a command.
    pub fn of(command: &'a [String]) -> Option<Self> {
        let (program, words) = command.split_first().filter(|(program, _)| Path::new(program).ends_with("ssh"))?;
        let mut options = Vec::new();
        let (destination, words) = after_options(words, &mut options)?.split_first()?;
        let remote = after_options(words, &mut options).filter(|remote| !remote.is_empty())?;
        Some(Self { program, options, destination, remote })
    }

    pub fn command(&self, arguments: &[String], memory_mib: u32) -> Result<Command, shlex::QuoteError> {
        let arguments = shlex::try_join(arguments.iter().map(String::as_str))?;
        let line = format!("echo; echo {GREETING}; {} {arguments}", self.remote.join(" "));
        let script = TETHER.lines().map(str::trim).join(" ");
        let remote = format!("exec sh -c '{script}' sh {} {}", u64::from(memory_mib) << 10, shlex::try_quote(&line)?);

        let mut command = Command::new(self.program);
        command.args(&self.options).args(SETTINGS).args(["--", self.destination, &remote]);
        Ok(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The options, the destination and the remote command.
    fn parts(line: &str) -> Option<String> {
        let words = shlex::split(line).unwrap();
        Ssh::of(&words).map(|ssh| format!("{} | {} | {}", ssh.options.join(" "), ssh.destination, ssh.remote.join(" ")))
    }

    #[test]
    fn the_remote_command_is_told_from_options_and_their_values() {
        assert_eq!(parts("ssh big z3").unwrap(), " | big | z3");
        assert_eq!(
            parts("/bin/ssh -4Cp 22 -oUser=p big nice -n 5 z3").unwrap(),
            "-4Cp 22 -oUser=p | big | nice -n 5 z3"
        );
        assert_eq!(parts("ssh -q big -l me -- z3").unwrap(), "-q -l me | big | z3");
        assert_eq!(parts("ssh -- big z3").unwrap(), " | big | z3");
        for other in ["ssh", "ssh -p", "ssh big", "ssh big --", "ssh -p 22 big", "myssh big z3", "srun z3"] {
            assert_eq!(parts(other), None, "{other}");
        }
    }
}
