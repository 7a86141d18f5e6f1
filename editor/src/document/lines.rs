//! Finding and counting lines. A line ends with LF or CRLF, or with CR in a text that has no LF at all.
//!
//! This differs from `darn_engine::lines`, for which any lone CR ends a line. On the screen a
//! stray CR is a character of its line.

use std::ops::Range;

use super::{Document, Place, Selection};

/// How the first line of `text` ends.
pub fn ending_of(text: &str) -> Option<&'static str> {
    match memchr::memchr(b'\n', text.as_bytes()) {
        Some(at) => Some(if text[..at].ends_with('\r') { "\r\n" } else { "\n" }),
        None => text.contains('\r').then_some("\r"),
    }
}

/// The byte that lines are counted by: LF, unless they end with a lone CR.
pub fn last_byte_of(line_ending: &str) -> u8 {
    if line_ending == "\r" { b'\r' } else { b'\n' }
}

impl Document {
    pub fn line_ending(&self) -> &'static str {
        self.line_ending
    }

    /// `text` with this document's line ends.
    pub fn with_line_ending(&self, text: &str) -> String {
        text.replace("\r\n", "\n").replace('\r', "\n").replace('\n', self.line_ending)
    }

    /// The start of the first line that starts after `range.start` and no later than `range.end`.
    pub fn first_line_start_in(&self, range: Range<usize>) -> Option<usize> {
        self.text.find(last_byte_of(self.line_ending), range).map(|at| at + 1)
    }

    pub fn last_line_start_in(&self, range: Range<usize>) -> Option<usize> {
        self.text.find_last(last_byte_of(self.line_ending), range).map(|at| at + 1)
    }

    pub fn line_start(&self, offset: usize) -> usize {
        self.last_line_start_in(0..offset).unwrap_or(0)
    }

    pub fn next_line_start(&self, offset: usize) -> Option<usize> {
        self.first_line_start_in(offset..self.len())
    }

    /// Where the line's text ends, before its line end.
    pub fn line_end(&self, offset: usize) -> usize {
        self.next_line_start(offset).map_or(self.len(), |next| self.floor(next - 1))
    }

    /// The line that holds `offset`, without its line end.
    pub fn line(&self, offset: usize) -> Range<usize> {
        self.line_start(offset)..self.line_end(offset)
    }

    /// The spaces and tabs that start the line.
    pub fn indentation(&self, offset: usize) -> Range<usize> {
        let start = self.line_start(offset);
        start..(start..).find(|&at| !matches!(self.byte(at), Some(b' ' | b'\t'))).unwrap_or(start)
    }

    /// The starts of the lines that are at least partly selected, or of the cursor's line.
    pub fn selected_line_starts(&self, selection: Selection) -> Vec<usize> {
        let range = selection.range();
        let next = |&start: &usize| self.next_line_start(start).filter(|&next| next < range.end);
        std::iter::successors(Some(self.line_start(range.start)), next).collect()
    }

    /// Those lines as one range, with the line end of the last.
    pub fn selected_lines(&self, selection: Selection) -> Range<usize> {
        let range = selection.range();
        let last = if range.is_empty() { range.end } else { range.end - 1 };
        self.line_start(range.start)..self.next_line_start(last).unwrap_or(self.len())
    }

    pub(super) fn line_ends_in(&self, range: Range<usize>) -> usize {
        self.text.count(last_byte_of(self.line_ending), range)
    }

    /// One more than the text has line ends.
    pub fn line_count(&self) -> usize {
        let count = self.line_count.get().unwrap_or_else(|| 1 + self.line_ends_in(0..self.len()));
        self.line_count.set(Some(count));
        count
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line_index(&self, offset: usize) -> usize {
        let (known, index) = self.known_line.get();
        let between = self.line_ends_in(known.min(offset)..known.max(offset));
        let index = if offset < known { index - between } else { index + between };
        self.known_line.set((offset, index));
        index
    }

    pub fn place_of(&self, offset: usize) -> Place {
        let column = self.text.count_characters(self.line_start(offset)..offset) + 1;
        Place { line: self.line_index(offset) + 1, column }
    }

    /// The nearest offset to that place.
    pub fn offset_of(&self, Place { line, column }: Place) -> usize {
        let starts = std::iter::successors(Some(0), |&start| self.next_line_start(start));
        let line = self.line(starts.take(line.max(1)).last().unwrap_or(0));
        let text = self.slice(line.clone());
        text.char_indices().nth(column.saturating_sub(1)).map_or(line.end, |(at, _)| line.start + at)
    }
}
