//! Completing the word before the cursor, from the names in scope and the library's.

use std::ops::Range;

use darn_engine::Level;

use crate::assist::{Answer, Task};
use crate::document::{Grouping, is_word_character};
use crate::workspace::{Editor, Item, OpenFile, Picker};

/// No longer start of a word is completed.
const LONGEST_START: usize = 100;

pub fn complete(editor: &mut Editor) {
    let file = editor.file();
    if file.assist.about().is_none_or(|about| about.level == Level::Colour) {
        return editor.say("Completion needs a language whose syntax darn knows.");
    }
    editor.when_done(Task::Complete { word: start_of_word(file) }, |editor, answer| match answer {
        Answer::Words(words) if words.len() == 1 => finish(editor, &words[0]),
        Answer::Words(words) if !words.is_empty() => {
            let item = |word: String| Item::new(word.clone(), "", move |editor| finish(editor, &word));
            Picker::new("Word", words.into_iter().map(item).collect()).ask(editor);
        }
        _ => editor.say("No name here starts like that."),
    });
}

fn start_of_word(file: &OpenFile) -> Range<usize> {
    let cursor = file.cursor();
    let before = file.document.slice(file.document.floor(cursor.saturating_sub(LONGEST_START))..cursor);
    cursor - (before.len() - before.trim_end_matches(is_word_character).len())..cursor
}

fn finish(editor: &mut Editor, word: &str) {
    let file = editor.file_mut();
    let typed = start_of_word(file);
    file.assist.start_typing();
    file.replace(typed.end..typed.end, word.get(typed.len()..).unwrap_or_default(), Grouping::Alone);
}
