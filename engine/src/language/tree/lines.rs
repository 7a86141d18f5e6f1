//! The lines of a tree's text, and edits that keep their layout.

use std::ops::Range;

use super::Tree;
use crate::syntax::lexer::Indent;
use crate::text::{Edit, lines};

impl<'a> Tree<'a> {
    pub fn line_start(&self, offset: usize) -> usize {
        lines::start(self.text, offset)
    }

    pub fn line_end(&self, offset: usize) -> usize {
        lines::end(self.text, offset)
    }

    /// The blanks at the start of the line that an offset is on.
    pub fn indent(&self, offset: usize) -> &'a str {
        lines::indentation(&self.text[self.line_start(offset)..])
    }

    pub fn indent_width(&self, offset: usize) -> u16 {
        Indent::of(self.indent(offset).as_bytes()).width()
    }

    /// Whether only blanks stand before an offset on its line.
    pub fn starts_line(&self, offset: usize) -> bool {
        let before = self.text[..offset].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    pub fn line_ending(&self) -> &'static str {
        lines::ending(self.text)
    }

    /// Puts a statement before the one that starts at an offset: on a line of its own, if that one has.
    pub fn insert_before(&self, start: usize, text: &str) -> Edit {
        if !self.starts_line(start) {
            // Where a line break ends a statement, two on one line need a `;` between them.
            let separator = if self.language.layout.offside { "; " } else { " " };
            return Edit::new(start..start, format!("{text}{separator}"));
        }
        let (indent, line) = (self.indent(start), self.line_start(start));
        Edit::new(line..line, format!("{indent}{text}{}", self.line_ending()))
    }

    /// Deletes a statement, with its line if nothing else is on that.
    pub fn delete_statement(&self, statement: Range<usize>) -> Edit {
        let end = self.line_end(statement.end);
        let rest = &self.text[statement.end..end];
        if self.starts_line(statement.start) && rest.trim().is_empty() {
            return Edit::new(self.line_start(statement.start)..lines::next_start(self.text, end), "");
        }
        Edit::new(statement.start..end - rest.trim_start().len(), "")
    }

    /// Deletes an item of a list, with one of the commas beside it if it has any.
    pub fn delete_item(&self, item: Range<usize>) -> Edit {
        let past_comma = |side: isize| {
            self.beside_range(item.clone(), side).filter(|&it| self.text(it) == ",")?;
            self.beside_range(item.clone(), 2 * side)
        };
        match (past_comma(-1), past_comma(1)) {
            (Some(before), _) => Edit::new(self.end(before)..item.end, ""),
            (None, Some(after)) => Edit::new(item.start..self.start(after), ""),
            (None, None) => Edit::new(item, ""),
        }
    }
}
