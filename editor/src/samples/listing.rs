//! Lists the files of a submission. No link is followed.

use std::path::{Path, PathBuf};

use ignore::WalkBuilder;

use crate::{files, printable};

const MOST_FILES: usize = 5000;
/// What tools make in a project's folder, and no student wrote.
const MADE: [&str; 5] = ["__pycache__", "__MACOSX", "node_modules", "venv", "target"];

/// Whether a folder of this name holds only what tools have made.
pub fn is_made_by_tools(folder: &Path) -> bool {
    MADE.iter().any(|name| folder.ends_with(name))
}

/// Whether it is an ordinary file, with no link on the way to it.
pub(super) fn is_plain_file(path: &Path) -> bool {
    path.is_file() && path.canonicalize().is_ok_and(|real| real == path)
}

/// The ordinary files in and below a folder, in order of name, but for those that are hidden or that tools have made.
pub fn files_below(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false).hidden(true).filter_entry(|entry| !is_made_by_tools(entry.path()));
    files_of(walk, folder)
}

/// The same with none left out, for a folder that a build has written in.
pub(super) fn all_files_below(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false);
    files_of(walk, folder)
}

fn files_of(mut walk: WalkBuilder, folder: &Path) -> Result<Vec<PathBuf>, String> {
    let mut found = Vec::new();
    for (count, entry) in walk.sort_by_file_name(Ord::cmp).build().enumerate() {
        let entry = entry.map_err(|error| {
            let why = error.io_error().map_or_else(|| error.to_string(), |it| files::reason(&it.kind().into()));
            format!("Cannot read all of {}: {why}.", printable::path(folder))
        })?;
        if count > MOST_FILES {
            return Err(format!("There are more than {MOST_FILES} files in {}.", printable::path(folder)));
        } else if entry.file_type().is_some_and(|kind| kind.is_file()) {
            found.push(entry.into_path());
        }
    }
    Ok(found)
}
