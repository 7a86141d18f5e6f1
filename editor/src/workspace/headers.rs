//! Keeps a file's analysis in step with the headers that are open beside it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use darn_engine::Headers;

use super::{Editor, OpenFile};
use crate::headers;

impl Editor {
    pub(super) fn refresh_headers(&mut self, index: usize) {
        let Some(path) = self.files[index].path.as_deref() else { return };
        let is_beside = |other: &Path| other != path && headers::is_header(other) && other.parent() == path.parent();
        let open = || self.files.iter().filter(|file| file.path.as_deref().is_some_and(is_beside));
        let mut stamp = DefaultHasher::new();
        path.hash(&mut stamp);
        open().for_each(|file| (&file.path, file.assist.edit_count(), file.document.is_modified()).hash(&mut stamp));
        if self.files[index].assist.has_headers(stamp.finish()) {
            return;
        }
        let unsaved = |file: &OpenFile| {
            let name = file.path.as_deref()?.file_name()?.to_str()?.to_owned();
            let is_wanted = file.document.is_modified() && file.document.len() <= Headers::MOST_BYTES;
            is_wanted.then(|| (name, file.document.text()))
        };
        let headers = headers::beside(path, open().filter_map(unsaved).collect());
        self.files[index].assist.set_headers(headers, stamp.finish());
    }
}
