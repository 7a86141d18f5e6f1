//! What is particular to each compiler: which files it needs, how it is run, and how it says that it lacks something.

mod c;
mod csharp;
mod go;
mod interpreters;
mod java;
mod pascal;
mod precompiled;
mod rust;
mod sandbox;
mod typescript;
mod warm_javac;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use darn_engine::is_word_character;

use super::folder::{Folder, MOST_FILES};
use crate::platform::Scratch;
use crate::run::Tool;
use crate::run::complaints::Complaint;
use crate::run::plain::{Parts, tidied};
use crate::run::sources::without_dots;
use interpreters::Interpreter;
pub use precompiled::Precompiled;
use sandbox::place_of;
use warm_javac::WarmJavac;

pub fn of(language: &str) -> Option<&'static dyn Compiler> {
    Some(match language {
        "c" => &c::C { is_cpp: false },
        "cpp" => &c::C { is_cpp: true },
        "go" => &go::Go,
        "java" => &java::Java,
        "pascal" => &pascal::Pascal,
        "rust" => &rust::Rust,
        "typescript" => &typescript::TypeScript,
        "csharp" => &csharp::CSharp,
        "php" => &Interpreter { language: "php", usual_name: "main.php" },
        "lua" => &Interpreter { language: "lua", usual_name: "main.lua" },
        "ruby" => &Interpreter { language: "ruby", usual_name: "main.rb" },
        "r" => &Interpreter { language: "r", usual_name: "main.R" },
        "shell" => &Interpreter { language: "shell", usual_name: "main.sh" },
        _ => return None,
    })
}

pub trait Compiler {
    /// For a text that is no file.
    fn usual_name(&self) -> &'static str;

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program;

    /// The program has been laid out in the sandbox. The error is a phrase on why there is no answer.
    fn check(&self, sandbox: &mut Sandbox, tool: &Tool, program: &Program, cancel: &AtomicBool)
    -> Result<Said, String>;

    /// Adds a file that the errors show to be needed. Tells whether it did.
    fn add_missing_file(&self, _: &Folder, _: &mut Program, _: &[Complaint]) -> bool {
        false
    }

    /// A phrase, if a missing library or an old compiler could explain this error. No error is then believed.
    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String>;

    /// Those complaints about the text that are worth showing.
    fn worth_showing(&self, all: &[Complaint], is_own: &dyn Fn(&Complaint) -> bool) -> Vec<Complaint> {
        all.iter().filter(|it| is_own(it) && !it.is_warning).cloned().collect()
    }
}

/// Where compilers work: a private folder with the copy in it, and all that outlasts one check.
pub struct Sandbox {
    // Fields are dropped in order, so javac ends before its folder is removed.
    javac: Option<WarmJavac>,
    precompiled: Precompiled,
    scratch: Scratch,
    has_low_priority: bool,
    pub not_before: Option<Instant>,
}

/// All that a compiler is given.
#[derive(Hash)]
pub struct Program {
    /// The compiler's name on the PATH.
    pub tool: String,
    pub options: Vec<String>,
    /// Each with its place in the copy. The text that is checked comes first.
    pub files: Vec<(PathBuf, Arc<str>)>,
    /// The places of those that are named to the compiler. It finds the rest.
    pub sources: Vec<PathBuf>,
    /// Whether the text may depend on other files that are not here, as a header does on what is included before it.
    pub is_fragment: bool,
    /// A phrase on why it cannot be checked, if that is known already.
    pub obstacle: Option<String>,
}

/// What a compiler has said. A complaint's file is its place in the copy.
#[derive(Clone)]
pub struct Said {
    pub complaints: Vec<Complaint>,
    /// If it failed: a phrase on that, for when no complaint says why.
    pub failure: Option<String>,
}

/// The paths that a file, given its path and its text, may refer to.
type References<'a> = &'a dyn Fn(&Path, &str) -> Vec<PathBuf>;

impl Program {
    fn new(tool: &str, place: PathBuf, text: Arc<str>) -> Program {
        let (tool, sources, files) = (tool.to_owned(), vec![place.clone()], vec![(place, text)]);
        Program { tool, options: Vec::new(), files, sources, is_fragment: false, obstacle: None }
    }

    /// The file at `entry` with all that it refers to, and what those refer to. `None` if the text is not among them.
    fn from_entry(tool: &str, folder: &Folder, text: &Arc<str>, entry: &Path, refer: References) -> Option<Program> {
        let mut files = reached(folder, text, entry, refer);
        let own = files.iter().position(|(path, _)| *path == folder.own)?;
        files.swap(0, own);
        let files = files.into_iter().map(|(path, text)| (place_of(&path), text)).collect();
        Some(Program { files, ..Program::new(tool, place_of(entry), Arc::clone(text)) })
    }

    /// The text with all that it refers to.
    fn from_text(tool: &str, folder: &Folder, text: &Arc<str>, refer: References) -> Program {
        Program::from_entry(tool, folder, text, &folder.own, refer).expect("the text is its own entry")
    }

    pub fn text(&self) -> &str {
        &self.files[0].1
    }

    pub fn has(&self, place: &Path) -> bool {
        self.files.iter().any(|(own, _)| own == place)
    }

    /// The line that a complaint is about, without its indentation.
    fn line_of(&self, complaint: &Complaint) -> &str {
        let file = self.files.iter().position(|(place, _)| *place == Path::new(&complaint.at.file));
        file.map_or("", |file| self.line(file, complaint.at.line))
    }

    /// Without its indentation. `file` is an index of `files`, and `number` counts from 1.
    fn line(&self, file: usize, number: usize) -> &str {
        let mut lines = self.files[file].1.lines().flat_map(|line| line.split('\r'));
        lines.nth(number.saturating_sub(1)).unwrap_or_default().trim_start()
    }
}

/// The paths and texts of the file at `entry` and of all that can be reached from it.
fn reached(folder: &Folder, text: &Arc<str>, entry: &Path, refer: References) -> Vec<(PathBuf, Arc<str>)> {
    let read = |path: &Path| if path == folder.own { Some(Arc::clone(text)) } else { folder.read(path) };
    let mut files: Vec<_> = read(entry).map(|text| (entry.to_owned(), text)).into_iter().collect();
    let mut next = 0;
    while let Some((path, text)) = files.get(next).cloned() {
        for path in refer(&path, &text).iter().map(|path| without_dots(path)) {
            if files.len() < MOST_FILES && files.iter().all(|(own, _)| *own != path) {
                files.extend(read(&path).map(|text| (path, text)));
            }
        }
        next += 1;
    }
    files
}

/// What `{name}` stands for in the first of these [patterns](crate::run::plain) that fits an error.
fn named(error: &Complaint, patterns: &[&str]) -> Option<String> {
    let message = tidied(&error.message);
    patterns.iter().find_map(|pattern| Some(Parts::of(pattern, &message)?.get("name")?.to_owned()))
}

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|it| !is_word_character(it)).filter(|word| !word.is_empty())
}

fn needs(name: &str) -> String {
    format!("it needs `{name}`, which is not among its files")
}

fn may_be_of_build(name: &str) -> String {
    format!("`{name}` may come from the larger build that it is part of")
}

/// The number in an error such as `TS2304: Cannot find name`, or 0.
fn code_of(error: &Complaint) -> u32 {
    error.message.split(':').next().and_then(|code| code.get(2..)?.parse().ok()).unwrap_or(0)
}

fn may_be_too_old(error: &Complaint) -> String {
    let said: String = error.message.chars().take(100).collect();
    format!("it may be older than the code, or set up differently (line {}: \"{said}\")", error.at.line)
}
