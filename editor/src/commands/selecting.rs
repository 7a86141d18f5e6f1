//! Selecting without moving.

use std::ops::Range;

use crate::assist::{Answer, Task};
use crate::document::Selection;
use crate::workspace::{Editor, OpenFile};

pub fn all(file: &mut OpenFile) {
    file.select(Selection::of(0..file.document.len()));
}

pub fn clear(file: &mut OpenFile) {
    file.go_to(file.cursor());
}

pub fn toggle_mark(file: &mut OpenFile) {
    let was_marking = file.window.marking;
    file.at_each_cursor(clear);
    file.window.marking = !was_marking;
}

/// Grows to the next larger piece of syntax; in plain text to the word, then the lines, then all.
pub fn grow(editor: &mut Editor) {
    let file = editor.file_mut();
    let selected = file.selection().range();
    // The word at the cursor comes first, and needs no parse.
    if selected.is_empty() && !file.document.word_at(selected.start).is_empty() {
        return grow_to(file, None);
    }
    editor.when_done(Task::GrowSelection { selected }, |editor, answer| {
        grow_to(editor.file_mut(), if let Answer::LargerNode(node) = answer { Some(node) } else { None });
    });
}

fn grow_to(file: &mut OpenFile, node: Option<Range<usize>>) {
    let (document, selection) = (&file.document, file.selection());
    let selected = selection.range();
    let lines = document.line_start(selected.start)..document.line_end(selected.end);
    let mut ranges = node.into_iter().chain([document.word_at(selected.start), lines, 0..document.len()]);
    if let Some(range) = ranges.find(|it| it.start <= selected.start && selected.end <= it.end && *it != selected) {
        file.window.smaller_selections.push(selection);
        file.select(Selection::of(range));
    }
}

pub fn shrink(file: &mut OpenFile) {
    let selected = file.selection().range();
    match file.window.smaller_selections.pop() {
        Some(smaller) if selected.start <= smaller.range().start && smaller.range().end <= selected.end => {
            file.select(smaller);
        }
        _ => file.window.smaller_selections.clear(),
    }
}
