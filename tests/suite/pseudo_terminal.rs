//! Runs a program in a real pseudo-terminal, and reads its screen as a terminal would.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use vt100::{MouseProtocolMode, Screen};

pub const SANTOKU: &str = env!("CARGO_BIN_EXE_santoku");

/// Only a hang takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct PseudoTerminal {
    /// All that the program has written.
    bytes: Vec<u8>,
    parser: vt100::Parser,
    output: Receiver<Vec<u8>>,
    input: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
    /// The terminal's modes before the program started.
    modes: String,
    /// Is sent, after so long, for the first question that ends with one for the terminal's kind.
    reply: Option<(Duration, String)>,
}

/// In `folder`, which is also where it finds its config file, on a terminal with true colour.
pub fn command(program: &str, folder: &Path) -> CommandBuilder {
    let mut command = CommandBuilder::new(program);
    command.cwd(folder);
    command.env("XDG_CONFIG_HOME", folder);
    command.env("TERM", "xterm-256color");
    command.env("COLORTERM", "truecolor");
    ["NO_COLOR", "COLORFGBG", "VISUAL", "EDITOR"].into_iter().for_each(|name| command.env_remove(name));
    command
}

impl PseudoTerminal {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let modes = format!("{:?}", pair.master.get_termios());
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, input) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
        let (sender, output) = channel();
        std::thread::spawn(move || {
            let mut buffer = [0; 1 << 14];
            while let Ok(length @ 1..) = reader.read(&mut buffer) {
                sender.send(buffer[..length].to_vec()).ok();
            }
        });
        let parser = vt100::Parser::new(rows.try_into().unwrap(), cols.try_into().unwrap(), 0);
        Self {
            bytes: Vec::new(),
            parser,
            output,
            input,
            child,
            master: pair.master,
            modes,
            reply: Some((Duration::ZERO, String::new())),
        }
    }

    /// As a terminal does that tells its `colours`, at the far end of a connection.
    pub fn replying(mut self, delay: Duration, colours: &str) -> Self {
        self.reply = Some((delay, colours.to_owned()));
        self
    }

    pub fn screen(&self) -> &Screen {
        self.parser.screen()
    }

    pub fn send(&mut self, text: &str) -> &mut Self {
        self.input.write_all(text.as_bytes()).unwrap();
        self
    }

    /// On the start of the first `text` on screen, once it is there.
    pub fn click(&mut self, text: &str) -> &mut Self {
        let rows: Vec<_> = self.wait_for(text).screen().rows(0, u16::MAX).collect();
        let column = |row: &String| Some(row[..row.find(text)?].chars().count() + 1);
        let (x, y) = rows.iter().zip(1..).find_map(|(row, y)| Some((column(row)?, y))).unwrap();
        self.send(&format!("\x1b[<0;{x};{y}M\x1b[<0;{x};{y}m"))
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Self {
        let line = format!("kill -s {name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &line]).status().unwrap().success());
        self
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) -> &mut Self {
        self.wait_until(text, |terminal| terminal.screen().contents().contains(text))
    }

    #[track_caller]
    pub fn wait_for_bytes(&mut self, text: &str) -> &mut Self {
        self.wait_until(text, |terminal| terminal.has_written(text))
    }

    /// Never judges half of a frame.
    #[track_caller]
    fn wait_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) -> &mut Self {
        while self.is_within_frame() || !is_done(self) {
            assert!(self.read(), "waited in vain for {what:?}:\n{}", self.screen().contents());
        }
        self
    }

    pub fn has_written(&self, text: &str) -> bool {
        self.bytes.windows(text.len()).any(|window| window == text.as_bytes())
    }

    pub fn finish(&mut self) -> ExitStatus {
        while self.read() {}
        assert_eq!(
            self.output.try_recv(),
            Err(TryRecvError::Disconnected),
            "it goes on:\n{}",
            self.screen().contents()
        );
        self.child.wait().unwrap()
    }

    /// As the program found it.
    pub fn is_restored(&self) -> bool {
        let screen = self.screen();
        let has_mouse = screen.mouse_protocol_mode() != MouseProtocolMode::None;
        let is_taken = screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste() || has_mouse;
        !is_taken && format!("{:?}", self.master.get_termios()) == self.modes
    }

    fn is_within_frame(&self) -> bool {
        const SYNCHRONIZED_OUTPUT: &[u8] = b"\x1b[?2026";
        let mut sequences = self.bytes.windows(SYNCHRONIZED_OUTPUT.len() + 1);
        sequences.rfind(|bytes| bytes.starts_with(SYNCHRONIZED_OUTPUT)).is_some_and(|bytes| bytes.ends_with(b"h"))
    }

    /// Whether anything more came.
    fn read(&mut self) -> bool {
        let Ok(bytes) = self.output.recv_timeout(PATIENCE) else { return false };
        self.parser.process(&bytes);
        self.bytes.extend(bytes);
        if self.bytes.ends_with(b"\x1b[c")
            && let Some((delay, colours)) = self.reply.take()
        {
            std::thread::sleep(delay);
            self.send(&format!("{colours}\x1b[?62c"));
        }
        true
    }
}

impl Drop for PseudoTerminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.child.kill().ok();
        }
    }
}
