//! Starting a file's recovery journal, and offering back the work that an earlier darn left.

use std::sync::Arc;
use std::time::Duration;

use super::paths::real_path;
use crate::recovery::{Journal, Leftover};
use crate::wording::counted;
use crate::workspace::{Editor, OpenFile, Question};
use crate::{files, printable};

/// Tells whether another darn has the file open.
pub fn begin_journal(editor: &mut Editor) -> bool {
    let Some(folder) = editor.settings.state_folder.clone() else { return false };
    let subject = editor.file().path.as_deref().map(real_path);
    editor.file_mut().journal = None;
    let (journal, others) = match Journal::begin(&folder, subject.as_deref(), editor.recorder.clone()) {
        Ok(begun) => begun,
        Err(error) => {
            let (folder, why) = (printable::path(&folder), files::reason(&error));
            editor.warn(format!("Unsaved work cannot be kept for recovery in {folder}: {why}. Save often."));
            return false;
        }
    };
    let file = editor.file_mut();
    file.journal = Some(journal);
    // A text from a pipe is not the one that was lost.
    if file.path.is_some() || file.is_blank() {
        offer_back(file, others.leftovers.into_iter());
    }
    others.one_is_running
}

struct Work {
    leftover: Leftover,
    text: String,
}

/// Offers the newest leftover. The others are offered if it is turned down, and otherwise kept for next time.
fn offer_back(file: &mut OpenFile, mut leftovers: std::vec::IntoIter<Leftover>) {
    let Some(leftover) = leftovers.next() else { return };
    let recovered = match leftover.read(&file.document, file.disk.fingerprint) {
        Ok(recovered) if recovered.text == file.document.as_str() => {
            leftover.remove();
            return offer_back(file, leftovers);
        }
        Ok(recovered) => recovered,
        Err(why) => {
            let text =
                format!("{} holds unsaved work that cannot be restored: {why}.", printable::path(&leftover.path));
            offer_back(file, leftovers);
            let delete = confirmed_while_editing(move |_| leftover.remove());
            return Question::new(text).answer('D', "Delete it", delete).stand(file, "Later");
        }
    };
    let since = if recovered.disk_has_changed { " The file has changed since." } else { "" };
    let text = format!("Unsaved work on {} was left {}.{since} Restore it?", file.name, ago(leftover.age));
    let to_restore = Arc::new(Work { leftover, text: recovered.text });
    let to_discard = to_restore.clone();
    let restore = move |editor: &mut Editor| {
        editor.file_mut().become_text(&to_restore.text);
        editor.file_mut().settle();
        // The old copy goes only once the new one is written.
        editor.recorder.flush();
        if editor.file().journal.as_ref().is_some_and(Journal::is_sound) {
            to_restore.leftover.remove();
        }
        editor.say(format!("Restored. {} saves it.", editor.settings.keymap.how_to("save")));
    };
    let discard = move |editor: &mut Editor| {
        let file = editor.file_mut();
        file.become_text(&to_discard.text);
        file.undo();
        to_discard.leftover.remove();
        offer_back(file, leftovers);
        editor.say(format!("Discarded. If that was a slip, {} brings it back.", editor.settings.keymap.how_to("redo")));
    };
    let question = Question::new(text).answer('R', "Restore", restore);
    question.answer('D', "Discard", confirmed_while_editing(discard)).stand(file, "Later");
}

/// Asks again before discarding, if the user has gone on editing: their Ctrl+D may have been meant to duplicate a line.
fn confirmed_while_editing(discard: impl FnOnce(&mut Editor) + Send + 'static) -> impl FnOnce(&mut Editor) + Send {
    move |editor| {
        if !editor.file().document.is_modified() {
            return discard(editor);
        }
        let question = Question::new("Discard the unsaved work that was left earlier?");
        question.answer('Y', "Discard it", discard).answer('N', "Keep it for next time", |_| {}).ask(editor);
    }
}

fn ago(age: Duration) -> String {
    match age.as_secs() as usize / 60 {
        0 => "just now".to_owned(),
        minutes @ ..120 => counted(minutes, "minute ago", "minutes ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
