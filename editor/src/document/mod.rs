//! A text being edited, with its selection and history. It knows nothing of files, languages or the screen.

mod gap;
mod history;
mod lines;
mod place;
mod words;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use darn_engine::Edit;

use gap::GapBuffer;
pub use history::Grouping;
use history::{History, Splice, Step};
pub use place::Place;
pub use words::is_word_character;

pub struct Document {
    text: GapBuffer,
    selection: Selection,
    history: History,
    /// What Enter types. Line ends that are already there stay as they are.
    line_ending: &'static str,
    /// An offset and the index of its line. Line numbers are counted from here, so no file needs an index of lines.
    known_line: Cell<(usize, usize)>,
    /// Edits that `take_changes` has not yet handed out.
    changes: Vec<Edit>,
}

/// The cursor, and the other end of what is selected. Both lie between characters, and never inside a CRLF.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Selection {
    pub anchor: usize,
    pub cursor: usize,
}

impl Selection {
    pub fn at(cursor: usize) -> Selection {
        Selection { anchor: cursor, cursor }
    }

    pub fn of(range: Range<usize>) -> Selection {
        Selection { anchor: range.start, cursor: range.end }
    }

    pub fn range(self) -> Range<usize> {
        self.anchor.min(self.cursor)..self.anchor.max(self.cursor)
    }

    pub fn is_empty(self) -> bool {
        self.anchor == self.cursor
    }
}

impl Document {
    /// `usual_ending` is what Enter types if the text has no line end to imitate.
    pub fn new(text: String, usual_ending: &'static str) -> Document {
        Document {
            line_ending: lines::ending_of(&text).unwrap_or(usual_ending),
            text: GapBuffer::new(text),
            selection: Selection::default(),
            history: History::new(),
            known_line: Cell::new((0, 0)),
            changes: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn byte(&self, offset: usize) -> Option<u8> {
        self.text.byte(offset)
    }

    /// The nearest place for a cursor at or before `offset`.
    pub fn floor(&self, offset: usize) -> usize {
        let offset = self.text.floor(offset);
        offset - usize::from(offset > 0 && self.byte(offset) == Some(b'\n') && self.byte(offset - 1) == Some(b'\r'))
    }

    pub fn slice(&self, range: Range<usize>) -> Cow<'_, str> {
        self.text.slice(range)
    }

    /// A copy of the whole text.
    pub fn text(&self) -> String {
        self.slice(0..self.len()).into_owned()
    }

    /// The whole text without a copy.
    pub fn pieces(&self) -> [&str; 2] {
        self.text.pieces()
    }

    pub fn as_str(&mut self) -> &str {
        self.text.contiguous()
    }

    pub fn selection(&self) -> Selection {
        self.selection
    }

    pub fn cursor(&self) -> usize {
        self.selection.cursor
    }

    pub fn select(&mut self, selection: Selection) {
        self.selection = Selection { anchor: self.floor(selection.anchor), cursor: self.floor(selection.cursor) };
    }

    pub fn is_modified(&self) -> bool {
        self.history.is_modified()
    }

    pub fn set_modified(&mut self, modified: bool) {
        self.history.set_modified(modified);
    }

    /// Makes `edits`, which are in order and do not overlap, as one step of the history.
    ///
    /// The selection becomes `after`, or else stays with the text that it was on.
    pub fn apply(&mut self, edits: &[Edit], after: Option<Selection>, grouping: Grouping) {
        let before = self.selection;
        let mut moved = before;
        let mut splices = Vec::new();
        // Last first, so that each edit's offsets still hold when its turn comes.
        for edit in edits.iter().rev() {
            let removed = self.slice(edit.start..edit.end).into_owned();
            if removed != edit.text {
                self.splice(edit.clone());
                moved = Selection { anchor: moved_past(moved.anchor, edit), cursor: moved_past(moved.cursor, edit) };
                splices.push(Splice { start: edit.start, removed, inserted: edit.text.clone() });
            }
        }
        self.select(after.unwrap_or(moved));
        if !splices.is_empty() {
            self.history.record(Step { splices, before, after: self.selection }, grouping);
        }
    }

    /// Puts `text` in the place of `range`, and the cursor after it.
    pub fn replace(&mut self, range: Range<usize>, text: &str, grouping: Grouping) {
        let after = Selection::at(range.start + text.len());
        self.apply(&[edit(range, text)], Some(after), grouping);
    }

    /// Turns the text into `text` in one step, with the cursor on the same line and column.
    pub fn become_text(&mut self, text: &str) {
        let place = self.place_of(self.cursor());
        if let Some(change) = difference(self.as_str(), text) {
            self.apply(&[change], None, Grouping::Alone);
            self.line_ending = lines::ending_of(text).unwrap_or(self.line_ending);
            self.known_line.set((0, 0));
            self.select(Selection::at(self.offset_of(place)));
        }
    }

    /// Whether there was a step to take back.
    pub fn undo(&mut self) -> bool {
        let Some(step) = self.history.undo() else { return false };
        for splice in step.splices.into_iter().rev() {
            self.splice(edit(splice.start..splice.start + splice.inserted.len(), splice.removed));
        }
        self.select(step.before);
        true
    }

    /// Whether there was a step to make again.
    pub fn redo(&mut self) -> bool {
        let Some(step) = self.history.redo() else { return false };
        for splice in step.splices {
            self.splice(edit(splice.start..splice.start + splice.removed.len(), splice.inserted));
        }
        self.select(step.after);
        true
    }

    /// Every edit since the last call, undos included, each in the offsets of the text just before it.
    pub fn take_changes(&mut self) -> Vec<Edit> {
        std::mem::take(&mut self.changes)
    }

    fn splice(&mut self, change: Edit) {
        if self.known_line.get().0 > change.start {
            self.line_index(change.start);
        }
        self.text.replace(change.start..change.end, &change.text);
        self.changes.push(change);
    }
}

pub fn edit(range: Range<usize>, text: impl Into<String>) -> Edit {
    Edit { start: range.start, end: range.end, text: text.into() }
}

/// Where `offset` is after `edit`. Text inserted just there comes before it.
pub fn moved_past(offset: usize, edit: &Edit) -> usize {
    if offset >= edit.end { offset - (edit.end - edit.start) + edit.text.len() } else { offset.min(edit.start) }
}

/// Where `offset` is after `edit`. Text inserted just there comes after it.
pub fn moved_before(offset: usize, edit: &Edit) -> usize {
    if offset <= edit.start { offset } else { moved_past(offset, edit) }
}

/// The one edit that turns `old` into `new` and leaves their common start and end alone.
pub fn difference(old: &str, new: &str) -> Option<Edit> {
    const BLOCK: usize = 256;
    let (old_bytes, new_bytes) = (old.as_bytes(), new.as_bytes());
    let blocks = old_bytes.chunks_exact(BLOCK).zip(new_bytes.chunks_exact(BLOCK));
    let mut start = blocks.take_while(|(old, new)| old == new).count() * BLOCK;
    start += old_bytes[start..].iter().zip(&new_bytes[start..]).take_while(|(old, new)| old == new).count();
    if start == old.len() && start == new.len() {
        return None;
    }
    while !old.is_char_boundary(start) {
        start -= 1;
    }
    let (old_rest, new_rest) = (&old_bytes[start..], &new_bytes[start..]);
    let blocks = old_rest.rchunks_exact(BLOCK).zip(new_rest.rchunks_exact(BLOCK));
    let mut kept = blocks.take_while(|(old, new)| old == new).count() * BLOCK;
    let bytes = old_rest.iter().rev().skip(kept).zip(new_rest.iter().rev().skip(kept));
    kept += bytes.take_while(|(old, new)| old == new).count();
    while !old.is_char_boundary(old.len() - kept) {
        kept -= 1;
    }
    Some(edit(start..old.len() - kept, &new[start..new.len() - kept]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_the_least_edit_between_whole_characters() {
        assert_eq!(difference("same", "same"), None);
        assert_eq!(difference("aéz", "aèz"), Some(edit(1..3, "è")));
        assert_eq!(difference("é", "ũ"), Some(edit(0..2, "ũ")));
        assert_eq!(difference("aaa", "aa"), Some(edit(2..3, "")));
        let long = "x".repeat(700);
        assert_eq!(difference(&format!("{long}a{long}"), &format!("{long}bc{long}")), Some(edit(700..701, "bc")));
    }

    #[test]
    fn a_saved_state_that_was_undone_and_typed_over_is_never_clean_again() {
        let mut document = Document::new(String::new(), "\n");
        document.replace(0..0, "a", Grouping::Typing);
        document.set_modified(false);
        document.replace(1..1, "b", Grouping::Typing);
        assert!(document.is_modified());
        document.undo();
        assert!(!document.is_modified());
        document.undo();
        document.replace(0..0, "c", Grouping::Typing);
        assert!(document.is_modified());
    }
}
