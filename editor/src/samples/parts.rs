//! What a source's text tells of the program that it is part of: whether it starts there, and which files it imports.
//!
//! These are patterns and no parser, as the text may be broken or in a language of which darn knows only the brackets.

use std::path::{Component, Path, PathBuf};

use regex::regex;

use super::listing::{files_below, is_plain_file};
use crate::files;
use crate::run::sources;

const MOST_BYTES: u64 = 4 << 20;
const MOST_PARTS: usize = 500;

/// Empty if it cannot be read.
pub fn text_of(path: &Path) -> String {
    files::read_unasked(path, MOST_BYTES).unwrap_or_default()
}

/// Whether a program starts in this text. A module of Python or JavaScript only defines things.
pub fn is_entry(language: &str, text: &str) -> bool {
    let sign = match language {
        "c" | "cpp" | "java" | "go" | "rust" | "kotlin" => regex!(r#"(?m)^[^/*"\n]*(?-u:\b)main\s*\("#),
        "csharp" => sources::csharp_main(),
        "python" => regex!(
            r"(?m)^(?:(?:if|for|while|with|try)(?-u:\b)|(?:[^\s#].*)?(?-u:\b)(?:input|print|stdin|stdout|main)(?-u:\b))"
        ),
        "javascript" | "typescript" => regex!(
            r"(?m)^(?:(?:if|for|while|try)(?-u:\b)|(?:[^\s/].*)?(?-u:\b)(?:console|process|readFileSync|readline|main)(?-u:\b))"
        ),
        "pascal" => return !is_blank(language, text) && !regex!(r"(?im)^\s*unit\s").is_match(text),
        _ => return !is_blank(language, text),
    };
    sign.is_match(text)
}

/// Whether a file is of a kind that often lies beside a program in another language, to build or start it.
pub fn is_auxiliary(language: &str, path: &Path) -> bool {
    let has_extension = |wanted: &str| path.extension().is_some_and(|own| own == wanted);
    match language {
        "shell" => true,
        "kotlin" => has_extension("kts"),
        "ruby" => !has_extension("rb"),
        "lua" => has_extension("rockspec"),
        "typescript" => path.to_string_lossy().ends_with(".d.ts"),
        // tsc has made it.
        "javascript" => path.with_extension("ts").is_file(),
        _ => false,
    }
}

/// Whether it has nothing but comments.
pub fn is_blank(language: &str, text: &str) -> bool {
    let comment = match language {
        "c" | "cpp" | "java" | "go" | "rust" | "javascript" | "typescript" | "csharp" | "kotlin" => {
            regex!(r"//[^\r\n]*|/\*(?s:.)*?\*/")
        }
        "python" | "ruby" | "r" | "shell" => regex!(r"#[^\r\n]*"),
        "lua" => regex!(r"--\[\[(?s:.)*?\]\]|--[^\r\n]*"),
        "pascal" => regex!(r"//[^\r\n]*|\{[^}]*\}|\(\*(?s:.)*?\*\)"),
        _ => return text.trim().is_empty(),
    };
    comment.split(text).all(|code| code.trim().is_empty())
}

/// `main`, and the sources that it needs, however indirectly, as far as they are `wanted`. Its folder is a real path.
pub fn needed_by(language: &str, main: &Path, wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    with_imports(language, vec![main.to_owned()], wanted)
}

/// The same, with the files beside it that are linked to it without being imported.
pub fn linked_with(language: &str, main: &Path) -> Vec<PathBuf> {
    let beside = sources::program_of(language, main).into_iter().map(|source| main.with_file_name(source.name));
    let beside = beside.filter(|path| path != main && is_plain_file(path));
    with_imports(language, [main.to_owned()].into_iter().chain(beside).collect(), |_| true)
}

fn with_imports(language: &str, mut parts: Vec<PathBuf>, wanted: impl Fn(&Path) -> bool) -> Vec<PathBuf> {
    let (top, mut next) = (parts[0].with_file_name(""), 0);
    while let Some(part) = parts.get(next).filter(|_| parts.len() < MOST_PARTS) {
        for path in imports(language, part, &top) {
            if !parts.contains(&path) && is_plain_file(&path) && wanted(&path) {
                parts.push(path);
            }
        }
        next += 1;
    }
    parts
}

/// Every file that an import might mean. Each has an extension of the language, so no text can ask for any file at all.
fn imports(language: &str, path: &Path, top: &Path) -> Vec<PathBuf> {
    let (import, extensions): (_, &[&str]) = match language {
        "c" | "cpp" => {
            (regex!(r#"#\s*include\s*"([^"\n]+)""#), &["h", "hh", "hpp", "hxx", "inc", "tpp", "c", "cc", "cpp"])
        }
        "python" => (
            regex!(r"(?m)(?:^|;)\s*(?:from\s+\.*([^.\s]\S*)\s+import|(?:from\s+\.+\s+)?import\s+([^#;\r\n]+))"),
            &["py"],
        ),
        "javascript" | "typescript" => (
            regex!(r#"(?:require\s*\(|import\s*\(?|from)\s*["'](\.[^"'\n]*)["']"#),
            &["js", "mjs", "cjs", "json", "ts", "mts", "cts"],
        ),
        "java" => (regex!(r"import\s+(?:static\s+)?([^;\s]+)"), &["java"]),
        "go" => (regex!(r#"(?m)^\s*(?:import\s+)?(?:\S+\s+)?"[^"/\n]+/([^"\n]+)""#), &["go"]),
        "rust" => (regex!(r"(?m)^\s*(?:pub\S*\s+)?mod\s+([^;\s]+)\s*;"), &["rs"]),
        "pascal" => (regex!(r"(?i)(?-u:\b)uses\s+([^;]+);|\{\$I(?:nclude)?\s+([^}]+)\}"), &["pas", "pp", "inc"]),
        "php" => (regex!(r#"(?:require|include)[^;"']*["']/?([^"'\n]+)["']"#), &["php", "inc"]),
        "lua" => (regex!(r#"(?:require|dofile)[ (]*["']([^"'\n]+)["']"#), &["lua"]),
        "ruby" => (regex!(r#"(?:require|require_relative|load)[ (]*["']([^"'\n]+)["']"#), &["rb"]),
        "r" => (regex!(r#"source\(["']([^"'\n]+)["']"#), &["R", "r"]),
        "shell" => (regex!(r#"(?m)^\s*(?:source|\.) +["']?([^"'\s;]+)"#), &["sh", "bash"]),
        _ => return Vec::new(),
    };
    let (text, folder) = (text_of(path), path.with_file_name(""));
    let lists = import.captures_iter(&text).flat_map(|found| found.iter().skip(1).flatten().collect::<Vec<_>>());
    let mut places = Vec::new();
    for name in lists.flat_map(|list| list.as_str().split(',')).map(str::trim) {
        let first = name.trim_start_matches('(').split(['.', ' ']).find(|part| !part.is_empty()).unwrap_or_default();
        match language {
            "python" => places.extend([folder.join(first), top.join(first)]),
            "java" => {
                let package: PathBuf = name.split('.').take_while(|it| it.starts_with(char::is_lowercase)).collect();
                places.push(above_packages(path, &text).join(package));
            }
            // `./marks.js` means `marks.ts`.
            "typescript" if name.ends_with("js") => {
                places.extend([folder.join(name), folder.join(format!("{}ts", &name[..name.len() - 2]))]);
            }
            "lua" if !name.ends_with(".lua") => places.push(top.join(name.replace('.', "/").trim_start_matches('/'))),
            "go" => places.push(top.join(name)),
            "pascal" => places.extend([name, first, &first.to_lowercase()].map(|it| folder.join(it))),
            _ if Path::new(name).is_relative() => places.push(folder.join(name)),
            _ => {}
        }
    }
    let mut found = Vec::new();
    for place in places.iter().map(|place| sources::without_dots(place)) {
        found.extend(extensions.iter().map(|extension| place.with_added_extension(extension)));
        // A package is taken whole.
        if place.is_dir() && !folder.starts_with(&place) {
            found.extend(files_below(&place).unwrap_or_default());
        }
        found.push(place);
    }
    found.retain(|path| path.extension().is_some_and(|own| extensions.iter().any(|it| own == *it)));
    found
}

/// The folder above those that a Java file's `package` names, if the file lies in them; else its own.
pub fn above_packages<'a>(path: &'a Path, text: &str) -> &'a Path {
    let declared = regex!(r"(?m)^\s*package\s+([^;\s]+)\s*;").captures(text);
    let (folder, package) = (path.parent().unwrap_or(path), declared.map(|it| it[1].split('.').collect::<PathBuf>()));
    let depth = package.filter(|package| folder.ends_with(package)).map_or(0, |it| it.components().count());
    folder.ancestors().nth(depth).unwrap_or(folder)
}

/// The files in and below a source's folder whose names stand in its strings.
pub fn data_named_in(source: &Path) -> Vec<PathBuf> {
    let (text, string) = (text_of(source), regex!(r#""([^"\n]+)"|'([^'\n]+)'"#));
    let names =
        string.captures_iter(&text).filter_map(|found| Some(Path::new(found.get(1).or(found.get(2))?.as_str())));
    let is_below = |name: &&Path| {
        let is_open =
            |part: Component| matches!(part, Component::Normal(it) if !it.as_encoded_bytes().starts_with(b"."));
        name.components().all(|part| part == Component::CurDir || is_open(part))
    };
    names
        .filter(is_below)
        .map(|name| sources::without_dots(&source.with_file_name(name)))
        .filter(|it| is_plain_file(it))
        .collect()
}
