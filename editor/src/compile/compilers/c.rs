//! gcc and clang, for C and C++.
//!
//! With `-fsyntax-only` neither assembles, links or writes. Both load a precompiled header that lies beside an included
//! one, and trust all that is in it, so no such file is ever copied.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::{Compiler, Precompiled, Program, Said, Sandbox, may_be_of_build, named, needs, words};
use crate::compile::folder::{Folder, has_extension};
use crate::platform;
use crate::run::Tool;
use crate::run::complaints::{Complaint, TEMPLATE_USED};

const CPP_SOURCES: [&str; 5] = ["cpp", "cc", "cxx", "c++", "C"];
const PARTS: [&str; 11] = ["h", "hh", "hpp", "hxx", "h++", "inc", "inl", "ipp", "tcc", "tpp", "def"];
const BUILD_FILES: [&str; 5] = ["Makefile", "makefile", "CMakeLists.txt", "meson.build", "compile_flags.txt"];
/// gcc 14 refuses these, where older compilers only warn.
const GRAVE_WARNINGS: [&str; 3] =
    ["[-Wimplicit-function-declaration]", "[-Wint-conversion]", "[-Wincompatible-pointer-types]"];
const MISSING_FILE: [&str; 3] = ["{name}: No such file", "{name}: Permission denied", "'{name}' file not found"];
const UNKNOWN_NAME: [&str; 9] = [
    "'{name}' undeclared",
    "'{name}' was not declared",
    "'{name}' has not been declared",
    "'{name}' does not name a type",
    "'{name}' in namespace",
    "'{name}' is not a member of",
    "use of undeclared identifier '{name}'",
    "unknown type name '{name}'",
    "no {_} named '{name}'",
];

pub struct C {
    pub is_cpp: bool,
}

impl Compiler for C {
    fn usual_name(&self) -> &'static str {
        if self.is_cpp { "main.cpp" } else { "main.c" }
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        // A header is checked as a source that includes it sees it.
        let is_part = has_extension(&folder.own, &PARTS);
        let sources = [&CPP_SOURCES[..], &["c"]].concat();
        let by_includer = |(path, _): (PathBuf, _)| {
            Some((Program::from_entry("", folder, &text, &path, &included)?, has_extension(&path, &CPP_SOURCES)))
        };
        let found = if is_part { folder.others(&sources).find_map(by_includer) } else { None };
        let (mut program, is_cpp) = found.unwrap_or_else(|| {
            (Program { is_fragment: is_part, ..Program::from_text("", folder, &text, &included) }, self.is_cpp)
        });
        let known =
            if is_cpp { regex!(r"^(?:g|clang)\+\+(?:-[0-9]+)?$") } else { regex!(r"^(?:gcc|clang)(?:-[0-9]+)?$") };
        let chosen = folder.subject.build.first().filter(|name| known.is_match(name));
        program.tool = chosen.map_or(platform::C_COMPILERS[usize::from(is_cpp)], String::as_str).to_owned();
        program.options = dialect(folder, is_cpp);
        if has_extension(&folder.own, &["ino", "cppm"]) {
            program.obstacle = Some("a file of this kind needs a build of its own".to_owned());
        } else if regex!(r"(?m)^[ \t]*#[ \t]*(?:line[ \t]+)?[0-9]").is_match(&text) {
            program.obstacle = Some("`#line` hides which line an error is on".to_owned());
        }
        program
    }

    fn check(
        &self,
        sandbox: &mut Sandbox,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        let is_cpp = program.tool.contains("++");
        let entry = program.files.iter().find(|(place, _)| *place == program.sources[0]).map_or("", |(_, text)| text);
        let header = if is_cpp { Precompiled::header(sandbox, tool, &program.options, entry, cancel) } else { None };
        let mut command = sandbox.command(&tool.program);
        // gcc's JSON leaves out the lines that led to an error in a template, which are all that the user has written.
        command.args(["-fsyntax-only", "-fdiagnostics-parseable-fixits", "-fmax-errors=20"]).args(&program.options);
        if let Some(header) = header {
            command.arg("-include").arg(header);
        }
        command.args(["-x", if is_cpp { "c++" } else { "c" }]).env("CCACHE_DISABLE", "1");
        sandbox.run(command, &sandbox.limits(tool), program, cancel)
    }

    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        let directive = program.line_of(error).strip_prefix('#').map(str::trim_start).unwrap_or_default();
        if let Some(name) = named(error, &MISSING_FILE) {
            return Some(format!("it needs `{name}`, which the compiler cannot find"));
        } else if directive.starts_with("error") {
            return Some("it stops at an `#error`".to_owned());
        } else if error.message.starts_with("cannot open file") || error.message.starts_with("error opening") {
            return Some(needs(directive.trim_start_matches("include").trim()));
        }
        let name = named(error, &UNKNOWN_NAME)?;
        if program.is_fragment {
            return Some(format!("`{name}` may be declared by a file that includes it"));
        }
        // A build may define a macro.
        let is_macro = !name.contains(char::is_lowercase) && name.len() > 1;
        let is_it = |word: &str| word.strip_prefix('D').unwrap_or(word) == name || word == name;
        let is_of_build = is_macro && folder.above(&BUILD_FILES).any(|(_, build)| words(&build).any(is_it));
        is_of_build.then(|| may_be_of_build(&name))
    }

    fn worth_showing(&self, all: &[Complaint], is_own: &dyn Fn(&Complaint) -> bool) -> Vec<Complaint> {
        // After an error in another file, such as a header, those that follow may only come of it.
        let first = all.iter().find(|it| !it.is_warning && (is_own(it) || !it.message.starts_with(TEMPLATE_USED)));
        let is_sound = first.is_none_or(is_own);
        let is_grave = |it: &Complaint| !it.is_warning || GRAVE_WARNINGS.iter().any(|name| it.message.ends_with(name));
        let is_wanted =
            |it: &&Complaint| is_own(it) && is_grave(it) && (is_sound || it.message.starts_with("in expansion"));
        all.iter().filter(is_wanted).cloned().collect()
    }
}

fn included(path: &Path, text: &str) -> Vec<PathBuf> {
    let include = regex!(r#"#[ \t]*include[ \t]*"([^"\r\n]+)""#);
    let names = include.captures_iter(text).filter_map(|found| Some(found.get(1)?.as_str()));
    let is_source = |name: &&str| {
        let (path, small) = (Path::new(name), name.to_lowercase());
        let is_code = has_extension(path, &PARTS) || has_extension(path, &CPP_SOURCES) || has_extension(path, &["c"]);
        is_code && !path.has_root() && !small.contains(".gch") && !small.contains(".pch")
    };
    names.filter(is_source).map(|name| path.with_file_name(name)).collect()
}

/// The standard and the macros that F5 builds with, or else the standard that a larger build names.
fn dialect(folder: &Folder, is_cpp: bool) -> Vec<String> {
    let standard =
        if is_cpp { regex!(r"-std=(?:c|gnu)\+\+[0-9][0-9a-z]\b") } else { regex!(r"-std=(?:c|gnu)[0-9][0-9a-z]\b") };
    let (macros, of_cmake) =
        (regex!(r"^-[DU][A-Za-z_][A-Za-z0-9_]*(?:=.*)?$"), regex!(r"(?:CXX_STANDARD +|cxx_std_)([0-9]{2})\b"));
    let is_standard = |word: &str| standard.find(word).is_some_and(|found| found.as_str() == word);
    let mut options: Vec<String> =
        folder.build_words().iter().filter(|word| is_standard(word) || macros.is_match(word)).cloned().collect();
    if folder.build_words().is_empty() {
        options.extend(folder.above(&BUILD_FILES).find_map(|(_, build)| {
            let cmakes = || Some(format!("-std=gnu++{}", &of_cmake.captures(&build).filter(|_| is_cpp)?[1]));
            // A build that is strict may also define `_POSIX_C_SOURCE`, so the standard is taken with its extensions.
            standard.find(&build).map(|found| found.as_str().replace("=c", "=gnu")).or_else(cmakes)
        }));
    }
    options
}
