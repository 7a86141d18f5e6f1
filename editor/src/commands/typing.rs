//! Typing and erasing, with the indentation that goes with them.

use std::ops::Range;

use darn_engine::lines;

use crate::document::{Document, Grouping, Selection, edit, is_word_character};
use crate::indenting::{BYTES_ABOVE, Outline};
use crate::settings::Indent;
use crate::workspace::{Editor, OpenFile};

/// A word of more bytes than this never decides the indentation of its line.
const LONGEST_WORD: usize = 20;

/// Types at each cursor. A line is lined up once its first token is whole, if that is such as `}` or `else`.
pub fn type_character(file: &mut OpenFile, character: char) {
    let mut bytes = [0; 4];
    let typed = &*character.encode_utf8(&mut bytes);
    let mut wanted = match is_word_character(character) {
        true => Vec::new(),
        false => alignments(file, Some(typed), |_| true),
    };
    file.at_each_cursor(|file| {
        file.assist.start_typing();
        file.replace(file.selection().range(), typed, Grouping::Typing);
        indent_line(file, wanted.pop().flatten());
    });
}

/// Lines up each cursor's line if it is one word, such as `else`. Call it once a key shows that the word is whole.
pub fn align_whole_word(file: &mut OpenFile) {
    let document = &file.document;
    let mut wanted = alignments(file, None, |selection| {
        let cursor = selection.cursor;
        let ends_word = document.slice(document.previous_grapheme(cursor)..cursor).contains(is_word_character);
        ends_word && selection.is_empty() && document.line_end(cursor) == cursor
    });
    if wanted.iter().any(Option::is_some) {
        file.at_each_cursor(|file| indent_line(file, wanted.pop().flatten()));
    }
}

fn indent_line(file: &mut OpenFile, blanks: Option<String>) {
    if let Some(blanks) = blanks {
        file.apply(&[edit(file.document.indentation(file.cursor()), blanks)], None, Grouping::Typing);
    }
}

/// For each cursor from the top, the indentation that the first token of its line asks for. That token is what stands
/// before the cursor, or else what is about to be `typed`.
fn alignments(file: &OpenFile, typed: Option<&str>, is_due: impl Fn(Selection) -> bool) -> Vec<Option<String>> {
    let Some(about) = file.assist.about() else { return Vec::new() };
    let (document, level) = (&file.document, file.indent.text());
    let token_in = |code: &str| Some(code).filter(|code| !code.is_empty()).or(typed).unwrap_or_default().to_owned();
    let may_align = |selection: Selection| {
        let end = selection.range().start;
        let start = document.indentation(end).end.min(end);
        let is_short = end - start <= LONGEST_WORD;
        is_short && is_due(selection) && Outline::of(about, "").may_align(&token_in(&document.slice(start..end)))
    };
    ask_outline(file, may_align, |outline, line| {
        let blanks = lines::indentation(line);
        outline.aligned(&token_in(&line[blanks.len()..]), blanks, &level).map(str::to_owned)
    })
}

/// For each cursor from the top that `is_asked`, what `ask` makes of the outline of the lines above it, and of its own
/// line up to the cursor. Cursors that are near each other share one reading of the text.
fn ask_outline(
    file: &OpenFile,
    is_asked: impl Fn(Selection) -> bool,
    ask: impl for<'t> Fn(&mut Outline<'t>, &'t str) -> Option<String>,
) -> Vec<Option<String>> {
    let (document, mut answers) = (&file.document, vec![None; file.cursor_count()]);
    let Some(about) = file.assist.about() else { return answers };
    let asked = file.cursors().in_order().into_iter().enumerate().filter(|&(_, selection)| is_asked(selection));
    let line_up_to = |selection: Selection| document.line_start(selection.range().start)..selection.range().start;
    let mut asked: Vec<_> = asked.map(|(number, selection)| (number, line_up_to(selection))).collect();
    asked.retain(|(_, line)| line.len() < BYTES_ABOVE);
    for near in asked.chunk_by(|(_, upper), (_, lower)| lower.start - upper.start < BYTES_ABOVE) {
        let (first, end) = (near[0].1.start, near[near.len() - 1].1.end);
        let far = first.checked_sub(BYTES_ABOVE);
        let start = far.map_or(0, |far| document.first_line_start_in(far..first).unwrap_or(first));
        let text = document.slice(start..end);
        let (mut outline, mut read) = (Outline::of(about, ""), 0);
        for (number, line) in near {
            text[read..line.start - start].split(['\n', '\r']).for_each(|above| _ = outline.push_line(above));
            read = line.start - start;
            // `ask` may add the cursor's line, which is not whole.
            let (count, open, awaited) = (outline.lines.len(), outline.open.clone(), outline.awaited);
            answers[*number] = ask(&mut outline, &text[read..line.end - start]);
            outline.lines.truncate(count);
            (outline.open, outline.awaited) = (open, awaited);
        }
    }
    answers
}

/// Breaks the line at each cursor. After a line that is only a comment, or that ends inside a comment or a string, the
/// indentation stays as it is.
pub fn new_line(file: &mut OpenFile) {
    file.assist.start_typing();
    align_whole_word(file);
    let level = file.indent.text();
    let mut indentations = ask_outline(
        file,
        |selection| !is_in_indentation(&file.document, selection),
        |outline, line| {
            let starts_in_text = outline.awaited.is_some();
            let ends_in_code = outline.push_line(line) && !starts_in_text && outline.awaited.is_none();
            ends_in_code.then(|| outline.next_indentation(&level))
        },
    );
    file.at_each_cursor(|file| break_line(file, indentations.pop().flatten()));
}

/// Whether it is a bare cursor with only blanks before it on its line.
pub fn is_in_indentation(document: &Document, selection: Selection) -> bool {
    selection.is_empty() && selection.cursor <= document.indentation(selection.cursor).end
}

fn break_line(file: &mut OpenFile, next_indentation: Option<String>) {
    let (document, selected) = (&file.document, file.selection().range());
    let (ending, indentation) = (document.line_ending(), document.indentation(selected.start));
    if is_in_indentation(document, file.selection()) {
        // The whole line moves down, which leaves no blanks behind.
        let after = Selection::at(selected.start + ending.len());
        return file.apply(&[edit(indentation.start..indentation.start, ending)], Some(after), Grouping::Alone);
    }
    let own = document.slice(indentation.start..indentation.end.min(selected.start));
    let next = next_indentation.unwrap_or_else(|| own.to_string());
    let pair = (selected.start.checked_sub(1).and_then(|at| document.byte(at)), document.byte(selected.end));
    let is_in_pair = matches!(pair, (Some(b'{'), Some(b'}')) | (Some(b'['), Some(b']')) | (Some(b'('), Some(b')')));
    let after = if is_in_pair && next.len() > own.len() { format!("{ending}{own}") } else { String::new() };
    let cursor = Selection::at(selected.start + ending.len() + next.len());
    file.apply(&[edit(selected, format!("{ending}{next}{after}"))], Some(cursor), Grouping::Alone);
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

/// In the spaces that start a line, it deletes back to the previous level of indentation.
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
