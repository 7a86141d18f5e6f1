//! The files under a folder, less those that are hidden or that `.ignore` and git's rules name.
//!
//! The `ignore` crate matches the rules, but they are read here: it would take `{a,b}` for a choice, and to git
//! braces are characters like any other.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder};

use super::read_unasked;
use crate::platform;

const MOST_BYTES_OF_RULES: u64 = 1 << 20;

/// A walk that follows no symbolic link. Rules from above `folder` count only inside a git repository: outside one
/// nothing bounds the search for them, and a `*` in a home folder's .gitignore would hide a whole class.
pub fn walk(folder: &Path) -> WalkBuilder {
    let (given, real) = (folder.to_owned(), folder.canonicalize().unwrap_or_else(|_| folder.to_owned()));
    let top = real.ancestors().find(|above| is_repository(above)).unwrap_or(&real).to_owned();
    let (known, last) = (HashMap::<PathBuf, Arc<Rules>>::new(), (OsString::new(), Vec::new()));
    let memory = Mutex::new((known, last));
    let is_wanted = move |entry: &DirEntry| {
        let path = || real.join(entry.path().strip_prefix(&given).unwrap_or(entry.path()));
        let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
        let (known, (last_folder, nearest_first)) = &mut *memory.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = entry.path().parent().unwrap_or(&given).as_os_str();
        if folder != last_folder || nearest_first.is_empty() {
            let rules = |it: &Path| known.entry(it.to_owned()).or_insert_with(|| Arc::new(Rules::of(it))).clone();
            *nearest_first =
                path().ancestors().skip(1).take_while(|above| above.starts_with(&top)).map(rules).collect();
            folder.clone_into(last_folder);
        }
        let verdict = |rules: &Gitignore| (!rules.is_empty()).then(|| verdict(rules, &path(), is_folder))?;
        for rules in nearest_first.iter() {
            if let Some(is_wanted) = verdict(&rules.own) {
                return is_wanted;
            }
        }
        for rules in nearest_first.iter() {
            if let Some(is_wanted) = verdict(&rules.gits) {
                return is_wanted;
            } else if rules.is_repository {
                break;
            }
        }
        !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let mut walk = WalkBuilder::new(folder);
    walk.standard_filters(false).filter_entry(is_wanted);
    walk
}

/// Whether the rules let a path in, if one of them names it.
fn verdict(rules: &Gitignore, path: &Path, is_folder: bool) -> Option<bool> {
    let found = rules.matched(path, is_folder);
    (!found.is_none()).then(|| found.is_whitelist())
}

/// What one folder says. A bad pattern is passed over, as git passes it over.
struct Rules {
    own: Gitignore,
    gits: Gitignore,
    /// Git's rules from further up do not reach into it.
    is_repository: bool,
}

impl Rules {
    fn of(folder: &Path) -> Rules {
        let [mut own, mut gits] = [(); 2].map(|()| GitignoreBuilder::new(folder));
        for line in text_of(&folder.join(".ignore")).lines() {
            let _ = own.add_line(None, line);
        }
        let is_repository = is_repository(folder);
        let users = if is_repository { excludes_file(folder) } else { None };
        // The last that names a path wins.
        for name in users.into_iter().chain([".git/info/exclude", ".gitignore"].map(PathBuf::from)) {
            for line in text_of(&folder.join(name)).lines() {
                let _ = gits.add_line(None, &with_plain_braces(line));
            }
        }
        let [own, gits] = [own, gits].map(|rules| rules.build().unwrap_or_else(|_| Gitignore::empty()));
        Rules { own, gits, is_repository }
    }
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// The file that `core.excludesFile` names, or else git's default for that.
fn excludes_file(repository: &Path) -> Option<PathBuf> {
    if let Some(named) = platform::git(repository, &["config", "--null", "--path", "--get", "core.excludesFile"]) {
        return Some(String::from_utf8_lossy(&named).trim_end_matches('\0').into());
    }
    let settings = std::env::var_os("XDG_CONFIG_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    Some(settings.or_else(|| Some(std::env::home_dir()?.join(".config")))?.join("git/ignore"))
}

/// Empty if it cannot be read.
fn text_of(path: &Path) -> String {
    read_unasked(path, MOST_BYTES_OF_RULES).unwrap_or_default()
}

fn with_plain_braces(pattern: &str) -> String {
    let (mut plain, mut is_escaped) = (String::new(), false);
    for character in pattern.chars() {
        if matches!(character, '{' | '}') && !is_escaped {
            plain.push('\\');
        }
        plain.push(character);
        is_escaped = character == '\\' && !is_escaped;
    }
    plain
}
