//! Telling whether the text is still the one that was run.

use std::path::{Path, PathBuf};

use crate::files::Fingerprint;
use crate::workspace::OpenFile;

/// A program, and what the open files that may be parts of it were when it was started.
#[derive(Clone)]
pub struct Basis {
    /// Absolute.
    pub path: PathBuf,
    /// A file that is opened later is taken as it then is on disk.
    files: Vec<(PathBuf, Option<Fingerprint>)>,
    is_edited: bool,
    is_saved_over: bool,
}

impl Basis {
    pub fn new(path: &Path, files: &[OpenFile]) -> Basis {
        let mut basis = Basis { path: path.to_owned(), files: Vec::new(), is_edited: false, is_saved_over: false };
        basis.follow(files);
        basis
    }

    pub fn follow(&mut self, files: &[OpenFile]) {
        self.is_edited = false;
        for (file, path) in files.iter().filter_map(|file| Some((file, file.path.as_ref()?))) {
            let known = self.files.iter().find(|(known, _)| known == path);
            let is_part = file.may_be_part_of(&self.path);
            self.is_edited |= is_part && file.document.is_modified();
            match known {
                Some((_, fingerprint)) => self.is_saved_over |= is_part && *fingerprint != file.disk.fingerprint,
                None => self.files.push((path.clone(), file.disk.fingerprint)),
            }
        }
    }

    /// Whether a file has changed since the run. It is up to date again once an unsaved edit is undone.
    pub fn is_outdated(&self) -> bool {
        self.is_edited || self.is_saved_over
    }

    /// Whether the file has the lines that the run saw.
    pub fn holds_for(&self, file: &OpenFile) -> bool {
        let known = self.files.iter().find(|(path, _)| Some(path) == file.path.as_ref());
        !file.document.is_modified() && known.is_none_or(|(_, fingerprint)| *fingerprint == file.disk.fingerprint)
    }
}
