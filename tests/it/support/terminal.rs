//! The binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::{Arc, Mutex};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::{BINARY, Sandbox, eventually};

pub struct Terminal {
    master: Box<dyn MasterPty + Send>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    parser: Arc<Mutex<vt100::Parser>>,
    /// All that the program has written.
    pub raw: Arc<Mutex<Vec<u8>>>,
}

impl Terminal {
    pub fn open(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        Self::with_variables(sandbox, arguments, &[])
    }

    pub fn with_variables(sandbox: &Sandbox, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let pty = native_pty_system().openpty(PtySize { rows: 36, cols: 140, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments);
        command.cwd(sandbox.path(""));
        command.env_clear();
        sandbox.environment().into_iter().for_each(|(name, value)| command.env(name, value));
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let (parser, raw) = (
            Arc::new(Mutex::new(vt100::Parser::new(36.try_into().unwrap(), 140.try_into().unwrap(), 0))),
            Arc::new(Mutex::new(Vec::new())),
        );
        let (mut reader, screen, record) = (pty.master.try_clone_reader().unwrap(), parser.clone(), raw.clone());
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                screen.lock().unwrap().process(&buffer[..count]);
                record.lock().unwrap().extend(&buffer[..count]);
            }
        });
        let child = pty.slave.spawn_command(command).unwrap();
        Self { keys: pty.master.take_writer().unwrap(), master: pty.master, child, parser, raw }
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn screen(&self) -> vt100::Screen {
        self.parser.lock().unwrap().screen().clone()
    }

    pub fn text(&self) -> String {
        let screen = self.screen();
        screen.rows(0, screen.size().1.get()).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, test: impl Fn(&str) -> bool) -> &mut Self {
        assert!(eventually(|| test(&self.text())), "the screen never showed {what}:\n{}", self.text());
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.until(&format!("`{text}`"), |screen| screen.contains(text))
    }

    #[track_caller]
    pub fn hides(&mut self, text: &str) -> &mut Self {
        self.until(&format!("no `{text}`"), |screen| !screen.contains(text))
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.parser.lock().unwrap().screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn id(&self) -> u32 {
        self.child.process_id().unwrap()
    }

    /// Waits for the end, and checks that the terminal is as it was found.
    pub fn exit_code(&mut self) -> u32 {
        let code = self.child.wait().unwrap().exit_code();
        let restored = |screen: vt100::Screen| {
            let mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
            !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste() || mouse)
        };
        assert!(eventually(|| restored(self.screen())), "the terminal was not restored");
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
        code
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
