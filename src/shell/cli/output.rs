//! Standard output and standard error, safe for a terminal and for a pipe that closes.

use std::io::{self, Write};

use crate::meaning::syntax::printable;
use crate::shell::prover::guardian;

fn clean(text: &str) -> String {
    text.split('\n').map(|line| printable(line) + "\n").collect()
}

/// Ends the program if the output cannot be written: quietly, as shells expect, if nobody reads it.
pub fn write(bytes: &[u8]) {
    let mut out = io::stdout().lock();
    if let Err(error) = out.write_all(bytes).and_then(|()| out.flush()) {
        let closed = error.kind() == io::ErrorKind::BrokenPipe;
        if !closed {
            complain(&format!("error: cannot write the output: {error}"));
        }
        guardian::finish();
        std::process::exit(if closed { 141 } else { 2 });
    }
}

pub fn say(text: &str) {
    write(clean(text).as_bytes());
}

pub fn complain(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = io::stderr().write_all(clean(text).as_bytes());
}

/// A line on standard error that shows only on a terminal.
pub fn spinner() -> indicatif::ProgressBar {
    let bar = indicatif::ProgressBar::new_spinner();
    bar.set_style(
        indicatif::ProgressStyle::with_template("{spinner} {wide_msg}")
            .unwrap_or_else(|_| indicatif::ProgressStyle::default_spinner()),
    );
    bar
}
