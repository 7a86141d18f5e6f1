//! Hearing at once of files written on this machine. Writes over NFS are never heard, so nothing may rely on it.

use std::ffi::OsString;
use std::path::Path;

#[cfg(target_os = "linux")]
pub struct FolderWatch(std::sync::Arc<std::os::fd::OwnedFd>);

#[cfg(target_os = "linux")]
impl FolderWatch {
    /// Calls `on_written`, on a thread of its own, with the name of each file written in a watched folder.
    pub fn start(on_written: impl Fn(OsString) + Send + 'static) -> Option<FolderWatch> {
        use std::os::unix::ffi::OsStringExt;

        use rustix::fs::inotify;

        let events = std::sync::Arc::new(inotify::init(inotify::CreateFlags::CLOEXEC).ok()?);
        let watch = FolderWatch(events.clone());
        let listen = move || {
            let mut buffer = [std::mem::MaybeUninit::uninit(); 4096];
            let mut reader = inotify::Reader::new(&events, &mut buffer);
            while let Ok(event) = reader.next() {
                event.file_name().inspect(|name| on_written(OsString::from_vec(name.to_bytes().to_vec())));
            }
        };
        std::thread::Builder::new().spawn(listen).ok().map(|_| watch)
    }

    pub fn add(&self, folder: &Path) {
        use rustix::fs::inotify::{WatchFlags, add_watch};

        let _ = add_watch(&self.0, folder, WatchFlags::CLOSE_WRITE | WatchFlags::MOVED_TO);
    }
}

/// Elsewhere no watch can be started.
#[cfg(not(target_os = "linux"))]
pub enum FolderWatch {}

#[cfg(not(target_os = "linux"))]
impl FolderWatch {
    pub fn start(_: impl Fn(OsString) + Send + 'static) -> Option<FolderWatch> {
        None
    }

    pub fn add(&self, _: &Path) {
        match *self {}
    }
}
