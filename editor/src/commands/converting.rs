//! Saving as UTF-8 a file that is in another encoding.

use darn_engine::lines;

use super::encoding::become_utf8;
use super::files::save;
use crate::files;
use crate::undecoded::Undecoded;
use crate::workspace::{Editor, Item, Picker};

/// How much of a line is shown in each encoding that the file may have.
const SAMPLE_CHARACTERS: usize = 50;

/// Shows a line in each way that the file could be read, and converts it from the one that the user chooses.
pub fn save_as_utf8(editor: &mut Editor) {
    let file = editor.file_mut();
    let (text, form) = (file.document.text(), file.form);
    let mut readings = Vec::new();
    match text.find(|character| form.has_stand_ins() && Undecoded::of(character).is_some()) {
        Some(at) => {
            file.go_to(at);
            return editor.warn("Not saved: the bytes here are no character. Type what belongs in their place.");
        }
        None if form.is_guess() => {
            let bytes = form.encode(&[&text]).unwrap_or_default();
            readings.extend(files::readings(&bytes));
        }
        None => {}
    }
    readings.insert(0, (text, form));
    let mut items: Vec<Item> = Vec::new();
    for (text, form) in readings {
        let label = sample(&text);
        if items.iter().all(|item| item.label != label) {
            items.push(Item::new(label, format!("from {form}"), move |editor| {
                let was_modified = editor.file().document.is_modified();
                editor.file_mut().become_text(&text);
                if form.has_stand_ins() && text.contains(|character| Undecoded::of(character).is_some()) {
                    // These are the same bytes, read in another way.
                    editor.file_mut().form = form;
                    editor.file_mut().document.set_modified(was_modified);
                    return save_as_utf8(editor);
                }
                become_utf8(editor.file_mut());
                save(editor);
            }));
        }
    }
    Picker::new("Save as UTF-8, reading", items).ask(editor);
}

/// The first stretch that is not ASCII, or else the first line.
fn sample(text: &str) -> String {
    let first = text.find(|character: char| !character.is_ascii()).unwrap_or(0);
    let start = lines::start(text, first).max(text.floor_char_boundary(first.saturating_sub(SAMPLE_CHARACTERS / 3)));
    lines::first(&text[start..]).chars().take(SAMPLE_CHARACTERS).collect()
}
