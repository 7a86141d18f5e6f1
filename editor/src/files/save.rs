//! Saving so that the old file stays whole until the new one is.
//!
//! The text goes to a new file beside the old one, which then takes its name in one step. Where that would change
//! what the file is (it has hard links or another owner) or is not allowed (a closed folder, a mounted file), the
//! file is overwritten in place, with a copy of the old bytes on disk until the new ones are.

use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::fingerprint::Fingerprinting;
use super::{Fingerprint, Form, reason};
use crate::{platform, printable};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Why a file was not saved. The old file is as it was, except after [`SaveError::Damaged`].
#[derive(Debug)]
pub enum SaveError {
    /// The file's encoding has no place for this character. Saving with `Form::default()` (UTF-8) would work.
    CannotHold(char, Form),
    ReadOnly,
    /// The path names a folder or a device.
    NotAFile,
    /// The folder to save in does not exist.
    NoFolder(PathBuf),
    /// A full disk, a size limit, a closed folder and the like.
    Failed(io::Error),
    /// Overwriting failed, and so did putting the old bytes back. They are in the file at this path.
    Damaged(io::Error, PathBuf),
}

/// Saves the pieces of a text, one after the other, and gives the fingerprint of what is now on disk.
///
/// Keeps symbolic links, hard links, mode, owner and extended attributes. It does not look whether someone else has
/// changed the file: compare [`Fingerprint::of_file`] first.
pub fn save(path: &Path, pieces: &[&str], form: Form) -> Result<Fingerprint, SaveError> {
    form.admit(pieces)?;
    platform::survive_size_limit();
    let path = follow_links(path)?;
    let old = match fs::metadata(&path) {
        Ok(old) if !old.is_file() => return Err(SaveError::NotAFile),
        Ok(old) if platform::is_read_only(&path, &old) => return Err(SaveError::ReadOnly),
        Ok(old) => Some(old),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
        Err(_) if !folder_of(&path).is_dir() => return Err(SaveError::NoFolder(folder_of(&path).into())),
        Err(_) => None,
    };
    if old.as_ref().is_some_and(platform::must_overwrite) {
        return overwrite(&path, pieces, form);
    }
    match replace(&path, old.as_ref(), pieces, form) {
        Err(error) if old.is_some() && forbids_replacing(&error) => overwrite(&path, pieces, form),
        result => Ok(result?),
    }
}

impl Form {
    /// The bytes that [`save`] would write.
    pub fn encode(&self, pieces: &[&str]) -> Result<Vec<u8>, SaveError> {
        self.admit(pieces)?;
        let mut bytes = Vec::new();
        self.write(pieces, &mut bytes)?;
        Ok(bytes)
    }

    fn admit(&self, pieces: &[&str]) -> Result<(), SaveError> {
        let misfit = pieces.iter().find_map(|piece| self.cannot_hold(piece));
        misfit.map_or(Ok(()), |character| Err(SaveError::CannotHold(character, *self)))
    }
}

fn forbids_replacing(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, InvalidInput, PermissionDenied, ReadOnlyFilesystem, ResourceBusy, Unsupported};
    matches!(
        error.kind(),
        PermissionDenied | ResourceBusy | CrossesDevices | ReadOnlyFilesystem | InvalidInput | Unsupported
    )
}

/// The end of a chain of symbolic links, which need not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn replace(path: &Path, old: Option<&Metadata>, pieces: &[&str], form: Form) -> io::Result<Fingerprint> {
    let folder = folder_of(path);
    let create = |path: &Path| platform::create_new(path, old.is_some());
    let new = tempfile::Builder::new().prefix(".darn-").suffix(".tmp").make_in(folder, create)?;
    let fingerprint = write(new.as_file(), pieces, form)?;
    if let Some(old) = old {
        platform::copy_identity(path, old, new.as_file())?;
    }
    new.as_file().sync_all()?;
    new.persist(path)?;
    // The save has happened. Some file systems cannot sync a folder, and that does not undo it.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(fingerprint)
}

fn write(out: impl Write, pieces: &[&str], form: Form) -> io::Result<Fingerprint> {
    let mut out = BufWriter::with_capacity(1 << 16, Fingerprinting::new(out));
    form.write(pieces, &mut out)?;
    out.flush()?;
    Ok(out.get_ref().fingerprint())
}

fn overwrite(path: &Path, pieces: &[&str], form: Form) -> Result<Fingerprint, SaveError> {
    let bytes = form.encode(pieces)?;
    let mut file = File::options().read(true).write(true).open(path)?;

    // Not hidden, and named after the file: after a power cut, its owner must be able to find it.
    let name: String = path.file_name().unwrap_or_default().to_string_lossy().chars().take(50).collect();
    let prefix = format!("{name}.darn-old-");
    let create = |path: &Path| platform::create_new(path, true);
    let copy_in = |folder: &Path| tempfile::Builder::new().prefix(&prefix).make_in(folder, create);
    let mut copy = copy_in(folder_of(path)).or_else(|_| copy_in(&std::env::temp_dir()))?;
    let old_length = io::copy(&mut file, copy.as_file_mut())?;
    copy.as_file().sync_all()?;

    let Err(error) = write_over(&mut file, old_length, &bytes) else { return Ok(Fingerprint::of(&bytes)) };
    if restore(&mut file, old_length, copy.as_file_mut()).is_ok() {
        return Err(error.into());
    }
    copy.disable_cleanup(true);
    Err(SaveError::Damaged(error, copy.path().into()))
}

/// Writes what lies past the old end first, so that a full disk shows before any old byte is touched.
fn write_over(file: &mut File, old_length: u64, bytes: &[u8]) -> io::Result<()> {
    let (within, beyond) = bytes.split_at(old_length.min(bytes.len() as u64) as usize);
    file.seek(SeekFrom::Start(old_length))?;
    file.write_all(beyond)?;
    file.rewind()?;
    file.write_all(within)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

fn restore(file: &mut File, old_length: u64, copy: &mut File) -> io::Result<()> {
    file.set_len(old_length)?;
    file.rewind()?;
    copy.rewind()?;
    io::copy(copy, file)?;
    file.sync_all()
}

impl SaveError {
    /// Whether someone with more rights could save it.
    pub fn is_forbidden(&self) -> bool {
        matches!(self, SaveError::ReadOnly)
            || matches!(self, SaveError::Failed(error) if error.kind() == ErrorKind::PermissionDenied)
    }
}

impl From<io::Error> for SaveError {
    fn from(error: io::Error) -> SaveError {
        SaveError::Failed(error)
    }
}

impl fmt::Display for SaveError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            SaveError::CannotHold(character, form) => {
                let shown = printable::text(character.encode_utf8(&mut [0; 4])).into_owned();
                write!(out, "its encoding, {form}, cannot hold `{shown}` (U+{:04X})", u32::from(*character))
            }
            SaveError::ReadOnly => out.write_str("it is read-only"),
            SaveError::NotAFile => out.write_str("it is a folder or a device, not an ordinary file"),
            SaveError::NoFolder(folder) => write!(out, "there is no folder {}", printable::path(folder)),
            SaveError::Failed(error) => match error.kind() {
                ErrorKind::StorageFull => out.write_str("the disk is full"),
                ErrorKind::QuotaExceeded => out.write_str("your disk quota is used up"),
                ErrorKind::FileTooLarge => out.write_str("it would be larger than the limit on file size"),
                ErrorKind::PermissionDenied => out.write_str("you do not have permission to write there"),
                _ => out.write_str(&reason(error)),
            },
            SaveError::Damaged(error, copy) => {
                write!(out, "{}; what it held before is in {}", reason(error), printable::path(copy))
            }
        }
    }
}

impl std::error::Error for SaveError {}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::open;

    #[test]
    fn pieces_are_joined_and_the_fingerprints_agree() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("new.txt");
        assert_eq!(Fingerprint::of_file(&path).unwrap(), None);
        let saved = save(&path, &["one ", "", &"two".repeat(50_000)], Form::default()).unwrap();
        let opened = open(&path).unwrap();
        assert_eq!(opened.text, format!("one {}", "two".repeat(50_000)));
        assert_eq!(opened.fingerprint, saved);
        assert_eq!(Fingerprint::of_file(&path).unwrap(), Some(saved));
        assert_eq!(saved.to_string().parse(), Ok(saved));
        assert_ne!(save(&path, &["other"], Form::default()).unwrap(), saved);
    }

    #[test]
    fn a_hard_link_follows_the_file_as_it_grows_and_shrinks() {
        let folder = tempfile::tempdir().unwrap();
        let (path, link) = (folder.path().join("a"), folder.path().join("b"));
        fs::write(&path, "middling").unwrap();
        fs::hard_link(&path, &link).unwrap();
        for text in ["a good deal longer", "short", ""] {
            save(&path, &[text], Form::default()).unwrap();
            assert_eq!(fs::read_to_string(&link).unwrap(), text);
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
    }

    #[test]
    fn a_refused_save_says_why_and_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a");
        fs::write(&path, b"caf\xE9").unwrap();
        let refusal = |path: &Path, form| save(path, &["a", "→"], form).unwrap_err().to_string();
        assert_eq!(refusal(&path, open(&path).unwrap().form), "its encoding, Windows-1252, cannot hold `→` (U+2192)");
        assert_eq!(fs::read(&path).unwrap(), b"caf\xE9");
        assert_eq!(refusal(folder.path(), Form::default()), "it is a folder or a device, not an ordinary file");
        assert!(refusal(&folder.path().join("no/a"), Form::default()).starts_with("there is no folder "));
    }
}
