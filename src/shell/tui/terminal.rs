//! Taking over the terminal, and giving it back on every way out.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste};
use crossterm::style::Print;
use crossterm::terminal::{
    Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen, disable_raw_mode, enable_raw_mode,
};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

/// Clicks and the wheel. Reporting every movement too would wake an idle workbench.
const MOUSE_BUTTONS: &str = "\x1b[?1000h\x1b[?1006h";

static TAKEN: AtomicBool = AtomicBool::new(false);
static LENT: AtomicBool = AtomicBool::new(false);

/// Whether an editor has the terminal.
pub fn is_suspended() -> bool {
    LENT.load(Ordering::Relaxed)
}

type Canvas = Terminal<CrosstermBackend<BufWriter<Stdout>>>;

fn take() -> io::Result<Canvas> {
    TAKEN.store(true, Ordering::Relaxed);
    enable_raw_mode()?;
    execute!(io::stdout(), EnterAlternateScreen, Clear(ClearType::All), Print(MOUSE_BUTTONS), EnableBracketedPaste)?;
    Terminal::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout())))
}

fn give_back() {
    if TAKEN.swap(false, Ordering::Relaxed) {
        // A terminal that has gone away needs no restoring.
        let _ = execute!(io::stdout(), DisableBracketedPaste, DisableMouseCapture, LeaveAlternateScreen, cursor::Show);
        let _ = disable_raw_mode();
    }
}

/// ratatui's own clean-up prints to a terminal that may be gone, so it is not run.
pub struct Screen(ManuallyDrop<Canvas>);

impl Screen {
    pub fn open() -> io::Result<Self> {
        let usual = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            usual(panic);
            std::process::exit(101);
        }));
        // The colourless theme stands in for NO_COLOR: crossterm's own handling drops attributes too.
        crossterm::style::force_color_output(true);
        take().inspect_err(|_| give_back()).map(|canvas| Self(ManuallyDrop::new(canvas)))
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Frame<'_>)) -> io::Result<()> {
        self.0.draw(paint).map(drop)
    }

    fn retake(&mut self) -> io::Result<()> {
        *self.0 = take()?;
        Ok(())
    }

    pub fn suspend(&mut self) -> io::Result<()> {
        give_back();
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
        // The signal may reach this thread a moment after the call returns.
        std::thread::sleep(std::time::Duration::from_millis(50));
        self.retake()
    }

    /// The inner result says whether the editor ran well.
    pub async fn edit(&mut self, path: &Path, line: usize) -> io::Result<Result<(), String>> {
        let editor = ["EDITOR", "VISUAL"]
            .iter()
            .filter_map(|name| std::env::var(name).ok())
            .find(|command| !command.trim().is_empty())
            .unwrap_or_else(|| "vi".to_owned());
        let program = editor.split_whitespace().next().and_then(|word| word.rsplit('/').next()).unwrap_or_default();
        let path = std::path::absolute(path)?;
        let mut joined = path.clone().into_os_string();
        joined.push(format!(":{line}"));
        let arguments = match program {
            "code" | "codium" => vec!["--goto".into(), joined],
            "hx" | "subl" | "zed" => vec![joined],
            _ => vec![format!("+{line}").into(), path.into_os_string()],
        };
        give_back();
        LENT.store(true, Ordering::Relaxed);
        let status = tokio::process::Command::new("/bin/sh")
            .args(["-c", &format!("exec {editor} \"$@\""), "sh"])
            .args(arguments)
            .status()
            .await;
        LENT.store(false, Ordering::Relaxed);
        self.retake()?;
        Ok(if status.is_ok_and(|status| status.success()) {
            Ok(())
        } else {
            Err(format!("`{editor}` failed; set EDITOR to your editor"))
        })
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        give_back();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    use super::*;

    /// Runs itself again inside a pseudo-terminal, where it panics on another thread.
    #[test]
    fn a_panic_restores_the_terminal() {
        if std::env::var_os("IN_PTY").is_some() {
            let _screen = Screen::open().unwrap();
            std::thread::spawn(|| panic!("on purpose")).join().unwrap();
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let before = pty.master.get_termios().unwrap().local_flags;
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_restores_the_terminal", "--nocapture"]);
        command.env("IN_PTY", "1");
        assert_eq!(pty.slave.spawn_command(command).unwrap().wait().unwrap().exit_code(), 101);
        assert_eq!(pty.master.get_termios().unwrap().local_flags, before);
        drop(pty.slave);
        let (mut bytes, mut parser) = (Vec::new(), vt100::Parser::default());
        let _ = pty.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
        parser.process(&bytes);
        let screen = parser.screen();
        assert!(String::from_utf8_lossy(&bytes).contains(MOUSE_BUTTONS));
        assert!(screen.contents().contains("on purpose") && !screen.alternate_screen() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    }
}
