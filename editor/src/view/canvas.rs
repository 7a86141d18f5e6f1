//! Writing words on the screen.

use ratatui::style::Style;

use crate::layout::frame::{Cell, Frame};
use crate::printable;
use crate::settings::{Role, Theme};

/// The one way that words reach the screen, other than as the text itself. It makes them safe to show.
pub struct Canvas<'a> {
    pub buffer: &'a mut Frame,
    pub theme: &'a Theme,
}

impl Canvas<'_> {
    pub fn width(&self) -> u16 {
        self.buffer.area.width
    }

    pub fn clear_row(&mut self, y: u16, role: Role) {
        self.buffer.row(y).fill(Cell::blank(self.theme.style(Role::Text).patch(self.theme.style(role))));
    }

    /// Gives the column after the last one written.
    pub fn write(&mut self, x: u16, y: u16, text: &str, style: Style) -> u16 {
        self.buffer.write(x, y, &printable::text(text), style)
    }

    pub fn write_as(&mut self, x: u16, y: u16, text: &str, role: Role) -> u16 {
        self.write(x, y, text, self.theme.style(role))
    }
}
