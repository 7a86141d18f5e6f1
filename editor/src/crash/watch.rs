//! Following one run: preparing its command, filtering its output, and stopping it so that it says where it was.

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

use regex::regex;
use tempfile::TempDir;

use super::dumps::Dumps;
use super::explain::Run;
use super::site::MOST_BYTES;
use super::{Report, hooks};
use crate::files;
use crate::platform::probing::{self, Activity, Signal};

const MOST_FILES: usize = 200;
const MOST_BYTES_OF_PROGRAM: u64 = 64 << 20;

pub struct Watch {
    language: String,
    file: PathBuf,
    /// Holds the hooks, and what they and the sanitizers write.
    notes: Option<TempDir>,
    /// What the command starts, if that is the program itself or Java, and not a script or a tool that starts those.
    program: Option<PathBuf>,
    state: Mutex<State>,
}

struct State {
    dumps: Dumps,
    /// Set by Ctrl+C, to what the program was doing then, if that is known.
    interrupted: Option<Option<Activity>>,
    is_probed: bool,
    /// Java goes on after it has listed its calls, and has to be stopped then.
    to_stop: Option<u32>,
}

impl Watch {
    /// Sets environment variables of `command`, and nothing else. `file` is the program's main one, as an absolute
    /// path. The program must be able to write in `scratch`.
    pub fn prepare(language: &str, file: &Path, scratch: &Path, command: &mut Command) -> Watch {
        let notes = tempfile::Builder::new().prefix("crash-").tempdir_in(scratch).ok();
        // With no hook, the output alone is explained.
        let notes = notes.filter(|notes| hooks::install(language, notes.path(), command).is_ok());
        let program = PathBuf::from(command.get_program());
        let is_direct = program.starts_with(scratch) || language == "java" && program.ends_with("java");
        Watch { notes, program: is_direct.then_some(program), ..Watch::unprepared(language, file) }
    }

    /// A watch with no hooks, which explains a crash from the output alone.
    pub fn unprepared(language: &str, file: &Path) -> Watch {
        let state = State { dumps: Dumps::of(language), interrupted: None, is_probed: false, to_stop: None };
        let (language, file) = (language.to_owned(), file.to_owned());
        Watch { language, file, notes: None, program: None, state: Mutex::new(state) }
    }

    /// What to show of the program's output: all but the lists of calls that darn has asked for.
    pub fn hear<'a>(&self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        let mut state = self.state();
        let shown = state.dumps.sift(bytes);
        if let Some(process) = state.to_stop
            && memchr::memmem::find(state.dumps.kept(), b"\nJNI global ref").is_some()
        {
            state.to_stop = None;
            state.dumps.close();
            probing::send(Signal::Interrupt, process);
        }
        shown
    }

    /// For Ctrl+C. Says whether darn has signalled the program; if not, the key must be passed on to it.
    pub fn interrupt(&self, process: u32) -> bool {
        let activity = probing::activity(process);
        let is_first = self.state().interrupted.replace(activity).is_none();
        let probe = if is_first && activity != Some(Activity::Reading) { self.probe() } else { None };
        let mut state = self.state();
        let is_sent = probe.is_some_and(|signal| probing::send(signal, process));
        state.is_probed |= is_sent;
        state.to_stop = (is_sent && self.language == "java").then_some(process);
        state.dumps.keep_all(is_sent);
        is_sent
    }

    /// `output` is plain text: all that the program wrote, or its standard error. The sources are read now.
    pub fn explain(&self, status: ExitStatus, output: &str) -> Report {
        let state = self.state();
        let notes = self.notes.as_ref().map(TempDir::path);
        let kept = String::from_utf8_lossy(state.dumps.kept());
        let log = notes.map(hooks::sanitizer_log).unwrap_or_default();
        let run = Run {
            language: &self.language,
            file: &self.file,
            status,
            output: [output, &kept, &log].join("\n").replace('\r', ""),
            values: notes.map(hooks::values).unwrap_or_default(),
            activity: state.interrupted.flatten(),
            is_probed: state.is_probed,
        };
        run.explain()
    }

    /// The signal on which this program's runtime lists the calls under way. Python and node do so for Ctrl+C itself.
    fn probe(&self) -> Option<Signal> {
        let program = self.program.as_ref()?;
        let is_sanitized = || {
            let bytes = files::read_bytes_unasked(program, MOST_BYTES_OF_PROGRAM);
            bytes.is_ok_and(|bytes| memchr::memmem::find(&bytes, b"__asan_init").is_some())
        };
        let signal = match self.language.as_str() {
            "java" | "go" => Signal::Quit,
            "c" | "cpp" if is_sanitized() => Signal::Abort,
            "pascal" => Signal::IllegalInstruction,
            _ => return None,
        };
        (!self.may_handle_signals()).then_some(signal)
    }

    /// A program that handles signals must get the real Ctrl+C. Pascal would catch the other as an exception.
    fn may_handle_signals(&self) -> bool {
        let signs = match self.language.as_str() {
            "pascal" => regex!(r"(?i)\b(?:except|finally|fpsignal|fpsigaction|exitproc)\b"),
            _ => regex!(r#"\b(?:SIGINT|sigaction|signal ?\(|addShutdownHook|Signal\.handle)|"os/signal""#),
        };
        let entries = self.file.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
        let siblings = entries.map(|entry| entry.path()).filter(|path| path.extension() == self.file.extension());
        let mut sources = std::iter::once(self.file.clone()).chain(siblings.take(MOST_FILES));
        sources.any(|path| files::read_unasked(&path, MOST_BYTES).is_ok_and(|text| signs.is_match(&text)))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
