//! Building and running a program on the real terminal. No shell is involved, so no file name can be a command.

mod complaints;
mod consent;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{Arc, Mutex, mpsc};
use std::time::Duration;

use crate::document::Place;
use crate::settings::Recipe;
use crate::{files, platform, printable};
pub use consent::Consent;

/// How much is kept of the start, and again of the end, of what a program says on standard error.
const KEPT_BYTES: usize = 64 << 10;

pub struct Job {
    /// Absolute.
    pub path: PathBuf,
    pub recipe: Recipe,
}

#[derive(Default)]
pub struct Outcome {
    /// A sentence on what went wrong, if anything did.
    pub complaint: Option<String>,
    /// The place to blame.
    pub place: Option<Place>,
    /// A sentence on how it ended. `None` if nothing ran, and so there is no output to read.
    pub ending: Option<String>,
}

pub fn usual_recipe(language: &str) -> Option<Recipe> {
    let (build, command) = match language {
        "python" => ("", "python3 {file}"),
        "javascript" => ("", "node {file}"),
        "java" => ("", "java {file}"),
        "c" => ("cc -Wall {file} -o {program} -lm", "{program}"),
        "cpp" => ("c++ -Wall {file} -o {program}", "{program}"),
        "rust" => ("rustc --edition 2021 --crate-name program {file} -o {program}", "{program}"),
        "pascal" => ("fpc -l- -v0ew -gl -FE{scratch} -o{program} {file}", "{program}"),
        _ => return None,
    };
    let words = |line: &str| line.split_whitespace().map(str::to_owned).collect();
    Some(Recipe { build: words(build), command: words(command) })
}

/// For the user to read: a word is quoted if it would not otherwise be seen as one.
pub fn command_line(words: &[impl AsRef<OsStr>]) -> String {
    let shown = words.iter().map(|word| printable::path(Path::new(word)));
    let quoted = |word: String| if word.is_empty() || word.contains([' ', '"']) { format!("{word:?}") } else { word };
    shown.map(quoted).collect::<Vec<_>>().join(" ")
}

impl Job {
    /// `terminal` must be as a shell would leave it.
    pub fn run(&self, mut terminal: &File) -> Outcome {
        let refusal = |why: String| Outcome { complaint: Some(why), ..Outcome::default() };
        if self.recipe.command.is_empty() {
            return refusal("The `command` that runs this language is empty.".to_owned());
        }
        let scratch = match tempfile::Builder::new().prefix("darn-run-").tempdir() {
            Ok(scratch) => scratch,
            Err(error) => return refusal(format!("There is nowhere to build the program: {}.", files::reason(&error))),
        };
        for (words, is_build) in [(&self.recipe.build, true), (&self.recipe.command, false)] {
            let words: Vec<OsString> = words.iter().map(|word| self.expand(word, scratch.path())).collect();
            let Some(program) = words.first().map(|program| printable::path(Path::new(program))) else { continue };
            let _ = writeln!(terminal, "\n$ {}", command_line(&words));
            match self.step(&words, is_build, terminal) {
                Ok((status, _)) if status.success() => {}
                Ok((status, output)) => return self.failure(status, &output, is_build),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {
                    return refusal(format!("Cannot run this: `{program}` is not installed, or is not on the PATH."));
                }
                Err(error) => return refusal(format!("Cannot start `{program}`: {}.", files::reason(&error))),
            }
        }
        Outcome { ending: Some("The program has finished.".to_owned()), ..Outcome::default() }
    }

    fn expand(&self, word: &str, scratch: &Path) -> OsString {
        // With `./`, a name that starts with a dash is not taken for an option.
        let file = Path::new(".").join(self.path.file_name().unwrap_or_default());
        let program = scratch.join("program");
        let values = [
            ("{file}", file.as_os_str()),
            ("{stem}", self.path.file_stem().unwrap_or_default()),
            ("{program}", program.as_os_str()),
            ("{scratch}", scratch.as_os_str()),
        ];
        let (mut expanded, mut rest) = (OsString::new(), word);
        while let Some(first) = rest.chars().next() {
            let literal = &rest[..first.len_utf8()];
            let (name, value) =
                values.into_iter().find(|(name, _)| rest.starts_with(name)).unwrap_or((literal, literal.as_ref()));
            expanded.push(value);
            rest = &rest[name.len()..];
        }
        expanded
    }

    /// Runs one command. Its complaints are shown as they come, and also returned.
    fn step(&self, words: &[OsString], is_build: bool, terminal: &File) -> io::Result<(ExitStatus, String)> {
        let (mut reader, writer) = io::pipe()?;
        let mut command = Command::new(&words[0]);
        command.args(&words[1..]).current_dir(self.path.parent().unwrap_or(Path::new(".")));
        command.stdin(platform::terminal_input()?).stderr(writer.try_clone()?);
        // Some compilers complain on standard output; a program must find its own to be a terminal.
        if is_build {
            command.stdout(writer.try_clone()?)
        } else {
            command.stdout(terminal.try_clone()?)
        };
        let mut child = command.spawn()?;
        drop((command, writer));

        let kept = Arc::new(Mutex::new(Vec::new()));
        let (done, until_done) = mpsc::channel::<()>();
        let (mut terminal, keeping) = (terminal.try_clone()?, kept.clone());
        std::thread::Builder::new().spawn(move || {
            let (_done, mut chunk) = (done, [0; 4096]);
            while let (Ok(count @ 1..), Ok(mut kept)) = (reader.read(&mut chunk), keeping.lock()) {
                let _ = terminal.write_all(&chunk[..count]);
                kept.extend(&chunk[..count]);
                if kept.len() > 3 * KEPT_BYTES {
                    kept.drain(KEPT_BYTES..2 * KEPT_BYTES);
                }
            }
        })?;
        let status = child.wait()?;
        // Something that the program left running may hold the pipe open for ever.
        let _ = until_done.recv_timeout(Duration::from_millis(500));
        Ok((status, kept.lock().map(|kept| String::from_utf8_lossy(&kept).into_owned()).unwrap_or_default()))
    }

    fn failure(&self, status: ExitStatus, output: &str, is_build: bool) -> Outcome {
        let subject = if is_build { "The compiler" } else { "The program" };
        let by_signal = platform::fate_by_signal(status).map(|fate| format!("{subject} {fate}."));
        let by_status = format!("{subject} failed, with status {}.", status.code().unwrap_or_default());
        Outcome {
            complaint: by_signal.clone().or_else(|| complaints::gist(output)).or(Some(by_status.clone())),
            place: complaints::place(output, &self.path.file_name().unwrap_or_default().to_string_lossy()),
            ending: by_signal.or(Some(by_status)),
        }
    }
}
