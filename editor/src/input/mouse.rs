//! Clicking, dragging and the wheel.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::take_input;
use crate::document::Selection;
use crate::settings::Key;
use crate::view::Page;
use crate::workspace::{Editor, Input};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
const ROWS_PER_NOTCH: isize = 3;

pub fn handle(editor: &mut Editor, event: MouseEvent) {
    let position = Position::new(event.column, event.row);
    let in_text = event.row < editor.file().window.viewport.size.height;
    match event.kind {
        MouseEventKind::ScrollUp => wheel(editor, KeyCode::Up, -ROWS_PER_NOTCH),
        MouseEventKind::ScrollDown => wheel(editor, KeyCode::Down, ROWS_PER_NOTCH),
        _ if editor.dialog.is_some() => {}
        MouseEventKind::Down(MouseButton::Left) if in_text => {
            click(editor, position, event.modifiers.contains(KeyModifiers::SHIFT));
        }
        MouseEventKind::Drag(MouseButton::Left) if editor.last_click.is_some() => {
            if event.row == 0 || !in_text {
                wheel(editor, KeyCode::Null, if in_text { -1 } else { 1 });
            }
            let cursor = Page::of(editor).offset_at(position);
            let selection = Selection { cursor, ..editor.file().selection() };
            point_at(editor, selection);
        }
        _ => {}
    }
}

fn click(editor: &mut Editor, position: Position, extends: bool) {
    let cursor = Page::of(editor).offset_at(position);
    let is_double = editor.last_click.is_some_and(|(when, at)| at == cursor && when.elapsed() < DOUBLE_CLICK);
    editor.last_click = Some((Instant::now(), cursor));
    let file = editor.file();
    let selection = match (extends, is_double) {
        (true, _) => Selection { cursor, ..file.selection() },
        (_, true) => Selection::of(file.document.word_at(cursor)),
        _ => Selection::at(cursor),
    };
    point_at(editor, selection);
}

/// Does not scroll, as the text must stay under the pointer.
fn point_at(editor: &mut Editor, selection: Selection) {
    editor.notice = None;
    editor.stop_waiting();
    editor.finish_command("");
    editor.file_mut().select(selection);
    editor.file_mut().settle();
}

fn wheel(editor: &mut Editor, in_dialog: KeyCode, rows: isize) {
    if editor.dialog.is_some() {
        return take_input(editor, Input::Key(Key::new(in_dialog, KeyModifiers::NONE)), false);
    }
    let file = editor.file_mut();
    file.window.viewport.scroll(&file.document, rows);
}
