//! Showing the parentheses that the grammar implies.

use darn_engine::Level;

use crate::assist::{Answer, MOST_BYTES_FOR_TREE, Task};
use crate::workspace::{Editor, Question};

/// A dialog is laid out whole on every key.
const MOST_BYTES_SHOWN: usize = 10_000;

pub fn show(editor: &mut Editor) {
    let file = editor.file();
    if file.assist.about().is_none_or(|about| about.level != Level::Grammar) {
        return editor.say("Grouping needs a language with a full grammar.");
    }
    if file.document.len() > MOST_BYTES_FOR_TREE {
        return editor.say(format!("Grouping is off: this file is larger than {} MiB.", MOST_BYTES_FOR_TREE >> 20));
    }
    editor.when_done(Task::ShowGrouping { cursor: file.cursor() }, |editor, answer| match answer {
        Answer::Grouping(grouped) if grouped.len() > MOST_BYTES_SHOWN => {
            editor.say("This expression is too long to show.")
        }
        Answer::Grouping(grouped) if grouped.len() > usize::from(editor.size.width) => {
            Question::new(format!("This groups as:\n{grouped}")).ask(editor);
        }
        Answer::Grouping(grouped) => editor.say(format!("This groups as:  {grouped}")),
        _ => editor.say("There is no expression here, or a problem comes before it."),
    });
}
