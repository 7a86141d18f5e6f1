//! Typing and erasing, with the indentation that goes with them.

use std::ops::Range;

use crate::assist::brackets;
use crate::document::{Document, Grouping, Selection, edit, is_word_character};
use crate::editor::{Editor, OpenFile};
use crate::settings::Indent;

/// How far back a closing brace looks for the line to align with.
const BRACE_REACH: usize = 200_000;
/// How much of the end of a line is read to see whether it opens a block.
const LINE_TAIL: usize = 400;

pub fn type_character(file: &mut OpenFile, character: char) {
    file.assist.start_typing();
    let document = &mut file.document;
    let selected = document.selection().range();
    document.replace(selected.clone(), character.encode_utf8(&mut [0; 4]), Grouping::Typing);
    if character == '}' && file.assist.language.is_some() {
        align_with_opener(document, selected.start);
    }
}

/// Gives a brace that starts its line the indentation of the line that opened it.
fn align_with_opener(document: &mut Document, brace: usize) {
    let indentation = document.indentation(brace);
    // Colours come when they come, and must have no say in the text.
    if indentation.end == brace
        && let Some(opener) = brackets::partner(document, &[], brace, BRACE_REACH)
    {
        let wanted = document.slice(document.indentation(opener)).into_owned();
        if wanted.len() < indentation.len() {
            document.apply(&[edit(indentation, wanted)], None, Grouping::Typing);
        }
    }
}

pub fn new_line(file: &mut OpenFile) {
    file.assist.start_typing();
    let (document, selected) = (&file.document, file.document.selection().range());
    let (ending, indentation) = (document.line_ending(), document.indentation(selected.start));
    if selected.is_empty() && selected.start <= indentation.end {
        // The whole line moves down, which leaves no blanks behind.
        let after = Selection::at(selected.start + ending.len());
        return file.document.apply(
            &[edit(indentation.start..indentation.start, ending)],
            Some(after),
            Grouping::Alone,
        );
    }
    let same_level = format!("{ending}{}", document.slice(indentation.start..indentation.end.min(selected.start)));
    let (mut before, mut after) = (same_level.clone(), String::new());
    if opens_block(file, indentation.start..selected.start) {
        before += &file.indent.text();
        let pair = (document.byte(selected.start - 1), document.byte(selected.end));
        if matches!(pair, (Some(b'{'), Some(b'}')) | (Some(b'['), Some(b']')) | (Some(b'('), Some(b')'))) {
            after = same_level;
        }
    }
    let cursor = Selection::at(selected.start + before.len());
    file.document.apply(&[edit(selected, before + &after)], Some(cursor), Grouping::Alone);
}

fn opens_block(file: &OpenFile, line: Range<usize>) -> bool {
    let Some(about) = file.assist.about() else { return false };
    let start = file.document.floor(line.end.saturating_sub(LINE_TAIL)).max(line.start);
    let text = file.document.slice(start..line.end).to_lowercase();
    let outside_quotes = |at: &usize| ['"', '\''].iter().all(|&quote| text[..*at].matches(quote).count() % 2 == 0);
    let comment =
        about.line_comment.as_ref().and_then(|mark| text.match_indices(mark).map(|(at, _)| at).find(outside_quotes));
    let code = text[..comment.unwrap_or(text.len())].trim_end();
    about.indent_after.iter().any(|opener| {
        let before = code.strip_suffix(&opener.to_lowercase());
        before.is_some_and(|before| !(opener.starts_with(is_word_character) && before.ends_with(is_word_character)))
    })
}

/// A tab, or spaces up to the next stop.
pub fn type_indent(file: &mut OpenFile) {
    let cursor = file.document.cursor();
    let text = match file.indent {
        Indent::Tab => "\t".to_owned(),
        Indent::Spaces(width) => " ".repeat(width - (file.document.place_of(cursor).column - 1) % width),
    };
    file.assist.start_typing();
    file.document.replace(cursor..cursor, &text, Grouping::Typing);
}

/// In the spaces that start a line, it goes back to the last stop.
pub fn backspace(file: &mut OpenFile) {
    let (document, cursor) = (&file.document, file.document.cursor());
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
    let cursor = file.document.cursor();
    erase(file, cursor..file.document.next_grapheme(cursor));
}

pub fn backspace_word(file: &mut OpenFile) {
    let cursor = file.document.cursor();
    erase(file, file.document.previous_word_start(cursor)..cursor);
}

pub fn delete_word(file: &mut OpenFile) {
    let cursor = file.document.cursor();
    erase(file, cursor..file.document.next_word_end(cursor));
}

/// Erases the selection, or else `range`.
fn erase(file: &mut OpenFile, range: Range<usize>) {
    file.assist.start_typing();
    match file.document.selection() {
        selection if selection.is_empty() => file.document.replace(range, "", Grouping::Erasing),
        selection => file.document.replace(selection.range(), "", Grouping::Alone),
    }
}

pub fn undo(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    if !editor.file_mut().document.undo() {
        editor.say("There is nothing to undo.");
    }
}

pub fn redo(editor: &mut Editor) {
    editor.file_mut().assist.stop_typing();
    if !editor.file_mut().document.redo() {
        editor.say("There is nothing to redo.");
    }
}
