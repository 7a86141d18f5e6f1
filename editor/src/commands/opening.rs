//! Opening a file, or a new text.

use std::path::{Path, PathBuf};

use super::encoding;
use super::file_settings::{choose_language_and_indent, editor_config};
use super::files::begin_journal;
use super::paths::{index_of, real_path};
use crate::assist::Assist;
use crate::changed_lines::ChangedLines;
use crate::document::Document;
use crate::files::{self, Form, OpenError, Opened};
use crate::workspace::{Disk, Editor, OpenFile, Window};
use crate::{places, printable};

/// Brings the file to the front, opening it if need be. The error is a sentence for the user.
pub fn open(editor: &mut Editor, path: &Path) -> Result<(), String> {
    if let Some(index) = index_of(editor, path) {
        editor.current = index;
        return Ok(());
    }
    let opened = match files::open(path) {
        Ok(opened) => Some(opened),
        Err(OpenError::Missing) if path.file_name().is_some() => None,
        Err(why) => return Err(format!("Cannot open {}: {why}.", printable::path(path))),
    };
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let name = printable::path(path);
    if opened.is_none() {
        editor.say(format!("{name} is a new file."));
    } else if opened.as_ref().is_some_and(|opened| opened.read_only) {
        let save = editor.settings.keymap.how_to("save");
        editor.warn(format!("{name} is read-only. {save} saves your changes under another name."));
    }
    add(editor, name, Some(absolute), opened);
    Ok(())
}

pub fn new_file(editor: &mut Editor) {
    add(editor, "untitled".to_owned(), None, None);
}

/// What came through a pipe is nowhere else, and so counts as unsaved.
pub fn open_piped(editor: &mut Editor, opened: Opened) {
    add(editor, "untitled".to_owned(), None, Some(opened));
    let document = &mut editor.file_mut().document;
    document.set_modified(!document.is_empty());
}

fn add(editor: &mut Editor, name: String, path: Option<PathBuf>, opened: Option<Opened>) {
    let disk = opened.as_ref().zip(path.as_ref()).map(|(it, path)| Disk::holding(it.fingerprint, path, it.read_only));
    let (text, form) = opened.map_or((String::new(), Form::default()), |opened| (opened.text, opened.form));
    let config = editor_config(editor, path.as_deref());
    editor.files.push(OpenFile {
        document: Document::new(text, config.line_ending.unwrap_or("\n")),
        name,
        path,
        form,
        refusal: None,
        disk: disk.unwrap_or_default(),
        indent: editor.settings.indent,
        assist: Assist::new(None, editor.settings.fixes, editor.settings.sought.clone(), editor.waker.clone()),
        window: Window::new(editor.settings.wrap),
        other_window: None,
        journal: None,
        questions: Vec::new(),
        closers: Vec::new(),
        changed_lines: ChangedLines::default(),
    });
    editor.current = editor.files.len() - 1;
    choose_language_and_indent(editor, config);
    encoding::check_refusal(editor);
    let (file, folder) = (&mut editor.files[editor.current], editor.settings.state_folder.as_deref());
    if let (Some(folder), Some(path), Some(fingerprint)) = (folder, &file.path, file.disk.fingerprint)
        && let Some(offset) = places::recall(folder, &real_path(path), fingerprint)
    {
        file.go_to(file.document.floor(offset));
    }
    begin_journal(editor);
}

/// Opens a file, or warns of why it cannot be opened. It takes the place of a new text that nothing has been typed in.
pub fn open_or_warn(editor: &mut Editor, path: &Path) {
    let blank = Some(editor.current).filter(|_| editor.file().is_blank() && editor.file().other_window.is_none());
    match (open(editor, path), blank) {
        (Err(why), _) => editor.warn(why),
        (Ok(()), Some(blank)) => {
            let mut questions = editor.files.remove(blank).questions;
            editor.current -= usize::from(editor.current > blank);
            // A question with no answers reports a mistake in the settings, so it outlives that text.
            questions.retain(|standing| standing.question.answers.is_empty());
            editor.file_mut().questions.append(&mut questions);
        }
        (Ok(()), None) => {}
    }
}
