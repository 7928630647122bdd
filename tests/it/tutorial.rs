//! The tutorial, followed to the letter.
//!
//! A `sh` block is run, and a last line that starts the workbench opens it in a terminal. Each line of a
//! `text` block must come to be on the screen, with `…` for anything. A `text typed` block is typed and entered.
//! The comment `<!-- press KEYS -->` stands for the keys that the prose names, and `<!-- shows TEXT -->` for what it promises.

use std::path::Path;
use std::process::Command;

use itertools::Itertools;

use crate::support::terminal::Terminal;
use crate::support::{BINARY, Sandbox};

fn squeezed(text: &str) -> String {
    text.split_whitespace().join(" ")
}

struct Reader {
    sandbox: Sandbox,
    terminal: Option<Terminal>,
    lines_seen: usize,
}

impl Reader {
    fn terminal(&mut self) -> &mut Terminal {
        self.terminal.as_mut().expect("the workbench is open")
    }

    fn run(&mut self, mut lines: Vec<&str>) {
        let opening = lines.pop_if(|last| last.starts_with("anthem-tui "));
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let author = ["GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL", "GIT_COMMITTER_NAME", "GIT_COMMITTER_EMAIL"];
        let mut shell = Command::new("/bin/sh");
        shell.args(["-ec", &lines.join("\n")]).current_dir(self.sandbox.path("")).env_clear();
        shell.envs(self.sandbox.environment()).env("PATH", path).envs(author.map(|name| (name, "reader")));
        let output = shell.output().unwrap();
        assert!(output.status.success(), "{lines:?}: {}", String::from_utf8_lossy(&output.stderr));

        if let Some(command) = opening {
            self.terminal.take().into_iter().for_each(|mut last| assert_eq!(last.press("q").exit_code(), 0));
            self.terminal = Some(Terminal::open(&self.sandbox, &command.split_whitespace().skip(1).collect_vec()));
        }
    }

    fn see(&mut self, line: &str) {
        let is_in = |row: &str| line.split('…').all(|piece| squeezed(row).contains(&squeezed(piece)));
        self.terminal().until(line, |screen| screen.lines().any(is_in));
        self.lines_seen += 1;
    }

    fn press(&mut self, keys: &str) {
        let named = [("Enter", "\r"), ("Esc", "\x1b"), ("Ctrl-a", "\x01")];
        for key in keys.split(' ') {
            self.terminal().press(named.iter().find(|(name, _)| *name == key).map_or(key, |(_, code)| code));
        }
    }
}

#[test]
fn the_tutorial_can_be_followed() {
    let sandbox = Sandbox::new(&[]).with_clingo();
    std::os::unix::fs::symlink(which::which("git").unwrap(), sandbox.home().join("bin/git")).unwrap();
    let mut reader = Reader { sandbox, terminal: None, lines_seen: 0 };

    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tutorial.md")).unwrap();
    let mut lines = text.lines();
    while let Some(line) = lines.next() {
        let comment = line.strip_prefix("<!-- ").and_then(|rest| rest.strip_suffix(" -->")?.split_once(' '));
        let mut block = || lines.by_ref().take_while(|line| *line != "```").collect_vec();
        match (line, comment) {
            ("```sh", _) => reader.run(block()),
            ("```text", _) => block().into_iter().for_each(|line| reader.see(line)),
            ("```text typed", _) => drop(reader.terminal().press(&block().join(" ")).press("\r")),
            (_, Some(("press", keys))) => reader.press(keys),
            (_, Some(("shows", text))) => reader.see(text),
            _ => assert!(!line.starts_with("```") && !line.starts_with("<!--"), "nothing checks {line}"),
        }
    }
    assert!(reader.lines_seen > 20);
}
