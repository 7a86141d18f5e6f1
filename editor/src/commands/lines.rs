//! Commands on whole lines: those that are selected, or else the cursor's.

use std::ops::Range;

use darn_engine::{ChangeSet, Edit, Side};

use crate::document::{Document, Grouping, Selection, edit};
use crate::indenting;
use crate::settings::Indent;
use crate::wording::counted;
use crate::workspace::{Editor, OpenFile};
use darn_engine::Level;

pub fn indent(file: &mut OpenFile) {
    let (document, level) = (&file.document, file.indent.text());
    let mut starts = file.selected_line_starts();
    if starts.len() > 1 {
        starts.retain(|&start| document.line_end(start) > start);
    }
    apply_to_lines(file, starts.into_iter().map(|start| edit(start..start, &level)).collect());
}

pub fn dedent(file: &mut OpenFile) {
    let document = &file.document;
    let width = if let Indent::Spaces(width) = file.indent { width } else { file.window.viewport.tab_width };
    let one_level = |start: usize| {
        let spaces = (start..).take_while(|&at| document.byte(at) == Some(b' ')).count();
        let length =
            if spaces > 0 { (spaces - 1) % width + 1 } else { usize::from(document.byte(start) == Some(b'\t')) };
        edit(start..start + length, "")
    };
    apply_to_lines(file, file.selected_line_starts().into_iter().map(one_level).collect());
}

pub fn toggle_comment(editor: &mut Editor) {
    let file = editor.file_mut();
    let marks = file.assist.about().and_then(|about| {
        about.line_comment.clone().map(|open| (open, String::new())).or_else(|| about.block_comment.clone())
    });
    let Some((open, close)) = marks else { return editor.say("This language has no comments.") };
    let document = &file.document;
    // Where each line starts, and what follows its indentation.
    let mut lines = Vec::new();
    for start in file.selected_line_starts() {
        lines.push((start, document.indentation(start).end..document.line_end(start)));
    }
    if lines.iter().any(|(_, code)| !code.is_empty()) {
        lines.retain(|(_, code)| !code.is_empty());
    }
    let uncommenting: Option<Vec<[Edit; 2]>> =
        lines.iter().map(|(_, code)| uncomment(document, code.clone(), &open, &close)).collect();
    if let Some(edits) = uncommenting {
        return apply_to_lines(file, edits.concat());
    }
    let depth = lines.iter().map(|(start, code)| code.start - start).min().unwrap_or(0);
    let close = if close.is_empty() { close } else { format!(" {close}") };
    let mut edits = Vec::new();
    for (start, code) in lines {
        edits.push(edit(start + depth..start + depth, format!("{open} ")));
        edits.push(edit(code.end..code.end, &close));
    }
    apply_to_lines(file, edits);
}

/// `None` if `code` is not a comment.
fn uncomment(document: &Document, code: Range<usize>, open: &str, close: &str) -> Option<[Edit; 2]> {
    let text = document.slice(code.clone());
    let inside = text.strip_prefix(open)?;
    let inside = inside.strip_prefix(' ').unwrap_or(inside);
    let bare = inside.strip_suffix(close)?;
    let bare = bare.strip_suffix(' ').filter(|_| !close.is_empty()).unwrap_or(bare);
    let start = code.end - inside.len();
    Some([edit(code.start..start, ""), edit(start + bare.len()..code.end, "")])
}

/// Makes edits to whole lines. A selection that began at the start of a line still does afterwards.
pub(super) fn apply_to_lines(file: &mut OpenFile, edits: Vec<Edit>) {
    let after = |before: Selection| {
        let start = before.range().start;
        let keeps_start = !before.is_empty() && file.document.line_start(start) == start;
        let side = |offset| if keeps_start && offset == start { Side::Before } else { Side::After };
        before.map(|offset| ChangeSet::new(&edits).forward(offset, side(offset)))
    };
    file.apply_with_cursors(&edits, file.cursors().all().map(after).collect());
    file.assist.stop_typing();
}

pub fn duplicate(file: &mut OpenFile) {
    let document = &file.document;
    let lines = document.selected_lines(file.selection());
    let mut copy = document.slice(lines.clone()).into_owned();
    if text_end(document, &lines) == lines.end {
        copy += document.line_ending();
    }
    file.apply(&[edit(lines.start..lines.start, copy)], None, Grouping::Alone);
    file.assist.stop_typing();
}

pub fn move_up(file: &mut OpenFile) {
    move_lines(file, false);
}

pub fn move_down(file: &mut OpenFile) {
    move_lines(file, true);
}

/// Swaps each run of selected lines with the line beside it. If one run has no such line, none moves.
fn move_lines(file: &mut OpenFile, is_down: bool) {
    let document = &file.document;
    // Each run is without its last line end, so that a file still ends as it did.
    let mut runs: Vec<Range<usize>> = Vec::new();
    for start in file.selected_line_starts() {
        match runs.last_mut() {
            Some(run) if document.next_line_start(run.end) == Some(start) => run.end = document.line_end(start),
            _ => runs.push(document.line(start)),
        }
    }
    let (mut edits, mut new_starts) = (Vec::new(), Vec::new());
    for run in &runs {
        let beside = match is_down {
            true => document.next_line_start(run.end).filter(|&next| next < document.len()),
            false => run.start.checked_sub(1),
        };
        let Some(beside) = beside.map(|at| document.line(at)) else { return };
        let (upper, lower) = if is_down { (run.clone(), beside) } else { (beside, run.clone()) };
        new_starts.push(if is_down { lower.end - run.len() } else { upper.start });
        let swapped = [lower.clone(), upper.end..lower.start, upper.clone()].map(|part| document.slice(part)).concat();
        edits.push(edit(upper.start..lower.end, swapped));
    }
    let moved = |selection: Selection| {
        let index = runs.partition_point(|run| run.end < selection.range().start);
        selection.map(|offset| offset - runs[index].start + new_starts[index])
    };
    file.apply_with_cursors(&edits, file.cursors().all().map(moved).collect());
    file.assist.stop_typing();
}

/// Where `lines` end, not counting their last line break.
fn text_end(document: &Document, lines: &Range<usize>) -> usize {
    document.line_end(lines.end.saturating_sub(1).max(lines.start))
}

pub fn reindent(editor: &mut Editor) {
    /// Finding a line's level may take a look at all the lines of its block.
    const MOST_BYTES: usize = 1 << 20;
    editor.file_mut().assist.stop_typing();
    editor.when_checked(|editor| {
        let file = editor.file_mut();
        let language = file.assist.language.as_ref().and_then(|known| known.load().ok());
        let Some(language) = language.filter(|language| language.about().level != Level::Colour) else {
            return editor.say("Re-indenting needs a language whose brackets darn knows.");
        };
        if file.document.len() > MOST_BYTES {
            return editor.say("This file is too large to re-indent: the limit is 1 MiB.");
        } else if file.assist.problems.iter().any(|problem| problem.is_syntax) {
            return editor.warn("Mend the syntax first: until then the structure is in doubt.");
        }
        let (text, is_offside) = (file.document.text(), language.about().indenting.offside);
        let lines =
            if file.selection().is_empty() { 0..text.len() } else { file.document.selected_lines(file.selection()) };
        let is_part = lines.len() < text.len();
        let Some(edits) = indenting::reindent(&language, &text, lines, &file.indent.text()) else {
            return editor.warn(match is_offside && is_part {
                true => "That would move part of a block. Select all of it, down to the next line at the margin.",
                false => "Nothing was re-indented: here that would change what the program means.",
            });
        };
        file.apply(&edits, None, Grouping::Alone);
        editor.say(format!("Re-indented {}.", counted(edits.len(), "line", "lines")));
    });
}
