//! The parts of the editor's questions that need an analysis: mending a text, and the problems of a whole program.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rustc_hash::FxHashMap;

use super::{Analyzer, Options};
use crate::checker::query::{Project, View};
use crate::checker::resolve::Files;
use crate::language::Language;
use crate::text::problem::Problem;
use crate::text::{ChangeSet, Edit, lines};

impl Project {
    /// `text` takes the place of the own file of `files`. A name there may lead into a folder below.
    pub fn new(language: Arc<Language>, text: &str, files: Option<Arc<dyn Files>>) -> Project {
        Project::with_mender(language, text.into(), files, mending)
    }
}

/// The first fix of every slip of syntax, but for edits within `typed`.
fn mending(language: &Arc<Language>, text: &str, typed: Option<Range<usize>>) -> ChangeSet<'static> {
    let typing_at = typed.as_ref().map(|it| lines::end(text, it.end));
    let analysis = Analyzer::new(Arc::clone(language), text).analyze(&Options { typing_at, ..Options::default() });
    let fixes = analysis.problems.iter().filter(|problem| problem.is_syntax).filter_map(|problem| {
        let spares = |edit: &Edit| typed.as_ref().is_none_or(|it| edit.end <= it.start || edit.start >= it.end);
        problem.fixes.iter().find(|fix| fix.edits.iter().all(spares))
    });
    let mut edits: Vec<Edit> = fixes.flat_map(|fix| fix.edits.clone()).collect();
    edits.sort_by_key(|edit| (edit.start, edit.end));
    edits.dedup_by(|edit, before| edit.start < before.end);
    ChangeSet::new(edits)
}

/// Finds the problems of the other files of a program, again and again. A file is checked anew only if it, or a file
/// that was read for it, has changed.
#[derive(Default)]
pub struct Survey {
    /// What the kept results depend on: the language, the files' names, and what is looked for.
    basis: String,
    needs: FxHashMap<String, Kept<Vec<String>>>,
    problems: FxHashMap<String, Kept<Vec<Problem>>>,
}

/// The problems of one file.
pub struct Surveyed {
    /// As [`Files`] names it.
    pub file: String,
    /// The text that they were found in.
    pub text: Arc<str>,
    /// In the order of the text.
    pub problems: Vec<Problem>,
}

struct Kept<T> {
    read: Vec<(String, Option<Arc<str>>)>,
    value: T,
}

impl Survey {
    /// All the other files of the own file's program, by name. `None` if it was cancelled.
    pub fn others(&mut self, project: &Project, options: &Options) -> Option<Vec<Surveyed>> {
        let language = project.language();
        let basis =
            format!("{} {:?} {:?} {:?}", language.about.name, project.names(), options.find, options.ignored_doubts);
        if basis != self.basis {
            *self = Survey { basis, ..Survey::default() };
        }
        let is_cancelled = || options.cancel.as_ref().is_some_and(|it| it.load(Ordering::Relaxed));
        let mut known = FxHashMap::<String, Vec<String>>::default();
        let members = project.program(|file| {
            let find = |view: &Arc<View>| (!is_cancelled()).then(|| project.needs(file, view));
            let needs = || kept(&mut self.needs, project, file, View::of(project, file), find).unwrap_or_default();
            known.entry(file.to_owned()).or_insert_with(needs).clone()
        });
        let mut all = Vec::new();
        for file in members.into_iter().filter(|file| file != project.own()) {
            let Some(text) = project.text(&file) else { continue };
            let problems = kept(&mut self.problems, project, &file, View::for_checking(project, &file), |view| {
                let options = Options {
                    find: options.find,
                    ignored_doubts: options.ignored_doubts.clone(),
                    cancel: options.cancel.clone(),
                    file_name: Some(view.own_name().to_owned()),
                    files: Some(Arc::clone(view) as Arc<dyn Files>),
                    ..Options::default()
                };
                let mut problems =
                    Analyzer::once(Arc::clone(language), &view.read(view.own_name())?, &options).problems;
                problems.sort_by_key(|problem| problem.at);
                (!is_cancelled()).then_some(problems)
            })?;
            all.push(Surveyed { file, text, problems });
        }
        (!is_cancelled()).then_some(all)
    }
}

fn kept<T: Clone>(
    all: &mut FxHashMap<String, Kept<T>>,
    project: &Project,
    file: &str,
    view: View,
    find: impl FnOnce(&Arc<View>) -> Option<T>,
) -> Option<T> {
    let holds = |kept: &&Kept<T>| kept.read.iter().all(|(name, text)| project.text(name) == *text);
    if let Some(kept) = all.get(file).filter(holds) {
        return Some(kept.value.clone());
    }
    let view = Arc::new(view);
    let value = find(&view)?;
    let read = view.asked().into_iter().map(|name| (name.clone(), project.text(&name))).collect();
    all.insert(file.to_owned(), Kept { read, value: value.clone() });
    Some(value)
}
