//! What a file is besides its bytes, on Windows.

use std::fs::{File, Metadata, TryLockError};
use std::io;
use std::path::Path;
use std::sync::{Once, RwLock};

/// As a shell reports a program that Ctrl+C has ended.
pub(super) const INTERRUPTED: i32 = 130;

pub fn is_read_only(_: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly()
}

/// A new file would not have the old one's access list or streams, so every file is overwritten where it is.
pub fn must_overwrite(_: &Metadata) -> bool {
    true
}

/// What all the names of one file have in common; `None` if nothing is there.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    let about = winapi_util::file::information(winapi_util::Handle::from_path_any(path).ok()?).ok()?;
    Some((about.volume_serial_number(), about.file_index()))
}

/// Creates a file that is not there yet. It is as private as its folder, which in a profile only the user can enter.
pub fn create_new(path: &Path, _private: bool) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).open(path)
}

pub fn create_private_folder(path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(path)
}

pub fn copy_identity(_: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    new.set_permissions(old.permissions())
}

/// Windows has no such limit.
pub fn survive_size_limit() {}

/// It matters only to `sudo`, which is not offered here.
pub fn is_anothers(_: &Path) -> bool {
    false
}

/// Locks the file until it is closed, also against reading. False if another holds it; true where files cannot be locked.
pub fn try_lock(file: &File) -> bool {
    !matches!(file.try_lock(), Err(TryLockError::WouldBlock))
}

/// Holds Ctrl+C back until `work` is done. For batch commands: the editor sees to its own endings.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static AT_WORK: RwLock<()> = RwLock::new(());
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        let _ = ctrlc::set_handler(|| {
            let _idle = AT_WORK.write();
            std::process::exit(INTERRUPTED);
        });
    });
    let _at_work = AT_WORK.read();
    work()
}
