//! An entry in the bar of keys.

use crate::trace;
use crate::workspace::Editor;

pub const OWN_MESSAGE: &str = "Original message";

/// A key in the bar, and what it does.
pub struct Hint {
    pub key: String,
    pub label: String,
}

impl Hint {
    pub fn new(key: &str, label: &str) -> Hint {
        Hint { key: key.to_owned(), label: label.to_owned() }
    }

    /// `None` for a command that has no key, and for stepping in a language that cannot be stepped.
    pub fn of(editor: &Editor, command: &str, label: &str) -> Option<Hint> {
        if command == "step" && !has_stepper(editor) {
            return None;
        }
        Some(Hint::new(&editor.settings.keymap.keys(command).next()?.short_name(), label))
    }
}

pub fn has_stepper(editor: &Editor) -> bool {
    editor.file().assist.about().is_some_and(|about| trace::has_recorder(&about.name))
}
