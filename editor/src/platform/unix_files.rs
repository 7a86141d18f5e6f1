//! What a file is besides its bytes, on Unix.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::sync::{Arc, Once, RwLock};

use rustix::fs::{Access, access};
use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use xattr::FileExt;

const ACCESS_LIST: &str = "system.posix_acl_access";

/// Whether the user may not write the file. One that nobody may write is read-only to root as well.
pub fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly() || access(path, Access::WRITE_OK).is_err()
}

/// Whether the file must be overwritten in place, because replacing it would break its hard links.
pub fn must_overwrite(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
}

/// What all the names of one file have in common; `None` if nothing is there.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    path.metadata().ok().map(|metadata| (metadata.dev(), metadata.ino()))
}

/// Creates a file that is not there yet: for the user's eyes only if `private`, or else as the umask has it.
pub fn create_new(path: &Path, private: bool) -> io::Result<File> {
    File::options().read(true).write(true).create_new(true).mode(if private { 0o600 } else { 0o666 }).open(path)
}

/// Gives `new` the owner, mode and extended attributes (access lists among them) of the file at `path`.
pub fn copy_identity(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    let fresh = new.metadata()?;
    if (fresh.uid(), fresh.gid()) != (old.uid(), old.gid()) {
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    // A new file is given its folder's default access list, which could let in people whom the old one kept out.
    if new.get_xattr(ACCESS_LIST).is_ok_and(|list| list.is_some()) {
        new.remove_xattr(ACCESS_LIST)?;
    }
    // A file system without attributes has none to keep.
    for name in xattr::list(path).into_iter().flatten() {
        if let Some(value) = xattr::get(path, &name)?
            && new.get_xattr(&name)?.as_ref() != Some(&value)
        {
            new.set_xattr(&name, &value)?;
        }
    }
    // Last, because a change of owner clears the set-user-ID bit.
    new.set_permissions(old.permissions())
}

/// Makes a write past `ulimit -f` an error. Left alone, it kills the process.
pub fn survive_size_limit() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        // This fails only for signals that cannot be caught.
        let _ = signal_hook::flag::register(SIGXFSZ, Arc::default());
    });
}

/// Holds Ctrl+C and SIGTERM back until `work` is done. For batch commands: the editor sees to its own signals.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static AT_WORK: RwLock<()> = RwLock::new(());
    static WATCHING: Once = Once::new();
    WATCHING.call_once(|| {
        let (ready, wait) = std::sync::mpsc::channel::<()>();
        // The signals are caught from inside the thread: if it cannot start, they keep their usual effect.
        let _ = std::thread::Builder::new().spawn(move || {
            let signals = Signals::new([SIGINT, SIGTERM]);
            drop(ready);
            if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
                let _idle = AT_WORK.write();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
        let _ = wait.recv();
    });
    let _at_work = AT_WORK.read();
    work()
}

/// Whether the file, or else the nearest folder above it, belongs to someone other than the user.
pub fn is_anothers(path: &Path) -> bool {
    let nearest = path.ancestors().find_map(|path| path.metadata().ok());
    nearest.is_some_and(|metadata| metadata.uid() != rustix::process::geteuid().as_raw())
}
