//! Which files make up a program. A lab's folder holds many programs, so only what one of them needs is taken.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use darn_engine::is_word_character;
use regex::{Regex, regex};

use crate::files;
use crate::siblings::is_header;

const MOST_FILES: usize = 200;
const MOST_BYTES: u64 = 1 << 20;

pub struct Source {
    pub name: OsString,
    /// With no comments and no strings but the names of headers.
    pub code: String,
    modified: Option<SystemTime>,
    has_main: bool,
    /// The names that it defines for other files.
    defined: Vec<String>,
}

/// How a language writes its entry point, and whatever else one file defines for another.
struct Forms {
    extensions: &'static [&'static str],
    main: &'static Regex,
    /// Compiled only for a folder with several source files, as it takes up to a megabyte.
    definition: fn() -> &'static Regex,
}

fn forms(language: &str) -> Option<Forms> {
    let of_c = || regex!(r"(?m)^(?:[A-Za-z_][^;(){}=\n]*?)?\b(\w+)\s*(?:::|\([^;{}]*\)[^;{}]*\{|=)");
    let of_class = || regex!(r"\b(?:class|struct|interface|enum|record)\s+(\w+)");
    let (extensions, main, definition): (&[&str], _, fn() -> _) = match language {
        "c" => (&["c"], regex!(r"\bmain\s*\([^;]*?\)\s*\{"), of_c),
        "cpp" => (&["cpp", "cc", "cxx", "c++", "C"], regex!(r"\bmain\s*\([^;]*?\)\s*(?:try\s*)?\{"), of_c),
        "java" => (&["java"], regex!(r"\bvoid\s+main\s*\("), of_class),
        "csharp" => (&["cs"], csharp_main(), of_class),
        "kotlin" => (&["kt"], regex!(r"\bfun\s+main\s*\("), || {
            regex!(r"(?m)^(?:[a-z]+ +)*(?:class|interface|object|typealias|fun|val|var) +(?:<.*?> *)?(?:\S+\.)?(\w+)")
        }),
        "go" => (&["go"], regex!(r"(?m)^func main\("), || {
            regex!(r"(?m)^(?:func(?: \([^)]*\))?|type|var|const) (\w+)|^\t(\w+) += ")
        }),
        _ => return None,
    };
    Some(Forms { extensions, main, definition })
}

/// A method called `Main`, or a statement outside all classes.
pub fn csharp_main() -> &'static Regex {
    regex!(r"(?m)\bstatic\b.*\sMain\s*\(|^(?:(?:var|if|for|foreach|while|await)\b|[\w.]+\(|[\w<>\[\]?]+ \w+ = )")
}

/// The file with the entry point comes first. For a file with none, that is the newest one beside it that needs it.
pub fn program_of(language: &str, path: &Path) -> Vec<Source> {
    let Some(Forms { extensions, main, definition }) = forms(language) else { return Vec::new() };
    let comments_and_strings =
        regex!(r#"(#\s*include\s*"[^"\n]*")|//.*|/\*(?s:.)*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"#);
    let read = |path: &Path| {
        let code = comments_and_strings.replace_all(&files::read_unasked(path, MOST_BYTES).ok()?, "$1 ").into_owned();
        let modified = path.metadata().and_then(|it| it.modified()).ok();
        Some(Source {
            name: path.file_name()?.to_owned(),
            has_main: main.is_match(&code),
            code,
            modified,
            defined: Vec::new(),
        })
    };
    let is_source = |path: &Path| {
        let is_test = path.to_string_lossy().ends_with("_test.go");
        !is_test && path.is_file() && path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it))
    };
    let entries = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let others = entries.map(|entry| entry.path()).filter(|other| other != path && is_source(other));
    let mut all: Vec<Source> = others.take(MOST_FILES).filter_map(|other| read(&other)).collect();
    all.sort_by_key(|source| std::cmp::Reverse(source.modified));
    let Some(own) = read(path) else { return Vec::new() };
    let header = format!("\"{}\"", own.name.to_string_lossy());
    all.insert(0, own);
    if all.len() > 1 {
        all.iter_mut().for_each(|source| source.defined = defined_names(&source.code, definition()));
    }
    let has_it =
        |members: &Vec<usize>| members.iter().any(|&at| at == 0 && is_source(path) || all[at].code.contains(&header));
    let mut programs = (0..all.len()).filter(|&at| all[at].has_main).map(|main| needed_by(&all, main));
    let members = if all[0].has_main { programs.next() } else { programs.find(has_it) }.unwrap_or(vec![0]);
    let mut all: Vec<Option<Source>> = all.into_iter().map(Some).collect();
    members.into_iter().filter_map(|at| all[at].take()).collect()
}

fn defined_names(code: &str, definition: &Regex) -> Vec<String> {
    let names = definition.captures_iter(code).filter_map(|found| found.iter().skip(1).flatten().next());
    names.map(|name| name.as_str().to_owned()).filter(|name| name != "std" && name != "main").collect()
}

fn needed_by(all: &[Source], main: usize) -> Vec<usize> {
    let mut members = vec![main];
    loop {
        let is_missing = |name: &String| {
            members.iter().all(|&at| !all[at].defined.contains(name))
                && members.iter().any(|&at| all[at].mentions(name))
        };
        let is_included = |source: &Source, extension: &str| {
            let quoted = format!("\"{}\"", Path::new(&source.name).with_extension(extension).display());
            members.iter().any(|&at| all[at].code.contains(&quoted))
        };
        let is_needed = |source: &Source| {
            let extension = Path::new(&source.name).extension().unwrap_or_default().to_string_lossy();
            !source.has_main
                && !is_header(Path::new(&source.name))
                && !is_included(source, &extension)
                && (is_included(source, "h") || is_included(source, "hpp") || source.defined.iter().any(is_missing))
        };
        match (0..all.len()).find(|at| !members.contains(at) && is_needed(&all[*at])) {
            Some(next) => members.push(next),
            None => return members,
        }
    }
}

impl Source {
    fn mentions(&self, name: &str) -> bool {
        self.code.split(|it| !is_word_character(it)).any(|word| word == name)
    }
}

/// `a/./b/../c` becomes `a/c`. Symbolic links are not resolved.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(normal.pop()),
            _ => normal.push(part),
        }
    }
    normal
}
