//! Where a run and the editor meet: the run's threads write to it, and the editor reads it and types at it.
//!
//! ```text
//! editor ─ keys ─► keyboard thread ─► program ─► reader thread ─► the run's thread ─► emulator ◄─ editor
//! ```
//! The editor waits for none of them. A program that prints faster than the emulator takes it in is held up.

use std::io;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use ratatui::layout::Size;

use super::emulator::Emulator;
use super::keyboard;
use super::transcript::Transcript;
use super::typed::Typed;
use crate::crash::Watch;
use crate::platform::Attended;

/// The editor is woken no more often than this: for a little output, such as an echo, and for a flood.
const FRAMES: [Duration; 2] = [Duration::from_millis(8), Duration::from_millis(60)];
/// More bytes than this in one frame are a flood.
const FLOOD: usize = 256;
/// The editor waits for the emulator no longer than it takes to show this many bytes.
const SLICE: usize = 128;
/// How long output is still read after the program has ended. A daemon may hold its terminal open for ever.
const LONGEST_AFTERMATH: Duration = Duration::from_secs(1);
/// A second Ctrl+C that comes sooner than this is a bounce or a held key, and would kill the program before it reports.
const GRACE: Duration = Duration::from_millis(700);

pub struct Console {
    emulator: Mutex<Emulator>,
    /// Held while waiting for the emulator, so that a flood cannot take that again and again before the editor does.
    queue: Mutex<()>,
    state: Mutex<State>,
    /// Set once the user wants no more of this run.
    pub cancel: AtomicBool,
    wake: Arc<dyn Fn() + Send + Sync>,
}

struct State {
    /// While it runs.
    program: Option<Arc<Attended>>,
    watch: Option<Arc<Watch>>,
    /// `None` once the program has ended. What is typed during the build waits in it.
    keys: Option<Sender<String>>,
    unread_keys: Option<Receiver<String>>,
    interrupted: Option<Instant>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Building,
    Running,
    /// It has had Ctrl+C, and is still running.
    Interrupted,
}

enum Event {
    Output(Vec<u8>),
    Closed,
    Ended(io::Result<ExitStatus>),
}

impl Console {
    /// `wake` is called when there is something new to show.
    pub fn new(size: Size, wake: Arc<dyn Fn() + Send + Sync>) -> Console {
        let (keys, unread) = mpsc::channel();
        let state =
            State { program: None, watch: None, keys: Some(keys), unread_keys: Some(unread), interrupted: None };
        let emulator = Mutex::new(Emulator::new(size));
        Console { emulator, queue: Mutex::default(), state: Mutex::new(state), cancel: false.into(), wake }
    }

    pub fn emulator(&self) -> MutexGuard<'_, Emulator> {
        let _next_in_line = self.queue.lock();
        self.emulator.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn stage(&self) -> Stage {
        let state = self.state();
        match state.interrupted {
            _ if state.unread_keys.is_some() => Stage::Building,
            None => Stage::Running,
            Some(_) => Stage::Interrupted,
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// Whether the program has asked for each key as it is pressed, and not for whole lines.
    pub fn reads_keys(&self) -> bool {
        self.state().program.as_ref().is_some_and(|program| program.reads_keys())
    }

    pub fn type_in(&self, keys: String) {
        let _ = self.state().keys.as_ref().map(|sender| sender.send(keys));
    }

    pub fn resize(&self, size: Size) {
        let state = self.state();
        let mut emulator = self.emulator();
        if emulator.resize(size) {
            state.program.as_ref().inspect(|program| program.resize(emulator.size()));
        }
    }

    /// For Ctrl+C. The first asks the program to stop, and a second kills it.
    pub fn interrupt(&self) {
        let mut state = self.state();
        match (state.program.clone(), state.interrupted) {
            (Some(program), None) => {
                state.interrupted = Some(Instant::now());
                let watch = state.watch.clone();
                drop(state);
                if !watch.is_some_and(|watch| watch.interrupt(program.id())) {
                    self.type_in("\x03".to_owned());
                }
            }
            (_, Some(first)) if first.elapsed() < GRACE => {}
            _ => {
                drop(state);
                self.kill();
            }
        }
    }

    /// Ends the build, or the program and all that it started.
    pub fn kill(&self) {
        let state = self.state();
        self.cancel.store(true, Ordering::Relaxed);
        state.program.as_ref().inspect(|program| program.kill());
    }

    /// Shows lines that did not come through the terminal.
    pub fn print(&self, lines: &str) {
        self.emulator().show(lines.replace('\n', "\r\n").as_bytes());
        (self.wake)();
    }

    /// Runs the one program of this console to its end, with `earlier` typed for the user. `sift` gives what is to be
    /// shown of each piece of output. All of that is returned too, as plain text.
    pub fn attend(
        &self,
        mut command: Command,
        earlier: Typed,
        watch: Option<Arc<Watch>>,
        sift: &dyn Fn(&[u8]) -> Vec<u8>,
    ) -> io::Result<(ExitStatus, String)> {
        // The emulator has no characters for drawing lines but Unicode's.
        command.env("TERM", "xterm-256color").env("NCURSES_NO_UTF8_ACS", "1").env_remove("LINES").env_remove("COLUMNS");
        let mut state = self.state();
        let keys = state.unread_keys.take().filter(|_| !self.is_cancelled()).ok_or(io::ErrorKind::Interrupted)?;
        let size = self.emulator().size();
        let program = Arc::new(Attended::start(command, size)?);
        (state.program, state.watch) = (Some(program.clone()), watch);
        drop(state);
        (self.wake)();

        let ((sender, events), is_over) = (mpsc::sync_channel(4), Arc::new(AtomicBool::new(false)));
        let outcome =
            start_threads(&program, earlier, keys, &is_over, sender).and_then(|()| self.listen(&events, sift));
        is_over.store(true, Ordering::Relaxed);
        program.kill();
        let mut state = self.state();
        (state.program, state.watch, state.keys) = (None, None, None);
        outcome
    }

    fn listen(&self, events: &Receiver<Event>, sift: &dyn Fn(&[u8]) -> Vec<u8>) -> io::Result<(ExitStatus, String)> {
        let (mut transcript, mut is_closed, mut ended) = (Transcript::default(), false, None::<(ExitStatus, Instant)>);
        let (mut unpainted, mut last_wake) = (0, Instant::now());
        let frame = |unpainted: usize| FRAMES[usize::from(unpainted > FLOOD)];
        loop {
            let event = match unpainted == 0 && ended.is_none() {
                true => Some(events.recv().map_err(io::Error::other)?),
                false => events.recv_timeout(frame(unpainted)).ok(),
            };
            match event {
                Some(Event::Output(bytes)) => {
                    let shown = sift(&bytes);
                    transcript.add(&shown);
                    unpainted += shown.len();
                    let answer: String = shown.chunks(SLICE).map(|slice| self.emulator().show(slice)).collect();
                    if !answer.is_empty() {
                        self.type_in(answer);
                    }
                }
                Some(Event::Closed) => is_closed = true,
                Some(Event::Ended(status)) => ended = Some((status?, Instant::now())),
                None => {}
            }
            if let Some((status, _)) = ended.filter(|(_, time)| is_closed || time.elapsed() > LONGEST_AFTERMATH) {
                return Ok((status, transcript.text()));
            }
            if unpainted > 0 && last_wake.elapsed() >= frame(unpainted) {
                (self.wake)();
                (unpainted, last_wake) = (0, Instant::now());
            }
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn start_threads(
    program: &Arc<Attended>,
    earlier: Typed,
    keys: Receiver<String>,
    is_over: &Arc<AtomicBool>,
    events: SyncSender<Event>,
) -> io::Result<()> {
    let (typed_at, is_over) = (program.clone(), is_over.clone());
    thread::Builder::new().spawn(move || keyboard::serve(&typed_at, &earlier, &keys, &is_over))?;
    let (awaited, endings) = (program.clone(), events.clone());
    thread::Builder::new().spawn(move || drop(endings.send(Event::Ended(awaited.wait()))))?;
    let program = program.clone();
    thread::Builder::new().spawn(move || {
        let mut chunk = [0; 4096];
        while let count @ 1.. = program.read(&mut chunk) {
            events.send(Event::Output(chunk[..count].to_vec()))?;
        }
        events.send(Event::Closed)
    })?;
    Ok(())
}
