//! darn as the helper, which limits and confines itself and then becomes the program.
//!
//! Its arguments are pairs of an option and its value, then `run`, the program and the program's arguments.

use std::ffi::{OsStr, OsString};
use std::fs::Permissions;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use rustix::process::{self, Pid, Resource, Rlimit, Signal};

use super::{HELPER_FAILED, Limits, confining, janitor, usage};

/// For `not-before`, in case the clock is set back meanwhile.
const LONGEST_WAIT: Duration = Duration::from_secs(1);

/// The one argument of the janitor.
pub(super) const JANITOR: &str = "janitor";

/// The first argument of the helper and of the janitor.
const AS_HELPER: &str = "--as-helper";

/// Whether this program looks for that argument. One that does not, such as a benchmark, would start itself without end.
static CAN_SERVE: AtomicBool = AtomicBool::new(false);

/// `None` unless darn was started as the helper or the janitor. Every build and run passes through here, so it comes
/// before the command line is parsed.
pub fn serve_as_helper() -> Option<ExitCode> {
    CAN_SERVE.store(true, Ordering::Relaxed);
    let mut arguments = std::env::args_os().skip(1).peekable();
    arguments.next_if_eq(AS_HELPER)?;
    if arguments.next_if_eq(JANITOR).is_some() {
        janitor::serve();
        return Some(ExitCode::SUCCESS);
    }
    let Err(why) = become_program(arguments);
    let _ = writeln!(io::stderr(), "{}{why}", HELPER_FAILED.1);
    Some(HELPER_FAILED.0.into())
}

/// darn itself as the helper. Tests and benchmarks that link the library have no darn to start.
pub(super) fn darn() -> Option<Command> {
    if !CAN_SERVE.load(Ordering::Relaxed) {
        return None;
    }
    // This name holds even after an upgrade has replaced the file.
    let path = if cfg!(target_os = "linux") { "/proc/self/exe".into() } else { std::env::current_exe().ok()? };
    let mut darn = Command::new::<PathBuf>(path);
    darn.arg0("darn").arg(AS_HELPER);
    Some(darn)
}

/// A command that starts `program` under these limits, as the leader of a process group. Add the arguments.
pub(super) fn command(program: &Path, limits: &Limits) -> io::Result<Command> {
    let helper = darn();
    let confinement = limits.confinement.as_ref().filter(|_| confining::can_confine());
    if confinement.is_none() && limits.confinement.as_ref().is_some_and(|it| it.is_required) {
        return Err(io::Error::other("it cannot be confined on this system"));
    }
    let Some(mut helper) = helper else {
        let mut command = Command::new(program);
        command.process_group(0);
        return Ok(command);
    };
    helper.args(["priority", if limits.low_priority { "low" } else { "usual" }]);
    if let Some(time) = limits.not_before {
        // Two processes share no `Instant`.
        let time = SystemTime::now() + time.saturating_duration_since(Instant::now());
        helper.args(["not-before", &time.duration_since(UNIX_EPOCH).unwrap_or_default().as_micros().to_string()]);
    }
    if let Some(bytes) = limits.file_size {
        helper.args(["file-size", &bytes.to_string()]);
    }
    if let Some(count) = limits.processes.and_then(|_| usage::threads_on_machine()) {
        // This holds a fork bomb back until darn sees it. The system counts all the user's threads against it.
        helper.args(["threads", &(count + 2 * super::MOST_THREADS).to_string()]);
    }
    if let Some(confinement) = confinement {
        for path in confining::system_paths().iter().chain(&confinement.readable) {
            for part in without(path, &confinement.hidden) {
                helper.arg("read").arg(part);
            }
        }
        for path in &confinement.writable {
            helper.arg("write").arg(path);
        }
    }
    helper.arg("run").arg(program);
    Ok(helper)
}

/// Paths that together cover a folder but for what is hidden below it. Links are left out: they may lead to that.
fn without(path: &Path, hidden: &[PathBuf]) -> Vec<PathBuf> {
    if !hidden.iter().any(|it| it != path && it.starts_with(path)) {
        return vec![path.to_owned()];
    }
    let entries = path.read_dir().into_iter().flatten().flatten();
    let parts = entries.filter(|it| it.file_type().is_ok_and(|kind| !kind.is_symlink())).map(|it| it.path());
    parts.filter(|part| !hidden.contains(part)).flat_map(|part| without(&part, hidden)).collect()
}

fn become_program(mut arguments: impl Iterator<Item = OsString>) -> io::Result<std::convert::Infallible> {
    let mut next = || arguments.next().ok_or(io::ErrorKind::InvalidInput);
    let number = |value: &OsStr| value.to_str().and_then(|it| it.parse().ok()).ok_or(io::ErrorKind::InvalidInput);
    let (mut readable, mut writable, mut start) = (Vec::new(), Vec::new(), UNIX_EPOCH);
    let program = loop {
        let (option, value) = (next()?, next()?);
        match option.to_str().unwrap_or_default() {
            // Linux shares the processors among sessions first, so in one of its own no program would give way.
            "priority" if value == "low" => {
                process::setpgid(None, None)?;
                process::nice(10)?;
            }
            "priority" => drop(process::setsid()?),
            "not-before" => start += Duration::from_micros(number(&value)?),
            "file-size" => lower(Resource::Fsize, number(&value)?)?,
            "threads" => lower(Resource::Nproc, number(&value)?)?,
            "read" => readable.push(PathBuf::from(value)),
            "write" => writable.push(PathBuf::from(value)),
            "run" => break value,
            _ => return Err(io::ErrorKind::InvalidInput.into()),
        }
    };
    lower(Resource::Core, 0)?;
    if !readable.is_empty() {
        confining::confine_this_process(&readable, &writable)?;
    }
    std::thread::sleep(start.duration_since(SystemTime::now()).unwrap_or_default().min(LONGEST_WAIT));
    Err(Command::new(program).args(arguments).exec())
}

fn lower(resource: Resource, most: u64) -> io::Result<()> {
    let most = Some(process::getrlimit(resource).current.map_or(most, |present| present.min(most)));
    Ok(process::setrlimit(resource, Rlimit { current: most, maximum: most })?)
}

pub(super) fn pid(id: u32) -> Option<Pid> {
    Pid::from_raw(id.try_into().ok().filter(|&id| id > 1)?)
}

pub(super) fn kill_group(leader: u32) {
    if let Some(leader) = pid(leader) {
        let _ = process::kill_process_group(leader, Signal::KILL);
    }
}

pub(super) fn wrote_too_large_a_file(status: ExitStatus) -> bool {
    status.signal() == Some(Signal::XFSZ.as_raw())
}

/// Lets the user, and nobody else, run a file or enter a folder. A confined linker cannot do that for its output.
pub fn allow_running(path: &Path) -> io::Result<()> {
    std::fs::set_permissions(path, Permissions::from_mode(0o700))
}
