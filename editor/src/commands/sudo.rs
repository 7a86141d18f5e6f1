//! Saving through `sudo`, which asks for its password on the terminal itself.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use super::files::{finish_saving, save_as};
use crate::files::{self, Fingerprint};
use crate::workspace::{Callback, Editor, Question, TerminalRequest};
use crate::{platform, printable};

/// `target` is a path, with the name to go by if that is new; if there is none, it is the file's own.
pub fn offer(editor: &mut Editor, target: Option<(PathBuf, Option<String>)>, next: Callback) {
    let file = editor.file();
    let Some((path, new_name)) = target.or_else(|| Some((file.path.clone()?, None))) else {
        return editor.warn("This text has no name yet. Save it first.");
    };
    let is_changed =
        new_name.is_none() && Fingerprint::of_file(&path).is_ok_and(|it| it.is_some() && it != file.disk.fingerprint);
    let caution = if is_changed { " Something else has changed it since it was opened." } else { "" };
    let question = format!("Overwrite {} as root, through sudo?{caution}", printable::path(&path));
    let save = move |editor: &mut Editor| {
        let bytes = match editor.file().form.encode(&editor.file().document.pieces()) {
            Ok(bytes) => bytes,
            Err(why) => return editor.warn(format!("Not saved: {why}.")),
        };
        let loan = move || -> Callback {
            let result = write(&path, &bytes);
            Box::new(move |editor| match result {
                Ok(()) => finish_saving(editor, path, new_name, Fingerprint::of(&bytes), next),
                Err(error) => {
                    editor.warn(format!("Not saved through sudo: {}. Your text is still here.", files::reason(&error)))
                }
            })
        };
        editor.terminal_request = Some(TerminalRequest::Lend(Box::new(loan)));
    };
    Question::new(question)
        .answer('Y', "Use sudo", save)
        .answer('A', "Save as", save_as)
        .answer('N', "No", |_| {})
        .ask(editor);
}

/// The whole text is in a file before `tee` starts, so that darn's end cannot cut it short.
fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut text = tempfile::tempfile()?;
    text.write_all(bytes)?;
    text.rewind()?;
    let status =
        platform::command("sudo").args(["--", "tee", "--"]).arg(path).stdin(text).stdout(Stdio::null()).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other("it refused, or could not write the file")) }
}
