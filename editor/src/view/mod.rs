//! Drawing the editor into a frame. It reads the editor's state and changes none of it.
//!
//! ```text
//!    1 def average(marks):                     text
//! ●  2     mean = sum(marks) / len(marks)
//!                                              a list, a long question or a long message grows upwards
//!  marks.py  Python  1 problem            2:34   status
//!  This `(` is never closed.                     message, question or field
//! ━━ The program has finished. ━━━━━━━━━━━━━━   the pane, while there is one
//! Average: 7.5
//!  Tab insert `)`  ^S Save  ^Q Quit              keys
//! ```

mod bars;
mod canvas;
mod ghosts;
pub(crate) mod hint;
mod panels;
mod panes;
mod text;
mod titles;

use std::ops::Range;

use ratatui::layout::{Position, Rect};

use crate::assist::nearest;
use crate::layout::frame::Frame;
use crate::layout::panel::BAR_ROWS;
use crate::settings::Role;
use crate::workspace::{Content, Editor, Part};
pub use panes::reach_of_scrolling;
pub use text::Page;

pub struct Drawn {
    pub cursor: Option<Position>,
    /// The part of the text that is in view.
    pub visible: Range<usize>,
}

pub fn draw(editor: &Editor, buffer: &mut Frame) -> Drawn {
    buffer.clear(Rect::new(0, 0, editor.size.width, editor.size.height), editor.settings.theme.style(Role::Text));

    let (page, file) = (Page::of(editor), editor.file());
    let shows_code = !editor.is_code_covered();
    if shows_code {
        page.draw(buffer);
        Page::of_other_window(editor).inspect(|other| other.draw(buffer));
    }
    let offer = nearest(page.offers(), &file.document, file.cursor(), file.window.viewport.top);
    let mut canvas = canvas::Canvas { buffer, theme: &editor.settings.theme };
    if shows_code {
        titles::draw(editor, &mut canvas);
    }
    let in_pane = panes::draw(editor, &mut canvas);
    let panel = panels::draw(editor, offer, &mut canvas);
    if let Some(y) = panel.top.checked_sub(1) {
        bars::draw_status(editor, y, &mut canvas);
    }
    if let Some(y) = editor.size.height.checked_sub(1).filter(|_| editor.size.height >= BAR_ROWS) {
        bars::draw_keys(editor, offer, y, &mut canvas);
    }
    let in_text = || page.cursor().filter(|cursor| cursor.y + 1 < panel.top && shows_code);
    let cursor = match editor.pane.focused() {
        _ if editor.dialog.is_some() => panel.cursor,
        Some(Content::Stepper(stepper)) if stepper.part == Part::Code => in_text(),
        Some(_) => in_pane,
        None => in_text(),
    };
    Drawn { cursor, visible: page.visible() }
}
