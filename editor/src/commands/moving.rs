//! Moving the cursor.

use crate::assist::brackets;
use crate::document::Selection;
use crate::workspace::{Editor, OpenFile, Prompt};

/// How far off a bracket's partner is looked for when the user asks.
const BRACKET_REACH: usize = 1 << 20;

#[derive(Clone, Copy)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    PageUp,
    PageDown,
    FileStart,
    FileEnd,
    MatchingBracket,
}

pub fn perform(file: &mut OpenFile, motion: Motion, selecting: bool) {
    match motion {
        // These scroll the window, so they drop all cursors but the newest.
        Motion::PageUp | Motion::PageDown => move_cursor(file, motion, selecting),
        _ => file.at_each_cursor(|file| move_cursor(file, motion, selecting)),
    }
}

fn move_cursor(file: &mut OpenFile, motion: Motion, selecting: bool) {
    let selection = file.selection();
    let selecting = selecting || file.window.marking;
    let goal_column = file.window.goal_column.take();
    let page = file.window.viewport.height().saturating_sub(2).max(1) as isize;
    let (document, from) = (&file.document, selection.cursor);
    let cursor = match motion {
        Motion::Left if !selecting && !selection.is_empty() => selection.range().start,
        Motion::Right if !selecting && !selection.is_empty() => selection.range().end,
        Motion::Left => document.previous_grapheme(from),
        Motion::Right => document.next_grapheme(from),
        Motion::WordLeft => document.previous_word_start(from),
        Motion::WordRight => document.next_word_end(from),
        Motion::LineStart => match document.indentation(from) {
            indentation if from == indentation.end => indentation.start,
            indentation => indentation.end,
        },
        Motion::LineEnd => document.line_end(from),
        Motion::FileStart => 0,
        Motion::FileEnd => document.len(),
        Motion::MatchingBracket => brackets::pair_at_cursor(document, &file.assist.spans, from, BRACKET_REACH)
            .map_or(from, |[_, partner]| partner),
        Motion::Up => by_rows(file, -1, goal_column),
        Motion::Down => by_rows(file, 1, goal_column),
        Motion::PageUp => by_page(file, -page, goal_column),
        Motion::PageDown => by_page(file, page, goal_column),
    };
    if file.document.first_line_start_in(from.min(cursor)..from.max(cursor)).is_some() {
        file.assist.stop_typing();
    }
    file.set_selection(Selection { anchor: if selecting { selection.anchor } else { cursor }, cursor });
}

fn by_page(file: &mut OpenFile, distance: isize, goal_column: Option<usize>) -> usize {
    if distance < 0 || file.window.viewport.visible(&file.document).end < file.document.len() {
        file.window.viewport.scroll(&file.document, distance);
    }
    by_rows(file, distance, goal_column)
}

fn by_rows(file: &mut OpenFile, distance: isize, goal_column: Option<usize>) -> usize {
    let (document, cursor) = (&file.document, file.cursor());
    let rows = file.window.viewport.rows(document);
    let here = rows.at(cursor);
    let column = *file.window.goal_column.insert(goal_column.unwrap_or_else(|| here.column_of(cursor)));
    match file.window.viewport.row_start_from(document, cursor, distance) {
        start if start != here.start => rows.at(start).offset_at(column),
        _ if distance < 0 => 0,
        _ => document.len(),
    }
}

pub fn go_to_line(editor: &mut Editor) {
    Prompt::ask(editor, "Go to line", "", |editor, typed| match typed.parse() {
        Ok(place) => {
            let file = editor.file_mut();
            file.go_to(file.document.offset_of(place));
        }
        Err(_) if typed.is_empty() => {}
        Err(_) => editor.warn(format!("`{typed}` is not a line number. Type one like 12, or 12:5 with a column.")),
    });
}
