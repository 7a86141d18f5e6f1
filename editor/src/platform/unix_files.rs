//! What a file is besides its bytes, on Unix.

use std::fs::{File, Metadata};
use std::io;
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::sync::{Arc, Once};

use rustix::fs::{Access, access};
use xattr::FileExt;

/// Whether the user may not write the file. One that nobody may write is read-only to root as well.
pub fn is_read_only(path: &Path, metadata: &Metadata) -> bool {
    metadata.permissions().readonly() || access(path, Access::WRITE_OK).is_err()
}

/// Whether the file has another name too.
pub fn has_hard_links(metadata: &Metadata) -> bool {
    metadata.nlink() > 1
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
        let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    });
}
