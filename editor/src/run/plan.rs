//! From a program and a recipe to the commands that build and run it, for F5, samples and traces alike.

use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::sources;
use super::usual::{self, Build, JavaEntry};
use crate::platform::Finished;
use crate::settings::Recipe;
use crate::{files, platform, printable};

pub struct Plan {
    /// A program and its arguments; empty if there is nothing to build.
    pub build: Vec<OsString>,
    /// Never empty.
    pub run: Vec<OsString>,
    /// The working folder of both commands.
    pub folder: PathBuf,
    /// The file with the entry point.
    pub main: PathBuf,
    /// What `{program}` stands for.
    pub program: PathBuf,
    /// What `{class}` stands for.
    pub class: String,
    /// The name that javac wants for `main`, if it has another.
    pub fitting_name: Option<String>,
    /// The code of each source, without comments and strings.
    pub code: Vec<String>,
    /// For the environment of the build and of the run.
    pub variables: Vec<(&'static str, OsString)>,
    /// What the compiler says when it has done its job, if it fails even then.
    pub(super) sign_of_success: Option<&'static str>,
}

impl Plan {
    /// Fills in the recipe's placeholders. [`Plan::new`] adds what the language needs beyond that.
    pub(super) fn of_recipe(
        path: &Path,
        language: &str,
        recipe: &Recipe,
        scratch: &Path,
        build: Build,
    ) -> Result<Plan, String> {
        let sources = sources::program_of(language, path);
        let java = sources.first().filter(|_| language == "java").map(JavaEntry::of).unwrap_or_default();
        let (mut sources, code): (Vec<OsString>, Vec<String>) =
            sources.into_iter().map(|it| (it.name, it.code)).unzip();
        if sources.is_empty() {
            sources.push(path.file_name().unwrap_or_default().to_owned());
        }
        let is_usual = usual::recipe(language).as_ref() == Some(recipe);
        let fitted = if is_usual { usual::fitted(language, build, &java) } else { None };
        let recipe = fitted.as_ref().unwrap_or(recipe);
        let program = scratch.join("program").with_extension(std::env::consts::EXE_EXTENSION);
        // With `./`, a name that starts with a dash is not taken for an option.
        let here = |name: &OsStr| Path::new(".").join(name).into_os_string();
        let file = here(path.file_name().unwrap_or_default());
        let values = [
            ("{file}", file.as_os_str()),
            ("{stem}", path.file_stem().unwrap_or_default()),
            ("{program}", program.as_os_str()),
            ("{scratch}", scratch.as_os_str()),
            ("{class}", java.class.as_ref()),
            ("{root}", java.root.as_ref()),
        ];
        let expanded = |words: &[String]| -> Vec<OsString> {
            let expand = |word: &String| match word.as_str() {
                "{sources}" => sources.iter().map(|name| here(name)).collect(),
                usual::EXTRAS if build.sanitizers => usual::extras(&words[0], scratch).iter().map(Into::into).collect(),
                usual::EXTRAS => Vec::new(),
                _ => vec![filled_in(word, &values)],
            };
            words.iter().flat_map(expand).collect()
        };
        let (build, run) = (expanded(&recipe.build), expanded(&recipe.command));
        if run.is_empty() {
            return Err("The `command` that runs this language is empty.".to_owned());
        }
        let folder = path.parent().unwrap_or(Path::new(".")).to_owned();
        let JavaEntry { class, fitting_name, .. } = java;
        let (main, variables, sign_of_success) = (folder.join(&sources[0]), Vec::new(), None);
        Ok(Plan { build, run, main, folder, program, class, fitting_name, code, variables, sign_of_success })
    }

    /// Whether a build has done its job in spite of its status, and has said nothing that is worth showing.
    pub fn has_only_translated(&self, built: &Finished) -> bool {
        let said = String::from_utf8_lossy(&built.output);
        built.stopped.is_none() && self.sign_of_success.is_some_and(|sign| said.lines().any(|it| it.starts_with(sign)))
    }

    pub fn build_command(&self) -> Option<Command> {
        if self.build.is_empty() {
            return None;
        }
        let mut command = self.command(&self.build);
        speak_english(&mut command);
        Some(command)
    }

    pub fn run_command(&self) -> Command {
        self.command(&self.run)
    }

    fn command(&self, words: &[OsString]) -> Command {
        let mut command = platform::command(&words[0]);
        command.args(&words[1..]).current_dir(&self.folder).envs(self.variables.iter().cloned());
        command
    }
}

pub fn words(words: &[&str]) -> Vec<OsString> {
    words.iter().map(OsString::from).collect()
}

/// Replaces the placeholders in a word. A file called `{stem}.c` keeps its name: values are not searched again.
fn filled_in(word: &str, values: &[(&str, &OsStr)]) -> OsString {
    let (mut filled, mut rest) = (OsString::new(), word);
    while let Some(first) = rest.chars().next() {
        let literal = &rest[..first.len_utf8()];
        let (name, value) =
            values.iter().copied().find(|(name, _)| rest.starts_with(name)).unwrap_or((literal, literal.as_ref()));
        filled.push(value);
        rest = &rest[name.len()..];
    }
    filled
}

/// Only English messages can be read. The locale's character set stays, as javac needs it for the names of files.
fn speak_english(compiler: &mut Command) {
    if let Some(locale) = std::env::var_os("LC_ALL").filter(|locale| !locale.is_empty()) {
        compiler.env_remove("LC_ALL").env("LC_CTYPE", locale);
    }
    compiler.env("LC_MESSAGES", "C").env_remove("LANGUAGE");
}

/// For the user to read: a word is quoted if it would not otherwise be seen as one.
pub fn command_line(words: &[impl AsRef<OsStr>]) -> String {
    let shown = words.iter().map(|word| printable::path(Path::new(word)));
    let quoted = |word: String| if word.is_empty() || word.contains([' ', '"']) { format!("{word:?}") } else { word };
    shown.map(quoted).collect::<Vec<_>>().join(" ")
}

/// A sentence on why a command did not start.
pub fn cannot_start(words: &[OsString], error: &io::Error) -> String {
    let program = printable::path(Path::new(&words[0]));
    match error.kind() {
        io::ErrorKind::NotFound => format!("Cannot run this: `{program}` is not installed, or is not on the PATH."),
        _ => format!("Cannot start `{program}`: {}.", printable::text(&files::reason(error))),
    }
}
