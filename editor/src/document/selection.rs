//! A selection in a text. Each window has its own, and the history keeps copies for undo.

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

    pub fn map(self, moved: impl Fn(usize) -> usize) -> Selection {
        Selection { anchor: moved(self.anchor), cursor: moved(self.cursor) }
    }

    pub fn is_empty(self) -> bool {
        self.anchor == self.cursor
    }
}

/// All the selections of a window. None of them overlap.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cursors {
    /// The newest, which the view follows.
    pub main: Selection,
    /// Oldest first.
    pub others: Vec<Selection>,
}

impl Cursors {
    pub fn one(main: Selection) -> Cursors {
        Cursors { main, others: Vec::new() }
    }

    /// From at least one selection, oldest first. Those that overlap become one, as does a cursor that touches another.
    pub fn merged(all: Vec<Selection>) -> Cursors {
        let mut aged: Vec<(usize, Selection)> = all.into_iter().enumerate().collect();
        aged.sort_by_key(|(_, selection)| (selection.range().start, selection.range().end));
        aged.dedup_by(|(next_age, next), (age, kept)| {
            let (first, second) = (kept.range(), next.range());
            let joins =
                second.start < first.end || second.start == first.end && (first.is_empty() || second.is_empty());
            if joins {
                let (start, end) = (first.start, first.end.max(second.end));
                let is_backwards = kept.cursor < kept.anchor || next.cursor < next.anchor;
                *kept = if is_backwards { Selection { anchor: end, cursor: start } } else { Selection::of(start..end) };
                *age = (*age).max(*next_age);
            }
            joins
        });
        aged.sort_by_key(|&(age, _)| age);
        let mut others: Vec<Selection> = aged.into_iter().map(|(_, selection)| selection).collect();
        Cursors { main: others.pop().unwrap_or_default(), others }
    }

    /// Oldest first.
    pub fn all(&self) -> impl Iterator<Item = Selection> {
        self.others.iter().copied().chain([self.main])
    }

    /// From the top of the text down.
    pub fn in_order(&self) -> Vec<Selection> {
        let mut all: Vec<Selection> = self.all().collect();
        all.sort_by_key(|selection| selection.range().start);
        all
    }
}
