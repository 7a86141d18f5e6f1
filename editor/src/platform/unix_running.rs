//! Running a program on a terminal of its own, so that what it writes can be kept, in the order in which it was written.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::process::{Command, ExitStatus};
use std::time::{Duration, Instant};

use filedescriptor::{POLLIN, POLLOUT};
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::termios::{OptionalActions, tcgetattr, tcgetwinsize, tcsetattr, tcsetwinsize};
use signal_hook::consts::{SIGCHLD, SIGWINCH};

use super::unix_keyboard::{SignalPipe, read_terminal, wait_for};
use super::{TerminalModes, terminal_input};

pub const PYTHON: &str = "python3";
pub const C_COMPILERS: [&str; 2] = ["cc", "c++"];

/// Something that the program left running may write on for ever.
const LONGEST_AFTERMATH: Duration = Duration::from_secs(2);

/// Passes keys to the program, and what it writes to `terminal` and to `hear`, until it ends.
pub fn run_attended(command: Command, terminal: &File, hear: &mut dyn FnMut(&[u8])) -> io::Result<ExitStatus> {
    let (found, mut modes) = (TerminalModes::of(terminal), tcgetattr(terminal)?);
    let (master, slave) = pty_process::blocking::open().map_err(io_error)?;
    tcsetattr(&slave, OptionalActions::Now, &modes)?;
    modes.make_raw();
    tcsetattr(terminal, OptionalActions::Now, &modes)?;
    let status = relay(command, master, slave, terminal, hear);
    found.restore(terminal);
    status
}

fn relay(
    command: Command,
    mut master: pty_process::blocking::Pty,
    slave: pty_process::blocking::Pts,
    mut terminal: &File,
    hear: &mut dyn FnMut(&[u8]),
) -> io::Result<ExitStatus> {
    let (keyboard, resizes, exits) = (terminal_input()?, SignalPipe::of(SIGWINCH)?, SignalPipe::of(SIGCHLD)?);
    let _ = tcgetwinsize(terminal).and_then(|size| tcsetwinsize(&master, size));
    fcntl_setfl(&master, OFlags::NONBLOCK)?;
    let mut child = pty_process::blocking::Command::new(command.get_program())
        .args(command.get_args())
        .envs(command.get_envs().filter_map(|(name, value)| Some((name, value?))))
        .current_dir(command.get_current_dir().unwrap_or(".".as_ref()))
        .spawn(slave)
        .map_err(io_error)?;
    let (mut chunk, mut typed, mut ended) = ([0; 4096], Vec::new(), None::<(ExitStatus, Instant)>);
    loop {
        let events = if typed.is_empty() { POLLIN } else { POLLIN | POLLOUT };
        let awaited =
            [(master.as_raw_fd(), events), (keyboard.as_raw_fd(), POLLIN), resizes.awaited(), exits.awaited()];
        let [_, has_keys, is_resized, has_exit] = wait_for(awaited, ended.map(|_| Duration::from_millis(10)))?;
        let read = master.read(&mut chunk);
        if !has_exit
            && ended.is_none()
            && read.as_ref().map_or_else(|it| it.kind() != io::ErrorKind::WouldBlock, |&count| count == 0)
        {
            // The program has closed its terminal, which from now on is always ready.
            std::thread::sleep(Duration::from_millis(10));
        }
        let count = read.unwrap_or(0);
        let _ = terminal.write_all(&chunk[..count]);
        hear(&chunk[..count]);
        if let Some((status, _)) = ended.filter(|(_, time)| count == 0 || time.elapsed() > LONGEST_AFTERMATH) {
            return Ok(status);
        }
        if has_keys {
            let count = read_terminal(&keyboard, &mut chunk);
            typed.extend(&chunk[..count]);
        }
        if !typed.is_empty() {
            typed.drain(..master.write(&typed).unwrap_or(0));
        }
        if is_resized {
            resizes.empty();
            let _ = tcgetwinsize(terminal).and_then(|size| tcsetwinsize(&master, size));
        }
        if has_exit {
            exits.empty();
            ended = ended.or(child.try_wait()?.map(|status| (status, Instant::now())));
        }
    }
}

fn io_error(error: pty_process::Error) -> io::Error {
    match error {
        pty_process::Error::Io(error) => error,
        other => io::Error::other(other),
    }
}
