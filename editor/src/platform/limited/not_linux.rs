//! Other systems have no confinement here, and do not tell what a program's processes use.

#[cfg(unix)]
use std::path::PathBuf;
use std::time::Duration;

use super::Usage;

pub fn can_confine() -> bool {
    false
}

#[cfg(unix)]
pub(super) fn system_paths() -> &'static [PathBuf] {
    &[]
}

#[cfg(unix)]
pub(super) fn confine_this_process(_: &[PathBuf], _: &[PathBuf]) -> std::io::Result<()> {
    Err(std::io::ErrorKind::Unsupported.into())
}

#[cfg(unix)]
pub(super) fn threads_on_machine() -> Option<usize> {
    None
}

pub(super) struct Family;

impl Family {
    pub fn of(_: u32) -> Family {
        Family
    }

    pub fn usage(&mut self) -> Usage {
        Usage::default()
    }

    pub fn delay(&mut self) -> Duration {
        Duration::ZERO
    }

    pub fn kill_strays(&mut self) {}

    #[cfg(unix)]
    pub fn members(&mut self) -> Vec<u32> {
        Vec::new()
    }
}
