//! From the paths on the command line to texts, each with its language.

use std::collections::HashSet;
use std::error::Error;
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueHint};
use darn_engine::{Find, Language, Level, Limit, Method, Options, Region};

use super::console::{Console, complain, find_languages};
use crate::files::{self, OpenError, Opened, Refusal};
use crate::languages::{Known, Languages};
use crate::siblings::{Disk, Siblings};
use crate::{printable, signs};

/// The arguments that `check` and `fix` share.
#[derive(Debug, Args)]
pub struct Selection {
    /// Files, folders, or - for standard input
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// The language: a name, or the path of a definition [default: by the file's name or #! line]
    #[arg(long, short, value_name = "NAME|PATH")]
    language: Option<String>,
    /// What to look for; syntax leaves out names, types and doubts (warnings)
    #[arg(long, value_name = "WHAT", default_value = "all", value_parser = finds())]
    find: Find,
    /// Ask the real compiler or interpreter too
    #[arg(long)]
    pub compile: bool,
    /// The kinds of doubt (warning) to leave out, separated by commas
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    ignore_doubts: Vec<String>,
    /// The repair algorithm; best ranks the fixes of several
    #[arg(long, value_name = "NAME", default_value = "best", value_parser = methods())]
    method: Method,
    /// How many tokens --method regional repairs at once [default: the region grows until the parser accepts what follows]
    #[arg(long, value_name = "COUNT|all")]
    region: Option<Region>,
    /// Switch one corrector off, to measure what it adds
    #[arg(long, hide = true, value_name = "NAME", value_parser = darn_engine::corrector_names())]
    without: Option<String>,
    /// How many files to work on at once [default: one for each core]
    #[arg(long, short, value_name = "COUNT")]
    pub jobs: Option<NonZeroUsize>,
}

fn finds() -> impl TypedValueParser<Value = Find> {
    PossibleValuesParser::new(["syntax", "all"]).map(|name| if name == "all" { Find::All } else { Find::Syntax })
}

fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["best", "skeleton", "local", "regional", "ll", "attributed"])
        .try_map(|name| name.parse())
}

impl Selection {
    /// The engine's options.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.find = self.find;
        options.ignored_doubts.clone_from(&self.ignore_doubts);
        options.method = self.method;
        options.without.clone_from(&self.without);
        options.region = self.region.unwrap_or_default();
        options
    }

    /// The sources in the order given, each once, and a folder's in the order of their names.
    pub fn find(&self, console: &mut Console) -> Result<(Vec<Source>, Reader), Box<dyn Error>> {
        if self.region.is_some() && self.method != Method::Regional {
            return Err("--region goes with --method regional".into());
        }
        let reader = Reader { method: self.method, ..Reader::new(self.language.as_deref())? };
        let mut sources = Vec::new();
        for path in &self.paths {
            let source = Source { path: path.clone(), fault: None };
            if !source.is_standard_input() && path.is_dir() {
                reader.search(path, &mut sources, console)?;
            } else {
                sources.push(source);
            }
        }
        let mut seen = HashSet::new();
        sources.retain(|source| self.paths.len() == 1 || seen.insert(source.path.clone()));
        if sources.is_empty() {
            let language = reader.forced.as_ref().map_or("a language that darn checks", |known| &known.about().title);
            let folders: Vec<String> = self.paths.iter().map(|path| printable::path(path)).collect();
            return Err(format!("found no file in {language} under {}", folders.join(", ")).into());
        }
        Ok((sources, reader))
    }
}

/// A file to work on, or standard input.
pub struct Source {
    pub path: PathBuf,
    /// Why the search could not look into this folder.
    fault: Option<String>,
}

impl Source {
    pub fn new(path: PathBuf) -> Source {
        Source { path, fault: None }
    }

    pub fn is_standard_input(&self) -> bool {
        self.path.as_os_str() == "-"
    }

    /// The engine's options for this source.
    pub fn options(&self, common: &Options, loaded: &Loaded) -> Options {
        let mut options = common.clone();
        options.decoding = loaded.file.form.decoding;
        options.file_name = self.path.file_name().map(|name| name.to_string_lossy().into_owned());
        options.files = self.siblings(loaded).map(|siblings| siblings as _);
        options
    }

    pub fn siblings(&self, loaded: &Loaded) -> Option<Arc<Siblings>> {
        static DISK: std::sync::LazyLock<Arc<Disk>> = std::sync::LazyLock::new(|| Arc::new(Disk::frozen()));
        (!self.is_standard_input()).then(|| Siblings::of(&self.path, loaded.language.about(), Vec::new(), &DISK))
    }

    /// Its name in messages.
    pub fn name(&self) -> String {
        if self.is_standard_input() { "<stdin>".into() } else { printable::path(&self.path) }
    }
}

/// A source that has been read.
pub struct Loaded {
    pub file: Opened,
    pub language: Arc<Language>,
}

impl Loaded {
    /// Why Python would refuse the file if it held `text`.
    pub fn refusal(&self, text: &str) -> Option<Refusal> {
        if self.language.about().name == Refusal::LANGUAGE { Refusal::of(text, self.file.form) } else { None }
    }
}

/// Reads sources and tells their languages.
pub struct Reader {
    languages: Languages,
    forced: Option<Arc<Known>>,
    method: Method,
}

impl Reader {
    /// `language` is the value of `--language`. A mistake in it is one error here, not one for each file.
    pub fn new(language: Option<&str>) -> Result<Reader, Box<dyn Error>> {
        let languages = find_languages();
        let forced = language.map(|language| languages.named(language)).transpose()?;
        forced.as_deref().map(tables).transpose()?;
        forced.iter().flat_map(|known| languages.faults_of(known)).for_each(complain);
        Ok(Reader { languages, forced, method: Method::Best })
    }

    /// The error is a phrase to follow "cannot check NAME: ".
    pub fn load(&self, source: &Source) -> Result<Loaded, String> {
        if let Some(fault) = &source.fault {
            return Err(fault.clone());
        }
        let most_bytes = Limit::MOST_BYTES as u64;
        let file = match source.is_standard_input() {
            true => files::read(io::stdin().lock(), most_bytes),
            false => files::open_at_most(&source.path, most_bytes),
        }
        .map_err(|error| error.to_string())?;
        let known = self.forced.clone().or_else(|| self.languages.for_file(&source.path, &file.text));
        let known = known.ok_or("darn cannot tell its language; name one with --language")?;
        let language = tables(&known)?;
        language.supports(self.method)?;
        Ok(Loaded { language, file })
    }

    /// Leaves out hidden files, symbolic links and what `.gitignore` and `.ignore` name, in a repository or not.
    fn search(&self, folder: &Path, sources: &mut Vec<Source>, console: &mut Console) -> io::Result<()> {
        for entry in files::walk(folder).sort_by_file_name(Ord::cmp).build() {
            console.progress(format_args!("{} files found", sources.len()))?;
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) && self.wants(entry.path()) => {
                    let path = entry.path().strip_prefix(".").ok().filter(|&rest| rest != Path::new("-"));
                    sources.push(Source { path: path.unwrap_or(entry.path()).into(), fault: None });
                }
                Ok(_) => {}
                Err(error) => sources.extend(unreadable(&error, folder)),
            }
        }
        Ok(())
    }

    /// In a folder, `--language` picks files out. It must not make `fix` mend a README as if it were C.
    fn wants(&self, path: &Path) -> bool {
        let start = match path.extension() {
            None => start_of(path, 256),
            Some(_) if signs::is_ambiguous(path) => start_of(path, Limit::MOST_BYTES as u64),
            Some(_) => String::new(),
        };
        match &self.forced {
            Some(known) => self.languages.is_in(known, path, &start),
            None => self.languages.for_file(path, &start).is_some_and(|known| known.about().level != Level::Colour),
        }
    }
}

fn tables(known: &Known) -> Result<Arc<Language>, String> {
    if known.about().level == Level::Colour {
        return Err(format!("darn colours {}, but does not know its syntax", known.about().title));
    }
    known.load().map_err(|error| error.to_string())
}

/// Enough of a file to tell its language.
fn start_of(path: &Path, bytes: u64) -> String {
    let start = File::open(path).ok().and_then(|file| files::read(file.take(bytes), bytes).ok());
    start.map(|start| start.text).unwrap_or_default()
}

/// The folder that a search could not read.
fn unreadable(error: &ignore::Error, folder: &Path) -> Option<Source> {
    let path = if let ignore::Error::WithPath { path, .. } = error { path } else { folder };
    let fault = OpenError::from(io::Error::from(error.io_error()?.kind())).to_string();
    Some(Source { path: path.into(), fault: Some(fault) })
}
