//! Clicking, dragging and the wheel.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::{pane, take_input};
use crate::commands::cursors;
use crate::document::Selection;
use crate::settings::Key;
use crate::view::Page;
use crate::workspace::{Click, Editor, Input, Window};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
const ROWS_PER_NOTCH: isize = 3;

pub fn handle(editor: &mut Editor, event: MouseEvent) {
    let position = Position::new(event.column, event.row);
    let is_over_other = editor.other_window().is_some_and(|(_, window)| with_title(window).contains(position));
    let is_over_pane = editor.dialog.is_none() && editor.pane_area().is_some_and(|area| area.contains(position));
    match event.kind {
        MouseEventKind::ScrollUp if is_over_pane => pane::scroll(editor, -ROWS_PER_NOTCH),
        MouseEventKind::ScrollDown if is_over_pane => pane::scroll(editor, ROWS_PER_NOTCH),
        MouseEventKind::Down(MouseButton::Left) if is_over_pane => {
            (editor.notice, editor.last_click) = (None, None);
            editor.pane.take_keys();
        }
        _ if editor.is_code_covered() => {}
        MouseEventKind::ScrollUp => wheel(editor, KeyCode::Up, -ROWS_PER_NOTCH, is_over_other),
        MouseEventKind::ScrollDown => wheel(editor, KeyCode::Down, ROWS_PER_NOTCH, is_over_other),
        _ if editor.dialog.is_some() => {}
        MouseEventKind::Down(MouseButton::Left) => {
            if is_over_other {
                editor.stop_waiting();
                editor.go_to_other_window();
                editor.place_windows();
                editor.last_click = None;
            }
            if editor.file().window.area().contains(position) {
                editor.pane.give_keys_back();
                click(editor, position, event.modifiers);
            }
        }
        MouseEventKind::Drag(MouseButton::Left) if editor.last_click.is_some() => drag(editor, position),
        _ => {}
    }
}

fn with_title(window: &Window) -> Rect {
    let area = window.area();
    Rect { y: area.y.saturating_sub(1), height: area.height + 1, ..area }
}

fn click(editor: &mut Editor, position: Position, modifiers: KeyModifiers) {
    let cursor = Page::of(editor).offset_at(position);
    let last = editor.last_click.filter(|last| last.offset == cursor && last.time.elapsed() < DOUBLE_CLICK);
    let count = last.map_or(1, |last| last.count % 3 + 1);
    editor.last_click = Some(Click { time: Instant::now(), offset: cursor, count });
    let file = editor.file();
    if modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT) {
        // The click is forgotten, or a slight drag after it would replace all the cursors with one selection.
        let all = file.cursors().all().chain([Selection::at(cursor)]).collect();
        editor.last_click = None;
        return point(editor, |editor| cursors::set(editor, all));
    }
    let selection = match count {
        _ if modifiers.contains(KeyModifiers::SHIFT) => Selection { cursor, ..file.selection() },
        2 => Selection::of(file.document.word_at(cursor)),
        3 => Selection::of(file.document.selected_lines(Selection::at(cursor))),
        _ => Selection::at(cursor),
    };
    point(editor, |editor| editor.file_mut().select(selection));
}

fn drag(editor: &mut Editor, position: Position) {
    let file = editor.file_mut();
    let area = file.window.area();
    if position.y <= area.top() || position.y >= area.bottom() {
        file.window.viewport.scroll(&file.document, if position.y < area.bottom() { -1 } else { 1 });
    }
    let selection = Selection { cursor: Page::of(editor).offset_at(position), ..editor.file().selection() };
    point(editor, |editor| editor.file_mut().select(selection));
}

/// Changes the selection without scrolling, as the text must stay under the pointer.
fn point(editor: &mut Editor, select: impl FnOnce(&mut Editor)) {
    editor.notice = None;
    editor.stop_waiting();
    editor.finish_command("");
    select(editor);
    editor.file_mut().settle();
}

fn wheel(editor: &mut Editor, in_dialog: KeyCode, rows: isize, is_over_other: bool) {
    if editor.dialog.is_some() {
        return take_input(editor, Input::Key(Key::new(in_dialog, KeyModifiers::NONE)), false);
    }
    let index = editor.other_file().filter(|_| is_over_other).unwrap_or(editor.current);
    let file = &mut editor.files[index];
    let window = file.other_window.as_mut().filter(|_| is_over_other).unwrap_or(&mut file.window);
    window.viewport.scroll(&file.document, rows);
}
