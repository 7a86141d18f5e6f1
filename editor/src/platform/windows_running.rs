//! A program on a pseudoconsole of its own, on Windows.

use std::io::{self, Read, Write};
use std::os::windows::process::ExitStatusExt;
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use ratatui::layout::Size;

pub const PYTHON: &str = "python";
/// The recorder that runs in gdb needs Unix's signals and terminals.
pub const CAN_RECORD_IN_GDB: bool = false;
pub const C_COMPILERS: [&str; 2] = ["gcc", "g++"];
/// What ends a program's input, at the start of a line: Ctrl+Z and Enter.
pub const END_OF_INPUT: &[u8] = b"\x1a\r";

/// One thread may read while another writes and a third waits.
pub struct Attended {
    /// Closing it ends every process that is attached to it.
    console: Mutex<Option<Box<dyn MasterPty + Send>>>,
    reader: Mutex<Box<dyn Read + Send>>,
    writer: Mutex<Box<dyn Write + Send>>,
    child: Mutex<Box<dyn Child + Send + Sync>>,
    id: u32,
}

impl Attended {
    pub fn start(command: Command, size: Size) -> io::Result<Attended> {
        let mut builder = CommandBuilder::new(command.get_program());
        builder.args(command.get_args());
        builder.cwd(command.get_current_dir().unwrap_or(".".as_ref()));
        for (name, value) in command.get_envs() {
            match value {
                Some(value) => builder.env(name, value),
                None => builder.env_remove(name),
            }
        }
        let pair = native_pty_system().openpty(cells(size)).map_err(io::Error::other)?;
        let reader = Mutex::new(pair.master.try_clone_reader().map_err(io::Error::other)?);
        let writer = Mutex::new(pair.master.take_writer().map_err(io::Error::other)?);
        let child = pair.slave.spawn_command(builder).map_err(io::Error::other)?;
        let id = child.process_id().unwrap_or_default();
        Ok(Attended { console: Mutex::new(Some(pair.master)), reader, writer, child: Mutex::new(child), id })
    }

    pub fn id(&self) -> u32 {
        self.id
    }

    pub fn processes(&self) -> Vec<u32> {
        vec![self.id]
    }

    /// Waits for output. Gives 0 once the console is closed.
    pub fn read(&self, chunk: &mut [u8]) -> usize {
        lock(&self.reader).read(chunk).unwrap_or(0)
    }

    /// Gives how many of the bytes there was room for.
    pub fn write(&self, keys: &[u8]) -> usize {
        lock(&self.writer).write(keys).unwrap_or(0)
    }

    pub fn resize(&self, size: Size) {
        let _ = lock(&self.console).as_ref().map(|console| console.resize(cells(size)));
    }

    /// A pseudoconsole does not tell, and itself edits a line with the arrows.
    pub fn reads_keys(&self) -> bool {
        true
    }

    /// Waits for the program to end, and then ends what it left running.
    pub fn wait(&self) -> io::Result<ExitStatus> {
        let status = lock(&self.child).wait();
        self.kill();
        Ok(ExitStatus::from_raw(status?.exit_code()))
    }

    /// Ends the program and all that it started. Closing waits for the last output to be read, so a thread does it.
    pub fn kill(&self) {
        let console = lock(&self.console).take();
        let _ = std::thread::Builder::new().spawn(move || drop(console));
    }
}

fn cells(size: Size) -> PtySize {
    PtySize { rows: size.height, cols: size.width, ..PtySize::default() }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
