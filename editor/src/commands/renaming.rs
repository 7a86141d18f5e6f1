//! Renaming, in one file or in several. Several are saved at once, so that the program on disk stays whole, and one
//! undo in any of them takes back all.

use std::path::PathBuf;
use std::sync::Arc;

use darn_engine::checker::query::{Location, Renaming};
use darn_engine::{ChangeSet, Edit, Side};

use super::{files, names, opening, paths};
use crate::document::{Grouping, Selection};
use crate::printable;
use crate::wording::counted;
use crate::workspace::{Asked, Editor, Extent, FileVersion, OpenFile, Prompt, Question};

/// The edits of a renaming, ready to be made in the open files.
struct Plan {
    /// For each file: its edits, and what it is before and after. A text with no file has an empty path.
    files: Vec<(Vec<Edit>, [FileVersion; 2])>,
    /// What to ask first. `None` if every place is sure and is in the current file.
    question: Option<String>,
    has_unsure_places: bool,
}

pub fn rename(editor: &mut Editor) {
    editor.ask_about_program(
        Extent::Folder,
        |asked, cursor| Ok(asked.project.renamable(cursor)?.name),
        |editor, found| match found {
            Ok(old) => Prompt::ask(editor, &format!("Rename {} to", printable::text(&old)), "", move |editor, new| {
                if new.trim() == old || new.trim().is_empty() {
                    return editor.say("The name stays as it is.");
                }
                prepare(editor, new.trim().to_owned(), true);
            }),
            Err(why) => editor.say(why),
        },
    );
}

/// `takes_unsure` is false once the user has seen the list and chosen to skip the unsure places; then nothing is asked.
fn prepare(editor: &mut Editor, new: String, takes_unsure: bool) {
    let name = new.clone();
    editor.ask_about_program(
        Extent::Packages,
        move |asked, cursor| Ok(plan(asked, &asked.project.rename(cursor, &name, takes_unsure)?, &name)),
        move |editor, found| {
            let mut plan = match found {
                Ok(plan) => plan,
                Err(why) => return editor.warn(format!("Not renamed: {why}")),
            };
            let Some(question) = plan.question.take().filter(|_| takes_unsure).map(Question::new) else {
                return carry_out(editor, plan);
            };
            let question = match plan.has_unsure_places {
                true => question.answer('A', "All", |editor| carry_out(editor, plan)).answer(
                    'S',
                    "Skip those marked ?",
                    |editor| prepare(editor, new, false),
                ),
                false => question.answer('Y', "Rename", |editor| carry_out(editor, plan)),
            };
            question.answer('N', "No", |_| {}).ask(editor);
        },
    );
}

fn plan(asked: &Asked, renaming: &Renaming, new: &str) -> Plan {
    let (mut files, mut rows) = (Vec::new(), Vec::new());
    for change in &renaming.changes {
        let moved = renaming.moved.as_ref().filter(|(from, _)| *from == change.file);
        let version = |file: &str, text| FileVersion { path: asked.path_of(file).unwrap_or_default(), text };
        let after = version(moved.map_or(&change.file, |(_, to)| to), change.new_text().into());
        files.push((change.all_edits(), [version(&change.file, Arc::clone(&change.text)), after]));
        let place = |(edit, _): &(Edit, bool)| Location { file: change.file.clone(), start: edit.start, end: edit.end };
        let places: Vec<Location> = change.edits.iter().map(place).collect();
        for ((spot, line), (_, is_sure)) in asked.spots(&places).into_iter().zip(&change.edits) {
            rows.push(format!("{} {}  {line}", if *is_sure { ' ' } else { '?' }, names::label(&spot)));
        }
    }
    let (old, places) = (&renaming.old, counted(rows.len(), "place", "places"));
    rows.dedup();
    rows.sort_by_key(|row| !row.starts_with('?'));
    let has_unsure_places = rows.first().is_some_and(|row| row.starts_with('?'));
    let is_alone = renaming.moved.is_none() && renaming.changes.iter().all(|change| change.file == asked.project.own());
    let mut lines = vec![match files.len() {
        _ if is_alone => format!("Rename `{old}` to `{new}` in {places}?"),
        1 => format!("Rename `{old}` to `{new}` in {places}, and save the file?"),
        count => format!("Rename `{old}` to `{new}` in {places} of {count} files, and save them?"),
    }];
    lines.extend(renaming.moved.iter().map(|(from, to)| format!("The file {from} becomes {to}.")));
    lines.extend(renaming.cautions.iter().cloned());
    lines.extend(has_unsure_places.then(|| format!("darn cannot tell whether those marked ? are the same `{old}`.")));
    lines.append(&mut rows);
    Plan { files, question: (!is_alone || !renaming.is_sure()).then(|| lines.join("\n")), has_unsure_places }
}

fn carry_out(editor: &mut Editor, Plan { files, .. }: Plan) {
    let places = counted(files.iter().map(|(edits, _)| edits.len()).sum(), "place", "places");
    let own = editor.file().path.clone().unwrap_or_default();
    if let [(edits, [before, after])] = &files[..]
        && before.path == own
        && after.path == own
    {
        if *editor.file_mut().document.as_str() != *before.text {
            return editor.warn("Not renamed: the text has changed meanwhile.");
        }
        edit(editor.file_mut(), edits);
        return editor.say(format!("Renamed in {places}."));
    }
    let (edits, versions): (Vec<_>, Vec<_>) = files.into_iter().unzip();
    match open_and_move(editor, &versions, None) {
        Ok(indexes) => {
            indexes.iter().zip(&edits).for_each(|(&index, edits)| edit(&mut editor.files[index], edits));
            let (count, undo) = (counted(indexes.len(), "file", "files"), editor.settings.keymap.how_to("undo"));
            editor.renamings.push(versions);
            save_all(editor, indexes, format!("Renamed in {places}, and saved {count}. {undo} takes it all back."));
        }
        Err(why) => editor.warn(format!("Not renamed: {why}")),
    }
}

/// A cursor in one of the places goes to its start.
fn edit(file: &mut OpenFile, edits: &[Edit]) {
    let own = edits.iter().find(|edit| (edit.start..=edit.end).contains(&file.cursor()));
    let cursor = ChangeSet::new(edits).forward(own.map_or(file.cursor(), |edit| edit.start), Side::Before);
    file.assist.stop_typing();
    file.apply(edits, Some(Selection::at(cursor)), Grouping::Alone);
}

/// Opens each file, checks that it is the first of its versions, and gives it the path of the second. The file at
/// `changed` has the text of the second already. Gives their indexes, or changes nothing and says why.
fn open_and_move(
    editor: &mut Editor,
    versions: &[[FileVersion; 2]],
    changed: Option<usize>,
) -> Result<Vec<usize>, String> {
    let (front, mut indexes) = (editor.current, Vec::new());
    for [from, to] in versions {
        let opened = opening::open(editor, paths::from_working_folder(&from.path));
        let index = std::mem::replace(&mut editor.current, front);
        opened?;
        let file = &mut editor.files[index];
        if file.disk.read_only {
            return Err(format!("{} is read-only.", file.name));
        } else if changed != Some(index) && *file.document.as_str() != *from.text {
            return Err(format!("{} has been changed meanwhile.", file.name));
        } else if from.path != to.path
            && (to.path.symlink_metadata().is_ok() || paths::index_of(editor, &to.path).is_some())
        {
            return Err(format!("there is a {} already.", printable::path(paths::from_working_folder(&to.path))));
        }
        indexes.push(index);
    }
    for ([_, to], &index) in versions.iter().zip(&indexes).filter(|([from, to], _)| from.path != to.path) {
        move_file(editor, index, to.path.clone())?;
    }
    Ok(indexes)
}

fn move_file(editor: &mut Editor, index: usize, to: PathBuf) -> Result<(), String> {
    let file = &mut editor.files[index];
    if let Some(from) = file.path.as_ref().filter(|_| file.disk.fingerprint.is_some()) {
        let why = |error| format!("{} cannot be given another name: {}.", file.name, crate::files::reason(&error));
        std::fs::rename(from, &to).map_err(why)?;
    }
    file.journal.iter_mut().for_each(|journal| journal.clear());
    let from = file.path.replace(to.clone());
    file.name = printable::path(paths::from_working_folder(&to));
    editor.trail.iter_mut().filter(|spot| spot.path == from).for_each(|spot| spot.path = Some(to.clone()));
    let front = std::mem::replace(&mut editor.current, index);
    files::take_new_path(editor);
    editor.current = front;
    Ok(())
}

/// A file that cannot be saved is left in front, with the reason.
fn save_all(editor: &mut Editor, mut indexes: Vec<usize>, report: String) {
    let Some(next) = indexes.pop() else { return editor.say(report) };
    let front = std::mem::replace(&mut editor.current, next);
    let go_on = move |editor: &mut Editor| {
        editor.current = front;
        save_all(editor, indexes, report);
    };
    files::save_then(editor, Box::new(go_on));
}

/// Takes a step of undo or redo in the current file. If that step is part of a renaming, the other files follow.
pub fn step_together(editor: &mut Editor, is_undo: bool) -> bool {
    let [step, step_back] = if is_undo { [OpenFile::undo, OpenFile::redo] } else { [OpenFile::redo, OpenFile::undo] };
    let (file, front) = (&mut editor.files[editor.current], editor.current);
    let is_at = |file: &mut OpenFile, version: &FileVersion| {
        file.document.len() == version.text.len() && *file.document.as_str() == *version.text
    };
    let mut begun = Vec::new();
    for renaming in editor.renamings.iter().rev() {
        for versions in [renaming.iter().map(|[old, new]| [new.clone(), old.clone()]).collect(), renaming.clone()] {
            let own = versions.iter().find(|[from, _]| file.path.as_ref() == Some(&from.path) && is_at(file, from));
            begun.extend(own.map(|[_, to]| to.clone()).map(|to| (to, versions)));
        }
    }
    if !step(file) {
        return false;
    }
    let Some((_, versions)) = begun.into_iter().find(|(to, _)| is_at(file, to)) else { return true };
    match open_and_move(editor, &versions, Some(front)) {
        Ok(indexes) => {
            for (&index, [_, to]) in indexes.iter().zip(&versions).filter(|(index, _)| **index != front) {
                let other = &mut editor.files[index];
                // A file that has been closed since has lost its history.
                if step(other) && !is_at(other, to) {
                    step_back(other);
                }
                other.become_text(&to.text);
            }
            let (done, count) = (if is_undo { "Undid" } else { "Redid" }, counted(indexes.len(), "file", "files"));
            save_all(editor, indexes, format!("{done} the renaming, and saved {count}."));
        }
        Err(why) => editor.warn(format!("The other files of this renaming are left as they are: {why}")),
    }
    true
}
