//! Which files javac needs. It gets sources only: with no class or jar, it can find no processor or plug-in to run.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::{Compiler, Program, Said, Sandbox, WarmJavac, may_be_of_build, named, needs, reached, words};
use crate::compile::folder::{Folder, has_extension, name_of};
use crate::run::Tool;
use crate::run::complaints::Complaint;

const BUILD_FILES: [&str; 5] = ["pom.xml", "build.gradle", "build.gradle.kts", "build.xml", ".classpath"];
const UNKNOWN_NAME: [&str; 5] = [
    "cannot find symbol; symbol: class {name};",
    "cannot find symbol; symbol: class {name}",
    "cannot find symbol; symbol: variable {name};",
    "cannot find symbol; symbol: variable {name}",
    "package {name} does not exist",
];
/// How the names of libraries' packages start.
const DOMAINS: [&str; 7] = ["com.", "org.", "net.", "edu.", "io.", "javax.", "javafx."];

pub struct Java;

impl Compiler for Java {
    fn usual_name(&self) -> &'static str {
        "Main.java"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        let mut program = Program::new("javac", place(&folder.own, &text), Arc::clone(&text));
        if !has_extension(&folder.own, &["java"]) {
            program = Program::new("javac", place(Path::new(self.usual_name()), &text), Arc::clone(&text));
        }
        add_reached(folder, &mut program, &folder.own);
        program.is_fragment = root(&folder.own, &text).is_none();
        if name_of(&folder.own).ends_with("-info.java") {
            program.obstacle = Some("a file of this kind needs a build of its own".to_owned());
        }
        program
    }

    fn check(&self, sandbox: &mut Sandbox, tool: &Tool, program: &Program, _: &AtomicBool) -> Result<Said, String> {
        WarmJavac::check(sandbox, tool, program)
    }

    /// A class that is not public may be in a file of any name, where javac does not look for it.
    fn add_missing_file(&self, folder: &Folder, program: &mut Program, errors: &[Complaint]) -> bool {
        let missed: Vec<String> = errors.iter().filter_map(|error| named(error, &UNKNOWN_NAME)).collect();
        let (class, own) =
            (regex!(r"(?m)^(?:[a-z]+ +)*(?:class|interface|enum|record) +([^ \t\r\n<({]+)"), package(program.text()));
        let is_needed = |(path, text): &(PathBuf, Arc<str>)| {
            class.captures_iter(text).any(|found| missed.iter().any(|name| *name == found[1]))
                && package(text) == own
                && !program.sources.contains(&place(path, text))
        };
        let found = if missed.is_empty() { None } else { folder.others(&["java"]).find(is_needed) };
        let Some((path, text)) = found else { return false };
        add_reached(folder, program, &path);
        program.sources.push(place(&path, &text));
        true
    }

    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        let name = named(error, &UNKNOWN_NAME)?;
        let import = regex!(r"^import +(?:static +)?([^ ;]+)");
        if let Some(found) = import.captures(program.line_of(error)) {
            return (!found[1].starts_with("java.")).then(|| needs(&found[1]));
        } else if DOMAINS.iter().any(|domain| name.starts_with(domain)) {
            return Some(needs(&name));
        }
        let is_library = |path: &PathBuf| has_extension(path, &["jar"]) || name_of(path) == format!("{name}.class");
        let libraries = [folder.path().to_owned(), folder.path().join("lib"), folder.path().with_file_name("lib")];
        let has_libraries = || {
            program.is_fragment
                || std::env::var_os("CLASSPATH").is_some_and(|path| !path.is_empty())
                || folder
                    .build_words()
                    .iter()
                    .any(|word| ["-cp", "-classpath", "--class-path"].contains(&word.as_str()))
                || libraries.iter().any(|it| folder.entries(it).iter().any(is_library))
                || folder.above(&BUILD_FILES).next().is_some()
        };
        (name.starts_with(char::is_uppercase) && has_libraries()).then(|| may_be_of_build(&name))
    }
}

/// Adds a file and those whose names it mentions, and so on. javac reads only those of them that it needs.
fn add_reached(folder: &Folder, program: &mut Program, entry: &Path) {
    let qualified = regex!(r"(?-u)\b((?:[a-z][a-zA-Z0-9_]*\.)+)[A-Z*]");
    let mentioned = |path: &Path, text: &str| {
        let (names, root): (HashSet<&str>, _) = (words(text).collect(), root(path, text));
        let packages: HashSet<&str> =
            qualified.captures_iter(text).filter_map(|it| Some(it.get(1)?.as_str())).collect();
        let mut folders: Vec<PathBuf> =
            packages.iter().filter_map(|it| Some(root?.join(it.replace('.', "/")))).collect();
        folders.sort();
        let entries =
            path.parent().into_iter().chain(folders.iter().map(PathBuf::as_path)).flat_map(|it| folder.entries(it));
        entries.filter(|it| name_of(it).strip_suffix(".java").is_some_and(|stem| names.contains(stem))).collect()
    };
    for (path, text) in reached(folder, &Arc::clone(&program.files[0].1), entry, &mentioned) {
        let place = place(&path, &text);
        if path != folder.own && !program.has(&place) {
            program.files.push((place, text));
        }
    }
}

/// As a path.
fn package(text: &str) -> PathBuf {
    let declaration =
        regex!(r"\A(?:[ \t\r\n]+|//[^\r\n]*[\r\n]|/\*(?:[^*]|\*+[^*/])*\*+/)*package[ \t]+([^ \t\r\n;/\\:]+)");
    declaration.captures(text).map_or(PathBuf::new(), |found| found[1].split('.').filter(|it| !it.is_empty()).collect())
}

/// A file goes in the folder of its package, wherever the user keeps it.
fn place(path: &Path, text: &str) -> PathBuf {
    package(text).join(name_of(path))
}

/// The folder of the outermost package, if the file is in that of its own.
fn root<'a>(path: &'a Path, text: &str) -> Option<&'a Path> {
    let (folder, package) = (path.parent()?, package(text));
    folder.ancestors().nth(package.components().count()).filter(|_| folder.ends_with(&package))
}
