//! A selection in a text. A window has it; the history only remembers what it was.

use std::ops::Range;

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
