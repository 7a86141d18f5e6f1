//! Showing what some lines were before they were changed, and putting that back.

use darn_engine::Edit;

use crate::changed_lines::{Change, Comparison, MOST_BYTES};
use crate::document::{Grouping, Place, Selection};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Editor, Question};

/// Shows the change on the cursor's line, or else the next one.
pub fn show(editor: &mut Editor) {
    let file = editor.file();
    show_from(editor, file.document.line_index(file.cursor()));
}

fn show_from(editor: &mut Editor, line: usize) {
    let file = editor.file_mut();
    let since = if file.changed_lines.is_since_commit { "since the last commit" } else { "since the last save" };
    let Some(comparison) = &file.changed_lines.comparison else {
        return editor.say(match editor.file().document.len() > MOST_BYTES {
            true => "This file is too large to compare: the limit is 1 MiB.",
            false => "There is no saved or committed text to compare this with.",
        });
    };
    let changes = &comparison.changes;
    let Some(change) = changes.iter().find(|it| comparison.lines_of(it).end > line).or(changes.first()) else {
        return editor.say(format!("No line has changed {since}."));
    };
    let (lines, is_alone) = (comparison.lines_of(change), changes.len() == 1);
    let undoing = comparison.undoing(change, &file.document);
    let mut question =
        Question::new(description(change, comparison, since))
            .answer('T', "Take this change back", |editor| take_back(editor, undoing));
    if !lines.contains(&file.document.line_index(file.cursor())) {
        file.go_to(file.document.offset_of(Place { line: lines.start + 1, column: 1 }));
    }
    if !is_alone {
        question = question.answer('N', "Next change", move |editor| show_from(editor, lines.end));
    }
    question.ask(editor);
}

fn description(Change { old, new }: &Change, comparison: &Comparison, since: &str) -> String {
    let subject = match new.len() {
        0 => counted(old.len(), "line was", "lines were"),
        1 => format!("Line {} was", new.end),
        _ => format!("Lines {} to {} were", new.start + 1, new.end),
    };
    let mut text = match (old.is_empty(), new.is_empty()) {
        (true, _) => format!("{subject} added {since}."),
        (_, true) => format!("{subject} deleted here {since}:"),
        _ => format!("{subject} changed {since}, from:"),
    };
    for line in old.clone() {
        text += &format!("\n-   {}", printable::text(&comparison.old_line(line).replace('\t', "    ")));
    }
    text
}

fn take_back(editor: &mut Editor, edit: Edit) {
    let (file, after) = (editor.file_mut(), Selection::at(edit.start));
    file.assist.stop_typing();
    file.apply(&[edit], Some(after), Grouping::Alone);
    editor.say(format!("Taken back. {} makes the change again.", editor.settings.keymap.how_to("undo")));
}
