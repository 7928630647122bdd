//! `verify --watch --json`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc::{Receiver, channel};

use serde_json::Value;

use super::{PATIENCE, Sandbox};

pub struct Watch {
    pub child: Child,
    reports: Receiver<Value>,
}

impl Watch {
    pub fn start(sandbox: &Sandbox, flags: &[&str]) -> Self {
        let mut child = sandbox
            .command(&[&["verify", "--watch", "--json"], flags].concat())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let ((sender, reports), output) = (channel(), BufReader::new(child.stdout.take().unwrap()));
        std::thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(serde_json::from_str(&line).unwrap()))
        });
        Self { child, reports }
    }

    /// Skips reports until one passes the test.
    #[track_caller]
    pub fn until(&self, test: impl Fn(&Value) -> bool) -> Value {
        let mut last = Value::Null;
        while let Ok(report) = self.reports.recv_timeout(PATIENCE) {
            if test(&report) {
                return report;
            }
            last = report;
        }
        panic!("no such report came; the last was {last:#}");
    }

    #[track_caller]
    pub fn expect(&self, verdict: &str) -> Value {
        self.until(|report| report["verdict"] == verdict)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
