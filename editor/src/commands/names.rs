//! Going to a name's declaration, and renaming it.

use std::sync::Arc;

use darn_engine::{ChangeSet, Colour, Edit, Language, Occurrences, Side, occurrences};

use crate::document::{Grouping, Selection, edit};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Editor, Prompt};

/// The name at the cursor and its places, if this file declares it; or else why not.
fn declared(editor: &Editor) -> Result<(Arc<Language>, String, Occurrences), String> {
    let file = editor.file();
    let language = file.assist.language.as_ref().and_then(|known| known.load().ok());
    let found = language.as_ref().and_then(|language| occurrences(language, &file.document.text(), file.cursor()));
    let (language, found) = language.zip(found).ok_or("There is no name at the cursor that darn can follow.")?;
    let name = file.document.slice(found.places[0].clone()).into_owned();
    match found.declaration {
        Some(_) => Ok((language, name, found)),
        None => Err(format!("`{}` is not declared in this file.", printable::text(&name))),
    }
}

pub fn go_to_declaration(editor: &mut Editor) {
    match declared(editor) {
        Ok((_, _, found)) => found.declaration.into_iter().for_each(|place| editor.file_mut().go_to(place.start)),
        Err(why) => editor.say(why),
    }
}

pub fn rename(editor: &mut Editor) {
    let old = match declared(editor) {
        Ok((_, old, _)) => old,
        Err(why) => return editor.say(why),
    };
    Prompt::ask(editor, &format!("Rename {} to", printable::text(&old)), "", |editor, new| {
        match renamed(editor, new.trim()) {
            Ok(report) => editor.say(report),
            Err(why) => editor.warn(format!("Not renamed: {why}")),
        }
    });
}

fn renamed(editor: &mut Editor, new: &str) -> Result<String, String> {
    let (language, _, found) = declared(editor)?;
    let shown = printable::text(new);
    if language.spans(new, 0) != [(0..new.len(), Colour::Name)] {
        return Err(format!("`{shown}` cannot be a name in {}.", language.about().title));
    }
    let file = editor.file_mut();
    let edits: Vec<Edit> = found.places.iter().map(|place| edit(place.clone(), new)).collect();
    let changes = ChangeSet::new(&edits);
    let own = found
        .places
        .iter()
        .find(|place| (place.start..=place.end).contains(&file.cursor()))
        .unwrap_or(&found.places[0]);
    let at = changes.forward(own.start, Side::Before);
    // The new name must neither catch the uses of another, nor be hidden by one.
    let after = occurrences(&language, &changes.apply(&file.document.text()), at);
    let starts = found.places.iter().map(|place| changes.forward(place.start, Side::Before));
    if after.is_none_or(|after| !after.places.iter().map(|place| place.start).eq(starts)) {
        return Err(format!("`{shown}` already means something else there."));
    }
    file.assist.stop_typing();
    file.apply(&edits, Some(Selection::at(at)), Grouping::Alone);
    let caution = if found.member { " Those after a dot were matched by their spelling: look them over." } else { "" };
    Ok(format!("Renamed in {} of this file.{caution}", counted(edits.len(), "place", "places")))
}
