//! Which part of the text is on the screen.

use std::ops::Range;

use ratatui::layout::Size;

use super::rows::Rows;
use crate::document::Document;

/// Rows kept in view above and below the cursor. A long message covers no more than these.
pub const MARGIN: usize = 2;

#[derive(Clone, Default)]
pub struct Viewport {
    /// An offset in the first row.
    pub top: usize,
    /// Columns scrolled off to the left; 0 while lines wrap.
    pub left: usize,
    /// Of the text with its gutter.
    pub size: Size,
    pub wrap: bool,
    pub tab_width: usize,
    /// The width of the mark, the line number and the space after it.
    pub gutter: usize,
}

impl Viewport {
    pub fn height(&self) -> usize {
        usize::from(self.size.height).max(1)
    }

    pub fn text_width(&self) -> usize {
        usize::from(self.size.width).saturating_sub(self.gutter).max(2)
    }

    pub fn rows<'a>(&self, document: &'a Document) -> Rows<'a> {
        // The last column is left for the cursor at the end of a full row.
        Rows::new(document, self.wrap.then_some(self.text_width() - 1), self.tab_width)
    }

    /// Sizes the gutter for the lines in view. It never narrows, so that the text does not shift to and fro.
    pub fn fit_gutter(&mut self, document: &Document) {
        let last_number = document.line_index(self.top.min(document.len())) + self.height();
        self.gutter = self.gutter.max((last_number.ilog10() as usize + 1).max(3) + 2);
    }

    /// Scrolls as little as brings `offset` into view, or centres it if it is far off.
    pub fn reveal(&mut self, document: &Document, offset: usize) {
        let (rows, height) = (self.rows(document), self.height());
        let margin = MARGIN.min((height - 1) / 2);
        let top = rows.at(self.top).start;

        let rows_above = if offset < top {
            let is_near = rows.downwards(offset).take(height / 2 + 1).any(|row| row.start >= top);
            if is_near { margin } else { height / 2 }
        } else {
            match rows.starts_upwards(offset).take(height + height / 2).position(|start| start <= top) {
                Some(row) => row.clamp(margin, height - 1 - margin),
                None => height / 2,
            }
        };
        self.top = rows.starts_upwards(offset).take(rows_above + 1).last().unwrap_or(0);

        let (column, width) = (rows.at(offset).column_of(offset), self.text_width());
        if self.wrap || column < width * 3 / 4 {
            self.left = 0;
        } else if column < self.left || column + 1 >= self.left + width {
            self.left = column - width / 2;
        }
        let gutter = self.gutter;
        self.fit_gutter(document);
        if self.gutter != gutter {
            self.reveal(document, offset);
        }
    }

    pub fn scroll(&mut self, document: &Document, rows: isize) {
        self.top = self.row_start_from(document, self.top, rows);
        self.fit_gutter(document);
    }

    /// The start of the row that is `distance` rows below the one at `offset`, or of the nearest that there is.
    pub fn row_start_from(&self, document: &Document, offset: usize, distance: isize) -> usize {
        let (rows, count) = (self.rows(document), distance.unsigned_abs() + 1);
        match distance {
            ..0 => rows.starts_upwards(offset).take(count).last(),
            0.. => rows.downwards(offset).take(count).last().map(|row| row.start),
        }
        .unwrap_or(0)
    }

    /// From the start of the first row in view to the end of the last.
    pub fn visible(&self, document: &Document) -> Range<usize> {
        let rows = self.rows(document);
        rows.at(self.top).start..rows.downwards(self.top).take(self.height()).last().map_or(0, |row| row.end)
    }

    /// Whether a cursor at `offset` would be seen.
    pub fn shows(&self, document: &Document, offset: usize) -> bool {
        let visible = self.visible(document);
        let columns = self.left..self.left + self.text_width();
        (visible.start..=visible.end).contains(&offset)
            && columns.contains(&self.rows(document).at(offset).column_of(offset))
    }
}
