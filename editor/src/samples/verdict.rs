//! How a program fared on a sample.

use std::fmt;

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Verdict {
    Passed,
    Wrong,
    Crashed,
    TooSlow,
    TooMuchOutput,
    TooMuchMemory,
    TooManyProcesses,
    NotBuilt,
    /// The submission has no code.
    Empty,
}

/// Why a submission was not run at all.
pub struct Unbuilt {
    pub verdict: Verdict,
    pub why: String,
    /// The start of what the compiler said, safe to print.
    pub said: String,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Verdict::Passed => "passed",
            Verdict::Wrong => "wrong",
            Verdict::Crashed => "crashed",
            Verdict::TooSlow => "too slow",
            Verdict::TooMuchOutput => "too much output",
            Verdict::TooMuchMemory => "too much memory",
            Verdict::TooManyProcesses => "too many processes",
            Verdict::NotBuilt => "not built",
            Verdict::Empty => "empty",
        })
    }
}
