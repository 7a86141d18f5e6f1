//! Building and running a program on the real terminal. No shell is involved, so no file name can be a command.

pub mod complaints;
mod consent;
pub mod plain;
mod plan;
pub mod sources;
mod spelling;
mod tools;
mod transcript;
mod usual;

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use crate::settings::Recipe;
use crate::{files, platform};
use complaints::Complaint;
pub use consent::Consent;
pub use plan::{Build, Plan, cannot_start, command_line};
pub use tools::Tool;
use transcript::Transcript;
pub use usual::recipe as usual_recipe;

/// A leak is no crash, and the map of memory that follows a report says nothing to a beginner.
const SANITIZER_OPTIONS: &str = "detect_leaks=0:handle_abort=1:print_legend=0:print_summary=0";

pub struct Job {
    /// Absolute.
    pub path: PathBuf,
    pub language: String,
    pub recipe: Recipe,
}

#[derive(Default)]
pub struct Outcome {
    /// A sentence on what went wrong, if anything did.
    pub summary: Option<String>,
    /// Each with the path of its file, which is in the program's folder or below it.
    pub complaints: Vec<(PathBuf, Complaint)>,
    /// A sentence on how it ended. `None` if nothing ran, and so there is no output to read.
    pub ending: Option<String>,
    /// All that was shown.
    pub output: String,
}

impl Job {
    /// `terminal` must be as a shell would leave it.
    pub fn run(&self, terminal: &File) -> Outcome {
        let refusal = |why: String| Outcome { summary: Some(why), ..Outcome::default() };
        match tempfile::Builder::new().prefix("darn-run-").tempdir() {
            Ok(scratch) => self.run_in(scratch.path(), terminal).unwrap_or_else(refusal),
            Err(error) => refusal(format!("There is nowhere to build the program: {}.", files::reason(&error))),
        }
    }

    fn run_in(&self, scratch: &Path, terminal: &File) -> Result<Outcome, String> {
        let plan = Plan::new(&self.path, &self.language, &self.recipe, scratch, Build::CHECKED)?;
        let mut outcome = Outcome { ending: Some("The program has finished.".to_owned()), ..Outcome::default() };
        let build = plan.build_command().map(|command| (&plan.build, command, true));
        for (words, command, is_build) in build.into_iter().chain([(&plan.run, plan.run_command(), false)]) {
            let heading = format!("\n$ {}\n", command_line(words));
            platform::show(terminal, heading.as_bytes());
            let (status, said) = self.step(command, is_build, terminal).map_err(|error| cannot_start(words, &error))?;
            outcome.output += &heading;
            match is_build {
                true => outcome.output.extend(said.split_inclusive('\n').map(complaints::for_people)),
                false => outcome.output += &said,
            }
            self.judge(status, &said, is_build, &plan.code, &mut outcome);
            if !status.success() {
                break;
            }
        }
        Ok(outcome)
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(Path::new("."))
    }

    /// Runs one command. What it writes is shown as it comes, and also returned.
    fn step(&self, mut command: Command, is_build: bool, terminal: &File) -> io::Result<(ExitStatus, String)> {
        if std::env::var_os("ASAN_OPTIONS").is_none() {
            command.env("ASAN_OPTIONS", SANITIZER_OPTIONS);
        }
        let mut transcript = Transcript::default();
        if !is_build {
            let status = platform::run_attended(command, terminal, &mut |bytes| transcript.add(bytes))?;
            return Ok((status, transcript.text()));
        }
        let (reader, writer) = io::pipe()?;
        let mut child =
            command.stdin(platform::terminal_input()?).stdout(writer.try_clone()?).stderr(writer).spawn()?;
        drop(command);
        // A compiler may leave a server running, which holds the pipe open for ever.
        let (sender, lines) = std::sync::mpsc::sync_channel(64);
        let read =
            move || BufReader::new(reader).split(b'\n').map_while(Result::ok).try_for_each(|line| sender.send(line));
        std::thread::Builder::new().spawn(read)?;
        loop {
            match lines.recv_timeout(std::time::Duration::from_millis(200)) {
                Ok(line) => {
                    let line = String::from_utf8_lossy(&line) + "\n";
                    platform::show(terminal, complaints::for_people(&line).as_bytes());
                    transcript.add(line.as_bytes());
                }
                Err(std::sync::mpsc::RecvTimeoutError::Timeout) if child.try_wait()?.is_none() => {}
                Err(_) => return Ok((child.wait()?, transcript.text())),
            }
        }
    }

    fn judge(&self, status: ExitStatus, said: &str, is_build: bool, code: &[String], outcome: &mut Outcome) {
        // A program that ends well may print what it likes, but for the reports of a sanitizer and of Python.
        let is_report = |line: &&str| {
            is_build || !status.success() || line.contains(": runtime error: ") || line.contains("Warning: ")
        };
        let said: String = said.split_inclusive('\n').filter(is_report).collect();
        if status.success() && said.trim().is_empty() {
            return;
        }
        let sentences = plain::Sentences::new();
        let folder = self.folder().canonicalize().unwrap_or_default();
        let own = |file: &str| {
            folder.join(file).canonicalize().ok().filter(|path| path.starts_with(&folder) && path.is_file())
        };
        let mut complaints = complaints::read(&said, &|file| own(file).is_some());
        spelling::suggest(&mut complaints, code);
        for complaint in complaints {
            let message = if is_build { complaint.message.clone() } else { sentences.explain(&complaint.message) };
            // In whatever words it says so, a compiler that succeeds has only warned.
            let is_warning = complaint.is_warning || is_build && status.success();
            let path = own(&complaint.at.file);
            outcome
                .complaints
                .extend(path.map(|path| (path, Complaint { message, is_warning, is_of_build: is_build, ..complaint })));
        }
        if status.success() {
            return;
        }
        let subject = if is_build { "The compiler" } else { "The program" };
        let by_signal = platform::fate_by_signal(status).map(|fate| format!("{subject} {fate}."));
        let ending = by_signal
            .clone()
            .unwrap_or(format!("{subject} failed, with status {}.", status.code().unwrap_or_default()));
        let gist = complaints::gist(&said).map(|gist| sentences.explain(&gist));
        (outcome.summary, outcome.ending) = (by_signal.or(gist).or(Some(ending.clone())), Some(ending));
    }
}
