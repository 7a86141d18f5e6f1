//! A few numbered lines of a text, with signs under the parts that matter.

use std::collections::BTreeMap;
use std::ops::Range;

use anstyle::Style;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::console::{FAINT, Palette};
use super::lines::Lines;
use crate::printable;
use crate::wording::counted;

/// How many bytes of a long line are shown on either side of its first mark.
pub const REACH: usize = 100;
const MOST_LINES: usize = 6;
const TAB_WIDTH: usize = 4;

/// How to draw marks on a text.
pub struct Excerpt<'a> {
    pub lines: &'a Lines<'a>,
    /// The number of the text's first line.
    pub first_number: usize,
    /// The width of the line numbers.
    pub gutter: usize,
    /// What stands under a mark; a space for nothing.
    pub sign: char,
    pub style: Style,
}

impl Excerpt<'_> {
    /// The lines on which marks start. An empty mark points at the character after it.
    pub fn draw(&self, marks: &[Range<usize>], palette: Palette) -> String {
        let mut by_line = BTreeMap::<usize, Vec<Range<usize>>>::new();
        for mark in marks {
            by_line.entry(self.lines.line_of(mark.start)).or_default().push(mark.clone());
        }
        let margin = |label: &str| palette.paint(FAINT, format_args!("{label:>width$} |", width = self.gutter));
        let mut out = String::new();
        for (line, marks) in by_line.iter().take(MOST_LINES) {
            let (shown, signs) = self.lay_out(self.lines.range(*line), marks);
            out += format!("{} {shown}", margin(&(self.first_number + line).to_string())).trim_end();
            out += "\n";
            if !signs.trim_end().is_empty() {
                out += &format!("{} {}\n", margin(""), palette.paint(self.style, signs.trim_end()));
            }
        }
        if by_line.len() > MOST_LINES {
            out += &format!("{} and {}\n", margin(""), counted(by_line.len() - MOST_LINES, "more line", "more lines"));
        }
        out
    }

    /// One line as it is shown, and the row of signs that goes under it.
    fn lay_out(&self, line: Range<usize>, marks: &[Range<usize>]) -> (String, String) {
        let window = around(self.lines.text, line.clone(), marks[0].start);
        let mut shown = String::from(if window.start > line.start { "..." } else { "" });
        let mut signs = " ".repeat(shown.len());
        let mut column = shown.len();
        for (offset, grapheme) in self.lines.text[window.clone()].grapheme_indices(true) {
            let (start, end) = (window.start + offset, window.start + offset + grapheme.len());
            let cell = match grapheme {
                "\t" => " ".repeat(TAB_WIDTH - column % TAB_WIDTH).into(),
                _ => printable::text(grapheme),
            };
            let marked = marks.iter().any(|mark| mark.start < end && start < mark.end.max(mark.start + 1));
            signs.extend(std::iter::repeat_n(if marked { self.sign } else { ' ' }, cell.width()));
            column += cell.width();
            shown.push_str(&cell);
        }
        if window.end < line.end {
            shown.push_str("...");
        } else if marks.iter().any(|mark| mark.start >= line.end) {
            signs.push(self.sign);
        }
        (shown, signs)
    }
}

/// The part of a line that is within [`REACH`] of an offset.
pub fn around(text: &str, line: Range<usize>, offset: usize) -> Range<usize> {
    clip(text, line.start.max(offset.saturating_sub(REACH))..line.end.min(offset + REACH))
}

/// The nearest range that lies in the text and cuts no character in two.
pub fn clip(text: &str, range: Range<usize>) -> Range<usize> {
    text.floor_char_boundary(range.start)..text.floor_char_boundary(range.end)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lay_out(text: &str, mark: Range<usize>) -> (String, String) {
        let lines = Lines::new(text);
        let excerpt = Excerpt { lines: &lines, first_number: 1, gutter: 1, sign: '^', style: Style::new() };
        let (shown, signs) = excerpt.lay_out(lines.range(0), &[mark]);
        (shown, signs.trim_end().into())
    }

    #[test]
    fn signs_stay_under_their_characters() {
        assert_eq!(lay_out("\t漢\x1B(x", 5..6), ("    漢^[(x".into(), "        ^".into()));
        assert_eq!(lay_out("e\u{301}漢", 3..6), ("e\u{301}漢".into(), " ^^".into()));
        assert_eq!(lay_out("ab\r\n", 2..2), ("ab".into(), "  ^".into()));
    }

    #[test]
    fn a_long_line_is_cut_around_its_mark() {
        let (shown, signs) = lay_out(&format!("{0}({0}", "é".repeat(5000)), 10_000..10_001);
        assert_eq!(shown, format!("...{}({}...", "é".repeat(50), "é".repeat(49)));
        assert_eq!(signs, format!("{}^", " ".repeat(53)));
    }
}
