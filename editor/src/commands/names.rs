//! Going to a name's declaration, its uses or a function, coming back, and telling what a name is.

use std::path::Path;

use super::{opening, paths};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Editor, Extent, Item, Picker, Spot};

/// How many places are kept to go back to.
const LONGEST_TRAIL: usize = 100;

pub fn go_to_declaration(editor: &mut Editor) {
    editor.ask_about_program(
        Extent::Folder,
        |asked, cursor| Ok(asked.spots([&asked.project.declaration(cursor)?]).remove(0).0),
        |editor, found| match found {
            Ok(spot) if is_here(editor, &spot) => {
                editor.say(format!(
                    "It is declared here. {} lists its uses.",
                    editor.settings.keymap.how_to("list-uses")
                ));
            }
            Ok(spot) => {
                jump(editor, &spot);
                if editor.notice.is_none() {
                    editor.say(format!("{} goes back.", editor.settings.keymap.how_to("go-back")));
                }
            }
            Err(why) => editor.say(why),
        },
    );
}

/// Whether the cursor is in the word that starts at `spot`.
fn is_here(editor: &Editor, spot: &Spot) -> bool {
    let (file, start) = (editor.file(), editor.file().document.offset_of(spot.place));
    let is_in_word = || file.document.slice(start..file.cursor()).chars().all(crate::document::is_word_character);
    spot.path == file.path && start <= file.cursor() && is_in_word()
}

/// Goes to `spot`, and remembers the present place for [`go_back`].
pub fn jump(editor: &mut Editor, spot: &Spot) {
    let file = editor.file();
    editor.trail.push(Spot { path: file.path.clone(), place: file.document.place_of(file.cursor()) });
    editor.trail.drain(..editor.trail.len().saturating_sub(LONGEST_TRAIL));
    show(editor, spot);
}

pub fn show(editor: &mut Editor, spot: &Spot) {
    editor.file_mut().assist.stop_typing();
    match &spot.path {
        Some(path) => {
            if let Err(why) = opening::open(editor, paths::from_working_folder(path)) {
                return editor.warn(why);
            }
        }
        None if editor.file().path.is_none() => {}
        None => match editor.files.iter().position(|file| file.path.is_none()) {
            Some(index) => editor.current = index,
            None => return editor.say("That text is no longer open."),
        },
    }
    let file = editor.file_mut();
    file.go_to(file.document.offset_of(spot.place));
}

pub fn go_back(editor: &mut Editor) {
    match editor.trail.pop() {
        Some(spot) => show(editor, &spot),
        None => editor.say("There is no place to go back to."),
    }
}

/// `Course.java:12`, or `line 12` in a text that has no file.
pub fn label(spot: &Spot) -> String {
    let in_file = |path: &Path| format!("{}:{}", printable::path(paths::from_working_folder(path)), spot.place.line);
    spot.path.as_deref().map_or_else(|| format!("line {}", spot.place.line), in_file)
}

pub fn list_uses(editor: &mut Editor) {
    editor.ask_about_program(
        Extent::Packages,
        |asked, cursor| {
            let uses = asked.project.uses(cursor)?;
            let spots = asked.spots(uses.all.iter().map(|it| &it.place));
            Ok((uses, spots))
        },
        |editor, found| {
            let (uses, spots) = match found {
                Ok(found) => found,
                Err(why) => return editor.say(why),
            };
            let (here, mut items) = (spots.iter().position(|(spot, _)| is_here(editor, spot)), Vec::new());
            for (own, (spot, line)) in uses.all.iter().zip(spots) {
                let remark = match () {
                    () if !own.is_sure => "may be another",
                    () if own.is_declaration => "declared",
                    () => "",
                };
                items.push(Item::new(format!("{}  {line}", label(&spot)), remark, move |editor| jump(editor, &spot)));
            }
            let mut picker =
                Picker::new(format!("{} of {}", counted(items.len(), "place", "places"), uses.name), items);
            picker.chosen = here.unwrap_or(0);
            picker.ask(editor);
        },
    );
}

pub fn go_to_name(editor: &mut Editor) {
    editor.ask_about_program(
        Extent::Folder,
        |asked, _| {
            let entries = asked.project.outline(true);
            let spots = asked.spots(entries.iter().map(|entry| &entry.place));
            let item = |(entry, (spot, _)): (darn_engine::checker::query::Entry, (Spot, String))| {
                let owner = if entry.owner.is_empty() { String::new() } else { format!("in {}, ", entry.owner) };
                let name = if entry.is_class { entry.name } else { entry.name + "()" };
                Item::new(name, format!("{owner}{}", label(&spot)), move |editor| jump(editor, &spot))
            };
            Ok(entries.into_iter().zip(spots).map(item).collect::<Vec<_>>())
        },
        |editor, found| match found {
            Ok(items) if items.is_empty() => editor.say("darn finds no function or class here."),
            Ok(items) => Picker::new("Function or class", items).ask(editor),
            Err(why) => editor.say(why),
        },
    );
}

pub fn describe(editor: &mut Editor) {
    editor.ask_about_program(
        Extent::Folder,
        |asked, cursor| {
            let found = asked.project.describe(cursor)?;
            let spot = asked.spots(&found.declaration).pop();
            let source =
                spot.map_or("from the library".to_owned(), |(spot, _)| format!("declared at {}", label(&spot)));
            Ok(format!("`{}` is {}, {source}.", found.code, found.what))
        },
        |editor, found| editor.say(found.unwrap_or_else(|why| why)),
    );
}
