//! A reader for each runtime, which turns what it wrote into data. They know no source text and no wording.

mod csharp;
mod go;
mod java;
mod node;
mod pascal;
mod python;
mod rust;
mod sanitizer;
mod scripts;

use regex::Captures;

use super::Kind;
use super::calls::{Focus, Frame, Own};

#[derive(Debug)]
pub struct Failure {
    pub kind: Kind,
    /// Its section of `sentences.txt`.
    pub runtime: &'static str,
    /// One line, such as `KeyError: 'b'`.
    pub message: String,
    /// Innermost first.
    pub frames: Vec<Frame>,
    /// What the runtime said elsewhere than in the message, by the names that sentences use.
    pub facts: Vec<(&'static str, String)>,
    /// Whether the runtime surely wrote it, as it does for a thread that dies. If not, the program may have printed an
    /// exception that it caught, so it counts only if the run has failed.
    pub is_announced: bool,
}

const MOST_LINES_JOINED: usize = 4;

type Reader = fn(&[&str], &Own) -> Vec<Failure>;

const READERS: [(&[&str], Reader); 13] = [
    (&["python"], python::read),
    (&["java", "kotlin"], java::read),
    (&["go"], go::read),
    (&["rust"], rust::read),
    (&["pascal"], pascal::read),
    (&["c", "cpp"], sanitizer::read),
    (&["javascript", "typescript"], node::read),
    (&["csharp"], csharp::read),
    (&["php"], scripts::php),
    (&["lua"], scripts::lua),
    (&["ruby"], scripts::ruby),
    (&["r"], scripts::r),
    (&["shell"], scripts::shell),
];

/// Any other language, such as a teacher's own, may run on one of these runtimes.
pub fn read(language: &str, output: &str, own: &Own) -> Vec<Failure> {
    let lines: Vec<&str> = output.lines().collect();
    match READERS.iter().find(|(languages, _)| languages.contains(&language)) {
        Some((_, read)) => read(&lines, own),
        None => READERS.iter().map(|(_, read)| read(&lines, own)).find(|found| !found.is_empty()).unwrap_or_default(),
    }
}

/// A message of several lines is known by its first. If that only leads up to the others, they are joined to it.
fn headline(lines: &[&str]) -> String {
    let first = lines.first().map_or("", |line| line.trim());
    let is_call = |line: &str| line.trim_start().starts_with("at ") || line.starts_with(['\t', '=']);
    let is_end = |line: &str| is_call(line) || line.starts_with("-----") || line.starts_with("stack backtrace:");
    let others = lines.iter().skip(1).take_while(|line| first.ends_with(':') && !is_end(line));
    let others = others.map(|line| line.trim()).filter(|line| !line.is_empty()).take(MOST_LINES_JOINED);
    std::iter::once(first).chain(others).collect::<Vec<_>>().join(" ")
}

impl Failure {
    pub fn new(runtime: &'static str, message: &str, frames: Vec<Frame>) -> Failure {
        let message = message.trim().to_owned();
        Failure { kind: Kind::Crash, runtime, message, frames, facts: Vec::new(), is_announced: false }
    }
}

impl Frame {
    /// From the groups `file`, `line` and, if there is one, `function`.
    fn of(found: &Captures) -> Frame {
        let group = |name: &str| found.name(name).map_or("", |group| group.as_str());
        let line = group("line").parse().unwrap_or(0);
        Frame { function: group("function").to_owned(), file: group("file").to_owned(), line, focus: None, times: 1 }
    }

    /// With the group `column` too, which counts from 1.
    fn with_column(found: &Captures, unit: fn(usize) -> Focus) -> Frame {
        let column = found.name("column").and_then(|column| column.as_str().parse::<usize>().ok()?.checked_sub(1));
        Frame { focus: column.map(unit), ..Frame::of(found) }
    }
}
