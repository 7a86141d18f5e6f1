//! On Windows a program is started directly. Only its time and output are limited, and only it is killed.

use std::io;
use std::path::Path;
use std::process::{Command, ExitCode, ExitStatus};

use super::Limits;

pub fn serve_as_helper() -> Option<ExitCode> {
    None
}

pub(super) fn command(program: &Path, limits: &Limits) -> io::Result<Command> {
    if limits.confinement.as_ref().is_some_and(|it| it.is_required) {
        return Err(io::Error::other("it cannot be confined on this system"));
    }
    Ok(Command::new(program))
}

pub(super) fn kill_group(_: u32) {}

pub(super) fn wrote_too_large_a_file(_: ExitStatus) -> bool {
    false
}

/// A file's name decides that.
pub fn allow_running(_: &Path) -> io::Result<()> {
    Ok(())
}

pub(super) struct Duty;

impl Duty {
    pub fn kill(_: u32) -> Duty {
        Duty
    }

    pub fn remove(_: &Path) -> Duty {
        Duty
    }
}
