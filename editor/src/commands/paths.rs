//! The paths of files: as the user types them, as they are shown, and which open file one names.

use std::path::{Path, PathBuf};

use crate::workspace::Editor;

/// The number of the open file that `path` names, however it is spelt.
pub fn index_of(editor: &Editor, path: &Path) -> Option<usize> {
    let wanted = (!editor.files.is_empty()).then(|| real_path(path))?;
    editor.files.iter().position(|file| file.path.as_deref().is_some_and(|path| real_path(path) == wanted))
}

/// Relative to the working folder, if it is inside that.
pub fn from_working_folder(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok()).unwrap_or(path)
}

/// The canonical path, with links resolved, even of a file that does not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}

/// Expands `~/` to the home folder, as a shell does.
pub fn typed_path(text: &str) -> PathBuf {
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}
