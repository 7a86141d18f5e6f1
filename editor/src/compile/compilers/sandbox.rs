//! Writes a copy of a program into a private folder, and runs a compiler on it under limits.

use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{fs, io};

use regex::regex;

use super::{Program, Said, Sandbox};
use crate::compile::folder::name_of;
use crate::files;
use crate::platform::{self, Confinement, Limits, Scratch, Stop};
use crate::run::Tool;
use crate::run::complaints;
use crate::run::sources::without_dots;

const MOST_TIME: Duration = Duration::from_secs(10);
const MOST_MEMORY: u64 = 1 << 30;
const MOST_OUTPUT: usize = 1 << 20;
const LARGEST_FILE: u64 = 512 << 20;

impl Sandbox {
    pub fn new(has_low_priority: bool) -> io::Result<Sandbox> {
        platform::survive_size_limit();
        Ok(Sandbox {
            javac: None,
            precompiled: Default::default(),
            scratch: Scratch::new()?,
            has_low_priority,
            not_before: None,
        })
    }

    /// The folder of the copy.
    pub fn copy(&self) -> PathBuf {
        self.scratch.path().join("copy")
    }

    /// Where a compiler may write. It is emptied for each check.
    pub fn out(&self) -> PathBuf {
        self.scratch.path().join("out")
    }

    /// A folder that is kept between checks. No file of the user's gets into it.
    pub fn cache_folder(&self) -> io::Result<PathBuf> {
        let cache_folder = self.scratch.path().join("cache_folder");
        fs::create_dir_all(&cache_folder).map(|()| cache_folder)
    }

    pub fn lay_out(&self, program: &Program) -> io::Result<()> {
        for folder in [self.copy(), self.out()] {
            let _ = fs::remove_dir_all(&folder);
            fs::create_dir_all(folder)?;
        }
        for (place, text) in &program.files {
            let path = self.copy().join(place);
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            fs::write(path, with_usual_line_ends(text))?;
        }
        Ok(())
    }

    pub fn limits(&self, tool: &Tool) -> Limits {
        let readable = tool.folders.iter().cloned().chain([self.scratch.path().to_owned()]).collect();
        Limits {
            time: Some(MOST_TIME),
            memory: Some(MOST_MEMORY),
            output: Some(MOST_OUTPUT),
            file_size: Some(LARGEST_FILE),
            low_priority: self.has_low_priority,
            not_before: self.not_before,
            confinement: Some(Confinement { readable, writable: vec![self.out()], ..Confinement::default() }),
            ..Limits::default()
        }
    }

    /// A command whose messages are in English, and that keeps its temporary files here.
    pub fn command(&self, program: &Path) -> Command {
        let mut command = platform::command(program);
        command.current_dir(self.out()).env("LC_ALL", "C.UTF-8").env_remove("LANGUAGE").env("TMPDIR", self.out());
        command
    }

    /// Runs a compiler in the folder of the program's first source, with the names of its sources as the last arguments.
    pub fn run(
        &self,
        mut command: Command,
        limits: &Limits,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        // With `./`, a name that starts with `-` or `@` is not taken for an option.
        command.args(program.sources.iter().map(|it| Path::new(".").join(name_of(it))));
        self.run_as_it_is(command, limits, program, cancel)
    }

    /// The same for a command that already says which sources to read.
    pub fn run_as_it_is(
        &self,
        mut command: Command,
        limits: &Limits,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, String> {
        let folder = self.copy().join(program.sources[0].parent().unwrap_or(Path::new("")));
        command.current_dir(&folder);
        let finished = platform::run_limited(&command, &[], limits, cancel).map_err(cannot_start)?;
        match finished.stopped {
            // The first errors are all that is wanted.
            None | Some(Stop::Output) => {}
            Some(Stop::Time) => return Err(too_slow(limits.time.unwrap_or_default())),
            Some(Stop::Memory) => return Err(format!("it takes more than {} GiB of memory", MOST_MEMORY >> 30)),
            Some(Stop::Processes | Stop::Files) => return Err("it makes the compiler write too much".to_owned()),
            Some(Stop::Cancelled) => return Err("it has changed".to_owned()),
        }
        let output = String::from_utf8_lossy(&[finished.errors, finished.output].concat()).into_owned();
        // Free Pascal names a file without its folder, and the others from where they run.
        let place = |file: &str| Some(without_dots(&folder.join(file)).strip_prefix(self.copy()).ok()?.to_owned());
        let is_own = |file: &str| place(file).is_some_and(|place| program.has(&place));
        let mut complaints = complaints::of_build(&output, &is_own);
        for complaint in &mut complaints {
            let written = complaint.at.file.clone();
            complaint.fixes.retain(|fix| fix.iter().all(|change| change.start.file == written));
            complaint.at.file = place(&written).unwrap_or_default().to_string_lossy().into_owned();
            complaint.fixes.iter_mut().flatten().for_each(|change| change.start.file.clone_from(&complaint.at.file));
            // If the compiler has succeeded, all that it said is a warning, however it is worded.
            complaint.is_warning |= finished.status.success();
        }
        Ok(Said { complaints, failure: (!finished.status.success()).then(|| failure(&output)) })
    }
}

pub fn cannot_start(error: io::Error) -> String {
    format!("the compiler does not start: {}", files::reason(&error))
}

pub fn too_slow(limit: Duration) -> String {
    format!("it takes more than {} seconds", limit.as_secs())
}

/// A phrase for a compiler that has failed and named no line of the program.
pub fn failure(output: &str) -> String {
    const LONGEST: usize = 200;
    let said: String = output.split_inclusive('\n').map(complaints::for_people).collect();
    let lines = || said.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    match lines().find(|line| regex!(r"(?i-u)error(?: [A-Z]+[0-9]+)?:").is_match(line)).or_else(|| lines().next_back())
    {
        Some(line) => format!("it stops with \"{}\"", line.chars().take(LONGEST).collect::<String>()),
        None => "it fails with no message".to_owned(),
    }
}

/// Go and Rust take a lone CR for no line end. Offsets stay as they are.
fn with_usual_line_ends(text: &Arc<str>) -> Vec<u8> {
    let bytes = text.as_bytes();
    let usual =
        |(at, &byte): (usize, &u8)| if byte == b'\r' && bytes.get(at + 1) != Some(&b'\n') { b'\n' } else { byte };
    bytes.iter().enumerate().map(usual).collect()
}

/// Where a file of the user's is in the copy. Its whole path is kept, so that `..` leads to the same files.
pub fn place_of(path: &Path) -> PathBuf {
    without_dots(path).components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
