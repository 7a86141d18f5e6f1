//! Reads what a crashed program wrote, and says why it crashed.

use std::borrow::Cow;
use std::fmt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use darn_engine::Problem;

use crate::platform;

/// Follows one run of a program.
pub struct Watch;

pub struct Report {
    /// A sentence on how the run ended.
    pub ending: String,
    /// In order of file and line.
    pub crashes: Vec<Crash>,
}

#[derive(Clone, Debug)]
pub struct Crash {
    pub kind: Kind,
    pub sentence: String,
    /// The runtime's own words. May be empty.
    pub said: String,
    pub place: Option<Place>,
    pub calls: Vec<Call>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Crash,
    Interrupt,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub path: PathBuf,
    pub line: usize,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub function: String,
    pub file: String,
    pub line: usize,
    pub times: usize,
    pub path: Option<PathBuf>,
}

impl Watch {
    pub fn prepare(_language: &str, _file: &Path, _scratch: &Path, command: &mut Command) -> Watch {
        command.env("ASAN_OPTIONS", "detect_leaks=0:handle_abort=1:print_legend=0:print_summary=0");
        Watch
    }

    pub fn unprepared(_language: &str, _file: &Path) -> Watch {
        Watch
    }

    pub fn hear<'a>(&self, bytes: &'a [u8]) -> Cow<'a, [u8]> {
        Cow::Borrowed(bytes)
    }

    pub fn interrupt(&self, _process: u32) -> bool {
        false
    }

    pub fn explain(&self, status: ExitStatus, _output: &str) -> Report {
        let fate = match platform::fate_by_signal(status) {
            Some(fate) => fate,
            None if status.success() => "has finished".to_owned(),
            None => format!("failed, with status {}", status.code().unwrap_or_default()),
        };
        Report { ending: format!("The program {fate}."), crashes: Vec::new() }
    }
}

impl Report {
    pub fn main(&self) -> Option<&Crash> {
        self.crashes.iter().find(|crash| crash.kind != Kind::Warning)
    }
}

impl Crash {
    pub fn problem(&self, _text: &str) -> Option<Problem> {
        None
    }
}

impl fmt::Display for Call {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}, {} line {}", self.function, self.file, self.line)
    }
}
