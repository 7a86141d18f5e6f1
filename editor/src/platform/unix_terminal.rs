//! The terminal device, signals and job control, on Unix.

use std::fs::{DirBuilder, File};
use std::io::{self, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::DirBuilderExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::sync::Arc;

use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use rustix::process::{Signal, kill_current_process_group};
use rustix::termios::{OptionalActions, Termios, tcgetattr, tcsetattr};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::Ending;

/// The terminal, even when standard output goes elsewhere.
pub fn open_terminal() -> io::Result<File> {
    if io::stdout().is_terminal() {
        return Ok(io::stdout().as_fd().try_clone_to_owned()?.into());
    }
    File::options().read(true).write(true).open("/dev/tty")
}

/// The keyboard, even when standard input came from elsewhere.
pub fn terminal_input() -> io::Result<File> {
    if io::stdin().is_terminal() {
        return Ok(io::stdin().as_fd().try_clone_to_owned()?.into());
    }
    File::open("/dev/tty")
}

/// How the terminal treats input and output, to be put back after a program that may have changed it.
pub struct TerminalModes(Option<Termios>);

impl TerminalModes {
    pub fn of(terminal: &File) -> TerminalModes {
        TerminalModes(tcgetattr(terminal).ok())
    }

    pub fn restore(&self, terminal: &File) {
        if let Some(modes) = &self.0 {
            let _ = tcsetattr(terminal, OptionalActions::Now, modes);
        }
    }
}

/// A terminal that cannot be written to is dead, and the thread that watches for that ends the process.
pub fn show(mut terminal: &File, bytes: &[u8]) {
    let _ = terminal.write_all(bytes);
}

/// Nothing to do: on Unix, escape sequences turn the reports of the mouse on and off.
pub fn catch_mouse(_is_on: bool) {}

/// Never: on Unix, `clipboard` reaches the desktop through programs such as `xclip`.
pub fn copy_to_desktop(_: &str) -> bool {
    false
}

pub fn paste_from_desktop() -> Option<String> {
    None
}

/// Calls `on_ending`, on a thread of its own, for each signal that would end the process and when the terminal dies.
///
/// A terminal can die without any signal, and while nothing is reading it.
pub fn watch_for_endings(terminal: File, on_ending: Arc<dyn Fn(Ending) + Send + Sync>) -> io::Result<()> {
    let ending = |signal| Ending { exit_code: 128 + signal, from_keyboard: matches!(signal, SIGINT | SIGQUIT) };
    let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let on_signal = on_ending.clone();
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|signal| on_signal(ending(signal))))?;
    std::thread::Builder::new().spawn(move || {
        // Asked for nothing, `poll` still reports a hang-up.
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        while poll(&mut watched, None) == Err(Errno::INTR) {}
        if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            on_ending(ending(SIGHUP));
        }
    })?;
    Ok(())
}

/// Stops the whole job, as Ctrl+Z does in a shell, and returns when it is continued.
pub fn suspend() {
    let _ = kill_current_process_group(Signal::TSTP);
}

/// Locks the file until it is closed. False if another process holds it; true where files cannot be locked.
pub fn try_lock(file: &File) -> bool {
    flock(file, FlockOperation::NonBlockingLockExclusive) != Err(Errno::WOULDBLOCK)
}

/// Makes a folder, and any above it, that only the user can enter.
pub fn create_private_folder(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(path)
}

/// How a program ended, if a signal ended it: a phrase to follow "The program".
pub fn fate_by_signal(status: ExitStatus) -> Option<String> {
    // Java catches Ctrl+C, and then exits with the status that a shell gives it.
    let signal = status.signal().or((status.code() == Some(128 + SIGINT)).then_some(SIGINT))?;
    Some(match Signal::from_named_raw(signal) {
        Some(Signal::INT) => "was stopped with Ctrl+C".to_owned(),
        Some(Signal::SEGV | Signal::BUS) => "crashed on a bad address (a segmentation fault)".to_owned(),
        Some(Signal::FPE) => "crashed, most likely dividing by zero".to_owned(),
        Some(Signal::ABORT) => "aborted".to_owned(),
        _ => format!("was ended by signal {signal}"),
    })
}
