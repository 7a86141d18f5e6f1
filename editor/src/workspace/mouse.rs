//! Clicking, dragging and the wheel.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{Editor, Input};
use crate::document::Selection;
use crate::settings::Key;
use crate::view::Page;

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
const ROWS_PER_NOTCH: isize = 3;

impl Editor {
    pub(super) fn mouse(&mut self, event: MouseEvent) {
        let position = Position::new(event.column, event.row);
        let in_text = event.row < self.file().viewport.size.height;
        match event.kind {
            MouseEventKind::ScrollUp => self.wheel(KeyCode::Up, -ROWS_PER_NOTCH),
            MouseEventKind::ScrollDown => self.wheel(KeyCode::Down, ROWS_PER_NOTCH),
            _ if self.dialog.is_some() => {}
            MouseEventKind::Down(MouseButton::Left) if in_text => {
                self.click(position, event.modifiers.contains(KeyModifiers::SHIFT));
            }
            MouseEventKind::Drag(MouseButton::Left) if self.last_click.is_some() => {
                if event.row == 0 || !in_text {
                    self.wheel(KeyCode::Null, if in_text { -1 } else { 1 });
                }
                let cursor = Page::of(self).offset_at(position);
                self.point_at(Selection { cursor, ..self.file().document.selection() });
            }
            _ => {}
        }
    }

    fn click(&mut self, position: Position, extends: bool) {
        let cursor = Page::of(self).offset_at(position);
        let is_double = self.last_click.is_some_and(|(when, at)| at == cursor && when.elapsed() < DOUBLE_CLICK);
        self.last_click = Some((Instant::now(), cursor));
        let document = &self.file().document;
        self.point_at(match (extends, is_double) {
            (true, _) => Selection { cursor, ..document.selection() },
            (_, true) => Selection::of(document.word_at(cursor)),
            _ => Selection::at(cursor),
        });
    }

    /// Does not scroll, as the text must stay under the pointer.
    fn point_at(&mut self, selection: Selection) {
        self.notice = None;
        self.stop_waiting();
        self.finish_command("");
        self.file_mut().select(selection);
        self.file_mut().settle();
    }

    fn wheel(&mut self, in_dialog: KeyCode, rows: isize) {
        if self.dialog.is_some() {
            return self.input(Input::Key(Key::new(in_dialog, KeyModifiers::NONE)), false);
        }
        let file = self.file_mut();
        file.viewport.scroll(&file.document, rows);
    }
}
