//! The fixes that an analysis has taken so far in its working text, to map offsets back to the user's text.

use std::ops::Range;

use crate::problem::Edit;

#[derive(Default)]
pub struct History {
    /// In order of position.
    changes: Vec<Change>,
}

struct Change {
    /// In the working text.
    range: Range<usize>,
    growth: isize,
    new_lines: isize,
}

impl History {
    /// Records edits of the working text; `undo` is their inverse.
    pub fn record(&mut self, edits: &[Edit], undo: &[Edit]) {
        let lines = |edit: &Edit| edit.text.matches('\n').count() as isize;
        for (edit, undo) in edits.iter().zip(undo).rev() {
            let at = self.changes.partition_point(|change| change.range.end <= edit.start);
            for change in &mut self.changes[at..] {
                let shift = |offset: usize| offset.saturating_add_signed(edit.growth());
                change.range = shift(change.range.start)..shift(change.range.end);
            }
            let range = edit.start..edit.start + edit.text.len();
            self.changes.insert(at, Change { range, growth: edit.growth(), new_lines: lines(edit) - lines(undo) });
        }
    }

    /// Whether the edits touch only text that the user wrote.
    pub fn allows(&self, edits: &[Edit]) -> bool {
        edits.iter().all(|edit| {
            let at = self.changes.partition_point(|change| change.range.end <= edit.start);
            self.changes.get(at).is_none_or(|change| edit.end <= change.range.start)
        })
    }

    /// The user's range for one of the working text. What a fix inserted shrinks to the place where it went in.
    pub fn original(&self, range: Range<usize>) -> Range<usize> {
        let map = |offset: usize, is_end: bool| {
            let mut growth = 0;
            for change in self.changes.iter().take_while(|change| change.range.start < offset + usize::from(!is_end)) {
                if offset < change.range.end {
                    return change.range.start.saturating_add_signed(-growth);
                }
                growth += change.growth;
            }
            offset.saturating_add_signed(-growth)
        };
        let start = map(range.start, false);
        start..map(range.end, true).max(start)
    }

    /// The offset in the working text for one of the user's. What a fix inserted just there counts as typed already.
    pub fn working(&self, original: usize) -> usize {
        self.changes.iter().fold(original, |offset, change| match change.range.start <= offset {
            true => offset.saturating_add_signed(change.growth).max(change.range.end),
            false => offset,
        })
    }

    /// The user's line for an offset of the working text, given its line there.
    pub fn original_line(&self, offset: usize, line: usize) -> usize {
        let before = self.changes.iter().take_while(|change| change.range.end <= offset);
        line.saturating_add_signed(-before.map(|change| change.new_lines).sum::<isize>()).max(1)
    }
}
