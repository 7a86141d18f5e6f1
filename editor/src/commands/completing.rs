//! Completing the word before the cursor. The list opens only when it is asked for.

use darn_engine::Level;

use crate::document::{Grouping, is_word_character};
use crate::workspace::{Editor, Extent, Item, Picker};

/// How many bytes before the cursor are searched for the start of the word.
const LONGEST_START: usize = 100;

pub fn complete(editor: &mut Editor) {
    if editor.file().assist.about().is_none_or(|about| about.level == Level::Colour) {
        return editor.say("Completion needs a language whose syntax darn knows.");
    }
    editor.ask_about_program(
        Extent::Folder,
        |asked, cursor| Ok(asked.project.completions(cursor)),
        |editor, found| match &found.unwrap_or_default()[..] {
            [] => editor.say("No name here starts like that."),
            [only] => {
                finish(editor, &only.word);
                if !only.detail.is_empty() {
                    editor.say(&only.detail);
                }
            }
            all => {
                let item = |(word, detail): (String, &String)| {
                    Item::new(word.clone(), detail, move |editor| finish(editor, &word))
                };
                Picker::new("Word", all.iter().map(|it| item((it.word.clone(), &it.detail))).collect()).ask(editor);
            }
        },
    );
}

fn finish(editor: &mut Editor, word: &str) {
    let file = editor.file_mut();
    let cursor = file.cursor();
    let before = file.document.slice(file.document.floor(cursor.saturating_sub(LONGEST_START))..cursor);
    let typed = before.len() - before.trim_end_matches(is_word_character).len();
    file.assist.start_typing();
    file.replace(cursor..cursor, word.get(typed..).unwrap_or_default(), Grouping::Alone);
}
