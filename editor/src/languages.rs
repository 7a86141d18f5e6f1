//! Which language a file is in: one that is built in, one from the user's settings folder, or one named by its path.
//!
//! Choosing is cheap and builds no tables, so it can come before the first paint; [`Known::load`] can come after.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fmt, fs};

use darn_engine::{About, DefinitionError, Language, lines};

use crate::family::{Ancestor, EXTENSION, Family, MOST_DEFINITION_BYTES};
use crate::{files, platform, printable, signs, table_cache};

const MOST_COST_WARNINGS: usize = 3;

/// Every language that can be chosen. The user's come first, and hide a built-in one of the same name.
pub struct Languages {
    known: Vec<Arc<Known>>,
    faults: Vec<LanguageError>,
}

impl Languages {
    /// The built-in languages, and the `*.darn` files in `languages/` of the settings folder.
    pub fn find() -> Languages {
        let mut languages = Languages { known: Vec::new(), faults: Vec::new() };
        for path in definitions_in_settings() {
            match Known::read(&path) {
                Ok(known) => languages.add(known),
                Err(fault) => languages.faults.push(fault),
            }
        }
        darn_grammars::all().iter().for_each(|about| languages.add(Known::new(Source::BuiltIn(about))));
        // Most users have no such folder, and on a network's disk each file that is looked for takes a while.
        if settings_folder().is_some_and(|folder| folder.is_dir()) {
            languages.faults.extend(languages.known.iter().flat_map(|known| known.cost_warnings()));
        }
        languages
    }

    fn add(&mut self, new: Known) {
        if self.known.iter().all(|known| known.about().name != new.about().name) {
            self.known.push(Arc::new(new));
        }
    }

    /// In the order in which they are tried.
    pub fn all(&self) -> &[Arc<Known>] {
        &self.known
    }

    /// Why definitions in the settings folder, or lines of their costs, were left out. Tell the user, and go on.
    pub fn faults(&self) -> &[LanguageError] {
        &self.faults
    }

    /// The same for a language that was [named](Languages::named) by its path; nothing for any other.
    pub fn faults_of(&self, named: &Arc<Known>) -> Vec<LanguageError> {
        if self.known.iter().any(|known| Arc::ptr_eq(known, named)) { Vec::new() } else { named.cost_warnings() }
    }

    /// What `--language` means: a name or title in any case (`python`, `C++`), or else the path of a definition.
    pub fn named(&self, name_or_path: &str) -> Result<Arc<Known>, LanguageError> {
        let is_meant = |about: &About| [&about.name, &about.title].iter().any(|n| n.eq_ignore_ascii_case(name_or_path));
        if let Some(known) = self.known.iter().find(|known| is_meant(known.about())) {
            return Ok(known.clone());
        }
        let path = Path::new(name_or_path);
        if path.is_file() || path.extension().is_some() || path.components().count() > 1 {
            return Known::read(path).map(Arc::new);
        }
        let mut names: Vec<&str> = self.known.iter().map(|known| known.about().name.as_str()).collect();
        names.sort();
        Err(LanguageError(format!("there is no language `{name_or_path}`; darn knows {}", names.join(", "))))
    }

    /// The language of a file, by its name, or else by what `text` shows. A pipe has an empty path.
    pub fn for_file(&self, path: &Path, text: &str) -> Option<Arc<Known>> {
        let about = choose(self.known.iter().map(|known| known.about()), path, text)?;
        self.known.iter().find(|known| known.about().name == about.name).cloned()
    }

    /// Like [`Languages::for_file`], but the lab's language wins for files that it claims, and for files with no extension
    /// that no language claims.
    pub fn for_file_in_lab(&self, labs: Option<&Arc<Known>>, path: &Path, text: &str) -> Option<Arc<Known>> {
        let usual = self.for_file(path, text);
        let takes_it =
            |known: &&Arc<Known>| self.is_in(known, path, text) || usual.is_none() && path.extension().is_none();
        labs.filter(takes_it).cloned().or(usual)
    }

    /// The language of a file that another editor says is in the one called `name`. Its user may have chosen that.
    /// But where it may have gone by the extension alone, a closer fit wins: it calls `tsconfig.json` JSON.
    pub fn for_file_called(&self, name: &str, path: &Path, text: &str) -> Option<Arc<Known>> {
        let is_outdone = |known: &Known| choose([known.about()], path, "").is_some() && !self.is_in(known, path, text);
        let named = self.known.iter().find(|known| known.about().name == name && !is_outdone(known));
        named.cloned().or_else(|| self.for_file(path, text))
    }

    /// Whether a file is in `known` and in no language that fits it closer: `tsconfig.json` is not plain JSON.
    pub fn is_in(&self, known: &Known, path: &Path, text: &str) -> bool {
        let rivals = self.known.iter().map(|rival| rival.about()).filter(|rival| rival.name != known.about().name);
        choose([known.about()].into_iter().chain(rivals), path, text)
            .is_some_and(|about| about.name == known.about().name)
    }
}

fn choose<'a>(among: impl IntoIterator<Item = &'a About>, path: &Path, text: &str) -> Option<&'a About> {
    let first_line = if text.starts_with("#!") { lines::first(text) } else { "" };
    About::choose(among, &signs::telling_name(path, text), first_line)
}

fn settings_folder() -> Option<PathBuf> {
    Some(platform::folders()?.config_dir().join("languages"))
}

fn definitions_in_settings() -> Vec<PathBuf> {
    let entries = settings_folder().and_then(|folder| fs::read_dir(folder).ok());
    let mut paths: Vec<PathBuf> = entries
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."))
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == EXTENSION))
        .collect();
    paths.sort();
    paths
}

/// A language whose tables may not have been loaded yet.
pub struct Known {
    source: Source,
    loaded: OnceLock<Result<Arc<Language>, LanguageError>>,
}

enum Source {
    BuiltIn(&'static About),
    Definition { about: Box<About>, path: PathBuf, family: Family },
}

impl Known {
    fn new(source: Source) -> Known {
        Known { source, loaded: OnceLock::new() }
    }

    fn read(path: &Path) -> Result<Known, LanguageError> {
        let text = files::read_unasked(path, MOST_DEFINITION_BYTES)
            .map_err(|error| LanguageError(format!("cannot read the definition {}: {error}", printable::path(path))))?;
        let at_line = |error: DefinitionError| LanguageError::at(path, error.line, &error);
        let family = Family::read(path, &text).map_err(at_line)?;
        let about = family.lineage.about().map_err(at_line)?;
        Ok(Known::new(Source::Definition { about: Box::new(about), path: path.into(), family }))
    }

    /// Its name, level, comments and brackets.
    pub fn about(&self) -> &About {
        match &self.source {
            Source::BuiltIn(about) => about,
            Source::Definition { about, .. } => about,
        }
    }

    /// The file that defines it; `None` if it is built in.
    pub fn path(&self) -> Option<&Path> {
        match &self.source {
            Source::BuiltIn(_) => None,
            Source::Definition { path, .. } => Some(path),
        }
    }

    /// The tables, with the user's own costs if there are any. The first call may have to compile a definition.
    pub fn load(&self) -> Result<Arc<Language>, LanguageError> {
        self.loaded.get_or_init(|| self.add_costs(self.tables()?)).clone()
    }

    /// The tables without the user's costs.
    pub fn tables(&self) -> Result<Arc<Language>, LanguageError> {
        match &self.source {
            Source::BuiltIn(about) => darn_grammars::load(&about.name)
                .ok_or_else(|| LanguageError(format!("the built-in tables for {} are damaged", about.title))),
            Source::Definition { path, family, .. } => {
                let compiled = table_cache::compile(path, &family.texts, &family.lineage);
                let mut language = compiled.map_err(|error| LanguageError::at(path, error.line, &error))?;
                let inherits_library = !family.lineage.has_own_library();
                for ancestor in &family.ancestors {
                    language = match ancestor {
                        Ancestor::File(path) if inherits_library => {
                            add_library(language, &path.with_extension("names"))?
                        }
                        Ancestor::File(_) => language,
                        Ancestor::BuiltIn(name) => darn_grammars::inherit(language, name, inherits_library),
                    };
                }
                add_library(language, &path.with_extension("names")).map(Arc::new)
            }
        }
    }

    /// The costs of the built-in language that this one names as its relative. Its own add to them.
    pub fn borrowed_costs(&self) -> String {
        let Some(name) = self.about().relative.as_deref() else { return String::new() };
        let is_it = |ancestor: &Ancestor| matches!(ancestor, Ancestor::BuiltIn(own) if own == name);
        match &self.source {
            // Users have trained their tables on top of the relative's own alone.
            Source::Definition { family, .. } if !family.ancestors.iter().any(is_it) => {
                darn_grammars::costs(name).map(str::to_owned)
            }
            _ => darn_grammars::costs_with_borrowed(name),
        }
        .unwrap_or_default()
    }

    /// Where the user's costs for this language belong: `NAME.tsv` beside its definition, or in the settings folder.
    fn costs_path(&self) -> Option<PathBuf> {
        let folder = self.path().and_then(Path::parent).map(Path::to_path_buf).or_else(settings_folder)?;
        Some(folder.join(format!("{}.tsv", self.about().name)))
    }

    /// Warnings about the lines in the user's table of costs that have no effect.
    fn cost_warnings(&self) -> Vec<LanguageError> {
        let path = self.costs_path().unwrap_or_default();
        let Ok(table) = files::read_unasked(&path, MOST_DEFINITION_BYTES) else { return Vec::new() };
        let faults = darn_engine::review_costs(&table);
        let (shown, rest) = faults.split_at(faults.len().min(MOST_COST_WARNINGS));
        let mut warnings: Vec<_> = shown.iter().map(|fault| LanguageError::at(&path, fault.line, fault)).collect();
        if !rest.is_empty() {
            warnings.push(LanguageError(format!("{}: and {} more like those.", printable::path(&path), rest.len())));
        }
        warnings
    }

    /// Costs are read on every start and never cached, so a new table needs no compiling.
    fn add_costs(&self, language: Arc<Language>) -> Result<Arc<Language>, LanguageError> {
        let path = self.costs_path().unwrap_or_default();
        let own = match files::read_unasked(&path, MOST_DEFINITION_BYTES) {
            Ok(table) => table,
            // A built-in language has borrowed already.
            Err(_) if !path.exists() && self.path().is_none() => return Ok(language),
            Err(_) if !path.exists() => String::new(),
            Err(error) => return Err(LanguageError(format!("cannot read {}: {error}", printable::path(&path)))),
        };
        let borrowed = format!("{}\n", self.borrowed_costs());
        let language = Arc::unwrap_or_clone(language).with_costs(&format!("{borrowed}{own}"));
        let in_own = |error: DefinitionError| {
            LanguageError::at(&path, error.line.saturating_sub(borrowed.lines().count()), &error)
        };
        language.map(Arc::new).map_err(in_own)
    }
}

/// Adds the table of the library's names that lies beside a definition, if there is one.
fn add_library(language: Language, path: &Path) -> Result<Language, LanguageError> {
    match files::read_unasked(path, MOST_DEFINITION_BYTES) {
        Ok(table) => language.with_library(&table).map_err(|error| LanguageError::at(path, error.line, &error)),
        Err(_) if !path.exists() => Ok(language),
        Err(error) => Err(LanguageError(format!("cannot read {}: {error}", printable::path(path)))),
    }
}

/// Why a language cannot be used. It displays as one line that is safe for the terminal.
#[derive(Clone, Debug)]
pub struct LanguageError(String);

impl LanguageError {
    fn at(path: &Path, line: usize, error: &DefinitionError) -> LanguageError {
        LanguageError(format!("{}:{line}: {}", printable::path(path), error.message))
    }
}

impl fmt::Display for LanguageError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&printable::text(&self.0))
    }
}

impl std::error::Error for LanguageError {}
