//! From all that is known of a run that has ended, to its report.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use regex::regex;

use super::calls::{Frame, Own};
use super::fixes::Evidence;
use super::loops::{self, Suspect};
use super::phrases::{clipped, quoted};
use super::readers::{self, Failure};
use super::site::{Site, Source};
use super::values::{Snapshot, Value};
use super::{Call, Crash, Kind, Mark, Place, Report, sentences};
use crate::platform::probing::{self, Activity};
use crate::{platform, printable};

const MOST_FAILURES: usize = 50;
const MOST_CALLS_WITH_LOOPS: usize = 12;
const LONGEST_SAID: usize = 400;
const STOPPED: &str = "was stopped with Ctrl+C";

pub struct Run<'a> {
    pub language: &'a str,
    pub file: &'a Path,
    pub status: ExitStatus,
    pub output: String,
    pub values: Vec<Snapshot>,
    /// At the moment of Ctrl+C.
    pub activity: Option<Activity>,
    /// Whether darn answered Ctrl+C with a signal that makes the runtime list its calls. That only looks like a crash.
    pub is_probed: bool,
}

impl Run<'_> {
    pub fn explain(&self) -> Report {
        let own = Own::around(self.file);
        let mut fate = match platform::fate_by_signal(self.status) {
            _ if self.is_probed => STOPPED.to_owned(),
            Some(fate) => fate,
            None if self.status.success() => "has finished".to_owned(),
            None => format!("failed, with status {}", self.status.code().unwrap_or_default()),
        };
        let mut failures = readers::read(self.language, &self.output, &own);
        failures.retain(|failure| failure.is_announced || !self.status.success());
        self.place_overflow(&mut failures);
        let is_stopped = fate == STOPPED || failures.iter().any(|failure| failure.kind == Kind::Interrupt);
        let (stops, failures): (Vec<Failure>, Vec<Failure>) = failures
            .into_iter()
            .partition(|failure| is_stopped && (failure.kind == Kind::Interrupt || !failure.is_announced));
        let mut crashes: Vec<Crash> =
            failures.iter().take(MOST_FAILURES).map(|failure| self.crash(failure, &own)).collect();
        crashes.retain(|crash| crash.kind != Kind::Warning || crash.place.is_some());
        if is_stopped {
            let frames = stops.last().map_or(&[][..], |stop| &stop.frames);
            fate = STOPPED.to_owned();
            match self.was_reading(frames, &own) {
                true => fate += " while it waited for input",
                false => crashes.extend(self.interruption(frames, &own)),
            }
        }
        // What has no place comes last. Of several on one line, the most serious is kept.
        crashes.sort_by_key(|crash| (crash.place.is_none(), crash.place.clone(), crash.kind));
        crashes.dedup_by(|later, first| later.place == first.place);
        Report { ending: format!("The program {fate}."), crashes }
    }

    /// Rust and Pascal list no calls when the stack has run out, and Pascal prints nothing at all.
    fn place_overflow(&self, failures: &mut Vec<Failure>) {
        if self.language == "pascal" && failures.is_empty() && probing::died_of_bad_address(self.status) {
            failures.push(Failure::new("pascal", "EStackOverflow", Vec::new()));
        }
        let [failure] = &mut failures[..] else { return };
        if failure.frames.is_empty()
            && regex!(r"overflowed its stack$|^EStackOverflow").is_match(&failure.message)
            && let Some(source) = Source::read(self.language, self.file)
            && let Some(call) = loops::only_recursion(&source)
        {
            let (function, file) = (source.code(&call.name).to_owned(), self.file.to_string_lossy().into_owned());
            failure.facts.push(("recursive", function.clone()));
            failure.frames.push(Frame { function, file, line: source.line_at(call.name.start), focus: None, times: 1 });
        }
    }

    fn crash(&self, failure: &Failure, own: &Own) -> Crash {
        let innermost = own.innermost(&failure.frames);
        let frame = innermost.map(|at| &failure.frames[at]);
        let path = frame.and_then(|frame| own.path(&frame.file));
        let source = path.as_ref().and_then(|path| Source::read(self.language, path));
        // A runtime reports an unclosed bracket on a line after the last.
        let last = source.as_ref().map_or(usize::MAX, |source| source.line_at(source.text.trim_end().len()));
        let frame = frame.map(|frame| Frame { line: frame.line.min(last), ..frame.clone() });
        let frame = frame.as_ref();
        let place = path.zip(frame).map(|(path, frame)| Place { path, line: frame.line });
        let site =
            source.as_ref().zip(frame).and_then(|(source, frame)| Site::new(source, frame, self.values_at(frame, own)));
        // Only Python lists every call of a deep recursion.
        let is_cut_short = failure.runtime != "python" && regex!(r"(?i)stack").is_match(&failure.message);
        let mut calls = own.calls(&failure.frames, is_cut_short);
        if let Some(source) = source.as_ref().filter(|_| failure.runtime == "pascal") {
            calls.iter_mut().for_each(|call| respell(&mut call.function, source));
        }
        let callee = failure.frames[..innermost.unwrap_or(failure.frames.len())].last().map(|frame| &*frame.function);
        let explanation = sentences::explain(failure, site.as_ref(), &calls, callee);
        // A sanitizer that a lab has set to go on lets the program end well.
        let kind = if failure.runtime == "c" && self.status.success() { Kind::Warning } else { failure.kind };
        Crash {
            kind,
            sentence: printable::text(&explanation.sentence).into_owned(),
            said: printable::text(&clipped(&failure.message, LONGEST_SAID)).into_owned(),
            mark: site.map(|site| mark(&site, explanation.range, explanation.evidence)),
            place,
            calls,
        }
    }

    fn values_at(&self, frame: &Frame, own: &Own) -> &[Value] {
        let is_here = |it: &&Snapshot| it.line == frame.line && own.path(&it.file) == own.path(&frame.file);
        self.values.iter().find(is_here).map_or(&[], |snapshot| &snapshot.values)
    }

    /// Whether it was waiting for input. If the system cannot tell, that is judged by the line that it was on.
    fn was_reading(&self, frames: &[Frame], own: &Own) -> bool {
        let reads = regex!(
            r"\b(?:input|getpass|scanf|getchar|gets|fgets|getline|prompt|question|(?i:read_?(?:ln|line)?)|readFileSync|next(?:Int|Line|Double)?|Scan(?:ln|f)?)\s*\(|\bcin\b|\bstdin\b"
        );
        let is_on_a_read = || {
            let frame = &frames[own.innermost(frames)?];
            let source = Source::read(self.language, &own.path(&frame.file)?)?;
            Some(reads.is_match(source.code(&Site::new(&source, frame, &[])?.line)))
        };
        match self.activity {
            Some(Activity::Reading) => true,
            Some(Activity::Busy) => false,
            Some(Activity::Idle) | None => is_on_a_read().unwrap_or(false),
        }
    }

    fn interruption(&self, frames: &[Frame], own: &Own) -> Option<Crash> {
        let calls = own.calls(frames, false);
        let mut suspects: Vec<(Suspect, Source, PathBuf, &[Value])> = Vec::new();
        for call in calls.iter().take(MOST_CALLS_WITH_LOOPS) {
            let path = &call.path;
            let Some(source) = Source::read(self.language, path) else { continue };
            let frame = Frame { file: path.to_string_lossy().into_owned(), line: call.line, ..Frame::default() };
            let Some(line) = super::site::line_of(&source.text, call.line) else { continue };
            let likeliest = loops::around(&source, source.trimmed(line)).into_iter().min_by_key(Suspect::rank);
            suspects.extend(likeliest.map(|found| (found, source, path.clone(), self.values_at(&frame, own))));
        }
        // Go's optimiser may give the code of a small loop the number of any line.
        let is_place_unknown = calls.is_empty() || self.language == "go" && recursive(&calls).is_none();
        if suspects.is_empty() && is_place_unknown && self.activity == Some(Activity::Busy) {
            let path = self.file.canonicalize().ok()?;
            let source = Source::read(self.language, &path)?;
            suspects.extend(loops::only_suspect(&source).map(|found| (found, source, path, &[][..])));
        }
        // A slow recursion is likelier to be the cause than a loop that counts.
        let recursive = recursive(&calls);
        let suspects = suspects.into_iter().filter(|(found, ..)| recursive.is_none() || found.rank() <= 1);
        let Some((found, source, path, values)) = suspects.min_by_key(|(found, ..)| found.rank()) else {
            let call = recursive?;
            let sentence =
                format!("{} was still calling itself: it may never end, or may just be slow.", quoted(&call.function));
            let source = Source::read(self.language, &call.path)?;
            let site = Site::new(&source, &Frame { line: call.line, ..Frame::default() }, &[])?;
            let place = Place { path: call.path.clone(), line: call.line };
            return Some(stopped(&sentence, place, mark(&site, None, Evidence::default()), calls));
        };
        let line = source.line_at(found.head.start);
        let site = Site::new(&source, &Frame { line, ..Frame::default() }, values)?;
        let mark = mark(&site, Some(found.head.clone()), Evidence::default());
        Some(stopped(&found.sentence(&site), Place { path, line }, mark, calls))
    }
}

/// The call that is on the stack most often, if it is there more than once.
fn recursive(calls: &[Call]) -> Option<&Call> {
    calls.iter().filter(|call| call.times > 1 && !call.function.is_empty()).max_by_key(|call| call.times)
}

/// Free Pascal gives names in capitals.
fn respell(name: &mut String, source: &Source) {
    if let Some(word) = regex!(r"\w+").find_iter(&source.text).find(|word| word.as_str().eq_ignore_ascii_case(name)) {
        word.as_str().clone_into(name);
    }
}

fn stopped(sentence: &str, place: Place, mark: Mark, calls: Vec<Call>) -> Crash {
    let sentence = printable::text(sentence).into_owned();
    Crash { kind: Kind::Interrupt, sentence, said: String::new(), place: Some(place), calls, mark: Some(mark) }
}

fn mark(site: &Site, range: Option<Range<usize>>, evidence: Evidence) -> Mark {
    let line = &site.line;
    let range =
        range.map(|range| range.start.max(line.start)..range.end.min(line.end)).filter(|range| !range.is_empty());
    let range = site.source.trimmed(range.unwrap_or_else(|| site.mark()));
    Mark { line: site.code(line).to_owned(), range: range.start - line.start..range.end - line.start, evidence }
}
