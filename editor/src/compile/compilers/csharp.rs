//! The C# compiler of the .NET SDK if there is one, or else Mono's mcs. Neither is given an analyzer or a generator.
//!
//! mcs knows only C# 7 and an old library, and takes anything newer for an error. So only the errors in [`CERTAIN`]
//! are believed. No error of syntax is among them: darn finds those itself.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use regex::regex;

use super::sandbox::{cannot_start, place_of};
use super::{Compiler, Program, Said, Sandbox, code_of, may_be_of_build, may_be_too_old, named, words};
use crate::compile::folder::{Folder, MOST_FILES, has_extension};
use crate::run::complaints::Complaint;
use crate::run::{Dotnet, Tool};

/// The numbers of the errors that mean the same in every version of the language and its library.
const CERTAIN: &[u32] = &[
    102, 103, 111, 128, 841, // names
    117, 120, 122, 176, 191, 200, 1061, 1955, // members
    19, 21, 23, 29, 30, 266, 428, 664, // types
    126, 127, 131, 139, 161, 163, 165, 201, 8070, // statements and the flow of control
    144, 534, 535, // classes
    1501, 1502, 1503, 1729, 7036, // calls
];
const UNKNOWN_NAME: [&str; 2] = ["{_}The name '{name}' does not exist", "{_}The type or namespace name '{name}'"];
const UNKNOWN_MEMBER: [&str; 1] = ["{_}does not contain a definition for '{name}'"];

pub struct CSharp;

impl Compiler for CSharp {
    fn usual_name(&self) -> &'static str {
        "Program.cs"
    }

    fn gather(&self, folder: &Folder, text: Arc<str>) -> Program {
        let own =
            if has_extension(&folder.own, &["cs"]) { &folder.own } else { &folder.path().join(self.usual_name()) };
        let mut program = Program::new(if Dotnet::find().is_some() { "dotnet" } else { "mcs" }, place_of(own), text);
        program.is_fragment = regex!(r"\bpartial\s").is_match(program.text());
        if has_extension(&folder.own, &["csx"]) {
            program.obstacle = Some("a file of this kind needs a build of its own".to_owned());
        } else if regex!(r"(?m)^[ \t]*#[ \t]*line\b").is_match(program.text()) {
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
        let mut command = sandbox.command(&tool.program);
        match Dotnet::find() {
            Some(dotnet) => {
                command.args(dotnet.compiler_arguments(&sandbox.out()).map_err(cannot_start)?).envs(Dotnet::VARIABLES)
            }
            None => command.arg("-target:library").arg(format!("-out:{}", sandbox.out().join("program.dll").display())),
        };
        command.args(["-unsafe", "-warn:0"]);
        let mut said = sandbox.run(command, &sandbox.limits(tool), program, cancel)?;
        // A file need not have a `Main`.
        said.failure.take_if(|failure| failure.contains("CS5001"));
        Ok(said)
    }

    /// A type may be in a file of any name. A lab's folder holds many programs, so one with a `Main` is never added.
    fn add_missing_file(&self, folder: &Folder, program: &mut Program, errors: &[Complaint]) -> bool {
        let missed: Vec<String> = errors.iter().filter_map(|error| named(error, &UNKNOWN_NAME)).collect();
        let is_needed = |(path, text): &(PathBuf, Arc<str>)| {
            missed.iter().any(|name| declares(text, name)) && !text.contains(" Main(") && !program.has(&place_of(path))
        };
        let may_grow = !missed.is_empty() && program.files.len() < MOST_FILES;
        let found: Vec<_> = if may_grow { folder.others(&["cs"]).filter(is_needed).collect() } else { Vec::new() };
        for (path, text) in &found {
            program.sources.push(place_of(path));
            program.files.push((place_of(path), Arc::clone(text)));
        }
        !found.is_empty()
    }

    fn reason_to_doubt(&self, folder: &Folder, program: &Program, error: &Complaint) -> Option<String> {
        let is_own = |name: &str| program.files.iter().any(|(_, text)| declares(text, name));
        // The library's names all start with a capital.
        let is_capital = |name: &str| name.starts_with(char::is_uppercase);
        if let Some(name) = named(error, &UNKNOWN_NAME) {
            if is_capital(&name) || ["field", "nint", "nuint"].contains(&&*name) {
                return Some(format!("`{name}` may come from a library, or from a `using` that a project adds"));
            } else if program.is_fragment {
                return Some(may_be_of_build(&name));
            }
        }
        // The first name in quotes is the type that a member is missed in, or the method that a call does not fit.
        let subject = named(error, &["{_}'{name}'"]).unwrap_or_default();
        let is_of_library = !words(&subject).any(|word| word == "Console" || is_own(word));
        let member = named(error, &UNKNOWN_MEMBER);
        let is_extension = |name: &str| folder.others(&["cs"]).any(|(_, text)| text.contains(&format!("{name}(this ")));
        let code = code_of(error);
        let may_be_newer = match (&member, code) {
            (Some(name), _) => {
                let is_sequence = program.text().contains("IEnumerable");
                program.is_fragment || is_extension(name) || is_capital(name) && (is_of_library || is_sequence)
            }
            // The library gains overloads. mcs names the method in 1502, and adds a 1503 that does not.
            (_, 1501) => !regex!(r"(?m)^\s*(?:\w[\w<>\[\],?]* +)+(\w+) *\(.*\)\s*\{")
                .captures_iter(program.text())
                .any(|it| it[1] == subject),
            (_, 1502 | 1729 | 7036) => is_of_library,
            _ => error.message.contains("Span<"),
        };
        (may_be_newer || !CERTAIN.contains(&code)).then(|| may_be_too_old(error))
    }
}

fn declares(text: &str, name: &str) -> bool {
    regex!(r"\b(?:class|struct|interface|enum|record) +(\w+)").captures_iter(text).any(|found| found[1] == *name)
}
