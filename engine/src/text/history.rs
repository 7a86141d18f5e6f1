//! The fixes that an analysis has taken so far in its working text, to map offsets back to the user's text.

use std::ops::Range;

use super::{ChangeSet, Edit, Side};

#[derive(Default)]
pub struct History {
    /// From the user's text to the working text.
    changes: ChangeSet<'static>,
    /// For each edit: how many lines longer it makes the text.
    new_lines: Vec<isize>,
}

impl History {
    /// Records edits of the working text that it [allows](History::allows); `undo` is their inverse.
    pub fn record(&mut self, edits: &[Edit], undo: &ChangeSet) {
        for (number, (edit, undo)) in self.changes.compose(edits).into_iter().zip(edits.iter().zip(undo.edits())) {
            self.new_lines.insert(number, lines(edit) - lines(undo));
        }
    }

    /// Records one edit of the working text, which may replace the whole text of earlier edits. Gives `false`, and
    /// records nothing, if it replaces only a part of one.
    pub fn record_over(&mut self, edit: &Edit, undo: &ChangeSet) -> bool {
        let written: Vec<Range<usize>> = self.changes.ranges().map(|(_, new)| new).collect();
        let first = written.partition_point(|range| range.end <= edit.start && range.start < edit.start);
        let inside = first..written.partition_point(|range| range.start < edit.end).max(first);
        if written[inside.clone()].iter().any(|range| range.start < edit.start || range.end > edit.end) {
            return false;
        }
        let mut edits = self.changes.edits().to_vec();
        let original = |offset: usize, before: usize| {
            offset.saturating_add_signed(-edits[..before].iter().map(Edit::growth).sum::<isize>())
        };
        let whole = Edit::new(original(edit.start, inside.start)..original(edit.end, inside.end), &edit.text);
        let new_lines = self.new_lines[inside.clone()].iter().sum::<isize>() + lines(edit) - lines(&undo.edits()[0]);
        edits.splice(inside.clone(), [whole]);
        self.new_lines.splice(inside, [new_lines]);
        self.changes = ChangeSet::new(edits);
        true
    }

    /// Whether the edits touch only text that the user wrote.
    pub fn allows(&self, edits: &[Edit]) -> bool {
        self.changes.is_untouched_by(edits)
    }

    /// Maps a range of the working text to the user's text. Text that a fix inserted maps to an empty range.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        let start = self.changes.backward(range.start, Side::After);
        start..self.changes.backward(range.end, Side::Before).max(start)
    }

    /// Maps an offset of the user's text to the working text, after any text that a fix inserted there.
    pub fn working(&self, original: usize) -> usize {
        self.changes.forward(original, Side::Beyond)
    }

    /// The user's line for an offset of the working text, given its line there.
    pub fn original_line(&self, offset: usize, line: usize) -> usize {
        let before = self.changes.ranges().take_while(|(_, new)| new.end <= offset).count();
        line.saturating_add_signed(-self.new_lines[..before].iter().sum::<isize>()).max(1)
    }
}

fn lines(edit: &Edit) -> isize {
    edit.text.matches('\n').count() as isize
}
