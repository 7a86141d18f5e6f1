//! Finding out what a running program is doing, and making it say where it is.

use std::process::ExitStatus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Activity {
    /// It waits for its standard input.
    Reading,
    /// It computes or writes.
    Busy,
    /// It waits for something else, such as a timer or another process.
    #[cfg_attr(not(target_os = "linux"), allow(dead_code))]
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Signal {
    Interrupt,
    Quit,
    Abort,
    IllegalInstruction,
}

/// The format of `syscall` is in proc_pid_syscall(5): `running`, or the number of the call and then its arguments.
#[cfg(target_os = "linux")]
pub fn activity(process: u32) -> Option<Activity> {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).ok()?.flatten();
    let calls: Vec<String> =
        threads.flat_map(|thread| std::fs::read_to_string(thread.path().join("syscall"))).collect();
    let is_in = |start: String| calls.iter().any(|call| call.starts_with(&start));
    if calls.is_empty() {
        None
    } else if is_in(format!("{} 0x0 ", libc::SYS_read)) {
        Some(Activity::Reading)
    } else if is_in("running".to_owned()) || is_in("-1 ".to_owned()) || is_in(format!("{} ", libc::SYS_write)) {
        Some(Activity::Busy)
    } else {
        Some(Activity::Idle)
    }
}

#[cfg(not(target_os = "linux"))]
pub fn activity(_process: u32) -> Option<Activity> {
    None
}

#[cfg(unix)]
pub fn died_of_bad_address(status: ExitStatus) -> bool {
    std::os::unix::process::ExitStatusExt::signal(&status) == Some(rustix::process::Signal::SEGV.as_raw())
}

#[cfg(not(unix))]
pub fn died_of_bad_address(_status: ExitStatus) -> bool {
    false
}

/// Whether it was sent.
#[cfg(unix)]
pub fn send(signal: Signal, process: u32) -> bool {
    use rustix::process::{self, Pid};
    let signal = match signal {
        Signal::Interrupt => process::Signal::INT,
        Signal::Quit => process::Signal::QUIT,
        Signal::Abort => process::Signal::ABORT,
        Signal::IllegalInstruction => process::Signal::ILL,
    };
    let process = i32::try_from(process).ok().and_then(Pid::from_raw);
    process.is_some_and(|process| process::kill_process(process, signal).is_ok())
}

#[cfg(not(unix))]
pub fn send(_signal: Signal, _process: u32) -> bool {
    false
}
