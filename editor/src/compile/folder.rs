//! The user's folder, as far as it may be read for a compiler: regular files of text, and unsaved ones first.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use darn_engine::checker::resolve::Files;

use super::Subject;
use crate::run::sources::without_dots;
use crate::settings::Lab;
use crate::siblings::Siblings;

/// How many files are copied, or searched for something.
pub const MOST_FILES: usize = 200;
/// How many folders above the file's are searched for a larger build.
const MOST_LEVELS: usize = 10;

pub struct Folder<'a> {
    /// Of the text that is checked. Absolute, with no `..`.
    pub own: PathBuf,
    pub subject: &'a Subject,
    lab_build: OnceCell<Vec<String>>,
}

impl<'a> Folder<'a> {
    /// A text that is no file gets `usual_name`.
    pub fn of(subject: &'a Subject, usual_name: &str) -> Folder<'a> {
        let path = subject.siblings.as_ref().and_then(|it| std::path::absolute(it.path_of(it.own_name())).ok());
        let own = without_dots(&path.unwrap_or_else(|| Path::new("/").join(usual_name)));
        Folder { own, subject, lab_build: OnceCell::new() }
    }

    fn siblings(&self) -> Option<&Siblings> {
        self.subject.siblings.as_deref()
    }

    pub fn path(&self) -> &Path {
        self.own.parent().unwrap_or(&self.own)
    }

    pub fn read(&self, path: &Path) -> Option<Arc<str>> {
        self.siblings()?.text_at(path)
    }

    /// All that is in a folder, in order of name, but for the text itself.
    pub fn entries(&self, folder: &Path) -> Vec<PathBuf> {
        let names = self.siblings().map(|siblings| siblings.names_in(folder)).unwrap_or_default();
        names.iter().map(|name| folder.join(name)).filter(|path| *path != self.own).collect()
    }

    /// The other files beside the text that have one of these extensions, with their texts.
    pub fn others(&self, extensions: &[&str]) -> impl Iterator<Item = (PathBuf, Arc<str>)> {
        let wanted = self.entries(self.path()).into_iter().filter(|path| has_extension(path, extensions));
        wanted.take(MOST_FILES).filter_map(|path| Some((self.read(&path)?, path))).map(|(text, path)| (path, text))
    }

    /// The files of these names in the text's folder and those above it, the nearest first, with their texts.
    pub fn above(&self, names: &[&str]) -> impl Iterator<Item = (PathBuf, Arc<str>)> {
        let paths = self.path().ancestors().take(MOST_LEVELS).flat_map(|it| names.iter().map(|name| it.join(name)));
        paths.filter_map(|path| Some((self.read(&path)?, path))).map(|(text, path)| (path, text))
    }

    /// The words of the command that F5 builds with, unless that is the usual one. A lab's may be anyone's, so a word
    /// is only ever used if it is known to do no more than choose a dialect.
    pub fn build_words(&self) -> &[String] {
        let of_lab = self.lab_build.get_or_init(|| {
            let lab = self.siblings().and_then(|_| Lab::of(&self.own).ok());
            lab.and_then(|mut lab| lab.run.remove(&self.subject.language.about().name))
                .map_or(Vec::new(), |it| it.build)
        });
        if of_lab.is_empty() { &self.subject.build } else { of_lab }
    }
}

pub fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it))
}

pub fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
