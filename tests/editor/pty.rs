//! A user with a home folder of their own, and darn on a terminal that a test can type at and read.

use std::fs;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::path::PathBuf;
use std::process::Child;
use std::time::{Duration, Instant};

use pty_process::Size;
use pty_process::blocking::Command;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, tcgetattr};
use tempfile::TempDir;

pub const DARN: &str = env!("CARGO_BIN_EXE_darn");
pub const SAVE: &str = "\x13";
pub const QUIT: &str = "\x11";
pub const TAKE: &str = "\x14";
pub const UNDO: &str = "\x1a";
pub const END: &str = "\x1b[F";
pub const DOWN: &str = "\x1b[B";
pub const RUN: &str = "\x1b[15~";
pub const FOCUS: &str = "\x1b[I";

/// Only a test that is failing ever waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Home(TempDir);

impl Home {
    pub fn with(files: &[(&str, &str)]) -> Home {
        let home = Home(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| home.write(name, text));
        home
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn recovery_files(&self) -> Vec<PathBuf> {
        self.path(".local/state/darn/recovery").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
    }

    /// Starts darn, and waits for its first paint.
    pub fn darn(&self, arguments: &[&str]) -> Pty {
        let mut darn = self.start(DARN, arguments);
        darn.until("the first paint", |darn| darn.screen().alternate_screen() && !darn.row(23).is_empty());
        darn
    }

    /// Runs a script in which `$0` is darn.
    pub fn shell(&self, script: &str) -> Pty {
        self.start("sh", &["-c", script, DARN])
    }

    pub fn start(&self, program: &str, arguments: &[&str]) -> Pty {
        let (master, slave) = pty_process::blocking::open().unwrap();
        master.resize(Size::new(24, 80)).unwrap();
        let command = Command::new(program).args(arguments).current_dir(self.0.path()).env_clear();
        let command = command.env("HOME", self.0.path()).env("TERM", "xterm-256color");
        let child = command.env("PATH", std::env::var_os("PATH").unwrap()).spawn(slave).unwrap();
        Pty { child, master: Some(master), terminal: vt100::Parser::new(cells(24), cells(80), 0), output: Vec::new() }
    }
}

fn cells(count: u16) -> NonZeroU16 {
    NonZeroU16::new(count).unwrap()
}

pub struct Pty {
    child: Child,
    master: Option<pty_process::blocking::Pty>,
    terminal: vt100::Parser,
    /// All that has been written to the terminal.
    pub output: Vec<u8>,
}

impl Pty {
    pub fn press(&mut self, keys: &str) -> &mut Pty {
        self.master.as_ref().unwrap().write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.terminal.screen()
    }

    pub fn row(&self, index: usize) -> String {
        self.screen().rows(0, 200).nth(index).unwrap().trim_end().to_owned()
    }

    pub fn has_written(&self, bytes: &str) -> bool {
        memchr::memmem::find(&self.output, bytes.as_bytes()).is_some()
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Pty {
        self.until(text, |darn| darn.screen().contents().contains(text))
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut condition: impl FnMut(&mut Pty) -> bool) -> &mut Pty {
        let started = Instant::now();
        while !condition(self) {
            assert!(started.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.screen().contents());
            if !self.read_some() {
                std::thread::sleep(Duration::from_millis(3));
            }
        }
        self
    }

    fn read_some(&mut self) -> bool {
        let Some(mut master) = self.master.as_ref() else { return false };
        let mut chunk = [0; 1 << 14];
        let is_ready = poll(&mut [PollFd::new(master, PollFlags::IN)], Some(&Timespec::default())) == Ok(1);
        let count = if is_ready { master.read(&mut chunk).unwrap_or(0) } else { 0 };
        self.terminal.process(&chunk[..count]);
        self.output.extend(&chunk[..count]);
        count > 0
    }

    /// Runs the program until it ends so, and comes back to the text.
    #[track_caller]
    pub fn run(&mut self, ending: &str) -> &mut Pty {
        self.press(RUN).shows(&format!("{ending} Press Enter")).press("\r").shows("Go here")
    }

    pub fn resize(&mut self, rows: u16, columns: u16) -> &mut Pty {
        self.terminal.screen_mut().set_size(cells(rows), cells(columns));
        self.master.as_ref().unwrap().resize(Size::new(rows, columns)).unwrap();
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Pty {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        self
    }

    /// As when a window is closed or a connection drops.
    pub fn hang_up(&mut self) -> &mut Pty {
        self.master = None;
        self
    }

    /// Waits for the end. `None` if a signal killed it.
    #[track_caller]
    pub fn exit_code(&mut self) -> Option<i32> {
        self.until("the exit", |darn| darn.child.try_wait().unwrap().is_some());
        while self.read_some() {}
        self.child.wait().unwrap().code()
    }

    /// Whether the terminal is as a shell expects it.
    pub fn is_restored(&self) -> bool {
        let (screen, modes) = (self.screen(), tcgetattr(self.master.as_ref().unwrap()).unwrap().local_modes);
        let is_plain = !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste());
        is_plain
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
            && modes.contains(LocalModes::ECHO | LocalModes::ICANON)
    }

    #[track_caller]
    pub fn save_and_quit(&mut self) {
        self.press(SAVE).quit();
    }

    #[track_caller]
    pub fn quit(&mut self) {
        assert_eq!(self.press(QUIT).exit_code(), Some(0));
        assert!(self.is_restored());
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
