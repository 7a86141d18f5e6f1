//! Writing words on the screen.

use ratatui::buffer::Buffer;
use ratatui::style::Style;

use crate::printable;
use crate::settings::{Role, Theme};

/// The one way that words reach the screen, other than as the text itself. It makes them safe to show.
pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
}

impl Canvas<'_> {
    pub fn width(&self) -> u16 {
        self.buffer.area.width
    }

    pub fn clear_row(&mut self, y: u16, role: Role) {
        let (style, width) = (self.theme.style(Role::Text).patch(self.theme.style(role)), usize::from(self.width()));
        super::clear(
            self.buffer.content.get_mut(usize::from(y) * width..usize::from(y + 1) * width).unwrap_or_default(),
            style,
        );
    }

    /// Gives the column after the last one written.
    pub fn write(&mut self, x: u16, y: u16, text: &str, style: Style) -> u16 {
        if x >= self.width() || y >= self.buffer.area.height {
            return x;
        }
        self.buffer.set_stringn(x, y, printable::text(text), usize::MAX, style).0
    }

    pub fn write_as(&mut self, x: u16, y: u16, text: &str, role: Role) -> u16 {
        self.write(x, y, text, self.theme.style(role))
    }
}
