//! The texts that a question is about, and the model of each.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::is_word_character;
use crate::checker::assemble::with_model;
use crate::checker::check::Model;
use crate::checker::resolve::{Files, Module, Traits};
use crate::language::Language;
use crate::language::tree::Tree;
use crate::text::{ChangeSet, Side};

/// Gives the edits that make a text parse. A range is where the user is typing, and is left as it is.
pub(crate) type Mender = fn(&Arc<Language>, &str, Option<Range<usize>>) -> ChangeSet<'static>;

/// A range in one of a project's files.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// As [`Files`] names it.
    pub file: String,
    pub start: usize,
    pub end: usize,
}

/// One text and the files around it. Each file is read once, so all answers are about the same texts.
#[derive(Clone)]
pub struct Project(Arc<Shared>);

struct Shared {
    language: Arc<Language>,
    own: String,
    files: Option<Arc<dyn Files>>,
    mender: Mender,
    names: OnceLock<Arc<[String]>>,
    texts: Mutex<FxHashMap<String, Option<Arc<str>>>>,
    /// Of the files that have turned out not to parse.
    mends: Mutex<FxHashMap<String, Arc<ChangeSet<'static>>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Project {
    pub(crate) fn with_mender(
        language: Arc<Language>,
        text: Arc<str>,
        files: Option<Arc<dyn Files>>,
        mender: Mender,
    ) -> Project {
        let own = files.as_ref().map_or("", |files| files.own_name()).to_owned();
        let texts = Mutex::new([(own.clone(), Some(text))].into_iter().collect());
        Project(Arc::new(Shared {
            language,
            own,
            files,
            mender,
            names: OnceLock::new(),
            texts,
            mends: Mutex::default(),
        }))
    }

    /// The same with other texts for some files. One with no text is gone.
    pub(super) fn with_texts(&self, changed: Vec<(String, Option<Arc<str>>)>) -> Project {
        let mut names = self.names().to_vec();
        names.retain(|name| changed.iter().all(|(own, _)| own != name));
        names.extend(changed.iter().filter(|(_, text)| text.is_some()).map(|(name, _)| name.clone()));
        names.sort();
        let mut texts = lock(&self.0.texts).clone();
        texts.extend(changed);
        Project(Arc::new(Shared {
            language: Arc::clone(&self.0.language),
            own: self.0.own.clone(),
            files: self.0.files.clone(),
            mender: self.0.mender,
            names: OnceLock::from(Arc::from(names)),
            texts: Mutex::new(texts),
            mends: Mutex::default(),
        }))
    }

    pub fn language(&self) -> &Arc<Language> {
        &self.0.language
    }

    pub(super) fn traits(&self) -> &'static Traits {
        self.language().rules().traits()
    }

    /// The name of the file that the questions are asked in.
    pub fn own(&self) -> &str {
        &self.0.own
    }

    pub(super) fn has_files(&self) -> bool {
        self.0.files.is_some()
    }

    pub(crate) fn names(&self) -> &Arc<[String]> {
        self.0.names.get_or_init(|| {
            let mut names = self.0.files.as_ref().map_or(Vec::new(), |files| files.list().to_vec());
            names.push(self.0.own.clone());
            names.sort();
            names.dedup();
            names.into()
        })
    }

    /// As it is written.
    pub fn text(&self, file: &str) -> Option<Arc<str>> {
        if let Some(known) = lock(&self.0.texts).get(file) {
            return known.clone();
        }
        let text = self.0.files.as_ref().and_then(|files| files.read(file));
        lock(&self.0.texts).insert(file.to_owned(), text.clone());
        text
    }

    fn mended(&self, file: &str) -> Option<String> {
        let text = self.text(file)?;
        let mend = || Arc::new((self.0.mender)(self.language(), &text, None));
        Some(lock(&self.0.mends).entry(file.to_owned()).or_insert_with(mend).apply(&text))
    }

    /// Calls `read` with the model of a file. `None` if the file cannot be made to parse.
    pub(super) fn with_model<T>(&self, file: &str, read: impl FnOnce(&Model) -> T) -> Option<T> {
        self.with_model_in(&View::of(self, file), read)
    }

    pub(super) fn with_model_in<T>(&self, view: &View, read: impl FnOnce(&Model) -> T) -> Option<T> {
        let file = format!("{}{}", view.folder, view.name);
        let text = self.language().is_checked().then(|| view.read(&view.name))??;
        match Tree::of(self.language(), &text) {
            Some(tree) => self.lend(&tree, view, read),
            None => self.lend(&Tree::of(self.language(), &self.mended(&file)?)?, view, read),
        }
    }

    /// Calls `read` with the model of the first draft of the own text that parses, or else of the last draft, mended.
    /// `read` also gets the offset in that model at which `typed` starts.
    pub(super) fn with_draft<T>(
        &self,
        drafts: &[String],
        typed: Range<usize>,
        read: impl FnOnce(&Model, usize) -> T,
    ) -> Option<T> {
        let view = View::of(self, self.own());
        if let Some(tree) = drafts.iter().find_map(|draft| Tree::of(self.language(), draft)) {
            return self.lend(&tree, &view, |model| read(model, typed.start));
        }
        let draft = drafts.last().filter(|_| self.language().is_checked())?;
        let mends = (self.0.mender)(self.language(), draft, Some(typed.clone()));
        let start = mends.forward(typed.start, Side::After);
        self.lend(&Tree::of(self.language(), &mends.apply(draft))?, &view, |model| read(model, start))
    }

    fn lend<T>(&self, tree: &Tree, view: &View, read: impl FnOnce(&Model) -> T) -> Option<T> {
        let files = self.has_files().then_some(view as &dyn Files);
        self.language().is_checked().then(|| with_model(tree, files, false, read))?
    }

    /// Where an offset of a file as it is written is in its model.
    pub(super) fn offset_in_model(&self, file: &str, offset: usize) -> usize {
        lock(&self.0.mends).get(file).map_or(offset, |mends| mends.forward(offset, Side::Before))
    }

    /// Where a range of a file's model is in the text as it is written.
    pub(super) fn location(&self, file: &str, range: Range<usize>) -> Location {
        let (start, end) = match lock(&self.0.mends).get(file) {
            Some(mends) => (mends.backward(range.start, Side::After), mends.backward(range.end, Side::Before)),
            None => (range.start, range.end),
        };
        Location { file: file.to_owned(), start, end: end.max(start) }
    }

    pub(super) fn is_same(&self, one: &str, other: &str) -> bool {
        if self.language().naming.ignores_case { one.eq_ignore_ascii_case(other) } else { one == other }
    }

    /// Whether a file has a word anywhere, even in a comment.
    pub(super) fn has_word(&self, file: &str, word: &str) -> bool {
        self.text(file).is_some_and(|text| match self.language().naming.ignores_case {
            true => starts_of(&text.to_ascii_lowercase(), &word.to_ascii_lowercase()).next().is_some(),
            false => starts_of(&text, word).next().is_some(),
        })
    }
}

/// Where a whole word stands in a text.
pub fn starts_of<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    crate::checker::spelling::whole_words(text, word, is_word_character)
}

/// The folder of a file, with its last `/`.
pub fn folder_of(file: &str) -> &str {
    &file[..file.rfind('/').map_or(0, |at| at + 1)]
}

/// A file's name without its folder and its extension.
pub fn stem_of(file: &str) -> &str {
    file[folder_of(file).len()..].split('.').next().unwrap_or_default()
}

/// What the project calls a module of the model of `file`.
pub fn file_of(file: &str, module: &Module) -> String {
    format!("{}{}", folder_of(file), module.name)
}

/// A project as one of its files sees it, from that file's own folder.
pub struct View {
    project: Project,
    folder: String,
    name: String,
    /// Whether a file with slips of syntax is read as if they were mended. The checker itself passes over it.
    mends: bool,
    /// What the project calls the files that were asked for.
    asked: Mutex<Vec<String>>,
}

impl View {
    pub fn of(project: &Project, file: &str) -> View {
        let (folder, name) = file.split_at(folder_of(file).len());
        View {
            project: project.clone(),
            folder: folder.into(),
            name: name.into(),
            mends: true,
            asked: Mutex::default(),
        }
    }

    pub fn for_checking(project: &Project, file: &str) -> View {
        View { mends: false, ..View::of(project, file) }
    }

    pub fn asked(&self) -> Vec<String> {
        let mut asked = lock(&self.asked).clone();
        asked.sort();
        asked.dedup();
        asked
    }
}

impl fmt::Debug for View {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "View({}{})", self.folder, self.name)
    }
}

impl Files for View {
    fn own_name(&self) -> &str {
        &self.name
    }

    fn read(&self, path: &str) -> Option<Arc<str>> {
        let file = format!("{}{path}", self.folder);
        let text = self.project.text(&file);
        lock(&self.asked).push(file);
        text
    }

    fn list(&self) -> Arc<[String]> {
        let names = self.project.names();
        if names.iter().all(|name| !name.contains('/')) && self.folder.is_empty() {
            return Arc::clone(names);
        }
        let here = names.iter().filter(|name| folder_of(name) == self.folder);
        here.map(|name| name[self.folder.len()..].to_owned()).collect()
    }

    fn mended(&self, path: &str) -> Option<String> {
        self.mends.then(|| self.project.mended(&format!("{}{path}", self.folder)))?
    }
}

/// Whether a linker joins the language's files, as it does C's.
pub fn is_linked(model: &Model) -> bool {
    !model.language.lexer.directives.is_empty()
}
