//! An entry in the bar of keys.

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

    /// `None` for a command that has no key.
    pub fn of(editor: &Editor, command: &str, label: &str) -> Option<Hint> {
        Some(Hint::new(&editor.settings.keymap.keys(command).next()?.short_name(), label))
    }
}
