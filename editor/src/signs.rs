//! Extensions that two languages share, and the clues in a text that tell which of the two it is in.

use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

/// `MAIN.C` is C++ on Unix and C from DOS; a `.h` is either; a `.js` may hold JSX.
pub fn is_ambiguous(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "C" || extension == "h" || extension == "js")
}

/// The file's name, with the extension of the language that its text shows.
pub fn telling_name(path: &Path, text: &str) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("C") if !text.trim().is_empty() && !shows_cpp(text) => name.to_lowercase(),
        // A header that asks which language reads it is meant for C too.
        Some("h") if !text.contains("__cplusplus") && shows_cpp(text) => name.into_owned() + "pp",
        Some("h") if text.trim().is_empty() && has_cpp_beside(path) => name.into_owned() + "pp",
        Some("js") if (text.contains("</") || text.contains("/>")) && shows_jsx(text) => name.into_owned() + "x",
        _ => name.into_owned(),
    }
}

fn has_cpp_beside(path: &Path) -> bool {
    const MOST_ENTRIES: usize = 200;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MOST_ENTRIES);
    { entries }.any(|entry| entry.path().extension().is_some_and(|it| it == "cpp" || it == "cc" || it == "ino"))
}

fn shows_cpp(text: &str) -> bool {
    static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
        signs(
            r#"\#\s*include\s*(?: <(?:[\w/]+|\w*stream\.h|iomanip\.h|bits/stdc\+\+\.h|[\w/+]+\.(?:hpp|hh|hxx))> | "[\w/]+\.(?:hpp|hh|hxx)" )
            | \w::[\w~] | \b(?:class|namespace|new|throw)[\ \t]+[A-Za-z_] | \b(?:template|\w+_cast)\s*<
            | \b(?:cout|cerr)\s*<< | \bcin\s*>> | \b(?:public|private|protected)\s*: | \btry\s*\{ | \bextern\s*"
            | \bdelete\s*\[\] | \boperator\s*(?:[-+*/<>=!]+|\[\]|\(\))\s*\(
            | \b(?:int|char|long|short|float|double|bool|auto|const\s+\w+)\s*&"#,
        )
    });
    shows(&SIGNS, text)
}

fn shows_jsx(text: &str) -> bool {
    static SIGNS: LazyLock<Regex> = LazyLock::new(|| {
        signs(r"(?:\breturn|=>|[\ \t][=?:]|&&|\()\s*<(?:>|[A-Za-z][\w.]*(?:\s*/?>|\s+[\w-]+=|\s+\{))")
    });
    shows(&SIGNS, text)
}

/// Comments, quotes and `#error` are matched only to be passed over.
fn signs(pattern: &str) -> Regex {
    let passed = r#"//.* | /\*(?s:.)*?\*/ | "(?:\\.|[^"\\\n])*" | '(?:\\.|[^'\\\n])*' | `(?:\\.|[^`\\])*` | \#\s*(?:error|warning).*
        | [(=]\ ?/(?:\\.|[^/*\\\n])(?:\\.|[^/\\\n])*/"#;
    Regex::new(&format!("(?xm-u) {passed} | ({pattern})")).expect("this pattern is valid")
}

fn shows(signs: &Regex, text: &str) -> bool {
    signs.captures_iter(text.as_bytes()).any(|found| found.get(1).is_some())
}
