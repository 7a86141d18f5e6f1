//! The headers that lie beside a C or C++ file. The engine reads no file, so it is given a way to ask for them.

use std::path::Path;
use std::sync::Arc;

use darn_engine::Headers;

use crate::files;

pub fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["h", "hh", "hpp", "hxx"].iter().any(|it| extension == *it))
}

/// `unsaved` has the names and texts of those that are being edited. No text can have a file of another folder read.
pub fn beside(path: &Path, unsaved: Vec<(String, String)>) -> Headers {
    let path = path.to_owned();
    Headers(Arc::new(move |name| {
        if name.contains(['/', '\\', ':']) || !is_header(Path::new(name)) {
            return None;
        }
        let edited = unsaved.iter().find(|(own, _)| own == name).map(|(_, text)| text.clone());
        edited.or_else(|| Some(files::open_at_most(&path.with_file_name(name), Headers::MOST_BYTES as u64).ok()?.text))
    }))
}
