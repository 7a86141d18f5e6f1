//! Which language a file is in: one that is built in, one from the user's settings folder, or one named by its path.
//!
//! Choosing is cheap and builds no tables, so it can come before the first paint; [`Known::load`] can come after.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, OnceLock};
use std::{fmt, fs};

use darn_engine::{About, DefinitionError, Language};
use regex::Regex;

use crate::{files, platform, printable, table_cache};

const EXTENSION: &str = "darn";
const MOST_DEFINITION_BYTES: u64 = 16 << 20;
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
        languages.faults.extend(languages.known.iter().flat_map(|known| known.cost_warnings()));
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
        names.sort_unstable();
        Err(LanguageError(format!("there is no language `{name_or_path}`; darn knows {}", names.join(", "))))
    }

    /// The language of a file, by its name, or else by what `text` shows. A pipe has an empty path.
    pub fn for_file(&self, path: &Path, text: &str) -> Option<Arc<Known>> {
        let about = choose(self.known.iter().map(|known| known.about()), path, text)?;
        self.known.iter().find(|known| known.about().name == about.name).cloned()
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
    let first_line = if text.starts_with("#!") { text.split(['\r', '\n']).next().unwrap_or(text) } else { "" };
    let mut name = path.file_name().unwrap_or_default().to_string_lossy();
    if is_c_or_cpp(path) && !text.trim().is_empty() && !shows_cpp(text) {
        name = name.to_lowercase().into();
    }
    About::choose(among, &name, first_line)
}

/// `MAIN.C` is C++ on Unix and C from DOS, so only its text can tell.
pub fn is_c_or_cpp(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "C")
}

fn shows_cpp(text: &str) -> bool {
    static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
        // Comments and quotes are matched only to be passed over.
        let pattern = r#"(?xm-u) //(?u:.)* | /\*(?su:.)*?\*/ | "(?u:\\.|[^"\\\n])*" | '(?u:\\.|[^'\\\n])*' | (
            \#\s*include\s*(?: <(?:[\w/]+|\w*stream\.h|iomanip\.h|[\w/+]+\.(?:hpp|hh|hxx))> | "[\w/]+\.(?:hpp|hh|hxx)" )
            | \w::[\w~] | \b(?:class|namespace|new|throw)[\ \t]+[A-Za-z_] | \b(?:template|\w+_cast)\s*<
            | \b(?:cout|cerr)\s*<< | \bcin\s*>> | \b(?:public|private|protected)\s*: | \btry\s*\{ | \bextern\s*"
            | \bdelete\s*\[\] | \boperator\s*(?:[-+*/<>=!]+|\[\]|\(\))\s*\(
            | \b(?:int|char|long|short|float|double|bool|auto|const\s+\w+)\s*&
        )"#;
        Regex::new(pattern).expect("this pattern is valid")
    });
    SIGNS.captures_iter(text).any(|found| found.get(1).is_some())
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
    Definition { about: Box<About>, path: PathBuf, text: String },
}

impl Known {
    fn new(source: Source) -> Known {
        Known { source, loaded: OnceLock::new() }
    }

    fn read(path: &Path) -> Result<Known, LanguageError> {
        let text = files::open_at_most(path, MOST_DEFINITION_BYTES)
            .map_err(|error| LanguageError(format!("cannot read the definition {}: {error}", printable::path(path))))?
            .text;
        let about = About::of(&text).map_err(|error| LanguageError::at(path, error.line, &error))?;
        Ok(Known::new(Source::Definition { about: Box::new(about), path: path.into(), text }))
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
            Source::Definition { path, text, .. } => {
                let language =
                    table_cache::compile(path, text).map_err(|error| LanguageError::at(path, error.line, &error))?;
                add_library(language, &path.with_extension("names")).map(Arc::new)
            }
        }
    }

    /// The costs of the built-in language that this one names as its relative. Its own add to them.
    pub fn borrowed_costs(&self) -> &'static str {
        self.about().relative.as_deref().and_then(darn_grammars::costs).unwrap_or_default()
    }

    /// Where the user's costs for this language belong: `NAME.tsv` beside its definition, or in the settings folder.
    fn costs_path(&self) -> Option<PathBuf> {
        let folder = self.path().and_then(Path::parent).map(Path::to_path_buf).or_else(settings_folder)?;
        Some(folder.join(format!("{}.tsv", self.about().name)))
    }

    /// A word about the lines of the user's costs that count for nothing.
    fn cost_warnings(&self) -> Vec<LanguageError> {
        let path = self.costs_path().unwrap_or_default();
        let Ok(file) = files::open_at_most(&path, MOST_DEFINITION_BYTES) else { return Vec::new() };
        let faults = darn_engine::review_costs(&file.text);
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
        let own = match files::open_at_most(&path, MOST_DEFINITION_BYTES) {
            Ok(file) => file.text,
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
    match files::open_at_most(path, MOST_DEFINITION_BYTES) {
        Ok(file) => language.with_library(&file.text).map_err(|error| LanguageError::at(path, error.line, &error)),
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
