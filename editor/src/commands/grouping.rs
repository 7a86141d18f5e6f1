//! Showing the parentheses that the grammar implies.

use darn_engine::Level;

use crate::editor::{Editor, Question};

pub fn show(editor: &mut Editor) {
    let file = editor.file_mut();
    let known = file.assist.language.as_ref().filter(|known| known.about().level == Level::Grammar);
    let Some(Ok(language)) = known.map(|known| known.load()) else {
        return editor.say("Grouping needs a language with a full grammar.");
    };
    let cursor = file.document.cursor();
    match language.grouping(file.document.as_str(), cursor) {
        Some((_, grouped)) if grouped.len() > usize::from(editor.size.width) => {
            Question::new(format!("This groups as:\n{grouped}")).ask(editor);
        }
        Some((_, grouped)) => editor.say(format!("This groups as:  {grouped}")),
        None => editor.say("There is no expression here, or a problem comes before it."),
    }
}
