//! How much room the bars take, and a question or a list above them.

use std::ops::Range;

use ratatui::layout::Size;

use super::rows::Rows;
use crate::document::Document;

/// The status, one row of message, and the keys.
pub const BAR_ROWS: u16 = 3;
pub const MOST_LIST_ROWS: usize = 10;

/// How many lines of a question do not fit on the screen.
pub fn hidden_lines(text: &str, size: Size) -> usize {
    wrapped(text, size).len().saturating_sub(most_rows(size))
}

pub fn most_rows(size: Size) -> usize {
    usize::from(size.height.saturating_sub(BAR_ROWS)) + 1
}

pub fn list_rows(items: usize, size: Size) -> usize {
    items.clamp(1, MOST_LIST_ROWS).min(most_rows(size) / 2)
}

pub fn wrapped(text: &str, size: Size) -> Vec<String> {
    wrap(text, usize::from(size.width).saturating_sub(2)).into_iter().map(|row| text[row].to_owned()).collect()
}

/// The part of `text` on each row of `width` columns.
pub fn wrap(text: &str, width: usize) -> Vec<Range<usize>> {
    let document = Document::new(text.to_owned(), "\n");
    Rows::new(&document, Some(width.max(1)), 1).downwards(0).map(|row| row.start..row.end).collect()
}
