//! Lays out a copy of a program, has the compiler check it under limits, and keeps what makes the next check quick.

use std::collections::VecDeque;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Component, Path, PathBuf};
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;
use std::{fs, io};

use regex::regex;

use super::compilers::{self, Compiler, Precompiled, Program, Said, WarmJavac};
use super::folder::{Folder, name_of, normal};
use super::{MOST_BYTES, Subject, Verdict};
use crate::platform::{self, Confinement, Limits, Scratch, Stop};
use crate::run::Tool;
use crate::run::complaints::{self, Complaint};
use crate::{files, printable};

const MOST_TIME: Duration = Duration::from_secs(10);
const MOST_MEMORY: u64 = 1 << 30;
const MOST_OUTPUT: usize = 1 << 20;
const LARGEST_FILE: u64 = 512 << 20;
/// How many answers are remembered. Taking a fix that was tried, or undoing, then needs no compiler.
const MOST_REMEMBERED: usize = 16;

/// It runs one compiler at a time. Dropping it ends those that it keeps warm, and removes its files.
#[derive(Default)]
pub struct Session {
    bench: Option<Bench>,
    remembered: VecDeque<(u64, Said)>,
    /// Whether other programs go first.
    is_modest: bool,
}

/// The compiler's name, and what it has against the text: errors, and warnings that newer compilers make errors.
pub(super) struct Answer {
    pub compiler: String,
    pub complaints: Result<Vec<Complaint>, Verdict>,
}

impl Session {
    /// One whose compilers run at a low priority.
    pub fn modest() -> Session {
        Session { is_modest: true, ..Session::default() }
    }

    pub(super) fn ask(&mut self, subject: &Subject, text: &str, cancel: &AtomicBool) -> Answer {
        let compiler = compilers::of(&subject.language.about().name).expect("only a known language is asked about");
        let folder = Folder::of(subject, compiler.usual_name());
        let mut program = compiler.gather(&folder, text.into());
        let complaints = self.judge(compiler, &folder, &mut program, cancel);
        Answer { compiler: program.tool, complaints }
    }

    /// Makes the next check quicker, if that can be done. It is for when nobody waits.
    pub fn warm_up(&mut self) {
        self.bench.iter_mut().for_each(Precompiled::build_the_last);
    }

    fn judge(
        &mut self,
        compiler: &dyn Compiler,
        folder: &Folder,
        program: &mut Program,
        cancel: &AtomicBool,
    ) -> Result<Vec<Complaint>, Verdict> {
        let tool = Tool::find(&program.tool).ok_or(Verdict::NotInstalled)?;
        if let Some(why) = program.obstacle.take() {
            return Err(Verdict::Unable(why));
        } else if program.text().len() > MOST_BYTES {
            return Err(Verdict::Unable(format!("it is larger than {} MiB", MOST_BYTES >> 20)));
        }
        let mut said = self.check(compiler, &tool, program, cancel)?;
        while compiler.widen(folder, program, &said.complaints) {
            said = self.check(compiler, &tool, program, cancel)?;
        }
        let errors = || said.complaints.iter().filter(|complaint| !complaint.is_warning);
        if let Some(lack) = errors().find_map(|error| compiler.lack(folder, program, error)) {
            return Err(Verdict::Unable(printable::text(&lack).into_owned()));
        }
        let is_own = |complaint: &Complaint| Path::new(&complaint.at.file) == program.files[0].0;
        let other = errors().next().map(|first| printable::text(&name_of(first.at.file.as_ref())).into_owned());
        let own: Vec<Complaint> = compiler.trusted(&said.complaints, &is_own);
        match (own.iter().any(|complaint| !complaint.is_warning), other, said.failure) {
            (false, Some(other), _) => Err(Verdict::RefusesOther(other)),
            (false, None, Some(failure)) => Err(Verdict::Unable(printable::text(&failure).into_owned())),
            _ => Ok(own),
        }
    }

    fn check(
        &mut self,
        compiler: &dyn Compiler,
        tool: &Tool,
        program: &Program,
        cancel: &AtomicBool,
    ) -> Result<Said, Verdict> {
        let mut hasher = DefaultHasher::new();
        program.hash(&mut hasher);
        let key = hasher.finish();
        if let Some((_, said)) = self.remembered.iter().find(|(own, _)| *own == key) {
            return Ok(said.clone());
        }
        let no_room = |error| Verdict::Unable(format!("no copy of it can be made: {}", files::reason(&error)));
        let bench = match &mut self.bench {
            Some(bench) => bench,
            none => none.insert(Bench::new(self.is_modest).map_err(no_room)?),
        };
        bench.lay_out(program).map_err(no_room)?;
        let said = compiler.check(bench, tool, program, cancel).map_err(Verdict::Unable)?;
        self.remembered.truncate(MOST_REMEMBERED - 1);
        self.remembered.push_front((key, said.clone()));
        Ok(said)
    }
}

/// Where compilers work: a private folder with the copy in it, and all that outlasts one check.
pub(super) struct Bench {
    // This ends before its folder is removed.
    pub javac: Option<WarmJavac>,
    pub precompiled: Precompiled,
    scratch: Scratch,
    is_modest: bool,
}

impl Bench {
    fn new(is_modest: bool) -> io::Result<Bench> {
        platform::survive_size_limit();
        Ok(Bench { javac: None, precompiled: Precompiled::default(), scratch: Scratch::new()?, is_modest })
    }

    /// The folder of the copy.
    pub fn copy(&self) -> PathBuf {
        self.scratch.path().join("copy")
    }

    /// Where a compiler may write. It is emptied for each check.
    pub fn out(&self) -> PathBuf {
        self.scratch.path().join("out")
    }

    /// A folder that lasts, and that no file of the user's gets into.
    pub fn shelf(&self) -> io::Result<PathBuf> {
        let shelf = self.scratch.path().join("shelf");
        fs::create_dir_all(&shelf).map(|()| shelf)
    }

    fn lay_out(&self, program: &Program) -> io::Result<()> {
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
            low_priority: self.is_modest,
            confinement: Some(Confinement { readable, writable: vec![self.out()], ..Confinement::default() }),
            ..Limits::default()
        }
    }

    /// A command that speaks English, and keeps its temporary files here.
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
        let place = |file: &str| Some(normal(&folder.join(file)).strip_prefix(self.copy()).ok()?.to_owned());
        let is_own = |file: &str| place(file).is_some_and(|place| program.has(&place));
        let mut complaints = complaints::of_build(&output, &is_own);
        for complaint in &mut complaints {
            let written = complaint.at.file.clone();
            complaint.fixes.retain(|fix| fix.iter().all(|change| change.start.file == written));
            complaint.at.file = place(&written).unwrap_or_default().to_string_lossy().into_owned();
            complaint.fixes.iter_mut().flatten().for_each(|change| change.start.file.clone_from(&complaint.at.file));
            // In whatever words it says so, a compiler that succeeds has only warned.
            complaint.is_warning |= finished.status.success();
        }
        Ok(Said { complaints, failure: (!finished.status.success()).then(|| failure(&output)) })
    }
}

pub(super) fn cannot_start(error: io::Error) -> String {
    format!("the compiler does not start: {}", files::reason(&error))
}

pub(super) fn too_slow(limit: Duration) -> String {
    format!("it takes more than {} seconds", limit.as_secs())
}

/// A phrase for a compiler that has failed and named no line of the program.
pub(super) fn failure(output: &str) -> String {
    const LONGEST: usize = 200;
    let said: String = output.split_inclusive('\n').map(complaints::for_people).collect();
    let lines = || said.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    match lines().find(|line| regex!(r"(?i-u)error(?: [A-Z]+[0-9]+)?:").is_match(line)).or_else(|| lines().next_back())
    {
        Some(line) => format!("it stops with \"{}\"", line.chars().take(LONGEST).collect::<String>()),
        None => "it stops without a word".to_owned(),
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
pub(super) fn place_of(path: &Path) -> PathBuf {
    normal(path).components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
