//! Reading a file or a pipe, and saying plainly why not.

use std::fmt;
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::Path;

use super::decode::{decode, is_binary};
use super::{Fingerprint, Form, reason};
use crate::platform;

/// Spare capacity behind the text, so that a gap buffer can take the string over without moving it.
const SPARE_BYTES: usize = 1 << 16;

/// A file's text, and what is needed to save it again.
#[derive(Debug)]
pub struct Opened {
    /// Without a byte-order mark; line ends as they are. `String::into_bytes` takes it over without a copy.
    pub text: String,
    /// Give this to [`save`](super::save).
    pub form: Form,
    /// The fingerprint of the bytes that were read.
    pub fingerprint: Fingerprint,
    /// Whether saving to the same path would be refused.
    pub read_only: bool,
}

/// Why a file was not opened.
#[derive(Debug)]
pub enum OpenError {
    /// Nothing is there: to an editor, a new file.
    Missing,
    Folder,
    /// A device, a named pipe or a socket, which might never end.
    Special,
    Binary,
    /// Larger than this many bytes.
    TooLarge(u64),
    Unreadable(io::Error),
}

/// Reads a text file of any size. A UTF-8 file is in memory only once.
pub fn open(path: &Path) -> Result<Opened, OpenError> {
    open_at_most(path, u64::MAX)
}

/// Like [`open`], but refuses a file of more than `most_bytes` without reading it.
pub fn open_at_most(path: &Path, most_bytes: u64) -> Result<Opened, OpenError> {
    let (file, metadata) = regular_file(path, most_bytes)?;
    let opened = read_expecting(file, metadata.len(), most_bytes)?;
    Ok(Opened { read_only: platform::is_read_only(path, &metadata), ..opened })
}

/// The text of a file that the user did not name, such as an `.editorconfig` or another file of the program.
///
/// Anyone may have put it there, so only a regular file of up to `most_bytes` is read: a pipe or a device, or a link
/// to one, could hang darn or fill its memory.
pub fn read_unasked(path: &Path, most_bytes: u64) -> Result<String, OpenError> {
    Ok(open_at_most(path, most_bytes)?.text)
}

/// Like [`read_unasked`], for what is no text.
pub fn read_bytes_unasked(path: &Path, most_bytes: u64) -> Result<Vec<u8>, OpenError> {
    let mut bytes = Vec::new();
    regular_file(path, most_bytes)?.0.take(most_bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn regular_file(path: &Path, most_bytes: u64) -> Result<(File, Metadata), OpenError> {
    // Look before opening: opening a named pipe waits for a writer.
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(OpenError::Folder);
    } else if !metadata.is_file() {
        return Err(OpenError::Special);
    } else if metadata.len() > most_bytes {
        return Err(OpenError::TooLarge(most_bytes));
    }
    Ok((File::open(path)?, metadata))
}

/// Reads a pipe to its end, or refuses it once it has given more than `most_bytes`.
pub fn read(source: impl Read, most_bytes: u64) -> Result<Opened, OpenError> {
    read_expecting(source, 0, most_bytes)
}

fn read_expecting(source: impl Read, expected_bytes: u64, most_bytes: u64) -> Result<Opened, OpenError> {
    let mut source = source.take(most_bytes.saturating_add(1));
    let mut bytes = Vec::new();
    let capacity = usize::try_from(expected_bytes).unwrap_or(usize::MAX).saturating_add(SPARE_BYTES);
    bytes.try_reserve_exact(capacity).map_err(io::Error::from)?;
    // The start is enough to refuse a binary file, such as a video, without reading the rest.
    source.by_ref().take(1 << 16).read_to_end(&mut bytes)?;
    if is_binary(&bytes) {
        return Err(OpenError::Binary);
    }
    source.read_to_end(&mut bytes)?;
    if bytes.len() as u64 > most_bytes {
        return Err(OpenError::TooLarge(most_bytes));
    }
    let fingerprint = Fingerprint::of(&bytes);
    let (text, form) = decode(bytes);
    Ok(Opened { text, form, fingerprint, read_only: false })
}

impl From<io::Error> for OpenError {
    fn from(error: io::Error) -> OpenError {
        if error.kind() == io::ErrorKind::NotFound { OpenError::Missing } else { OpenError::Unreadable(error) }
    }
}

impl fmt::Display for OpenError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            OpenError::Missing => out.write_str("there is no such file"),
            OpenError::Folder => out.write_str("it is a folder"),
            OpenError::Special => out.write_str("it is a device, a pipe or a socket, not an ordinary file"),
            OpenError::Binary => out.write_str("it is a binary file, or UTF-16 with no byte-order mark"),
            OpenError::TooLarge(most_bytes) => write!(out, "it is larger than {} MiB", most_bytes >> 20),
            OpenError::Unreadable(error) if error.kind() == io::ErrorKind::PermissionDenied => {
                out.write_str("you do not have permission to read it")
            }
            OpenError::Unreadable(error) => out.write_str(&reason(error)),
        }
    }
}

impl std::error::Error for OpenError {}
