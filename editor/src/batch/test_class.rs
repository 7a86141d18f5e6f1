//! From the paths that `darn test` is given to submissions: which folder is one program, and which a class.

use std::collections::HashSet;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::console::complain;
use super::recipes::Recipes;
use crate::languages::{Known, Languages};
use crate::samples::{self, Exercise, FOLDERS, parts};
use crate::settings::Lab;
use crate::wording::counted;
use crate::{files, printable, siblings};

/// What the file that a program starts in is often called.
const USUAL_MAINS: [&str; 4] = ["main", "__main__", "index", "app"];
/// How many names a message lists.
const MOST_NAMED: usize = 5;

/// One student's work.
pub struct Entry {
    /// As the user would write it.
    pub path: PathBuf,
    /// Whether it stood on the command line itself.
    pub is_named: bool,
    pub shape: Shape,
}

pub enum Shape {
    /// `main` is in a real folder. `folder` is real too, and `None` if the student has only the file.
    Program { main: PathBuf, language: Arc<Known>, folder: Option<PathBuf> },
    /// A folder with no source.
    Empty,
    /// A sentence on why it cannot be run.
    Unclear(String),
}

impl Entry {
    pub fn language(&self) -> Option<&str> {
        match &self.shape {
            Shape::Program { language, .. } => Some(&language.about().name),
            _ => None,
        }
    }

    /// Whether a real path is part of it.
    pub fn holds(&self, path: &Path) -> bool {
        matches!(&self.shape, Shape::Program { main, folder, .. } if path.starts_with(folder.as_ref().unwrap_or(main)))
    }
}

struct Source {
    path: PathBuf,
    language: Arc<Known>,
    is_entry: bool,
}

impl Source {
    fn needs(&self) -> Vec<PathBuf> {
        parts::linked_with(&self.language.about().name, &self.path)
    }

    fn has_usual_name(&self) -> bool {
        self.path.file_stem().is_some_and(|stem| USUAL_MAINS.iter().any(|name| stem.eq_ignore_ascii_case(name)))
    }
}

pub struct Finder<'a> {
    languages: &'a Languages,
    forced: Option<Arc<Known>>,
    labs: Option<Arc<Known>>,
    lab: &'a Lab,
    recipes: &'a Recipes,
    exercise: &'a Exercise,
    main: Option<&'a str>,
}

impl<'a> Finder<'a> {
    pub fn new(
        languages: &'a Languages,
        forced: Option<&str>,
        lab: &'a Lab,
        recipes: &'a Recipes,
        exercise: &'a Exercise,
        main: Option<&'a str>,
    ) -> Result<Finder<'a>, Box<dyn Error>> {
        let forced = forced.map(|name| languages.named(name)).transpose()?;
        let labs = lab.language_name().map(|name| languages.named(&name)).transpose()?;
        Ok(Finder { languages, forced, labs, lab, recipes, exercise, main })
    }

    /// In the order given, each once, and a folder's in the order of their names. Never empty.
    pub fn entries(&self, paths: &[PathBuf]) -> Result<Vec<Entry>, String> {
        let (mut entries, mut left_out, is_alone) = (Vec::new(), Vec::new(), paths.len() == 1);
        for path in paths {
            let real = match path.is_dir() && (is_alone || !path.is_symlink()) {
                true => real(path)?,
                false => {
                    real(&Path::new(".").join(path).with_file_name(""))?.join(path.file_name().unwrap_or_default())
                }
            };
            if is_alone && !path.is_dir() {
                let language = self.forced.clone().or_else(|| self.language_of(&real));
                let unknown =
                    || format!("cannot tell the language of {}; name one with --language", printable::path(path));
                let shape = Shape::Program { main: real, language: language.ok_or_else(unknown)?, folder: None };
                entries.push(Entry { path: path.clone(), is_named: true, shape });
            } else if path.is_dir() && (is_alone || !path.is_symlink() && !self.is_the_teachers(&real)) {
                self.search(path, &real, is_alone, &mut entries, &mut left_out)?;
            } else {
                self.add(path, &real, &mut entries, &mut left_out);
            }
        }
        let is_auxiliary = |entry: &Entry| matches!(&entry.shape, Shape::Program { main, language, folder: None } if self.is_auxiliary(language, main));
        let scripts: Vec<Entry> = match entries.iter().any(|it| it.language().is_some() && !is_auxiliary(it)) {
            true => entries.extract_if(.., |entry| is_auxiliary(entry)).collect(),
            false => Vec::new(),
        };
        if !scripts.is_empty() {
            let paths: Vec<&PathBuf> = scripts.iter().map(|entry| &entry.path).collect();
            complain(format_args!("left out what seems to build or start the other programs: {}", listed(&paths)));
        }
        let mut seen = HashSet::new();
        entries.retain(|entry| seen.insert(std::path::absolute(&entry.path).unwrap_or_default()));
        if !left_out.is_empty() {
            let count = counted(left_out.len(), "file that is", "files that are");
            complain(format_args!("left out {count} in no language that darn runs: {}", listed(&left_out)));
        }
        if entries.is_empty() {
            return Err(format!("found no program in {}", listed(paths)));
        }
        Ok(entries)
    }

    /// A folder that was named: one program, or a class.
    fn search(
        &self,
        shown: &Path,
        folder: &Path,
        is_alone: bool,
        entries: &mut Vec<Entry>,
        left_out: &mut Vec<PathBuf>,
    ) -> Result<(), String> {
        let listing = folder.read_dir().map_err(|error| unreadable(shown, &error))?;
        let visible = listing.flatten().filter(|it| !it.file_name().as_encoded_bytes().starts_with(b"."));
        let mut children: Vec<PathBuf> = visible.map(|it| it.path()).filter(|it| !self.is_the_teachers(it)).collect();
        children.sort();
        let shown_as = |child: &Path| {
            let path = shown.join(child.file_name().unwrap_or_default());
            path.strip_prefix(".").unwrap_or(&path).to_owned()
        };
        // A class may well have more files than one program may.
        if self.sources_in(folder).is_ok_and(|sources| self.is_one_program(folder, &sources, is_alone)) {
            entries.push(Entry { path: shown.to_owned(), is_named: true, shape: self.shape_of_folder(folder) });
            return Ok(());
        }
        let mut works = children.iter().filter(|child| child.is_dir() || self.source(child).is_some());
        match (works.next(), works.next()) {
            // As in an archive that was unpacked, or an exercise's folder with `handed-in/` in it.
            (Some(only), None) if only.is_dir() && !only.is_symlink() => {
                self.search(&shown_as(only), only, false, entries, left_out)?;
                left_out.extend(children.iter().filter(|&child| child != only).map(|child| shown_as(child)));
            }
            _ => children.iter().for_each(|child| self.add(&shown_as(child), child, entries, left_out)),
        }
        Ok(())
    }

    /// One student's file or folder, among others.
    fn add(&self, shown: &Path, path: &Path, entries: &mut Vec<Entry>, left_out: &mut Vec<PathBuf>) {
        let shape = if self.is_the_teachers(path) {
            return;
        } else if path.is_symlink() {
            Shape::Unclear("It is a symbolic link, which could lead to somebody else's work.".to_owned())
        } else if path.is_dir() {
            self.shape_of_folder(path)
        } else if let Some(Source { path, language, .. }) = self.source(path) {
            Shape::Program { main: path, language, folder: None }
        } else {
            let is_sample = path.parent() == Some(&self.exercise.folder);
            return left_out.extend((!is_sample && !siblings::is_header(path)).then(|| shown.to_owned()));
        };
        entries.push(Entry { path: shown.to_owned(), is_named: false, shape });
    }

    fn is_the_teachers(&self, path: &Path) -> bool {
        path == self.exercise.folder
            || FOLDERS.iter().any(|name| path.ends_with(name)) && path.is_dir()
            || samples::is_made_by_tools(path)
            || self.exercise.rules.given.iter().any(|given| given == path)
    }

    /// A folder that is named beside others is a student's, unless several programs start in it.
    fn is_one_program(&self, folder: &Path, sources: &[Source], is_alone: bool) -> bool {
        let is_here = |source: &&Source| source.path.parent() == Some(folder);
        if self.main.is_some_and(|main| sources.iter().filter(is_here).any(|source| source.path.ends_with(main))) {
            return true;
        }
        let starts: Vec<&Source> = sources.iter().filter(|source| source.is_entry).collect();
        if let Some(main) = starts.iter().copied().filter(is_here).find(|source| source.has_usual_name()) {
            let needed = main.needs();
            return starts.iter().all(|source| needed.contains(&source.path));
        }
        match starts[..] {
            [] | [_] if !is_alone => true,
            [only] => {
                let needed = only.needs();
                sources.len() > 1 && sources.iter().all(|source| needed.contains(&source.path))
            }
            _ => false,
        }
    }

    fn shape_of_folder(&self, folder: &Path) -> Shape {
        let mut sources = match self.sources_in(folder) {
            Ok(sources) if sources.is_empty() => return Shape::Empty,
            Ok(sources) => sources,
            Err(why) => return Shape::Unclear(why),
        };
        // Each test leaves those that pass it, if any do.
        let mut prefer = |is_better: &dyn Fn(&Source, &[Source]) -> bool| {
            let better: Vec<bool> = sources.iter().map(|it| sources.len() > 1 && is_better(it, &sources)).collect();
            let mut is_kept = better.iter().map(|&is_better| is_better || !better.contains(&true));
            sources.retain(|_| is_kept.next().unwrap_or(true));
        };
        prefer(&|source, _| self.main.is_some_and(|main| source.path.ends_with(main)));
        prefer(&|source, _| source.is_entry);
        prefer(&|source, _| source.has_usual_name());
        prefer(&|source, all| {
            let needed = if all.len() <= MOST_NAMED { source.needs() } else { Vec::new() };
            all.iter().all(|other| needed.contains(&other.path))
        });
        if sources.len() > 1 && sources[0].is_entry {
            let names: Vec<_> = sources.iter().map(|it| it.path.strip_prefix(folder).unwrap_or(&it.path)).collect();
            return Shape::Unclear(format!("It has several programs: {}. Name one with --main.", listed(&names)));
        }
        let Source { path, language, .. } = sources.swap_remove(0);
        Shape::Program { main: path, language, folder: Some(folder.to_owned()) }
    }

    fn sources_in(&self, folder: &Path) -> Result<Vec<Source>, String> {
        let is_wanted =
            |path: &&PathBuf| !path.ancestors().take_while(|&it| it != folder).any(|it| self.is_the_teachers(it));
        let files = samples::files_below(folder)?;
        let mut sources: Vec<Source> = files.iter().filter(is_wanted).filter_map(|path| self.source(path)).collect();
        if !sources.iter().all(|it| self.is_auxiliary(&it.language, &it.path)) {
            sources.retain(|it| !self.is_auxiliary(&it.language, &it.path));
        }
        Ok(sources)
    }

    /// Such a file, as a `build.sh` is, counts as a program only where there is no other kind.
    fn is_auxiliary(&self, language: &Known, path: &Path) -> bool {
        parts::is_auxiliary(&language.about().name, path) && !self.main.is_some_and(|main| path.ends_with(main))
    }

    fn source(&self, path: &Path) -> Option<Source> {
        let language = match &self.forced {
            Some(forced) => self.languages.is_in(forced, path, &first_line(path)).then(|| forced.clone()),
            None => self.language_of(path),
        };
        let language =
            language.filter(|it| !siblings::is_header(path) && self.recipes.can_run(self.lab, &it.about().name))?;
        let is_entry = parts::is_entry(&language.about().name, &parts::text_of(path));
        Some(Source { path: path.to_owned(), language, is_entry })
    }

    fn language_of(&self, path: &Path) -> Option<Arc<Known>> {
        self.languages.for_file_in_lab(self.labs.as_ref(), path, &first_line(path))
    }
}

/// For a file whose name does not tell its language.
fn first_line(path: &Path) -> String {
    if path.extension().is_some() { String::new() } else { parts::text_of(path) }
}

fn real(path: &Path) -> Result<PathBuf, String> {
    path.canonicalize().map_err(|error| unreadable(path, &error))
}

fn unreadable(path: &Path, error: &std::io::Error) -> String {
    format!("cannot read {}: {}", printable::path(path), files::reason(error))
}

fn listed(paths: &[impl AsRef<Path>]) -> String {
    let names: Vec<String> = paths.iter().take(MOST_NAMED).map(|path| printable::path(path.as_ref())).collect();
    names.join(", ") + if paths.len() > MOST_NAMED { ", …" } else { "" }
}
