//! Choosing among the open files and those under the working folder.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::opening::{open_or_warn, typed_path};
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
    let started = Instant::now();
    let walk = files::walk(Path::new(".")).max_depth(Some(1)).build();
    // The working folder's own files are listed whatever lies below it.
    let deeper = files::walk(Path::new(".")).build().take_while(|_| started.elapsed() < LONGEST_LISTING);
    let entries = walk.flatten().chain(deeper.flatten().filter(|entry| entry.depth() > 1));
    let mut paths: Vec<PathBuf> = entries
        .filter(|entry| entry.file_type().is_some_and(|kind| !kind.is_dir()))
        .take(MOST_FILES_LISTED)
        .map(|entry| entry.path().strip_prefix(".").unwrap_or(entry.path()).to_owned())
        .collect();
    paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
    paths.retain(|path| editor.files.iter().all(|file| file.name != printable::path(path)));
    items.extend(
        paths.into_iter().map(|path| Item::new(printable::path(&path), "", move |editor| open_or_warn(editor, &path))),
    );
    let typed = |text: &str| {
        let path = typed_path(text);
        let exists = path.exists();
        (Item::new(text, if exists { "" } else { "new file" }, move |editor| open_or_warn(editor, &path)), exists)
    };
    Picker::new("Open", items).or_what_is_typed(typed).ask(editor);
}
