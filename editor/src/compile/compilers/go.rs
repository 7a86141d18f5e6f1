//! Go. `go list -export` compiles a package and does not link it.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use regex::regex;

use super::sandbox::{cannot_start, place_of};
use super::{Compiler, Program, Said, Sandbox, may_be_of_build, named, needs};
use crate::compile::folder::{Folder, has_extension, name_of};
use crate::platform;
use crate::run::Tool;
use crate::run::complaints::Complaint;

/// With these, `go` reads no settings, `go.mod` or `go.work`, fetches no module or toolchain, and runs no C compiler.
const ENVIRONMENT: [(&str, &str); 7] = [
    ("GOENV", "off"),
    ("GOFLAGS", ""),
    ("GO111MODULE", "off"),
    ("GOWORK", "off"),
    ("GOPROXY", "off"),
    ("GOTOOLCHAIN", "local"),
    ("CGO_ENABLED", "0"),
];
/// Since Go 1.20, the first check also compiles the standard packages that are used.
const MOST_TIME: Duration = Duration::from_secs(60);

pub struct Go;

impl Compiler for Go {
    fn usual_name(&self) -> &'static str {
        "main.go"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        let own = if has_extension(&folder.own, &["go"]) { folder.own.clone() } else { folder.path().join("main.go") };
        let mut program = Program::new("go", place_of(&own), text);
        let others = of_package(folder, program.text());
        if others.iter().filter(|(_, text)| has_main(text)).count() + usize::from(has_main(program.text())) <= 1 {
            others.into_iter().filter(|file| !is_constrained(file)).for_each(|file| add(&mut program, file));
        }
        if name_of(&own).ends_with("_test.go") {
            program.obstacle = Some("a test needs a build of its own".to_owned());
        } else if regex!(r"(?m)^//line ").is_match(program.text()) {
            program.obstacle = Some("`//line` hides which line an error is on".to_owned());
        } else if uses_c(program.text()) {
            program.obstacle = Some("it uses cgo".to_owned());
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
        let lasting = platform::folders().map(|folders| folders.cache_dir().join("go"));
        let cache = lasting.filter(|cache| std::fs::create_dir_all(cache).is_ok());
        let cache = cache.map_or_else(|| sandbox.cache_folder(), Ok).map_err(cannot_start)?;
        let (mut command, mut limits) = (sandbox.command(&tool.program), sandbox.limits(tool));
        command.envs(ENVIRONMENT).env("GOCACHE", &cache).env("GOPATH", sandbox.out().join("path"));
        // With no version of the language, the compiler takes its own.
        command.args(["list", "-deps", "-export", "-p=1", "-gcflags=-lang="]);
        limits.time = Some(MOST_TIME);
        limits.confinement.iter_mut().for_each(|it| it.writable.push(cache.clone()));
        sandbox.run(command, &limits, program, cancel)
    }

    /// A lab's folder holds many programs, all of the package `main`. There a file is added only once a name is missed.
    fn add_missing_file(&self, folder: &Folder, program: &mut Program, errors: &[Complaint]) -> bool {
        let missed: Vec<String> = errors.iter().filter_map(missed).collect();
        let is_whole = program.files.iter().any(|(_, text)| has_main(text));
        let is_needed = |(path, text): &(PathBuf, Arc<str>)| {
            !(program.has(&place_of(path)) || is_whole && has_main(text))
                && declared(text).any(|name| missed.iter().any(|it| it == name))
        };
        let found =
            if missed.is_empty() { None } else { of_package(folder, program.text()).into_iter().find(is_needed) };
        found.map(|file| add(program, file)).is_some()
    }

    fn reason_to_doubt(&self, _: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        if program.is_fragment {
            return Some("build constraints decide which files it needs".to_owned());
        }
        let packages = ["cannot find package \"{name}\"", "could not import {name} (", "pattern {name}: "];
        let of_c = || missed(error).filter(|_| program.files.iter().any(|(_, text)| uses_c(text)));
        named(error, &packages).map(|name| needs(&name)).or_else(|| of_c().map(|name| may_be_of_build(&name)))
    }
}

/// The other files in the folder that are of the text's package, and are no tests.
fn of_package(folder: &Folder, text: &str) -> Vec<(PathBuf, Arc<str>)> {
    let package = |text: &str| Some(regex!(r"(?m)^package +([^ \t\r\n/]+)").captures(text)?[1].to_owned());
    let own = package(text);
    let is_kin = |(path, text): &(PathBuf, Arc<str>)| !name_of(path).ends_with("_test.go") && package(text) == own;
    folder.others(&["go"]).filter(is_kin).collect()
}

/// Whether a `//go:build` line, or a name such as `paths_windows.go`, keeps a file to some systems.
fn is_constrained((path, text): &(PathBuf, Arc<str>)) -> bool {
    let suffix = regex!(r"_(?:linux|darwin|windows|plan9|[a-z]+bsd|android|js|wasm|wasip1|386|amd64|arm|arm64)\.go$");
    text.contains("//go:build") || suffix.is_match(&name_of(path))
}

fn add(program: &mut Program, file: (PathBuf, Arc<str>)) {
    program.is_fragment |= is_constrained(&file);
    let (path, text) = file;
    program.sources.push(place_of(&path));
    program.files.push((place_of(&path), text));
}

fn has_main(text: &str) -> bool {
    text.contains("\nfunc main(")
}

fn uses_c(text: &str) -> bool {
    regex!(r#"(?m)^(?:import)?[ \t]*"C"[ \t\r]*$"#).is_match(text)
}

fn missed(error: &Complaint) -> Option<String> {
    named(
        error,
        &[
            "undefined: {name}",
            "{_}has no field or method {name})",
            "{_}(missing {name} method)",
            "{_}(missing method {name})",
        ],
    )
}

/// The names that a file declares for its package, and those of its methods.
fn declared(text: &str) -> impl Iterator<Item = &str> {
    let mut is_in_group = false;
    text.lines().flat_map(move |line| {
        let rest = ["func ", "type ", "var ", "const "].iter().find_map(|keyword| line.strip_prefix(keyword));
        is_in_group = rest.map_or(is_in_group && !line.starts_with(')'), |rest| rest.trim_end() == "(");
        let rest = match rest {
            Some(method) if method.starts_with('(') => method.split_once(')').unwrap_or_default().1,
            Some(rest) => rest,
            None if is_in_group => line,
            None => "",
        };
        // As in `var low, high int`.
        let names = rest.split(['=', '(', '[', '{']).next().unwrap_or_default();
        names.split(',').filter_map(|part| super::words(part).next())
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_file_declares_what_stands_at_its_top_level() {
        let text = "package p\nconst (\n\tRed = iota\n\tBlue\n)\nvar low, high int\ntype Set[T any] struct {\n\tn int\n}\n\
                    func (s *Set[T]) Add(x, y T) {\n\tlocal := 1\n}\nfunc sum(a, b int) {}\n";
        assert_eq!(super::declared(text).collect::<Vec<_>>(), ["Red", "Blue", "low", "high", "Set", "Add", "sum"]);
    }
}
