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
/// How many folders of one program are listed.
const MOST_PACKAGES: usize = 200;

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
    /// The folders below whose files are listed too, each with a last `/`.
    packages: Vec<String>,
}

impl Siblings {
    pub fn of(path: &Path, about: &About, unsaved: Vec<(PathBuf, Arc<str>)>, disk: &Arc<Disk>) -> Arc<Siblings> {
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned();
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let (about, disk) = (about.clone(), Arc::clone(disk));
        Arc::new(Siblings { folder, name, about, unsaved, disk, listed: Mutex::default(), packages: Vec::new() })
    }

    pub fn path_of(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// The text of any regular file, for the compiler, which follows `..` too. An open one comes before the disk.
    pub fn text_at(&self, path: &Path) -> Option<Arc<str>> {
        let edited = self.unsaved.iter().find(|(own, _)| own == path);
        edited.map(|(_, text)| Arc::clone(text)).or_else(|| self.disk.text(path))
    }

    /// The names of all that is in any folder, or is open and will be saved there, in order.
    pub fn names_in(&self, folder: &Path) -> Vec<String> {
        let open = self.unsaved.iter().filter(|(path, _)| path.parent() == Some(folder));
        let mut names = self.disk.listing(folder).to_vec();
        names.extend(open.filter_map(|(path, _)| Some(path.file_name()?.to_str()?.to_owned())));
        names.sort();
        names.dedup();
        names
    }

    /// The same from the top of a program that is laid out in packages, for a question about all uses of a name.
    /// `text` is that of the own file. A folder that is no package has only those below it that the text names.
    pub fn with_packages(&self, text: &str) -> Siblings {
        let (mut folder, mut name) = (self.folder.clone(), self.name.clone());
        while let Some((parent, own)) = folder.parent().zip(folder.file_name().and_then(|it| it.to_str()))
            && self.is_package(&folder, own, &name, text)
        {
            (name, folder) = (format!("{own}/{name}"), parent.to_owned());
        }
        let (mut packages, mut next) = (vec![String::new()], 0);
        while let Some(above) = packages.get(next).cloned() {
            let is_package = |entry: &&String| {
                !entry.contains('.')
                    && !["node_modules", "venv", "__pycache__"].contains(&entry.as_str())
                    && (next > 0 || name.contains('/') || text.contains(entry.as_str()))
                    && folder.join(&above).join(entry).symlink_metadata().is_ok_and(|it| it.is_dir())
            };
            let (entries, room) =
                (self.disk.listing(&folder.join(&above)), MOST_PACKAGES.saturating_sub(packages.len()));
            packages.extend(entries.iter().filter(is_package).take(room).map(|entry| format!("{above}{entry}/")));
            next += 1;
        }
        let (about, unsaved, disk) = (self.about.clone(), self.unsaved.clone(), Arc::clone(&self.disk));
        Siblings { folder, name, about, unsaved, disk, listed: Mutex::default(), packages: packages.split_off(1) }
    }

    /// Whether Python or Java takes a folder called `own` for a package, or a file beside it imports the file at
    /// `path` from it.
    fn is_package(&self, folder: &Path, own: &str, path: &str, text: &str) -> bool {
        let declared = text.lines().find_map(|line| line.trim().strip_prefix("package ")?.split(';').next());
        if let Some(declared) = declared {
            return declared.trim().rsplit('.').nth(path.matches('/').count()) == Some(own);
        }
        let first = path.split(['/', '.']).next().unwrap_or(path);
        let imports = [format!("{own}/{first}"), format!("{own}.{first}"), format!("from {own} import")];
        let above = folder.parent().unwrap_or(folder);
        let imports_it = |entry: &String| {
            let text = is_kin(&self.about, Path::new(&self.name), Path::new(entry))
                .then(|| self.disk.text(&above.join(entry)));
            text.flatten().is_some_and(|text| imports.iter().any(|import| text.contains(import)))
        };
        folder.join("__init__.py").is_file() || self.disk.listing(above).iter().take(MOST_PACKAGES).any(imports_it)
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
        for package in &self.packages {
            let entries = self.disk.listing(&self.folder.join(package));
            let kin = entries.iter().filter(|name| is_kin(&self.about, Path::new(&self.name), Path::new(name)));
            own.extend(kin.map(|name| format!("{package}{name}")));
        }
        own.sort();
        own.dedup();
        Arc::clone(&listed.insert([all, own.into()])[1])
    }
}
