//! Selecting without moving.

use crate::document::Selection;
use crate::editor::OpenFile;

pub fn all(file: &mut OpenFile) {
    file.select(Selection::of(0..file.document.len()));
}

pub fn clear(file: &mut OpenFile) {
    file.go_to(file.document.cursor());
}

pub fn toggle_mark(file: &mut OpenFile) {
    let was_marking = file.marking;
    clear(file);
    file.marking = !was_marking;
}

/// To the next larger syntax node; in plain text to the word, the lines, then all.
pub fn grow(file: &mut OpenFile) {
    let (document, selection) = (&file.document, file.document.selection());
    let selected = selection.range();
    let lines = document.line_start(selected.start)..document.line_end(selected.end);
    let mut larger = [document.word_at(selected.start), lines, 0..document.len()]
        .into_iter()
        .filter(|range| range.start <= selected.start && selected.end <= range.end && *range != selected);
    // At the end of a word, the smallest node is the one around it.
    let word = Some(document.word_at(selected.start)).filter(|word| selected.is_empty() && !word.is_empty());
    if let Some(range) = word.or_else(|| file.assist.larger_node(document)).or_else(|| larger.next()) {
        file.smaller_selections.push(selection);
        file.select(Selection::of(range));
    }
}

pub fn shrink(file: &mut OpenFile) {
    let selected = file.document.selection().range();
    match file.smaller_selections.pop() {
        Some(smaller) if selected.start <= smaller.range().start && smaller.range().end <= selected.end => {
            file.select(smaller);
        }
        _ => file.smaller_selections.clear(),
    }
}
