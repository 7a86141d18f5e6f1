//! Building and running a program on a terminal of its own. No shell is involved, so no file name can be a command.

pub mod complaints;
mod consent;
mod console;
mod dotnet;
mod emulator;
mod keyboard;
pub mod plain;
mod plan;
mod setup;
pub mod sources;
mod spelling;
mod tools;
mod transcript;
mod typed;
mod usual;

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::sync::Arc;

use crate::crash::{Crash, Report, Watch};
use crate::platform::{self, Limits, Scratch, Stop};
use crate::settings::Recipe;
use crate::{files, printable};
use complaints::Complaint;
pub use consent::Consent;
pub use console::{Console, Stage};
pub use dotnet::Dotnet;
pub use emulator::MOST_ROWS_KEPT;
pub use plan::{Plan, cannot_start, command_line, words};
pub use setup::shell_of;
pub use tools::Tool;
use transcript::Transcript;
pub use typed::{END_OF_INPUT, Typed};
pub use usual::{Build, recipe as usual_recipe, syntax_check};

/// A compiler that writes more than this is stopped.
const MOST_BYTES_FROM_BUILD: usize = 16 << 20;

#[derive(Clone)]
pub struct Job {
    /// Absolute.
    pub path: PathBuf,
    pub language: String,
    pub recipe: Recipe,
}

#[derive(Default)]
pub struct Outcome {
    /// A sentence on how it ended.
    pub ending: String,
    /// The compiler's most telling error, as a sentence, if the build has failed.
    pub summary: Option<String>,
    /// Each with the path of its file, which is in the program's folder or below it.
    pub complaints: Vec<(PathBuf, Complaint)>,
    pub crashes: Vec<Crash>,
    /// True too if there was nothing to build.
    pub is_built: bool,
}

impl Job {
    /// Builds the program and runs it, and types `earlier`, the input of a run before, for the user.
    /// The error is a sentence.
    pub fn run(&self, console: &Console, earlier: Typed) -> Result<Outcome, String> {
        let nowhere = |error| format!("There is nowhere to build the program: {}.", files::reason(&error));
        let scratch = Scratch::new().map_err(nowhere)?;
        let plan = Plan::new(&self.path, &self.language, &self.recipe, scratch.path(), Build::CHECKED)?;
        let mut outcome = build(&plan, console)?;
        if !outcome.is_built {
            return Ok(outcome);
        }
        let mut command = plan.run_command();
        let watch = Arc::new(Watch::prepare(&self.language, &plan.main, scratch.path(), &mut command));
        let (status, said) = console
            .attend(command, earlier, Some(watch.clone()), &|bytes| watch.hear(bytes).into_owned())
            .map_err(|error| not_started(&plan, &error))?;
        if console.is_cancelled() {
            return Ok(Outcome { ending: "The program was ended by force.".to_owned(), ..outcome });
        }
        let report = watch.explain(status, &said);
        // The command may compile too, as `java File.java` and `make test` do.
        if !status.success() && report.main().is_none_or(|crash| crash.place.is_none()) {
            outcome.complaints.extend(complaints_in(&said, &plan.folder, &plan.code, false));
        }
        let Report { ending, crashes } = report;
        Ok(Outcome { ending, crashes, ..outcome })
    }
}

/// A sentence on an error from [`Console::attend`].
pub fn not_started(plan: &Plan, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::Interrupted => "The program was stopped before it had started.".to_owned(),
        _ => cannot_start(&plan.run, error),
    }
}

/// Builds the plan, if there is anything to build. The command is shown only if the compiler has something to say.
pub fn build(plan: &Plan, console: &Console) -> Result<Outcome, String> {
    let Some(command) = plan.build_command() else { return Ok(Outcome { is_built: true, ..Outcome::default() }) };
    let limits = Limits { output: Some(MOST_BYTES_FROM_BUILD), ..Limits::default() };
    let built = platform::run_limited(&command, &[], &limits, &console.cancel)
        .map_err(|error| cannot_start(&plan.build, &error))?;
    if built.stopped == Some(Stop::Cancelled) {
        return Err("The build was stopped.".to_owned());
    } else if plan.has_only_translated(&built) {
        return Ok(Outcome { is_built: true, ..Outcome::default() });
    }
    let mut transcript = Transcript::default();
    [built.output, built.errors].iter().for_each(|stream| transcript.add(stream));
    let (said, is_built) = (transcript.text(), built.status.success());
    if !is_built || !said.trim().is_empty() {
        let words: String = said.split_inclusive('\n').map(complaints::for_people).collect();
        let (heading, gap) = (command_line(&plan.build), if is_built { "\n\n" } else { "" });
        console.print(&format!("\x1b[2m$ {heading}\x1b[m\n{}{gap}", printable::lines(words.trim_end())));
    }
    let complaints = complaints_in(&said, &plan.folder, &plan.code, is_built);
    if is_built {
        return Ok(Outcome { complaints, is_built, ..Outcome::default() });
    }
    let summary = complaints::gist(&said).map(|gist| in_plain_words(&plan.main.to_string_lossy(), gist));
    Ok(Outcome { ending: how_the_compiler_ended(built.status), summary, complaints, ..Outcome::default() })
}

/// What a compiler says of `file`, as darn's own sentence if it has one.
pub fn in_plain_words(file: &str, message: String) -> String {
    plain::sentence(file, &message).unwrap_or(message)
}

fn how_the_compiler_ended(status: ExitStatus) -> String {
    let failed = || format!("failed, with status {}", status.code().unwrap_or_default());
    format!("The compiler {}.", platform::fate_by_signal(status).unwrap_or_else(failed))
}

/// The errors and warnings in what a compiler `said` about files in and below `folder`. A misspelt name gets a
/// suggestion from `code`.
fn complaints_in(said: &str, folder: &Path, code: &[String], has_succeeded: bool) -> Vec<(PathBuf, Complaint)> {
    let folder = folder.canonicalize().unwrap_or_default();
    let own =
        |file: &str| folder.join(file).canonicalize().ok().filter(|path| path.starts_with(&folder) && path.is_file());
    let mut complaints = complaints::of_build(said, &|file| own(file).is_some());
    spelling::suggest(&mut complaints, code);
    let placed = |complaint: Complaint| {
        // If the compiler has succeeded, all that it said is a warning, however it is worded.
        let is_warning = complaint.is_warning || has_succeeded;
        Some((own(&complaint.at.file)?, Complaint { is_warning, ..complaint }))
    };
    complaints.into_iter().filter_map(placed).collect()
}
