//! rustc by itself. Cargo never runs, so there is no build script, no macro crate and nothing to fetch.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::{Compiler, Program, Said, Sandbox, may_be_of_build, named, needs, words};
use crate::compile::folder::{Folder, name_of};
use crate::run::Tool;
use crate::run::complaints::Complaint;

const ROOTS: [&str; 2] = ["lib.rs", "main.rs"];
const MISSING_FILE: [&str; 4] = [
    "can't find crate for '{name}'",
    "file not found for module '{name}'",
    "couldn't read '{_}./{name}'",
    "environment variable '{name}' not defined",
];
const UNKNOWN_NAME: [&str; 6] = [
    "unresolved import '{name}'",
    "unresolved imports '{name}'",
    "failed to resolve: {_}'{name}'",
    "cannot find {_}'{name}'",
    "no {_} named '{name}'",
    "{_}too many leading '{name}'",
];

pub struct Rust;

impl Compiler for Rust {
    fn usual_name(&self) -> &'static str {
        "main.rs"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        // A module is checked as part of its crate.
        let main = regex!(r"(?m)^(?:pub +)?(?:async +)?fn +main *\(");
        let is_root = main.is_match(&text) || ROOTS.contains(&name_of(&folder.own).as_str());
        let roots = folder.above(&ROOTS).chain(folder.others(&["rs"]).filter(|(_, text)| main.is_match(text)));
        let by_root = |(root, _): (PathBuf, _)| Program::from_entry("rustc", folder, &text, &root, &modules);
        let found = if is_root { None } else { { roots }.find_map(by_root) };
        let mut program = found.unwrap_or_else(|| Program {
            is_fragment: !is_root,
            ..Program::from_text("rustc", folder, &text, &modules)
        });
        let has_main = program.files.iter().any(|(place, text)| *place == program.sources[0] && main.is_match(text));
        let options = ["--crate-type", if has_main { "bin" } else { "lib" }, "--edition", &edition(folder)];
        program.options = options.map(str::to_owned).into();
        program
    }

    fn check(
        &self,
        sandbox: &mut Sandbox,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        let mut command = sandbox.command(&tool.program);
        command.args(["--emit=metadata", "--error-format=json", "--crate-name=program", "-Awarnings"]);
        command.args(&program.options).arg("--out-dir").arg(sandbox.out());
        sandbox.run(command, &sandbox.limits(tool), program, cancel)
    }

    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        if let Some(name) = named(error, &MISSING_FILE) {
            return Some(needs(&name));
        } else if error.message.starts_with("couldn't read") {
            return Some("it includes a file that is not Rust".to_owned());
        }
        let line = program.line_of(error);
        let name = named(error, &UNKNOWN_NAME).or_else(|| line.starts_with("compile_error!").then(String::new))?;
        let first = words(&name).next().unwrap_or_default();
        let is_import = error.message.starts_with("unresolved import") || line.starts_with("use ");
        if program.is_fragment && words(line).chain([first]).any(|word| word == "crate" || word == "super") {
            return Some("it is a module, and no `main.rs` or `lib.rs` declares it".to_owned());
        } else if is_import && error.message.contains(" crate `") && first != "crate" {
            return Some(needs(first));
        }
        let (path, manifest) = folder.above(&["Cargo.toml"]).next()?;
        let is_dependency = first.starts_with(char::is_lowercase)
            && error.message.contains(" crate `")
            && words(&manifest.replace('-', "_")).any(|word| word == first);
        // Features and a build script decide what there is, and a macro or an attribute may be a dependency's.
        let is_configured = program.files.iter().any(|(_, text)| text.contains("cfg(") && text.contains("feature"))
            || folder.read(&path.with_file_name("build.rs")).is_some();
        (is_dependency || is_configured).then(|| may_be_of_build(first))
    }
}

/// Where the modules that a file declares may be. Those of a crate's root are beside it, whatever its name.
fn modules(path: &Path, text: &str) -> Vec<PathBuf> {
    let declaration = regex!(r"(?-u:\b)mod +(?:r#)?([A-Za-z0-9_]+) *;");
    let names = declaration.captures_iter(text).flat_map(|it| [format!("{}.rs", &it[1]), format!("{}/mod.rs", &it[1])]);
    names.flat_map(|name| [path.with_file_name(&name), path.with_extension("").join(&name)]).collect()
}

/// That of F5, unless there is a `Cargo.toml`.
fn edition(folder: &Folder) -> String {
    let (of_manifest, of_command) =
        (regex!(r#"(?m)^edition *= *["'](20[0-9]{2})"#), regex!(r"--edition[= ](20[0-9]{2})"));
    let manifests: Vec<Arc<str>> = folder.above(&["Cargo.toml"]).map(|(_, text)| text).collect();
    let named = of_command.captures(&folder.build_words().join(" ")).map(|found| found[1].to_owned());
    let named = named.or_else(|| manifests.iter().find_map(|text| Some(of_manifest.captures(text)?[1].to_owned())));
    named.unwrap_or_else(|| if manifests.is_empty() { "2021" } else { "2015" }.to_owned())
}
