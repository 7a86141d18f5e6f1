//! Says why a program crashed, in one sentence with the values that matter.
//!
//! ```text
//! output ─ readers ─► Failure ─┬─ calls ─► the list to walk
//!                              └─ site ─► sentences, or loops after Ctrl+C ─► Crash ─ fixes ─► Problem
//!                                  ▲
//!                    the source's outline, and the values that a hook wrote down
//! ```
//!
//! A [`Watch`] follows one run. It starts no program, and knows no recipe or screen.

mod calls;
mod dumps;
mod explain;
mod fixes;
mod hooks;
mod indexes;
mod loops;
mod outline;
mod phrases;
mod readers;
mod sentences;
mod site;
#[cfg(test)]
mod tests;
mod values;
mod watch;

use std::ops::Range;
use std::path::PathBuf;

use darn_engine::Problem;

pub use calls::Call;
pub use watch::Watch;

pub struct Report {
    /// A sentence on how the run ended.
    pub ending: String,
    /// In order of file and line: one for a crash, one for each test that failed, and the warnings.
    pub crashes: Vec<Crash>,
}

#[derive(Clone, Debug)]
pub struct Crash {
    pub kind: Kind,
    /// One printable line.
    pub sentence: String,
    /// The runtime's own message, as one printable line. May be empty.
    pub said: String,
    /// The innermost line of the user's own.
    pub place: Option<Place>,
    /// The calls in the user's own code, innermost first and each only once.
    pub calls: Vec<Call>,
    mark: Option<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Crash,
    /// Ctrl+C stopped it.
    Interrupt,
    /// The runtime reported it, and the program went on.
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// Canonical.
    pub path: PathBuf,
    /// Counted from 1.
    pub line: usize,
}

/// What is to blame within the line of a [`Place`]. Ranges count from the start of that line.
#[derive(Clone, Debug)]
struct Mark {
    line: String,
    range: Range<usize>,
    evidence: fixes::Evidence,
}

impl Report {
    /// The crash to show first: the first that is no mere warning.
    pub fn main(&self) -> Option<&Crash> {
        self.crashes.iter().find(|crash| crash.kind != Kind::Warning)
    }
}

impl Crash {
    /// The mark with its fix, in `text`, which is that of the file at [`Crash::place`]. `None` if the line has changed.
    pub fn problem(&self, text: &str) -> Option<Problem> {
        let (mark, line) = (self.mark.as_ref()?, site::line_of(text, self.place.as_ref()?.line)?);
        if text[line.clone()] != mark.line {
            return None;
        }
        let range = line.start + mark.range.start..line.start + mark.range.end;
        let fixes = Vec::from_iter(mark.evidence.fix(text, line));
        let mut problem = Problem::reported(range, self.sentence.clone(), self.kind != Kind::Crash, fixes);
        // One run shows what one input does, which is too little to change the text with nobody looking.
        problem.sure = false;
        Some(problem)
    }
}
