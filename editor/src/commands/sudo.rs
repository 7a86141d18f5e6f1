//! Saving through `sudo`, which asks for its password on the terminal itself.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use crate::files::{self, Fingerprint};
use crate::platform;
use crate::workspace::{Callback, Editor, TerminalRequest};

/// Writes the current text to `path` as root, and calls `saved` if that succeeds.
pub fn save(editor: &mut Editor, path: PathBuf, saved: impl FnOnce(&mut Editor, Fingerprint) + Send + 'static) {
    let bytes = match editor.file().form.encode(&editor.file().document.pieces()) {
        Ok(bytes) => bytes,
        Err(why) => return editor.warn(format!("Not saved: {why}.")),
    };
    let loan = move || -> Callback {
        let result = write(&path, &bytes);
        Box::new(move |editor| match result {
            Ok(()) => saved(editor, Fingerprint::of(&bytes)),
            Err(error) => {
                editor.warn(format!("Not saved through sudo: {}. Your text is still here.", files::reason(&error)))
            }
        })
    };
    editor.terminal_request = Some(TerminalRequest::Lend(Box::new(loan)));
}

/// `tee` reads from a temporary file and not from a pipe, so it writes all of the text even if darn is killed.
fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut text = tempfile::tempfile()?;
    text.write_all(bytes)?;
    text.rewind()?;
    let status =
        platform::command("sudo").args(["--", "tee", "--"]).arg(path).stdin(text).stdout(Stdio::null()).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("it refused, or could not write the file")) }
}
