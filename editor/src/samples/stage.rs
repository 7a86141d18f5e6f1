//! A copy of a submission, which is built once and then run on any input, under limits and confined.
//!
//! | Folder | The build | A run |
//! |---|---|---|
//! | `source/`, the copy | reads and writes | reads |
//! | `built/` | reads and writes | reads |
//! | a new copy of `source/` for each run | | starts there, reads and writes |

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use regex::regex;

use super::exercise::{MEGABYTE, Rules, is_answer};
use super::listing::{all_files_below, files_below};
use super::submission::Submission;
use super::verdict::{Unbuilt, Verdict};
use super::{parts, per_language};
use crate::crash::{Crash, Watch};
use crate::platform::{self, Confinement, Finished, Limits, Scratch, Stop};
use crate::run::complaints;
use crate::run::{self, Build, Plan, Tool};
use crate::{files, printable};

const MOST_COPIED: u64 = 64 << 20;
/// What a run may add to its folder.
const MOST_WRITTEN: u64 = 64 << 20;
const LONGEST_BUILD: Duration = Duration::from_secs(60);
const MOST_BUILD_MEMORY: u64 = 2 << 30;
const MOST_BUILT: u64 = 512 << 20;
/// How much is kept of what a compiler said.
const MOST_LINES_SAID: usize = 40;
const CANCELLED: &str = "The samples were stopped.";

pub struct Stage<'a> {
    submission: &'a Submission,
    rules: &'a Rules,
    scratch: Scratch,
    plan: Plan,
    tools: Vec<Tool>,
    hidden: Vec<PathBuf>,
    /// Where Go keeps what it has compiled of its library.
    cache: Option<PathBuf>,
}

pub struct Run {
    pub output: Vec<u8>,
    pub errors: String,
    pub status: ExitStatus,
    /// Why it cannot pass, whatever it printed.
    pub failure: Option<(Verdict, String)>,
}

impl<'a> Stage<'a> {
    /// `samples` is their folder, which no program may read. `changed` has other texts for some of the files.
    pub fn new(
        submission: &'a Submission,
        rules: &'a Rules,
        samples: &Path,
        changed: &[(PathBuf, Vec<u8>)],
    ) -> Result<Stage<'a>, String> {
        let Submission { language, recipe, root, .. } = submission;
        let scratch = Scratch::new().map_err(no_room)?;
        let [source, built] = ["source", "built"].map(|name| scratch.path().join(name));
        fs::create_dir(&built).map_err(no_room)?;
        let in_copy = |path: &Path| source.join(path.strip_prefix(root).unwrap_or(path));
        let mut main = in_copy(&submission.main);
        let own =
            submission.files.iter().filter(|path| !path.starts_with(samples) || submission.main.starts_with(samples));
        let mut copies: Vec<_> = own.map(|path| (path.clone(), in_copy(path))).collect();
        for given in &rules.given {
            let beside_main =
                |path: &Path| main.with_file_name(path.strip_prefix(given.with_file_name("")).unwrap_or(path));
            let paths = files_below(given)?.into_iter().filter(|path| !is_answer(path));
            copies.extend(paths.map(|path| (path.clone(), beside_main(&path))));
        }
        let mut size = 0;
        for (from, to) in &copies {
            let other = changed.iter().find(|(path, _)| path == from).map(|(_, bytes)| Ok(bytes.clone()));
            let bytes = other.unwrap_or_else(|| files::read_bytes_unasked(from, MOST_COPIED));
            let bytes = bytes.map_err(|why| format!("Cannot read {}: {why}.", printable::path(from)))?;
            size += bytes.len() as u64;
            if size > MOST_COPIED {
                return Err(format!("The program's files are larger than {} MiB.", MOST_COPIED >> 20));
            }
            let bytes = if from.extension() == main.extension() { without_byte_order_mark(bytes) } else { bytes };
            fs::create_dir_all(to.with_file_name("")).and_then(|()| fs::write(to, bytes)).map_err(no_room)?;
        }

        let mut plan = Plan::new(&main, language, recipe, &built, Build::PLAIN)?;
        let is_usual = run::usual_recipe(language).as_ref() == Some(recipe);
        // A teacher names a file for its student, and javac wants it named for its class.
        if let Some(fitting) = plan.fitting_name.as_ref().map(|name| plan.main.with_file_name(name))
            && !fitting.exists()
        {
            fs::rename(&plan.main, &fitting).map_err(no_room)?;
            main = fitting;
            plan = Plan::new(&main, language, recipe, &built, Build::PLAIN)?;
        }
        if is_usual {
            per_language::adjust(&mut plan, language, rules.memory);
        } else {
            make_executable(&source);
        }
        let usual = run::usual_recipe(language).into_iter().flat_map(|it| [it.build, it.command]);
        let mut names: Vec<OsString> = [&plan.build, &plan.run].iter().filter_map(|it| it.first().cloned()).collect();
        names.extend(usual.filter_map(|words| words.first().map(OsString::from)));
        // rustc links with it.
        names.push(platform::C_COMPILERS[0].into());
        let tools = names.iter().filter(|name| !Path::new(name).starts_with(scratch.path()));
        let tools = tools.filter_map(|name| Tool::find(name.to_str()?)).collect();
        let hidden = [samples, root, root.parent().unwrap_or(root)].map(Path::to_owned).into();
        // Go's own build runs none of the program's code, so nothing passes through this from one student to another.
        let cache = platform::folders().filter(|_| is_usual && language == "go").map(|it| it.cache_dir().join("go"));
        let cache = cache.filter(|folder| platform::create_private_folder(folder).is_ok());
        Ok(Stage { submission, rules, scratch, plan, tools, hidden, cache })
    }

    /// `None` if all went well. An error is darn's or the machine's, and not the program's.
    pub fn build(&self, cancel: &AtomicBool) -> Result<Option<Unbuilt>, String> {
        let (Some(program), own) = (self.plan.build.first(), self.scratch.path()) else { return Ok(None) };
        let mut command = self.command(&self.plan.build, &self.plan.folder, &own.join("built"));
        command.envs(self.cache.iter().map(|cache| ("GOCACHE", cache)));
        let limits = Limits {
            time: Some(LONGEST_BUILD),
            memory: Some(MOST_BUILD_MEMORY),
            output: Some(16 << 20),
            processes: Some(256),
            file_size: Some(MOST_BUILT),
            folder_size: self.cache.is_none().then_some(MOST_BUILT),
            confinement: self.confinement([own.to_owned()].into_iter().chain(self.cache.clone()).collect()),
            ..Limits::default()
        };
        let built = platform::run_limited(&command, &[], &limits, cancel)
            .map_err(|error| run::cannot_start(std::slice::from_ref(program), &error))?;
        if built.status.success() && built.stopped.is_none() || self.plan.has_only_translated(&built) {
            make_executable(own);
            return Ok(None);
        }
        let said = self.without_scratch_paths(&[&built.output[..], &built.errors].concat(), &own.join("source"));
        let why = match built.stopped {
            Some(stop) => format!("The build {}.", limit_exceeded(stop, &limits)?.1),
            None => self.syntax_error(&built).unwrap_or_else(|| self.first_error(&said)),
        };
        let said: String = said.split_inclusive('\n').map(complaints::for_people).collect();
        let said: String = said.split_inclusive('\n').take(MOST_LINES_SAID).collect();
        Ok(Some(Unbuilt { verdict: Verdict::NotBuilt, why, said: printable::lines(&said) }))
    }

    /// Python and node report an error of syntax in the form of a crash.
    fn syntax_error(&self, built: &Finished) -> Option<String> {
        let language = Some(&self.submission.language).filter(|it| ["python", "javascript"].contains(&it.as_str()))?;
        let report =
            Watch::unprepared(language, &self.plan.main).explain(built.status, &String::from_utf8_lossy(&built.errors));
        report.main().filter(|crash| crash.place.is_some()).map(with_place)
    }

    fn first_error(&self, said: &str) -> String {
        let is_own = |file: &str| {
            let path = self.plan.folder.join(file).canonicalize();
            path.is_ok_and(|path| path.starts_with(self.scratch.path()) && path.is_file())
        };
        let error = complaints::of_build(said, &is_own).into_iter().find(|it| !it.is_warning);
        let placed =
            error.map(|it| format!("{}, line {}: {}", it.at.file.trim_start_matches("./"), it.at.line, it.message));
        let any = || said.lines().map(str::trim).rfind(|line| !line.is_empty()).map(str::to_owned);
        in_brief(&placed.or_else(|| complaints::gist(said)).or_else(any).unwrap_or("The build failed.".to_owned()))
    }

    pub fn run(&self, input: &[u8], cancel: &AtomicBool) -> Result<Run, String> {
        let (own, source) = (Scratch::new().map_err(no_room)?, self.scratch.path().join("source"));
        let in_own = |path: &Path| own.path().join(path.strip_prefix(&source).unwrap_or(path));
        let mut size = 0;
        for path in all_files_below(&source)? {
            let to = in_own(&path);
            size += fs::create_dir_all(to.with_file_name("")).and_then(|()| fs::copy(&path, &to)).map_err(no_room)?;
        }
        let limits = Limits {
            time: Some(self.rules.time.unwrap_or(per_language::usual_time(&self.submission.language))),
            memory: Some(self.rules.memory),
            output: Some(self.rules.output),
            processes: Some(self.rules.processes),
            file_size: Some(MOST_WRITTEN),
            folder_size: Some(size + MOST_WRITTEN),
            confinement: self.confinement(vec![own.path().to_owned()]),
            ..Limits::default()
        };
        let command = self.command(&self.plan.run, &in_own(&self.plan.folder), own.path());
        let Finished { status, stopped, output, errors } = platform::run_limited(&command, input, &limits, cancel)
            .map_err(|error| run::cannot_start(&self.plan.run, &error))?;
        let said = String::from_utf8_lossy(&errors);
        let out_of_memory = || {
            regex!(
                r"(?m)^MemoryError|OutOfMemory(?:Error|Exception)|std::bad_alloc|out of memory|^memory allocation of"
            )
        };
        let failure = match stopped {
            Some(stop) => {
                Some(limit_exceeded(stop, &limits).map(|(verdict, it)| (verdict, format!("The program {it}.")))?)
            }
            // A status alone is no failure: samples have none, and C's `void main` returns any number.
            None if status.success() || status.code().is_some() && said.trim().is_empty() => None,
            None if out_of_memory().is_match(&said) => {
                Some((Verdict::TooMuchMemory, "The program ran out of memory.".to_owned()))
            }
            None => Some((Verdict::Crashed, self.crash(status, &said, own.path()))),
        };
        Ok(Run { output, errors: self.without_scratch_paths(&errors, own.path()), status, failure })
    }

    fn crash(&self, status: ExitStatus, said: &str, run_folder: &Path) -> String {
        // The explanation quotes the source, so it must be read from the copy that the run could not change.
        let said = said.replace(&*run_folder.to_string_lossy(), &self.scratch.path().join("source").to_string_lossy());
        let report = Watch::unprepared(&self.submission.language, &self.plan.main).explain(status, &said);
        report.main().map_or_else(|| in_brief(&report.ending), with_place)
    }

    /// What a tool said, without the names of scratch folders, which differ at every run.
    fn without_scratch_paths(&self, said: &[u8], copy: &Path) -> String {
        let folder = copy.join(self.plan.folder.strip_prefix(self.scratch.path().join("source")).unwrap_or(copy));
        let folders = [folder.join("./"), folder.join(""), self.scratch.path().join("")];
        folders
            .iter()
            .fold(String::from_utf8_lossy(said).into_owned(), |said, it| said.replace(&*it.to_string_lossy(), ""))
    }

    fn command(&self, words: &[OsString], folder: &Path, home: &Path) -> Command {
        let tool = words[0].to_str().filter(|name| !Path::new(name).is_absolute()).and_then(Tool::find);
        let mut command = Command::new(tool.map_or(words[0].clone(), |it| it.program.into()));
        command
            .args(&words[1..])
            .current_dir(folder)
            .env("HOME", home)
            .env("TMPDIR", home)
            .envs(per_language::VARIABLES);
        command.envs(self.tools.iter().flat_map(|tool| tool.variables.clone())).envs(self.plan.variables.clone());
        command.envs(self.submission.packages().map(|folder| ("NODE_PATH", folder)));
        // The real tools come first on the PATH, since a shim such as pyenv's cannot run confined.
        let own = self.tools.iter().map(|tool| tool.program.with_file_name(""));
        let usual = std::env::var_os("PATH").unwrap_or_default();
        let folders = own.chain(std::env::split_paths(&usual).filter(|folder| folder.is_absolute()));
        command.envs(std::env::join_paths(folders).ok().map(|path| ("PATH", path)));
        command
    }

    fn confinement(&self, writable: Vec<PathBuf>) -> Option<Confinement> {
        let tools = self.tools.iter().flat_map(|tool| tool.folders.iter().cloned());
        let readable = tools.chain(self.submission.packages()).chain([self.scratch.path().to_owned()]).collect();
        let confinement = Confinement { readable, writable, hidden: self.hidden.clone(), is_required: true };
        (self.rules.confines && platform::can_confine()).then_some(confinement)
    }

    /// The text of all its sources.
    pub fn source(&self) -> String {
        self.submission.sources().iter().map(|path| parts::text_of(path) + "\n").collect()
    }
}

/// The verdict for passing a limit, and a phrase to follow "The program".
fn limit_exceeded(stop: Stop, limits: &Limits) -> Result<(Verdict, String), String> {
    let megabytes = |bytes: Option<u64>| (bytes.unwrap_or_default() as f64 / MEGABYTE * 1000.0).round() / 1000.0;
    Ok(match stop {
        Stop::Cancelled => return Err(CANCELLED.to_owned()),
        Stop::Time => {
            (Verdict::TooSlow, format!("was still running after {} s", limits.time.unwrap_or_default().as_secs_f64()))
        }
        Stop::Memory => (Verdict::TooMuchMemory, format!("used more than {} MB of memory", megabytes(limits.memory))),
        Stop::Output => {
            (Verdict::TooMuchOutput, format!("printed more than {} MB", megabytes(limits.output.map(|it| it as u64))))
        }
        Stop::Files => {
            (Verdict::TooMuchOutput, format!("wrote more than {} MB, or too many files", megabytes(limits.file_size)))
        }
        Stop::Processes => (Verdict::TooManyProcesses, "started too many processes or threads".to_owned()),
    })
}

/// A source as plain UTF-8, if it was saved with a byte-order mark, which javac refuses.
fn without_byte_order_mark(bytes: Vec<u8>) -> Vec<u8> {
    let file = files::read(&bytes[..], u64::MAX).ok().filter(|it| it.form.byte_order_mark && !it.form.has_stand_ins());
    file.map_or(bytes, |file| file.text.into_bytes())
}

/// All of its files, since any may be a script, and a confined linker cannot set the mode of its output.
fn make_executable(folder: &Path) {
    all_files_below(folder).unwrap_or_default().iter().for_each(|path| drop(platform::allow_running(path)));
}

/// One printable line.
fn in_brief(said: &str) -> String {
    let line = said.lines().next().unwrap_or_default();
    let cut = line.char_indices().nth(200).map(|(at, _)| format!("{}…", &line[..at]));
    printable::text(cut.as_deref().unwrap_or(line)).into_owned()
}

fn no_room(error: io::Error) -> String {
    format!("Cannot make a scratch copy of the program: {}.", files::reason(&error))
}

fn with_place(crash: &Crash) -> String {
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let place = crash.place.as_ref().map(|place| format!("{}, line {}: ", name(&place.path), place.line));
    in_brief(&(place.unwrap_or_default() + &crash.sentence))
}
