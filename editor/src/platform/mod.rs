//! All that depends on the operating system. No other module names `std::os`, a signal or a system call.

mod folder_watch;
mod heap;
#[cfg(unix)]
mod key_sequences;
mod limited;
pub mod probing;
mod programs;
#[cfg(unix)]
mod unix_files;
#[cfg(unix)]
mod unix_keyboard;
#[cfg(unix)]
mod unix_running;
#[cfg(unix)]
mod unix_terminal;
#[cfg(windows)]
mod windows_console;
#[cfg(windows)]
mod windows_files;
#[cfg(windows)]
mod windows_running;

pub use folder_watch::FolderWatch;
pub use heap::keep_heap_small;
pub use limited::*;
pub use programs::{command, git, is_on_path, on_path, output_of};
#[cfg(unix)]
pub use unix_files::*;
#[cfg(unix)]
pub use unix_keyboard::Keyboard;
#[cfg(unix)]
pub use unix_running::*;
#[cfg(unix)]
pub use unix_terminal::*;
#[cfg(windows)]
pub use windows_console::*;
#[cfg(windows)]
pub use windows_files::*;
#[cfg(windows)]
pub use windows_running::*;

/// A demand from outside that the process end.
#[derive(Clone, Copy)]
pub struct Ending {
    pub exit_code: i32,
    /// It is one that Ctrl+C or Ctrl+\ sends, and so may be meant for a program that darn is running.
    pub from_keyboard: bool,
}

/// The user's folders for darn's settings, cache and state; `None` for a user without a home.
pub fn folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "darn")
}
