//! Noticing that something else has changed the file.

use super::encoding;
use crate::files::{self, Fingerprint};
use crate::workspace::{Disk, Editor, OpenFile, Question, Stamp, Standing};

/// A larger file is read again only if its length or time has changed, or before it is saved.
const MOST_BYTES_ALWAYS_READ: u64 = 1 << 20;

/// If a file in view has changed on disk, reloads it, or asks where that would drop changes.
pub fn check_for_changes(editor: &mut Editor) {
    let front = editor.current;
    if let Some(other) = editor.other_file().filter(|&other| other != front) {
        editor.current = other;
        check_file_in_front(editor);
        editor.file_mut().settle();
        editor.current = front;
    }
    check_file_in_front(editor);
}

fn check_file_in_front(editor: &mut Editor) {
    let file = editor.file_mut();
    let Some(path) = &file.path else { return };
    let stamp = Stamp::of(path);
    if stamp.is_some_and(|stamp| stamp.length > MOST_BYTES_ALWAYS_READ) && stamp == file.disk.stamp {
        return;
    }
    let Ok(on_disk) = Fingerprint::of_file(path) else { return };
    file.disk.stamp = stamp;
    if on_disk == file.disk.fingerprint || (on_disk.is_some() && on_disk == file.disk.declined) {
        return;
    }
    let name = file.name.clone();
    if on_disk.is_none() {
        notice_removal(file);
        return editor.warn(format!("{name} is no longer on disk. Saving puts it back."));
    }
    if let Some(journal) = &mut file.journal {
        journal.stand_alone(&file.document);
    }
    file.disk.declined = on_disk;
    if file.document.is_modified() {
        let question = Question::new(format!("{name} has been changed on disk, and you have changes of your own."));
        let question = question.answer('R', "Reload", reload);
        file.questions.retain(|standing| !standing.is_about_disk);
        file.questions.push(Standing { question, escape_label: "Keep mine", is_about_disk: true });
    } else {
        reload(editor);
    }
}

/// If the file has gone from the disk, its text is now nowhere else, and counts as unsaved.
pub fn notice_removal(file: &mut OpenFile) {
    if file.disk.fingerprint.is_some() && file.path.as_ref().is_some_and(|path| !path.is_file()) {
        if let Some(journal) = &mut file.journal {
            journal.stand_alone(&file.document);
        }
        file.set_disk(Disk { is_removed: true, ..Disk::default() });
        file.document.set_modified(true);
    }
}

/// Reloading is an ordinary step of the history, so undo brings the old text back.
pub fn reload(editor: &mut Editor) {
    let undo = editor.settings.keymap.how_to("undo");
    let file = editor.file_mut();
    let name = file.name.clone();
    let Some(path) = &file.path else { return editor.say("This text has not been saved yet.") };
    match files::open(path) {
        Ok(opened) => {
            file.set_disk(Disk::holding(opened.fingerprint, path, opened.read_only));
            file.form = opened.form;
            file.assist.stop_typing();
            file.become_text(&opened.text);
            file.document.set_modified(false);
            editor.say(format!("Reloaded {name} from disk. {undo} brings back what was here."));
            encoding::check_refusal(editor);
        }
        Err(why) => editor.warn(format!("Cannot reload {name}: {why}.")),
    }
}
