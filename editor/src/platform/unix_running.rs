//! A program on a terminal of its own, on Unix.

use std::io::{self, Read, Write};
use std::os::fd::AsRawFd;
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use filedescriptor::POLLIN;
use ratatui::layout::Size;
use rustix::fs::{OFlags, fcntl_setfl};
use rustix::io::Errno;
use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
use rustix::termios::{InputModes, LocalModes, OptionalActions, tcgetattr, tcsetattr};

use super::Running;
use super::unix_keyboard::wait_for;

pub const PYTHON: &str = "python3";
pub const CAN_RECORD_IN_GDB: bool = true;
pub const C_COMPILERS: [&str; 2] = ["cc", "c++"];
/// What ends a program's input, at the start of a line.
pub const END_OF_INPUT: &[u8] = b"\x04";

/// One thread may read while another writes and a third waits.
pub struct Attended {
    master: pty_process::blocking::Pty,
    running: Mutex<Running>,
    id: u32,
}

impl Attended {
    pub fn start(command: Command, size: Size) -> io::Result<Attended> {
        let (master, slave) = pty_process::blocking::open().map_err(io_error)?;
        // Without this, Backspace would rub out one byte of `é`.
        let mut modes = tcgetattr(&slave)?;
        modes.input_modes |= InputModes::IUTF8;
        tcsetattr(&slave, OptionalActions::Now, &modes)?;
        master.resize(pty_process::Size::new(size.height, size.width)).map_err(io_error)?;
        fcntl_setfl(&master, OFlags::NONBLOCK)?;
        let child = pty_process::blocking::Command::from(command).spawn(slave).map_err(io_error)?;
        Ok(Attended { master, id: child.id(), running: Mutex::new(Running::of(child)) })
    }

    pub fn id(&self) -> u32 {
        self.id
    }

    /// The program, and those that it has started.
    pub fn processes(&self) -> Vec<u32> {
        self.running().processes()
    }

    /// Waits for output. Gives 0 once no process has the terminal open.
    pub fn read(&self, chunk: &mut [u8]) -> usize {
        while wait_for([(self.master.as_raw_fd(), POLLIN)], None).is_ok() {
            match (&self.master).read(chunk) {
                Err(error) if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {}
                read => return read.unwrap_or(0),
            }
        }
        0
    }

    /// Gives how many of the bytes there was room for.
    pub fn write(&self, keys: &[u8]) -> usize {
        (&self.master).write(keys).unwrap_or(0)
    }

    pub fn resize(&self, size: Size) {
        let _ = self.master.resize(pty_process::Size::new(size.height, size.width));
    }

    /// Whether the program has asked for each key as it is pressed, and not for whole lines.
    pub fn reads_keys(&self) -> bool {
        tcgetattr(&self.master).is_ok_and(|modes| !modes.local_modes.contains(LocalModes::ICANON))
    }

    /// Waits for the program to end, and then kills what it left running.
    pub fn wait(&self) -> io::Result<ExitStatus> {
        // Until it is reaped, no other process can get its number, by which its children are found.
        if let Some(id) = i32::try_from(self.id).ok().and_then(Pid::from_raw) {
            let until_it_ends = || waitid(WaitId::Pid(id), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT);
            while until_it_ends().err() == Some(Errno::INTR) {}
        }
        self.running().stop()
    }

    /// Kills the program and all that it started.
    pub fn kill(&self) {
        let _ = self.running().stop();
    }

    fn running(&self) -> MutexGuard<'_, Running> {
        self.running.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn io_error(error: pty_process::Error) -> io::Error {
    match error {
        pty_process::Error::Io(error) => error,
        other => io::Error::other(other),
    }
}
