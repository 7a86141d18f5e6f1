//! A run of the program: its terminal, what was typed to it, and how it ended.

use std::sync::Arc;
use std::time::Instant;

use super::Basis;
use crate::crash::{Call, Crash};
use crate::run::{Console, Typed};

pub struct Output {
    pub basis: Basis,
    pub console: Arc<Console>,
    pub typed: Typed,
    /// It is run for the stepper.
    pub is_recorded: bool,
    pub ended: Option<Ended>,
    /// An index into [`Output::calls`].
    pub chosen_call: usize,
    /// When the line that is being typed last grew.
    pub typing: Option<Instant>,
}

pub struct Ended {
    /// A sentence on how the run ended.
    pub how: String,
    /// A sentence on what went wrong, if that is known.
    pub why: Option<String>,
    pub crash: Option<Crash>,
    /// Whether the program was started at all.
    pub has_run: bool,
}

impl Ended {
    /// For a program that ran, with nothing to explain.
    pub fn plainly(how: String) -> Ended {
        Ended { how, why: None, crash: None, has_run: true }
    }
}

impl Output {
    pub fn new(basis: Basis, console: Arc<Console>, typed: Typed, is_recorded: bool) -> Output {
        Output { basis, console, typed, is_recorded, ended: None, chosen_call: 0, typing: None }
    }

    pub fn is_running(&self) -> bool {
        self.ended.is_none()
    }

    pub fn type_in(&mut self, keys: String) {
        self.typed.add(&keys);
        self.typing = (!keys.ends_with('\r')).then(Instant::now);
        self.console.emulator().scroll(isize::MAX);
        self.console.type_in(keys);
    }

    /// Kills the program, and ignores whatever the run reports afterwards.
    pub fn kill(&mut self) {
        if self.is_running() {
            self.console.kill();
            self.ended = Some(Ended::plainly("The program was stopped.".to_owned()));
        }
    }

    pub fn crash(&self) -> Option<&Crash> {
        self.ended.as_ref()?.crash.as_ref()
    }

    /// The calls that led to the crash, innermost first. A single call is left out, as the mark already shows it.
    pub fn calls(&self) -> &[Call] {
        self.crash().map(|crash| crash.calls.as_slice()).filter(|calls| calls.len() > 1).unwrap_or_default()
    }

    /// How many of the pane's `rows` the calls and their heading take.
    pub fn rows_for_calls(&self, rows: u16) -> u16 {
        match self.calls().len() {
            count if count == 0 || rows < 4 => 0,
            count => (count as u16 + 1).min(rows.div_ceil(2)),
        }
    }
}
