//! All that depends on the operating system. No other module names `std::os`, a signal or a system call.

mod folder_watch;
#[cfg(unix)]
mod unix_files;
#[cfg(unix)]
mod unix_terminal;

pub use folder_watch::FolderWatch;
#[cfg(unix)]
pub use unix_files::*;
#[cfg(unix)]
pub use unix_terminal::*;

/// The user's folders for darn's settings, cache and state; `None` for a user without a home.
pub fn folders() -> Option<directories::ProjectDirs> {
    directories::ProjectDirs::from("", "", "darn")
}
