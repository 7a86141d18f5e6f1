//! Keeps a file's analysis in step with the other files of its program that are open.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use super::{Editor, OpenFile};
use crate::siblings::{self, Siblings};

impl Editor {
    /// Whether a file of this name may be part of the program in front, and is not open.
    pub fn is_kin(&self, name: &Path) -> bool {
        let is_open = |file: &OpenFile| file.path.as_deref().is_some_and(|path| path.ends_with(name));
        let own = self.file().path.as_deref().zip(self.file().assist.about());
        own.is_some_and(|(path, about)| siblings::is_kin(about, path, name)) && !self.files.iter().any(is_open)
    }

    pub(super) fn refresh_siblings(&mut self, index: usize) {
        let Some((path, about)) = self.files[index].path.as_deref().zip(self.files[index].assist.about()) else {
            return;
        };
        let is_kin = |other: &Path| other != path && siblings::is_kin(about, path, other);
        let open = || self.files.iter().filter(|file| file.path.as_deref().is_some_and(is_kin));
        let mut stamp = DefaultHasher::new();
        (path, &about.name, self.program.disk_changes).hash(&mut stamp);
        open().for_each(|file| (&file.path, file.assist.edit_count(), file.document.is_modified()).hash(&mut stamp));
        if self.files[index].assist.has_siblings(stamp.finish()) {
            return;
        }
        let unsaved = |file: &OpenFile| {
            let is_wanted = file.document.is_modified() && file.document.len() <= siblings::MOST_BYTES;
            is_wanted.then(|| Some((file.path.clone()?, file.document.text().into())))?
        };
        let files = Siblings::of(path, about, open().filter_map(unsaved).collect(), &self.disk);
        self.files[index].assist.set_siblings(files, stamp.finish());
    }
}
