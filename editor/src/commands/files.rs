//! Saving, closing and quitting. Nothing here drops or overwrites a text without asking.

use std::path::PathBuf;

use super::{disk, encoding, file_settings, paths, restoring, sudo};
use crate::files::{self, Fingerprint, SaveError};
use crate::workspace::{Callback, Disk, Editor, OpenFile, Prompt, Question, TerminalRequest};
use crate::{places, platform, printable};

pub fn save(editor: &mut Editor) {
    save_then(editor, Box::new(|_| {}));
}

pub fn save_as(editor: &mut Editor) {
    ask_for_name(editor, "Save as", Box::new(|_| {}));
}

/// Does `next` only once the file is safely saved.
pub fn save_then(editor: &mut Editor, next: Callback) {
    let file = editor.file();
    let Some(path) = file.path.clone() else { return ask_for_name(editor, "Save as", next) };
    match Fingerprint::of_file(&path) {
        Ok(Some(on_disk)) if Some(on_disk) != file.disk.fingerprint => {
            Question::new(format!("{} has been changed on disk by something else. Overwrite that?", file.name))
                .answer('O', "Overwrite", move |editor| write(editor, path, None, next))
                .answer('A', "Save as", save_as)
                .answer('R', "Reload", disk::reload)
                .ask(editor);
        }
        _ => write(editor, path, None, next),
    }
}

fn ask_for_name(editor: &mut Editor, label: &str, next: Callback) {
    let name = editor.file().path.as_ref().map(|_| editor.file().name.clone()).unwrap_or_default();
    Prompt::ask(editor, label, &name, |editor, typed| {
        let Ok(path) = std::path::absolute(paths::typed_path(&typed)) else {
            return editor.warn("Not saved: the file needs a name.");
        };
        let name = printable::text(&typed).into_owned();
        match paths::index_of(editor, &path) {
            Some(index) if index == editor.current => save_then(editor, next),
            Some(_) => editor.warn(format!("Not saved: {name} is open here already. Close it first.")),
            None if path.is_file() => Question::new(format!("There is already a file called {name}. Replace it?"))
                .answer('Y', "Replace", move |editor| write(editor, path, Some(name), next))
                .answer('N', "No", |_| {})
                .ask(editor),
            None => write(editor, path, Some(name), next),
        }
    });
}

fn write(editor: &mut Editor, path: PathBuf, new_name: Option<String>, next: Callback) {
    let file = editor.file_mut();
    let name = new_name.clone().unwrap_or_else(|| file.name.clone());
    match files::save(&path, &file.document.pieces(), file.form) {
        Ok(fingerprint) => finish_saving(editor, path, new_name, fingerprint, next),
        Err(why) if why.is_forbidden() && platform::is_anothers(&path) && platform::is_on_path("sudo") => {
            offer_sudo(editor, path, new_name, next);
        }
        Err(SaveError::NoFolder(folder)) => {
            let question = format!("There is no folder {}. Make it?", printable::path(&folder));
            let make = move |editor: &mut Editor| match std::fs::create_dir_all(&folder) {
                Ok(()) => write(editor, path, new_name, next),
                Err(error) => {
                    editor.warn(format!("Cannot make the folder: {}. Your text is still here.", files::reason(&error)))
                }
            };
            Question::new(question).answer('Y', "Make it", make).answer('N', "No", |_| {}).ask(editor);
        }
        Err(SaveError::ReadOnly) => ask_for_name(editor, "That file is read-only. Save as", next),
        Err(why @ SaveError::CannotHold(..)) => Question::new(format!("Cannot save {name}: {why}. Save it as UTF-8?"))
            .answer('Y', "Save as UTF-8", move |editor| {
                encoding::become_utf8(editor.file_mut());
                write(editor, path, new_name, next);
            })
            .answer('N', "No", |_| {})
            .ask(editor),
        Err(why) => editor.warn(format!("Cannot save {name}: {why}. Your text is still here.")),
    }
}

pub fn save_with_sudo(editor: &mut Editor) {
    match editor.file().path.clone() {
        Some(path) => offer_sudo(editor, path, None, Box::new(|_| {})),
        None => editor.warn("This text has no name yet. Save it first."),
    }
}

fn offer_sudo(editor: &mut Editor, path: PathBuf, new_name: Option<String>, next: Callback) {
    let known = editor.file().disk.fingerprint;
    let is_changed = new_name.is_none() && Fingerprint::of_file(&path).is_ok_and(|it| it.is_some() && it != known);
    let caution = if is_changed { " Something else has changed it since it was opened." } else { "" };
    let question = format!("Overwrite {} as root, through sudo?{caution}", printable::path(&path));
    let save = move |editor: &mut Editor| {
        sudo::save(editor, path.clone(), |editor, fingerprint| {
            finish_saving(editor, path, new_name, fingerprint, next)
        });
    };
    Question::new(question)
        .answer('Y', "Use sudo", save)
        .answer('A', "Save as", save_as)
        .answer('N', "No", |_| {})
        .ask(editor);
}

fn finish_saving(
    editor: &mut Editor,
    path: PathBuf,
    new_name: Option<String>,
    fingerprint: Fingerprint,
    next: Callback,
) {
    let file = editor.file_mut();
    let name = new_name.clone().unwrap_or_else(|| file.name.clone());
    file.set_disk(Disk::holding(fingerprint, &path, false));
    file.document.set_modified(false);
    file.assist.stop_typing();
    file.settle();
    editor.say(format!("Saved {name}."));
    if new_name.is_some() {
        (editor.file_mut().name, editor.file_mut().path) = (name, Some(path));
        take_new_path(editor);
    } else {
        file_settings::choose_again_by_text(editor);
    }
    encoding::check_refusal(editor);
    next(editor);
}

/// Works out again all that follows from the path of the current file, which has just got a new one.
pub fn take_new_path(editor: &mut Editor) {
    let config = file_settings::editor_config(editor, editor.file().path.clone().as_deref());
    file_settings::choose_language_and_indent(editor, config);
    editor.file_mut().settle();
    begin_journal(editor);
}

/// Starts the recovery journal of the current file. If another darn has that file open, offers to close it here.
pub fn begin_journal(editor: &mut Editor) {
    if restoring::begin_journal(editor) {
        let file = editor.file_mut();
        let question = format!("{} is open in another darn. Whichever saves second will be asked first.", file.name);
        Question::new(question).answer('W', "Close it", close).stand(file, "Edit it here too");
    }
}

pub fn close(editor: &mut Editor) {
    if editor.file().other_window.is_some() {
        return editor.close_window();
    }
    disk::notice_removal(editor.file_mut());
    if !editor.file().document.is_modified() {
        return close_without_asking(editor);
    }
    ask_to_save(editor, close_without_asking);
}

pub fn quit(editor: &mut Editor) {
    editor.files.iter_mut().for_each(disk::notice_removal);
    let count = editor.files.len();
    let from_current = (0..count).map(|step| (editor.current + step) % count);
    match from_current.into_iter().find(|&index| editor.files[index].document.is_modified()) {
        Some(index) => {
            editor.current = index;
            ask_to_save(editor, |editor| {
                close_without_asking(editor);
                if editor.terminal_request.is_none() {
                    quit(editor);
                }
            });
        }
        None => {
            editor.files.iter().for_each(|file| remember_place(editor, file));
            editor.terminal_request = Some(TerminalRequest::Quit);
        }
    }
}

fn ask_to_save(editor: &mut Editor, next: fn(&mut Editor)) {
    let file = editor.file();
    let (question, refusal) = match file.disk.is_removed {
        true => (format!("{} is no longer on disk. Save it again?", file.name), "Discard it"),
        false => (format!("Save your changes to {}?", file.name), "Discard them"),
    };
    Question::new(question)
        .answer('Y', "Save", move |editor| save_then(editor, Box::new(next)))
        .answer('N', refusal, next)
        .ask(editor);
}

/// Closing the last file quits.
fn close_without_asking(editor: &mut Editor) {
    remember_place(editor, editor.file());
    if let Some(mut journal) = editor.file_mut().journal.take() {
        journal.clear();
    }
    if editor.pane.content().is_some_and(|content| Some(&content.basis().path) == editor.file().path.as_ref()) {
        editor.pane.close();
    }
    if editor.files.len() == 1 {
        editor.terminal_request = Some(TerminalRequest::Quit);
    } else {
        editor.remove_file();
    }
}

/// Stores the cursor's place for the next time that the file is opened.
fn remember_place(editor: &Editor, file: &OpenFile) {
    if let (Some(folder), Some(path), Some(fingerprint)) =
        (&editor.settings.state_folder, &file.path, file.disk.fingerprint)
    {
        places::remember(folder, &paths::real_path(path), fingerprint, file.cursor());
    }
}

pub fn next(editor: &mut Editor) {
    switch_to(editor, (editor.current + 1) % editor.files.len());
}

pub fn previous(editor: &mut Editor) {
    switch_to(editor, editor.current.checked_sub(1).unwrap_or(editor.files.len() - 1));
}

pub fn switch_to(editor: &mut Editor, index: usize) {
    if editor.files.len() == 1 {
        editor.say(format!("No other file is open. {} opens one.", editor.settings.keymap.how_to("open")));
    }
    editor.current = index;
    disk::check_for_changes(editor);
}
