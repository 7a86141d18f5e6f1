//! One recorded run, from the plan to the trace.

use std::ffi::OsString;
use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::atomic::AtomicBool;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use regex::regex;

use super::events::{Limit, Reader};
use super::output::{self, Heard, Output};
use super::{Direction, Trace, recorders};
use crate::crash::{Kind, Report, Watch};
use crate::platform::{self, Limits, Scratch, Stop};
use crate::run::{self, Build, Plan};
use crate::settings::Recipe;
use crate::wording::counted;
use crate::{files, printable};

/// The size of the file of steps, which bounds the memory of a trace too.
const MOST_BYTES: u64 = 48 << 20;
/// About how many characters a value may take.
const ROOM: usize = 300;
/// At each step the variables of so many innermost calls are read again.
const FRESH_CALLS: usize = 8;
const LONGEST_BUILD: Duration = Duration::from_secs(60);
/// Beyond the time for recording: for the debugger to start, and for a program that sleeps or is slow between steps.
const GRACE: Duration = Duration::from_secs(5);
const MOST_MEMORY: u64 = 2 << 30;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Record from when this line of the file is first reached.
    pub start: Option<usize>,
    pub steps: usize,
    /// Waits for the keyboard do not count.
    pub seconds: u32,
}

impl Default for Options {
    fn default() -> Options {
        Options { start: None, steps: 100_000, seconds: 10 }
    }
}

#[derive(Debug)]
pub struct Failure {
    pub sentence: String,
    /// What the compiler said, if it refused the program.
    pub build_output: Option<String>,
}

impl From<String> for Failure {
    fn from(sentence: String) -> Failure {
        Failure { sentence, build_output: None }
    }
}

/// Builds a program, and records a run on `input`. `path` is absolute.
pub fn record(
    path: &Path,
    language: &str,
    recipe: &Recipe,
    options: &Options,
    input: &[u8],
    cancel: &AtomicBool,
) -> Result<Trace, Failure> {
    let recording = Recording::new(path, language, recipe, options)?;
    recording.build(cancel)?;
    let limits = Limits {
        time: Some(Duration::from_secs(options.seconds.into()) + GRACE),
        memory: Some(MOST_MEMORY),
        // There are at most two marks for each step.
        output: Some(options.steps.saturating_mul(2 * recording.mark.len()).saturating_add(output::MOST_BYTES)),
        ..Limits::default()
    };
    let run = platform::run_limited(&recording.command(), input, &limits, cancel)
        .map_err(|error| run::cannot_start(&recording.plan.run, &error))?;
    let [mut standard, mut errors] = [Heard::default(), Heard::default()];
    standard.add(&run.output, recording.mark.as_bytes(), <[u8]>::to_vec);
    errors.add(&run.errors, recording.mark.as_bytes(), |bytes| recording.sift(bytes));
    Ok(recording.trace(run.status, run.stopped, &standard, Some(&errors))?)
}

/// A run to be recorded on a terminal: build the plan, run [`command`](Self::command), pass all that it writes through
/// [`hear`](Self::hear), and [`finish`](Self::finish).
pub struct Recording {
    pub plan: Plan,
    language: String,
    options: Options,
    /// The program's folder, without links.
    folder: PathBuf,
    mark: String,
    variables: Vec<(String, OsString)>,
    heard: Mutex<Heard>,
    watch: OnceLock<Watch>,
    scratch: Scratch,
}

impl Recording {
    /// `path` is absolute. The error is a sentence.
    pub fn new(path: &Path, language: &str, recipe: &Recipe, options: &Options) -> Result<Recording, String> {
        recorders::can_record(language)?;
        let cannot = |error| format!("The recording cannot be set up: {}.", printable::text(&files::reason(&error)));
        let scratch = Scratch::new().map_err(cannot)?;
        let (folder, place) = (path.canonicalize().map_err(cannot)?.with_file_name(""), scratch.path());
        // With F5's checks, so that a crash that was seen there happens here too.
        let mut plan = Plan::new(path, language, &recorders::recipe_for(language, recipe), place, Build::CHECKED)?;
        let needed = recorders::install(language, &mut plan, place).map_err(cannot)?;
        // A terminal would ignore this escape sequence. No program prints it by chance.
        let mark = format!("\x1b_{:08x}\x1b\\", RandomState::new().hash_one(()) as u32);
        let number = |number: u64| OsString::from(number.to_string());
        let request = [
            ("SCRATCH", place.into()),
            ("FILE", path.into()),
            ("START_LINE", number(options.start.unwrap_or(0) as u64)),
            ("MARK", mark.clone().into()),
            ("STEPS", number(options.steps as u64)),
            ("SECONDS", number(options.seconds.into())),
            ("BYTES", number(MOST_BYTES)),
            ("ROOM", number(ROOM as u64)),
            ("FRESH_CALLS", number(FRESH_CALLS as u64)),
        ];
        let request = request.into_iter().map(|(name, value)| (format!("DARN_TRACE_{name}"), value));
        let variables = request.chain(needed.iter().map(|&(name, value)| (name.to_owned(), value.into()))).collect();
        let (language, options, heard, watch) = (language.to_owned(), *options, Mutex::default(), OnceLock::new());
        Ok(Recording { plan, language, options, folder, mark, variables, heard, watch, scratch })
    }

    /// Builds the plan with nothing shown.
    pub fn build(&self, cancel: &AtomicBool) -> Result<(), Failure> {
        let Some(command) = self.plan.build_command() else { return Ok(()) };
        let limits = Limits { time: Some(LONGEST_BUILD), output: Some(output::MOST_BYTES), ..Limits::default() };
        let built = platform::run_limited(&command, &[], &limits, cancel)
            .map_err(|error| run::cannot_start(&self.plan.build, &error))?;
        if built.status.success() {
            return Ok(());
        }
        let sentence = match built.stopped {
            Some(Stop::Time) => format!("The build took more than {} seconds.", LONGEST_BUILD.as_secs()),
            _ => "The program does not build.".to_owned(),
        };
        let said = String::from_utf8_lossy(&[built.output, built.errors].concat()).into_owned();
        Err(Failure { sentence, build_output: Some(said) })
    }

    /// The recorder, which starts the program and ends as that does. Call this once.
    pub fn command(&self) -> Command {
        let mut command = self.plan.run_command();
        command.envs(self.variables.iter().cloned());
        self.watch.get_or_init(|| Watch::prepare(&self.language, &self.plan.main, self.scratch.path(), &mut command));
        command
    }

    /// Takes in what came from the terminal, and gives the part that is the program's own.
    pub fn hear(&self, bytes: &[u8]) -> Vec<u8> {
        let mut heard = self.heard.lock().unwrap_or_else(PoisonError::into_inner);
        heard.add(bytes, self.mark.as_bytes(), |bytes| self.sift(bytes))
    }

    /// Leaves out what a sanitizer or a runtime prints for darn alone.
    fn sift(&self, bytes: &[u8]) -> Vec<u8> {
        self.watch.get().map_or_else(|| bytes.to_vec(), |watch| watch.hear(bytes).into_owned())
    }

    /// The error is a sentence on why there are no steps.
    pub fn finish(&self, status: ExitStatus) -> Result<Trace, String> {
        let mut heard = std::mem::take(&mut *self.heard.lock().unwrap_or_else(PoisonError::into_inner));
        // A terminal merges standard output and standard error, so each mark has come twice.
        heard.marks = heard.marks.into_iter().step_by(2).collect();
        self.trace(status, None, &heard, None)
    }

    fn trace(
        &self,
        status: ExitStatus,
        stopped: Option<Stop>,
        standard: &Heard,
        errors: Option<&Heard>,
    ) -> Result<Trace, String> {
        let said = printable::lines(&String::from_utf8_lossy(&errors.unwrap_or(standard).bytes));
        let Ok(events) = File::open(self.scratch.path().join("steps")) else {
            let last = said.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("it gave no reason");
            return Err(format!("The recorder did not start: {}", printable::text(last.trim())));
        };
        let Reader { mut trace, moments, limit, fault, .. } =
            Reader::read(BufReader::new(events.take(2 * MOST_BYTES)), &self.folder);
        let cut = match fault {
            Some(fault) => Some(format!("The recorder failed: {}.", printable::text(fault.trim_end_matches('.')))),
            None => self.limit_passed(limit, stopped),
        };
        let report = match (&cut, self.watch.get()) {
            (None, Some(watch)) => watch.explain(status, &said),
            _ => Report { ending: cut.clone().unwrap_or_default(), crashes: Vec::new() },
        };
        let Some(&last) = trace.steps.last() else {
            return Err(match (cut.or(report.main().map(|crash| crash.sentence.clone())), self.options.start) {
                (Some(why), _) => format!("No step was recorded. {why}"),
                (None, Some(line)) => format!("No statement on line {line} ran, so no step was recorded."),
                (None, None) => format!("No step was recorded. {}", report.ending),
            });
        };
        trace.steps.push(last);
        trace.output = Output::new(standard, errors.unwrap_or(&Heard::default()), &moments);
        trace.is_cut_short = cut.is_some();
        trace.conclude(report, status);
        if self.mentions_threads() {
            trace.ending += " Only the main thread is stepped.";
        }
        if standard.has_overflowed {
            trace.ending += &format!(" Only the first {} MiB of output are kept.", output::MOST_BYTES >> 20);
        }
        Ok(trace)
    }

    fn mentions_threads(&self) -> bool {
        let signs = regex!(r"[tT]hread|\b(?:Executors|multiprocessing|concurrent\.futures|fork)\b");
        let main = files::read_unasked(&self.plan.main, MOST_BYTES).ok().filter(|_| self.plan.code.is_empty());
        self.plan.code.iter().chain(&main).any(|code| signs.is_match(code))
    }

    /// A sentence on the limit that ended the recording.
    fn limit_passed(&self, limit: Option<Limit>, stopped: Option<Stop>) -> Option<String> {
        let (steps, seconds) = (self.options.steps, self.options.seconds as usize);
        let reached = match (limit, stopped) {
            (None, None) => return None,
            (Some(Limit::Lost), _) => {
                let why = "the calls went too deep, or the program has a tracing hook of its own";
                return Some(format!("Python stopped reporting steps here: {why}."));
            }
            (None, Some(Stop::Cancelled)) => return Some("The recording was cancelled.".to_owned()),
            (Some(Limit::Steps), _) => counted(steps, "step", "steps"),
            (Some(Limit::Time), _) => counted(seconds, "second", "seconds"),
            (Some(Limit::Size), _) => format!("{} MiB of values", MOST_BYTES >> 20),
            (None, Some(Stop::Output)) => format!("{} MiB of output", output::MOST_BYTES >> 20),
            (None, Some(Stop::Memory)) => format!("{} GiB of memory", MOST_MEMORY >> 30),
            (None, Some(_)) => format!("{} seconds", seconds + GRACE.as_secs() as usize),
        };
        let advice = "If it should have ended by now, look for a loop that never ends.";
        Some(format!("The program was stopped at the limit of {reached}. {advice}"))
    }
}

impl Trace {
    /// Sets the ending and the crash, and where the end is.
    fn conclude(&mut self, report: Report, status: ExitStatus) {
        let (end, crash) = (self.end(), report.main());
        let is_interrupted = platform::fate_by_signal(status).is_some_and(|fate| fate.contains("Ctrl+C"));
        self.is_cut_short |= is_interrupted || crash.is_some_and(|crash| crash.kind == Kind::Interrupt);
        if !self.is_cut_short && (crash.is_some() || status.code().is_none()) {
            // More steps may follow a crash, as those of `finally` do.
            let place = crash.and_then(|crash| crash.place.as_ref());
            let step = place.and_then(|place| self.to_line(end, &place.path, place.line, Direction::Backwards));
            self.crash = Some(step.unwrap_or(end - 1));
        }
        self.steps[end] = match self.crash {
            Some(step) => self.steps[step],
            None if self.is_cut_short => self.steps[end],
            None => self.stack(end).last().unwrap_or(self.steps[end]),
        };
        self.ending = crash.filter(|_| self.crash.is_some()).map_or(report.ending.clone(), |it| it.sentence.clone());
        if let Some(warning) = report.crashes.iter().find(|crash| crash.kind == Kind::Warning)
            && let Some(place) = &warning.place
        {
            let file = printable::path(Path::new(place.path.file_name().unwrap_or_default()));
            self.ending += &format!(" In {file}, line {}: {}", place.line, warning.sentence);
        }
    }
}
