//! The files beside a program. The engine reads no file, so it is given a way to ask for them.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use darn_engine::About;
use darn_engine::checker::resolve::Files;

use crate::files;

/// A longer file is not read for the sake of another.
pub const MOST_BYTES: usize = 2 << 20;
/// With more text than this in memory, all is read afresh.
const MOST_KEPT: usize = 32 << 20;

pub fn is_header(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["h", "hh", "hpp", "hxx"].iter().any(|it| extension == *it))
}

/// What has been read from the disk, for all the files that are checked.
#[derive(Debug, Default)]
pub struct Disk {
    /// Whether the files are taken not to change, as they are during one batch command.
    is_frozen: bool,
    texts: Mutex<Kept<Option<Arc<str>>>>,
    listings: Mutex<Kept<Arc<[String]>>>,
}

#[derive(Debug, Default)]
struct Kept<T> {
    /// Each with the time and the size that it had.
    by_path: HashMap<PathBuf, (Option<(SystemTime, u64)>, T)>,
    bytes: usize,
}

impl Disk {
    pub fn frozen() -> Disk {
        Disk { is_frozen: true, ..Disk::default() }
    }

    /// `read` gives the value and its size.
    fn kept<T: Clone>(&self, kept: &Mutex<Kept<T>>, path: &Path, read: impl FnOnce() -> (T, usize)) -> T {
        let lock = || kept.lock().unwrap_or_else(PoisonError::into_inner);
        let metadata = if self.is_frozen { None } else { fs::metadata(path).ok() };
        let stamp = metadata.and_then(|it| Some((it.modified().ok()?, it.len())));
        if let Some((_, value)) = lock().by_path.get(path).filter(|(old, _)| *old == stamp) {
            return value.clone();
        }
        let (value, bytes) = read();
        let mut kept = lock();
        if kept.bytes > MOST_KEPT {
            *kept = Kept { by_path: HashMap::new(), bytes: 0 };
        }
        kept.bytes += bytes + path.as_os_str().len();
        kept.by_path.insert(path.to_owned(), (stamp, value.clone()));
        value
    }

    fn text(&self, path: &Path) -> Option<Arc<str>> {
        self.kept(&self.texts, path, || {
            let text = files::read_unasked(path, MOST_BYTES as u64).ok().map(Arc::<str>::from);
            let length = text.as_ref().map_or(0, |text| text.len());
            (text, length)
        })
    }

    fn listing(&self, folder: &Path) -> Arc<[String]> {
        self.kept(&self.listings, folder, || {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
            names.sort();
            let bytes = names.iter().map(String::len).sum();
            (names.into(), bytes)
        })
    }
}

/// The files of one language in and below one file's folder. No text can have a file of another folder read.
#[derive(Debug)]
pub struct Siblings {
    folder: PathBuf,
    name: String,
    about: About,
    /// The paths and texts of those that are being edited.
    unsaved: Vec<(PathBuf, Arc<str>)>,
    disk: Arc<Disk>,
    listed: Mutex<Option<[Arc<[String]>; 2]>>,
}

impl Siblings {
    pub fn of(path: &Path, about: &About, unsaved: Vec<(PathBuf, Arc<str>)>, disk: &Arc<Disk>) -> Arc<dyn Files> {
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        Arc::new(Siblings {
            folder,
            name,
            about: about.clone(),
            unsaved,
            disk: Arc::clone(disk),
            listed: Mutex::default(),
        })
    }
}

/// Whether a file can be part of one program with another in this language.
pub fn is_kin(about: &About, own: &Path, other: &Path) -> bool {
    let name = other.file_name().unwrap_or_default().to_string_lossy();
    let has_headers = || about.files.iter().any(|pattern| is_header(Path::new(pattern)));
    other.extension().is_some() && other.extension() == own.extension()
        || About::choose([about], &name, "").is_some()
        || is_header(other) && has_headers()
}

impl Files for Siblings {
    fn own_name(&self) -> &str {
        &self.name
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        let is_inside = path.split('/').all(|part| !matches!(part, "" | "..") && !part.contains(['\\', ':']));
        if !is_inside || !is_kin(&self.about, Path::new(&self.name), Path::new(path)) {
            return None;
        }
        let whole = self.folder.join(path);
        let edited = self
            .unsaved
            .iter()
            .find(|(own, _)| *own == whole || own == Path::new(path) && self.folder == Path::new("."));
        edited.map(|(_, text)| Arc::clone(text)).or_else(|| self.disk.text(&whole))
    }

    fn list(&self) -> Arc<[String]> {
        let all = self.disk.listing(&self.folder);
        let mut listed = self.listed.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some([_, own]) = listed.as_ref().filter(|[old, _]| Arc::ptr_eq(old, &all)) {
            return Arc::clone(own);
        }
        let is_here = |path: &&PathBuf| {
            path.parent()
                .is_some_and(|it| it == self.folder || it.as_os_str().is_empty() && self.folder == Path::new("."))
        };
        let open =
            self.unsaved.iter().map(|(path, _)| path).filter(is_here).filter_map(|path| path.file_name()?.to_str());
        let names = all.iter().map(String::as_str).chain(open);
        let mut own: Vec<String> = names
            .filter(|name| is_kin(&self.about, Path::new(&self.name), Path::new(name)))
            .map(str::to_owned)
            .collect();
        own.sort();
        own.dedup();
        Arc::clone(&listed.insert([all, own.into()])[1])
    }
}
