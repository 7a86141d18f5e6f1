//! From byte offsets to lines and columns. A line ends at LF, CRLF or a lone CR.

use std::ops::Range;
use std::sync::OnceLock;

use crate::document::Place;

/// A text and where its lines start. They are found when first asked for, so a clean file costs nothing.
pub struct Lines<'a> {
    pub text: &'a str,
    starts: OnceLock<Vec<usize>>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Lines<'a> {
        Lines { text, starts: OnceLock::new() }
    }

    fn starts(&self) -> &[usize] {
        self.starts.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
            [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at + 1)).collect()
        })
    }

    /// The line that holds an offset, counted from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, without its line end.
    pub fn range(&self, line: usize) -> Range<usize> {
        let start = self.starts()[line];
        let end = self.starts().get(line + 1).copied().unwrap_or(self.text.len());
        start..start + self.text[start..end].trim_end_matches(['\r', '\n']).len()
    }

    /// What stands on an offset's line before it.
    pub fn before(&self, offset: usize) -> &'a str {
        let line = self.range(self.line_of(offset));
        &self.text[line.start..offset.min(line.end)]
    }

    pub fn place(&self, offset: usize) -> Place {
        Place { line: self.line_of(offset) + 1, column: self.before(offset).chars().count() + 1 }
    }
}

#[cfg(test)]
mod tests {
    use super::Lines;

    #[test]
    fn every_kind_of_line_end_counts_once() {
        let lines = Lines::new("a\r\né😀b\rc\n");
        let places = [0, 1, 2, 3, 9, 11, 13].map(|offset| lines.place(offset).to_string());
        assert_eq!(places, ["1:1", "1:2", "1:2", "2:1", "2:3", "3:1", "4:1"]);
        assert_eq!([0, 1, 3].map(|line| lines.range(line)), [0..1, 3..10, 13..13]);
    }
}
