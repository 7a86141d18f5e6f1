//! A line of text that the user types into a dialog.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyModifiers};

use crate::document::{Document, Grouping, Selection, edit};
use crate::settings::Key;

/// One line of text that is being typed.
pub struct Field {
    pub line: Document,
    pub selection: Selection,
}

impl Field {
    /// It starts out selected, so that typing replaces it.
    pub fn new(text: &str) -> Field {
        Field { line: Document::new(text.to_owned(), "\n"), selection: Selection::of(0..text.len()) }
    }

    pub fn text(&self) -> String {
        self.line.text()
    }

    pub fn handle(&mut self, input: &Input) {
        let (line, selected, cursor) = (&self.line, self.selection.range(), self.selection.cursor);
        let key = match input {
            // A terminal sends each line end as CR. In a field it is LF.
            Input::Paste(text) => return self.replace(selected, line.with_line_ending(text).trim_end_matches('\n')),
            Input::Key(key) => *key,
        };
        match (key.code, key.character()) {
            (_, Some(typed)) => self.replace(selected, &typed.to_string()),
            (KeyCode::Backspace | KeyCode::Delete, _) if !selected.is_empty() => self.replace(selected, ""),
            (KeyCode::Backspace, _) if key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) => {
                self.replace(line.previous_word_start(cursor)..cursor, "")
            }
            (KeyCode::Backspace, _) => self.replace(line.previous_grapheme(cursor)..cursor, ""),
            (KeyCode::Delete, _) => self.replace(cursor..line.next_grapheme(cursor), ""),
            (KeyCode::Left, _) => self.selection = Selection::at(line.previous_grapheme(cursor)),
            (KeyCode::Right, _) => self.selection = Selection::at(line.next_grapheme(cursor)),
            (KeyCode::Home, _) => self.selection = Selection::at(0),
            (KeyCode::End, _) => self.selection = Selection::at(line.len()),
            (KeyCode::Char('a'), _) if key.modifiers == KeyModifiers::CONTROL => {
                self.selection = Selection::of(0..line.len())
            }
            _ => {}
        }
    }

    fn replace(&mut self, range: Range<usize>, text: &str) {
        let after = Selection::at(range.start + text.len());
        self.selection = self.line.apply(&[edit(range, text)], self.selection, Some(after), Grouping::Alone);
    }
}

/// A key or a paste.
pub enum Input {
    Key(Key),
    Paste(String),
}

impl Input {
    pub fn code(&self) -> Option<KeyCode> {
        match self {
            Input::Key(key) => Some(key.code),
            Input::Paste(_) => None,
        }
    }
}
