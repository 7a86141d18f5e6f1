//! Making several cursors, and the commands that work differently when there are several.

use std::ops::Range;

use super::{clipboard, lines, typing};
use crate::clipboard::Clip;
use crate::document::{Grouping, Selection};
use crate::layout::rows::Rows;
use crate::wording::counted;
use crate::workspace::{Editor, MOST_CURSORS, OpenFile};

/// Selects the word at the cursor, or else also the next text that is the same as the selection.
pub fn add_next_match(editor: &mut Editor) {
    select_next_match(editor, true);
}

/// Moves the newest selection on to the next match.
pub fn skip_match(editor: &mut Editor) {
    select_next_match(editor, false);
}

fn select_next_match(editor: &mut Editor, keeps_newest: bool) {
    let file = editor.file_mut();
    if file.selection().is_empty() {
        file.at_each_cursor(|file| file.select(Selection::of(file.document.word_at(file.cursor()))));
        if file.selection().is_empty() {
            editor.say("Put the cursor on a word first, or select some text.");
        }
        return;
    }
    let Some(found) = next_match(file) else { return editor.say("There is no other match.") };
    let kept = file.cursors().all().take(file.cursor_count() - usize::from(!keeps_newest));
    let all = kept.chain([Selection::of(found)]).collect();
    set(editor, all);
}

/// The next match that is not selected yet, wrapping round at the end. A whole word matches only whole words.
fn next_match(file: &mut OpenFile) -> Option<Range<usize>> {
    let selected = file.selection().range();
    // This closes the gap of the gap buffer, so that the slice below is no copy.
    file.document.as_str();
    let (document, text) = (&file.document, file.document.slice(0..file.document.len()));
    let (wanted, is_word) = (&text[selected.clone()], document.word_at(selected.start) == selected);
    let within = |part: Range<usize>| {
        text[part.clone()].match_indices(wanted).map(move |(at, _)| part.start + at..part.start + at + wanted.len())
    };
    let is_free = |found: &Range<usize>| {
        file.cursors().all().all(|other| other.range().end <= found.start || found.end <= other.range().start)
    };
    let mut matches = within(selected.end..text.len()).chain(within(0..selected.start));
    matches.find(|found| (!is_word || document.word_at(found.start) == *found) && is_free(found))
}

/// Adds a cursor on the line above or below the newest, in the column of the oldest. Going back takes one away.
pub fn add_in_column(editor: &mut Editor, is_below: bool) {
    let file = editor.file();
    let (document, mut all) = (&file.document, file.cursors().all().collect::<Vec<_>>());
    let above = || document.line_start(file.cursor()).checked_sub(1).map(|end| document.line_start(end));
    let Some(start) = (if is_below { document.next_line_start(file.cursor()) } else { above() }) else { return };
    let rows = Rows::new(document, None, file.window.viewport.tab_width);
    let added = Selection::at(rows.at(start).offset_at(rows.at(all[0].cursor).column_of(all[0].cursor)));
    if file.cursors().others.last().is_some_and(|last| document.line_start(last.cursor) == start) {
        all.pop();
    } else {
        all.push(added);
    }
    set(editor, all);
}

/// A cursor at the end of each selected line.
pub fn add_on_lines(editor: &mut Editor) {
    let file = editor.file();
    match file.selected_line_starts() {
        starts if starts.len() == 1 => editor.say("Select several lines first."),
        starts => set(editor, starts.into_iter().map(|start| Selection::at(file.document.line_end(start))).collect()),
    }
}

/// Makes these the cursors, oldest first, unless they are too many.
pub fn set(editor: &mut Editor, all: Vec<Selection>) {
    if all.len() > MOST_CURSORS {
        let replace = editor.settings.keymap.how_to("replace");
        return editor.warn(format!("There can be {MOST_CURSORS} cursors at most. {replace} replaces any number."));
    }
    let file = editor.file_mut();
    file.window.marking = false;
    file.assist.stop_typing();
    file.set_cursors(all);
}

/// What a command does in place of its usual action while there are several cursors.
pub fn variant_of(command: &str) -> Option<fn(&mut Editor)> {
    match command {
        "tab" => Some(tab),
        "cut" => Some(cut),
        "copy" => Some(copy),
        "paste" => Some(paste),
        _ => None,
    }
}

fn tab(editor: &mut Editor) {
    let file = editor.file_mut();
    if selects_nothing(file) { file.at_each_cursor(typing::type_indent) } else { lines::indent(file) }
}

fn selects_nothing(file: &OpenFile) -> bool {
    file.cursors().all().all(Selection::is_empty)
}

fn copy(editor: &mut Editor) {
    let file = editor.file();
    let (document, whole_lines, line_ending) = (&file.document, selects_nothing(file), file.document.line_ending());
    let ranges: Vec<Range<usize>> = match whole_lines {
        true => file.selected_line_starts().into_iter().map(|start| document.line(start)).collect(),
        false => file.cursors().in_order().into_iter().map(Selection::range).collect(),
    };
    let parts: Vec<_> = ranges.into_iter().map(|range| document.slice(range)).collect();
    let text = parts.join(line_ending) + if whole_lines { line_ending } else { "" };
    let (one, many) = if whole_lines { ("line", "lines") } else { ("selection", "selections") };
    editor.say(format!("Copied {}.", counted(parts.len(), one, many)));
    clipboard::hold(editor, Clip { text, whole_lines, line_ending });
}

fn cut(editor: &mut Editor) {
    copy(editor);
    editor.notice.take_if(|notice| !notice.is_warning);
    let file = editor.file_mut();
    if selects_nothing(file) {
        let lines = file.cursors().all().map(|selection| Selection::of(file.document.selected_lines(selection)));
        file.set_cursors(lines.collect::<Vec<_>>());
    }
    file.at_each_cursor(|file| file.replace(file.selection().range(), "", Grouping::Alone));
    file.assist.stop_typing();
}

fn paste(editor: &mut Editor) {
    match editor.clipboard.paste().text {
        text if text.is_empty() => clipboard::paste(editor),
        text => insert_pasted(editor.file_mut(), &text),
    }
}

/// With as many lines as there are cursors, each cursor gets one. Otherwise each gets all.
pub fn insert_pasted(file: &mut OpenFile, text: &str) {
    let (text, ending) = (file.document.with_line_ending(text), file.document.line_ending());
    let mut lines: Vec<&str> = text.strip_suffix(ending).unwrap_or(&text).split(ending).collect();
    if lines.len() != file.cursor_count() {
        lines = text.split(ending).collect();
    }
    if lines.len() != file.cursor_count() || lines.len() == 1 {
        lines.clear();
    }
    file.at_each_cursor(|file| clipboard::insert_pasted(file, lines.pop().unwrap_or(&text)));
}
