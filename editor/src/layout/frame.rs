//! The cells of the screen.
//!
//! Ratatui's own buffer has cells of twice the size, and clears and compares all of them for each frame. Here a row
//! holds cells only as far as they are written, and a row that is drawn from the same things as before is kept.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub area: Rect,
    rows: Vec<Row>,
    /// The rows from before the last [`Frame::clear`].
    earlier: Vec<Row>,
    /// What each row shows after its last cell.
    blank: Cell,
}

#[derive(Clone, Debug, Default)]
struct Row {
    /// The cell after a wide character is blank.
    cells: Vec<Cell>,
    /// A hash of all that the row was drawn from, if that is known.
    source: Option<u64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// One character as UTF-8, filled up with zeros.
    bytes: [u8; 4],
    pub fg: Color,
    pub bg: Color,
    pub modifier: Modifier,
    /// What it shows instead, if that is several characters.
    cluster: Option<Arc<String>>,
}

impl Default for Cell {
    fn default() -> Cell {
        Cell::blank(Style::new())
    }
}

impl Cell {
    pub fn blank(style: Style) -> Cell {
        let (fg, bg) = (style.fg.unwrap_or_default(), style.bg.unwrap_or_default());
        Cell { bytes: [b' ', 0, 0, 0], fg, bg, modifier: style.add_modifier, cluster: None }
    }

    pub fn is_ascii(&self) -> bool {
        self.bytes[1] == 0 && self.cluster.is_none()
    }

    pub fn symbol(&self) -> &str {
        match &self.cluster {
            Some(cluster) => cluster,
            None => str::from_utf8(&self.bytes[..self.bytes[0].leading_ones().max(1) as usize]).unwrap_or(" "),
        }
    }

    #[inline]
    pub fn set_char(&mut self, character: char) -> &mut Cell {
        (self.bytes, self.cluster) = ([0; 4], None);
        character.encode_utf8(&mut self.bytes);
        self
    }

    pub fn set_symbol(&mut self, symbol: &str) -> &mut Cell {
        self.set_char(symbol.parse().unwrap_or(' '));
        self.cluster = symbol.chars().nth(1).map(|_| Arc::new(symbol.to_owned()));
        self
    }

    #[inline]
    pub fn set_style(&mut self, style: Style) -> &mut Cell {
        (self.fg, self.bg) = (style.fg.unwrap_or(self.fg), style.bg.unwrap_or(self.bg));
        self.modifier = (self.modifier | style.add_modifier) - style.sub_modifier;
        self
    }
}

impl Frame {
    /// Gives it this area, and blanks in this style.
    pub fn clear(&mut self, area: Rect, style: Style) {
        (self.area, self.blank) = (area, Cell::blank(style));
        std::mem::swap(&mut self.rows, &mut self.earlier);
        self.rows.resize_with(area.height.into(), Row::default);
        for row in &mut self.rows {
            row.cells.clear();
            row.source = None;
        }
    }

    /// Has `draw` draw a whole row, unless the row was drawn from the same `source` before the frame was cleared.
    pub fn draw_row(&mut self, y: u16, source: Option<u64>, draw: impl FnOnce(&mut Frame)) {
        let y = usize::from(y);
        match self.earlier.get_mut(y).filter(|earlier| source.is_some() && earlier.source == source) {
            Some(earlier) => std::mem::swap(earlier, &mut self.rows[y]),
            None => {
                draw(self);
                self.rows[y].source = source;
            }
        }
    }

    /// Empty below the last row.
    pub fn row(&mut self, y: u16) -> &mut [Cell] {
        self.start_of_row(y, usize::MAX)
    }

    /// The first `width` cells of a row, or all of them.
    pub fn start_of_row(&mut self, y: u16, width: usize) -> &mut [Cell] {
        let width = width.min(self.area.width.into());
        let Some(Row { cells, source }) = self.rows.get_mut(usize::from(y)) else { return &mut [] };
        *source = None;
        if cells.len() < width {
            cells.resize(width, self.blank.clone());
        }
        &mut cells[..width]
    }

    /// Whether a frame of the same area shows the same in this row.
    pub fn has_same_row(&self, other: &Frame, y: u16) -> bool {
        let (own, others) = (&self.rows[usize::from(y)], &other.rows[usize::from(y)]);
        if own.source.is_some() && own.source == others.source {
            return true;
        }
        let (own, others) = (&own.cells, &others.cells);
        let shared = own.len().min(others.len());
        self.blank == other.blank
            && own[..shared] == others[..shared]
            && own[shared..].iter().chain(&others[shared..]).all(|cell| *cell == self.blank)
    }

    /// Writes as much of `text` as fits on the row, and gives the column after it.
    pub fn write(&mut self, mut x: u16, y: u16, text: &str, style: Style) -> u16 {
        // No character has fewer bytes than columns.
        let row = self.start_of_row(y, usize::from(x) + text.len());
        if text.is_ascii() {
            for (cell, byte) in row.iter_mut().skip(x.into()).zip(text.bytes()) {
                cell.set_char(byte.into()).set_style(style);
                x += 1;
            }
            return x;
        }
        for grapheme in text.graphemes(true).filter(|grapheme| grapheme.width() > 0) {
            let Some([first, rest @ ..]) = row.get_mut(usize::from(x)..usize::from(x) + grapheme.width()) else {
                break;
            };
            first.set_symbol(grapheme).set_style(style);
            rest.fill(Cell::blank(Style::new()));
            x += grapheme.width() as u16;
        }
        x
    }
}
