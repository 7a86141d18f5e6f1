//! Running a program that may loop, print without end, fork or read what it should not: under limits, confined
//! if asked, and with no process left behind.
//!
//! ```text
//! darn ─┬─ helper ═ exec ═► the program ── its children     one process group, killed as a whole
//!       └─ janitor                                          kills the groups and removes the folders if darn dies
//! ```
//!
//! The helper and the janitor are darn itself, started with a hidden argument. darn watches time, memory and processes
//! from outside, since the system's own limits count address space, of which the JVM, Go and sanitizers reserve far
//! more than they use, and do not count root's processes.

#[cfg(target_os = "linux")]
mod linux_confining;
#[cfg(target_os = "linux")]
mod linux_system_calls;
#[cfg(target_os = "linux")]
mod linux_usage;
#[cfg(not(target_os = "linux"))]
mod not_linux;
mod threads;
#[cfg(unix)]
mod unix_helper;
#[cfg(unix)]
mod unix_janitor;
#[cfg(windows)]
mod windows;

use std::ffi::OsStr;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::time::{Duration, Instant};
use std::{env, thread};

pub use confining::can_confine;
pub use helper::{allow_running, serve_as_helper};
use janitor::Duty;
pub use threads::on_kept_thread;
use usage::Family;
#[cfg(target_os = "linux")]
use {linux_confining as confining, linux_usage as usage};
#[cfg(not(target_os = "linux"))]
use {not_linux as confining, not_linux as usage};
#[cfg(unix)]
use {unix_helper as helper, unix_janitor as janitor};
#[cfg(windows)]
use {windows as helper, windows as janitor};

/// How often the limits are checked at first.
const TICK: Duration = Duration::from_millis(20);
/// No program fills more memory than this in a tick, so a high limit need not be checked at first.
const MOST_BYTES_PER_TICK: u64 = 256 << 20;
/// Memory and processes are checked from this tick on, however high the limit.
const LATEST_FIRST_CHECK: u64 = 8;
/// By the clock, a program on a busy machine may take this many times its limit of time.
const MOST_STRETCH: u32 = 5;
/// How long output is still read after the program has ended. A process that left its group may hold it open.
const LONGEST_AFTERMATH: Duration = Duration::from_secs(1);
const MOST_THREADS: usize = 1024;
const MOST_FILES: usize = 10_000;
/// How the helper says that it could not start the program.
const HELPER_FAILED: (u8, &str) = (126, "darn's helper: ");

/// `None` is no limit.
#[derive(Clone, Default)]
pub struct Limits {
    /// By the clock, less the time spent waiting for a processor.
    pub time: Option<Duration>,
    /// The bytes in use by all its processes. Only Linux tells.
    pub memory: Option<u64>,
    /// In bytes, for each of standard output and standard error.
    pub output: Option<usize>,
    /// Only Linux tells.
    pub processes: Option<usize>,
    /// Of one file that it writes.
    pub file_size: Option<u64>,
    /// Of all that is in the confinement's writable folders.
    pub folder_size: Option<u64>,
    #[cfg_attr(windows, allow(dead_code))]
    pub low_priority: bool,
    /// The program starts no sooner than this, though it is set up at once. Windows does not wait.
    pub not_before: Option<Instant>,
    pub confinement: Option<Confinement>,
}

/// A confined program has no network, cannot reach other processes, and sees only these files and the system's own.
/// Its environment is the locale and what was set on its command.
#[derive(Clone, Default)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
pub struct Confinement {
    /// These may be run too.
    pub readable: Vec<PathBuf>,
    pub writable: Vec<PathBuf>,
    /// Real paths that stay unreadable even if they lie below a readable folder.
    pub hidden: Vec<PathBuf>,
    /// Whether not to run at all where there is no confinement.
    pub is_required: bool,
}

/// Why darn stopped a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Output,
    Processes,
    Files,
    Cancelled,
}

pub struct Finished {
    pub status: ExitStatus,
    pub stopped: Option<Stop>,
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

/// Dropping it kills the program and all that it started.
pub struct Running {
    pub child: Child,
    family: Family,
    /// Whether a process can leave the group. Looking for one costs more than many a run.
    may_stray: bool,
    /// `None` once it is stopped.
    duty: Option<Duty>,
}

/// Runs a command to its end or to a limit. Of `command`, only the program, arguments, variables and folder count.
pub fn run_limited(command: &Command, input: &[u8], limits: &Limits, cancel: &AtomicBool) -> io::Result<Finished> {
    let mut running = start_limited(command, limits)?;
    let started = limits.not_before.into_iter().fold(Instant::now(), Instant::max);
    let mut streams = Streams::of(&mut running.child, input, limits.output.unwrap_or(usize::MAX))?;
    let (mut check_due, mut pause) = (Instant::now() + TICK, Duration::from_micros(50));
    let stopped = loop {
        if !streams.listen(check_due) {
            // A program closes its streams a moment before it ends, unless it has closed them itself.
            thread::sleep(pause);
            pause = TICK.min(pause * 2);
        } else if !streams.is_full && Instant::now() < check_due {
            continue;
        }
        if streams.is_full || running.child.try_wait()?.is_some() {
            break None;
        } else if cancel.load(Ordering::Relaxed) {
            break Some(Stop::Cancelled);
        } else if check_due <= Instant::now() {
            if let Some(limit) = exceeded(limits, &mut running.family, started) {
                break Some(limit);
            }
            check_due = Instant::now() + (started.elapsed() / 10).clamp(TICK, 2 * TICK);
        }
    };
    let status = running.stop()?;
    let last_call = Instant::now() + LONGEST_AFTERMATH;
    while streams.listen(last_call) && Instant::now() < last_call {}
    let [output, errors] = streams.heard;
    if let Some(why) = errors.strip_prefix(HELPER_FAILED.1.as_bytes())
        && status.code() == Some(HELPER_FAILED.0.into())
    {
        return Err(io::Error::other(String::from_utf8_lossy(why).trim_end().to_owned()));
    }
    let stopped = match stopped {
        None if streams.is_full => Some(Stop::Output),
        None if helper::wrote_too_large_a_file(status) || has_overfilled(limits) => Some(Stop::Files),
        other => other,
    };
    Ok(Finished { status, stopped, output, errors })
}

/// Starts a command with its three streams piped. Nothing watches its time, memory, output or processes.
pub fn start_limited(command: &Command, limits: &Limits) -> io::Result<Running> {
    let folder = command.get_current_dir();
    let program = locate(command.get_program(), folder).ok_or(io::ErrorKind::NotFound)?;
    let mut limited = helper::command(&program, limits)?;
    limited.args(command.get_args());
    if limits.confinement.is_some() && cfg!(unix) {
        let is_locale = |name: &OsStr| name == "LANG" || name.as_encoded_bytes().starts_with(b"LC_");
        limited.env_clear().envs(env::vars_os().filter(|(name, _)| is_locale(name)));
    }
    for (name, value) in command.get_envs() {
        match value {
            Some(value) => limited.env(name, value),
            None => limited.env_remove(name),
        };
    }
    if let Some(folder) = folder {
        limited.current_dir(folder);
    }
    let child = limited.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
    let mut running = Running::of(child);
    running.may_stray = limits.confinement.is_none() || !can_confine();
    Ok(running)
}

fn locate(program: &OsStr, folder: Option<&Path>) -> Option<PathBuf> {
    if Path::new(program).components().count() == 1 {
        return super::programs::on_path(program);
    }
    let path = folder.unwrap_or(Path::new(".")).join(program);
    let with_suffix = path.with_extension(env::consts::EXE_EXTENSION);
    [path, with_suffix].into_iter().find(|path| path.is_file()).and_then(|path| std::path::absolute(path).ok())
}

impl Running {
    /// `child` leads a process group of its own.
    pub(super) fn of(child: Child) -> Running {
        Running { family: Family::of(child.id()), may_stray: true, duty: Some(Duty::kill(child.id())), child }
    }

    /// The program and those that it has started, where the system tells.
    #[cfg(unix)]
    pub(super) fn processes(&mut self) -> Vec<u32> {
        self.family.members()
    }

    /// Kills the program, if it has not ended, and all that it started.
    pub fn stop(&mut self) -> io::Result<ExitStatus> {
        if let Some(_until_all_are_dead) = self.duty.take() {
            let _ = self.child.kill();
            helper::kill_group(self.child.id());
            if self.may_stray {
                self.family.kill_strays();
            }
        }
        self.child.wait()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.stop();
    }
}

fn exceeded(limits: &Limits, family: &mut Family, started: Instant) -> Option<Stop> {
    // A check lists all the machine's processes. Most builds and runs end before they need one.
    let (time, safe_ticks) = (started.elapsed(), limits.memory.unwrap_or(0) / MOST_BYTES_PER_TICK);
    if time < TICK * safe_ticks.min(LATEST_FIRST_CHECK) as u32 {
        return None;
    } else if limits.memory.is_some() || limits.processes.is_some() {
        let usage = family.usage();
        if limits.processes.is_some_and(|most| usage.processes > most || usage.threads > MOST_THREADS) {
            return Some(Stop::Processes);
        } else if limits.memory.is_some_and(|most| usage.memory > most) {
            return Some(Stop::Memory);
        }
    }
    if limits.time.is_some_and(|most| time > most && (time > most * MOST_STRETCH || time > most + family.delay())) {
        return Some(Stop::Time);
    }
    has_overfilled(limits).then_some(Stop::Files)
}

#[derive(Default)]
struct Usage {
    processes: usize,
    threads: usize,
    memory: u64,
}

/// A folder that cannot be measured counts as too full.
fn has_overfilled(limits: &Limits) -> bool {
    let (Some(most), Some(confinement)) = (limits.folder_size, &limits.confinement) else { return false };
    let (mut folders, mut bytes, mut files) = (confinement.writable.clone(), 0_u64, 0);
    while let Some(folder) = folders.pop() {
        let entries = match folder.read_dir() {
            Ok(entries) => entries,
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::NotADirectory) => continue,
            Err(_) => return true,
        };
        for entry in entries.flatten() {
            let Ok(about) = entry.metadata() else { continue };
            (bytes, files) = (bytes.saturating_add(about.len()), files + 1);
            if bytes > most || files > MOST_FILES {
                return true;
            } else if about.is_dir() {
                folders.push(entry.path());
            }
        }
    }
    false
}

/// A program's standard output and standard error, as they come.
struct Streams {
    pieces: Receiver<(usize, Vec<u8>)>,
    heard: [Vec<u8>; 2],
    most_bytes: usize,
    is_full: bool,
}

impl Streams {
    fn of(child: &mut Child, input: &[u8], most_bytes: usize) -> io::Result<Streams> {
        fn pass_on(mut stream: impl Read + Send + 'static, index: usize, to: Sender) -> io::Result<()> {
            let pass = move || {
                let mut piece = [0; 16 << 10];
                loop {
                    match stream.read(&mut piece) {
                        Ok(count @ 1..) if to.send((index, piece[..count].to_vec())).is_ok() => {}
                        Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                        _ => return,
                    }
                }
            };
            on_kept_thread(pass)
        }
        type Sender = SyncSender<(usize, Vec<u8>)>;

        let (sender, pieces) = mpsc::sync_channel(16);
        child.stdout.take().map(|stream| pass_on(stream, 0, sender.clone())).transpose()?;
        child.stderr.take().map(|stream| pass_on(stream, 1, sender)).transpose()?;
        if let Some(mut stream) = child.stdin.take().filter(|_| !input.is_empty()) {
            // A program need not read all its input.
            let input = input.to_vec();
            on_kept_thread(move || drop(stream.write_all(&input)))?;
        }
        Ok(Streams { pieces, heard: Default::default(), most_bytes, is_full: false })
    }

    /// Takes in one piece, if one comes in time. False once both streams are closed.
    fn listen(&mut self, until: Instant) -> bool {
        match self.pieces.recv_timeout(until.saturating_duration_since(Instant::now())) {
            Ok((index, piece)) => {
                let room = self.most_bytes - self.heard[index].len();
                self.heard[index].extend(&piece[..piece.len().min(room)]);
                self.is_full |= piece.len() > room;
                true
            }
            Err(why) => why == RecvTimeoutError::Timeout,
        }
    }
}

/// A temporary folder that only the user can enter. It goes when this is dropped, and also if darn is killed.
pub struct Scratch {
    path: PathBuf,
    _duty: Duty,
}

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        let folder = tempfile::Builder::new().prefix("darn-run-").tempdir()?;
        allow_running(folder.path())?;
        // Some programs, such as Java, cannot use the form of path that Windows calls real.
        let path = if cfg!(unix) { folder.path().canonicalize()? } else { folder.path().to_owned() };
        let _ = folder.keep();
        Ok(Scratch { _duty: Duty::remove(&path), path })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        remove_folder(&self.path);
    }
}

/// Removes all of it, also folders that a program made unreadable.
fn remove_folder(folder: &Path) {
    if std::fs::remove_dir_all(folder).is_ok() {
        return;
    }
    let mut folders = vec![folder.to_owned()];
    while let Some(folder) = folders.pop() {
        let entries = allow_running(&folder).and_then(|()| folder.read_dir()).into_iter().flatten().flatten();
        folders.extend(entries.filter(|it| it.file_type().is_ok_and(|kind| kind.is_dir())).map(|it| it.path()));
    }
    let _ = std::fs::remove_dir_all(folder);
}
