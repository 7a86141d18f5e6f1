//! The cells of the screen. Ratatui's own are twice the size, and clearing and comparing them was most of a key's time.

use std::sync::Arc;

use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

#[derive(Clone, Debug, Default)]
pub struct Frame {
    pub area: Rect,
    /// Row by row. The cell after a wide character is blank.
    pub content: Vec<Cell>,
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
        self.area = area;
        self.content.clear();
        self.content.resize(area.area() as usize, Cell::blank(style));
    }

    /// Empty below the last row.
    pub fn row(&mut self, y: u16) -> &mut [Cell] {
        let width = usize::from(self.area.width);
        self.content.get_mut(usize::from(y) * width..(usize::from(y) + 1) * width).unwrap_or_default()
    }

    /// Writes as much of `text` as fits on the row, and gives the column after it.
    pub fn write(&mut self, mut x: u16, y: u16, text: &str, style: Style) -> u16 {
        let row = self.row(y);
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
