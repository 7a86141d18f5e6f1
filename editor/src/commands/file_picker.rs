//! Choosing among the open files and those under the working folder.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::opening::open_or_warn;
use super::paths::typed_path;
use crate::workspace::{Editor, Item, OpenFile, Picker};
use crate::{files, printable};

/// The picker stops looking at either of these; a file beyond them is opened by typing its path.
const MOST_FILES_LISTED: usize = 20_000;
const LONGEST_LISTING: Duration = Duration::from_millis(300);

pub fn show(editor: &mut Editor) {
    let others = editor.files.iter().enumerate().filter(|(index, _)| *index != editor.current);
    let switch = |(index, file): (usize, &OpenFile)| {
        let state = if file.document.is_modified() { "open, modified" } else { "open" };
        Item::new(&file.name, state, move |editor| super::files::switch_to(editor, index))
    };
    let mut items: Vec<Item> = others.map(switch).collect();
    let (mut paths, _) = paths_under_folder(LONGEST_LISTING);
    paths.retain(|path| editor.files.iter().all(|file| file.name != printable::path(path)));
    items.extend(
        paths.into_iter().map(|path| Item::new(printable::path(&path), "", move |editor| open_or_warn(editor, &path))),
    );
    let typed = |text: &str| {
        let path = typed_path(text);
        let exists = path.exists();
        (Item::new(text, if exists { "" } else { "new file" }, move |editor| open_or_warn(editor, &path)), exists)
    };
    let label = if items.is_empty() { "Name of a file to open or make" } else { "Open" };
    Picker::new(label, items).or_what_is_typed(typed).ask(editor);
}

/// Starts in a folder: it becomes the working folder, and its files are listed. The error is a sentence for the user.
pub fn start_in(editor: &mut Editor, folder: &Path) -> Result<(), String> {
    let refusal = |error| format!("Cannot open {}: {}.", printable::path(folder), files::reason(&error));
    std::env::set_current_dir(folder).map_err(refusal)?;
    super::opening::new_file(editor);
    show(editor);
    Ok(())
}

/// The files in and below the working folder, nearest first, and whether that is all of them.
pub(super) fn paths_under_folder(patience: Duration) -> (Vec<PathBuf>, bool) {
    let (started, mut is_in_time) = (Instant::now(), true);
    let walk = files::walk(Path::new(".")).max_depth(Some(1)).build();
    // The working folder's own files are listed whatever lies below it.
    let deeper = files::walk(Path::new(".")).build().take_while(|_| {
        is_in_time = started.elapsed() < patience;
        is_in_time
    });
    let entries = walk.flatten().chain(deeper.flatten().filter(|entry| entry.depth() > 1));
    let mut paths: Vec<PathBuf> = entries
        .filter(|entry| entry.file_type().is_some_and(|kind| !kind.is_dir()))
        .take(MOST_FILES_LISTED)
        .map(|entry| entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned())
        .collect();
    paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
    let is_whole = is_in_time && paths.len() < MOST_FILES_LISTED;
    (paths, is_whole)
}
