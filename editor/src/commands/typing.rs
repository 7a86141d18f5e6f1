//! Typing and erasing, with the indentation that goes with them.

use std::borrow::Cow;
use std::ops::Range;

use crate::document::{Document, Grouping, Selection, edit, is_word_character};
use crate::indenting::{BYTES_ABOVE, Outline};
use crate::settings::Indent;
use crate::workspace::{Editor, OpenFile};

/// No longer word can decide the indentation of its line.
const LONGEST_WORD: usize = 20;

pub fn type_character(file: &mut OpenFile, character: char) {
    file.assist.start_typing();
    let selected = file.selection().range();
    file.replace(selected.clone(), character.encode_utf8(&mut [0; 4]), Grouping::Typing);
    if !is_word_character(character) {
        let end = file.cursor();
        let starts_line = file.document.indentation(end).end == selected.start;
        align(file, if starts_line { end } else { selected.start });
    }
}

/// Lines up a line whose first token has just been typed and ends at `end`, if that is such as `}` or `else`.
fn align(file: &mut OpenFile, end: usize) {
    let (document, indentation) = (&file.document, file.document.indentation(end));
    let is_short = (indentation.end + 1..=indentation.end + LONGEST_WORD).contains(&end);
    let Some(about) = file.assist.about().filter(|_| is_short) else { return };
    let token = document.slice(indentation.end..end);
    if !Outline::of(about, "").may_align(&token) {
        return;
    }
    let (above, blanks) = (text_above(document, indentation.start), document.slice(indentation.clone()));
    let wanted = Outline::of(about, &above).aligned(&token, &blanks, &file.indent.text()).map(str::to_owned);
    if let Some(wanted) = wanted {
        file.apply(&[edit(indentation, wanted)], None, Grouping::Typing);
    }
}

/// Lines up a line that is one word, such as `else`, once a key shows that the word is whole.
pub fn align_whole_word(file: &mut OpenFile) {
    let cursor = file.cursor();
    let ends_word = file.document.slice(file.document.previous_grapheme(cursor)..cursor).contains(is_word_character);
    if ends_word && file.selection().is_empty() && file.document.line_end(cursor) == cursor {
        align(file, cursor);
    }
}

/// The last whole lines before `end`.
fn text_above(document: &Document, end: usize) -> Cow<'_, str> {
    let start = end.checked_sub(BYTES_ABOVE).map(|far| document.first_line_start_in(far..end).unwrap_or(end));
    document.slice(start.unwrap_or(0)..end)
}

pub fn new_line(file: &mut OpenFile) {
    file.assist.start_typing();
    align_whole_word(file);
    let (document, selected) = (&file.document, file.selection().range());
    let (ending, indentation) = (document.line_ending(), document.indentation(selected.start));
    if selected.is_empty() && selected.start <= indentation.end {
        // The whole line moves down, which leaves no blanks behind.
        let after = Selection::at(selected.start + ending.len());
        return file.apply(&[edit(indentation.start..indentation.start, ending)], Some(after), Grouping::Alone);
    }
    let own = document.slice(indentation.start..indentation.end.min(selected.start));
    let next = next_indentation(file, indentation.start..selected.start).unwrap_or_else(|| own.to_string());
    let pair = (selected.start.checked_sub(1).and_then(|at| document.byte(at)), document.byte(selected.end));
    let is_in_pair = matches!(pair, (Some(b'{'), Some(b'}')) | (Some(b'['), Some(b']')) | (Some(b'('), Some(b')')));
    let after = if is_in_pair && next.len() > own.len() { format!("{ending}{own}") } else { String::new() };
    let cursor = Selection::at(selected.start + ending.len() + next.len());
    file.apply(&[edit(selected, format!("{ending}{next}{after}"))], Some(cursor), Grouping::Alone);
}

/// For the line after this one, unless this is only a comment or ends inside one or inside a string.
fn next_indentation(file: &OpenFile, line: Range<usize>) -> Option<String> {
    let about = file.assist.about().filter(|_| line.len() < BYTES_ABOVE)?;
    let (above, line) = (text_above(&file.document, line.start), file.document.slice(line));
    let mut outline = Outline::of(about, &above);
    let starts_in_text = outline.awaited.is_some();
    (outline.push_line(&line) && !starts_in_text && outline.awaited.is_none())
        .then(|| outline.next_indentation(&file.indent.text()))
}

/// A tab, or spaces up to the next stop.
pub fn type_indent(file: &mut OpenFile) {
    let cursor = file.cursor();
    let text = match file.indent {
        Indent::Tab => "\t".to_owned(),
        Indent::Spaces(width) => " ".repeat(width - (file.document.place_of(cursor).column - 1) % width),
    };
    file.assist.start_typing();
    file.replace(cursor..cursor, &text, Grouping::Typing);
}

/// A tab character, however the file is indented.
pub fn type_tab(file: &mut OpenFile) {
    file.assist.start_typing();
    file.replace(file.selection().range(), "\t", Grouping::Typing);
}

/// In the spaces that start a line, it goes back to the last stop.
pub fn backspace(file: &mut OpenFile) {
    let (document, cursor) = (&file.document, file.cursor());
    let mut start = document.previous_grapheme(cursor);
    if let (Indent::Spaces(width), Some(b' ')) = (file.indent, document.byte(start)) {
        let indentation = document.indentation(cursor);
        if cursor <= indentation.end && !document.slice(indentation.start..cursor).contains('\t') {
            start -= (start - indentation.start) % width;
        }
    }
    erase(file, start..cursor);
}

pub fn delete(file: &mut OpenFile) {
    let cursor = file.cursor();
    erase(file, cursor..file.document.next_grapheme(cursor));
}

pub fn backspace_word(file: &mut OpenFile) {
    let cursor = file.cursor();
    erase(file, file.document.previous_word_start(cursor)..cursor);
}

pub fn delete_word(file: &mut OpenFile) {
    let cursor = file.cursor();
    erase(file, cursor..file.document.next_word_end(cursor));
}

/// Erases the selection, or else `range`.
fn erase(file: &mut OpenFile, range: Range<usize>) {
    file.assist.start_typing();
    match file.selection() {
        selection if selection.is_empty() => file.replace(range, "", Grouping::Erasing),
        selection => file.replace(selection.range(), "", Grouping::Alone),
    }
}

pub fn undo(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    if !super::renaming::step_together(editor, true) {
        editor.say("There is nothing to undo.");
    }
}

pub fn redo(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    if !super::renaming::step_together(editor, false) {
        editor.say("There is nothing to redo.");
    }
}
