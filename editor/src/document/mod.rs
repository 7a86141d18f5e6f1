//! A text being edited, with its history. It knows nothing of files, languages or windows.

mod history;
mod lines;
mod place;
mod selection;
mod words;

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

use darn_engine::{ChangeSet, Edit, GapBuffer, Side};

pub use darn_engine::is_word_character;
pub use history::Grouping;
use history::{Change, History, Step};
pub use lines::{ending_of, last_byte_of};
pub use place::Place;
pub use selection::{Cursors, Selection};

pub struct Document {
    text: GapBuffer,
    history: History,
    /// What Enter types. Line ends that are already there stay as they are.
    line_ending: &'static str,
    /// An offset and the index of its line. Line numbers are counted from here, so no file needs an index of lines.
    known_line: Cell<(usize, usize)>,
    /// Counted when first asked for, and then kept up by each edit.
    line_count: Cell<Option<usize>>,
    /// Edits that `take_changes` has not yet handed out.
    changes: Vec<Edit>,
}

impl Document {
    /// `usual_ending` is what Enter types if the text has no line end to imitate.
    pub fn new(text: String, usual_ending: &'static str) -> Document {
        Document {
            line_ending: lines::ending_of(&text).unwrap_or(usual_ending),
            text: GapBuffer::new(text),
            history: History::new(),
            known_line: Cell::new((0, 0)),
            line_count: Cell::new(None),
            changes: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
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
        self.text.copy_all()
    }

    /// The whole text in two pieces, without a copy.
    pub fn pieces(&self) -> [&str; 2] {
        self.text.halves()
    }

    pub fn as_str(&mut self) -> &str {
        self.text.contiguous()
    }

    /// The nearest selection whose ends are places for a cursor.
    pub fn snapped(&self, selection: Selection) -> Selection {
        selection.map(|offset| self.floor(offset))
    }

    pub fn is_modified(&self) -> bool {
        self.history.is_modified()
    }

    pub fn set_modified(&mut self, modified: bool) {
        self.history.set_modified(modified);
    }

    /// Makes `edits`, which are in order and do not overlap, as one step of the history.
    ///
    /// Gives what the selection `before` becomes: `after`, or else the text that it was on.
    pub fn apply(
        &mut self,
        edits: &[Edit],
        before: Selection,
        after: Option<Selection>,
        grouping: Grouping,
    ) -> Selection {
        let effective = edits.iter().filter(|edit| self.slice(edit.start..edit.end) != edit.text);
        let forward = ChangeSet::new(effective.cloned().collect::<Vec<_>>());
        let backward = self.text.inverse(forward.edits());
        self.make(&forward);
        let after = self.snapped(after.unwrap_or_else(|| before.map(|offset| forward.forward(offset, Side::After))));
        if !forward.edits().is_empty() {
            let changes = vec![Change { forward, backward }];
            self.history.record(Step { changes, before: Cursors::one(before), after: Cursors::one(after) }, grouping);
        }
        after
    }

    /// Makes all edits from now until [`Document::end_step`] one step of the history.
    pub fn begin_step(&mut self) {
        self.history.gather();
    }

    pub fn end_step(&mut self, before: Cursors, after: Cursors) {
        self.history.record_gathered(before, after);
    }

    /// Turns the text into `text` in one step. Gives the selection then: the cursor, on the same line and column.
    pub fn become_text(&mut self, text: &str, before: Selection) -> Selection {
        let place = self.place_of(before.cursor);
        let Some(change) = difference(self.as_str(), text) else { return before };
        self.apply(&[change], before, None, Grouping::Alone);
        self.line_ending = lines::ending_of(text).unwrap_or(self.line_ending);
        self.known_line.set((0, 0));
        self.line_count.set(None);
        self.snapped(Selection::at(self.offset_of(place)))
    }

    /// Takes a step back if there is one, and gives the cursors from before it.
    pub fn undo(&mut self) -> Option<Cursors> {
        let step = self.history.undo()?;
        for change in step.changes.iter().rev() {
            self.make(&change.backward);
        }
        Some(step.before)
    }

    /// Makes a step again if there is one, and gives the cursors from after it.
    pub fn redo(&mut self) -> Option<Cursors> {
        let step = self.history.redo()?;
        for change in &step.changes {
            self.make(&change.forward);
        }
        Some(step.after)
    }

    /// Every edit since the last call, undos included, each in the offsets of the text just before it.
    pub fn take_changes(&mut self) -> Vec<Edit> {
        std::mem::take(&mut self.changes)
    }

    /// The edits that the next [`Document::take_changes`] will give.
    pub fn changes(&self) -> &[Edit] {
        &self.changes
    }

    fn make(&mut self, changes: &ChangeSet) {
        // Last first, so that each edit's offsets still hold when its turn comes.
        for edit in changes.edits().iter().rev() {
            if self.known_line.get().0 > edit.start {
                self.line_index(edit.start);
            }
            let removed = self.line_ends_in(edit.start..edit.end);
            self.text.replace(edit.start..edit.end, &edit.text);
            let added = self.line_ends_in(edit.start..edit.start + edit.text.len());
            self.line_count.set(self.line_count.get().map(|count| count + added - removed));
            self.changes.push(edit.clone());
        }
    }
}

pub fn edit(range: Range<usize>, text: impl Into<String>) -> Edit {
    Edit { start: range.start, end: range.end, text: text.into() }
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

    fn type_at(document: &mut Document, at: usize, text: &str) {
        document.apply(&[edit(at..at, text)], Selection::at(at), None, Grouping::Typing);
    }

    #[test]
    fn the_count_of_lines_follows_edits_undos_and_a_change_of_line_ends() {
        let mut document = Document::new("a\r\nb\r\nc".to_owned(), "\n");
        assert_eq!(document.line_count(), 3);
        document.apply(&[edit(0..3, ""), edit(7..7, "\r\n\r\n")], Selection::at(0), None, Grouping::Alone);
        assert_eq!(document.line_count(), 4);
        document.undo();
        assert_eq!(document.line_count(), 3);
        document.become_text("a\rb", Selection::at(0));
        assert_eq!(document.line_count(), 2);
    }

    #[test]
    fn a_saved_state_that_was_undone_and_typed_over_is_never_clean_again() {
        let mut document = Document::new(String::new(), "\n");
        type_at(&mut document, 0, "a");
        document.set_modified(false);
        type_at(&mut document, 1, "b");
        assert!(document.is_modified());
        document.undo();
        assert!(!document.is_modified());
        document.undo();
        type_at(&mut document, 0, "c");
        assert!(document.is_modified());
    }
}
