//! Python's tracebacks, with its exception groups, unittest's failures and its warnings.

use regex::regex;

use super::{Failure, Focus, Frame, Kind, Own, headline};

const HEADING: &str = "Traceback (most recent call last):";

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    let mut failures = failed_tests(lines);
    if failures.is_empty() {
        failures.extend(last_exception(lines, own));
    }
    let warning = regex!(r"^(?<file>.+\.pyw?):(?<line>[0-9]+): (?<message>[A-Za-z]*Warning: .+)");
    for found in lines.iter().filter_map(|line| warning.captures(line)) {
        let failure = Failure::new("python", &found["message"], vec![Frame::of(&found)]);
        failures.push(Failure { kind: Kind::Warning, is_announced: true, ..failure });
    }
    failures
}

/// unittest starts its report on each failed test with a line of `=`.
fn failed_tests(lines: &[&str]) -> Vec<Failure> {
    let failure = |report: &[&str]| {
        let test = regex!(r"^(?:FAIL|ERROR): (\S+) \(").captures(report.first()?)?;
        let mut failure = tracebacks(report).pop()?;
        failure.facts.push(("test", test[1].to_owned()));
        Some(Failure { is_announced: true, ..failure })
    };
    lines.split(|line| line.len() == 70 && line.bytes().all(|byte| byte == b'=')).skip(1).filter_map(failure).collect()
}

/// The last traceback. The exceptions before it were handled, or led to it.
fn last_exception(lines: &[&str], own: &Own) -> Option<Failure> {
    // What goes wrong in a `__del__` is printed as the program ends.
    let ignored = lines.iter().position(|line| line.starts_with("Exception ignored "));
    let ignored = ignored.filter(|&at| lines[..at].iter().any(|line| line.ends_with(HEADING)));
    let lines = &lines[..ignored.unwrap_or(lines.len())];
    let last_plain = lines.iter().rposition(|line| line.ends_with(HEADING) && !line.starts_with("  ")).unwrap_or(0);
    let is_group = |line: &&str| line.ends_with("  + Exception Group Traceback (most recent call last):");
    match lines.iter().rposition(is_group).filter(|&at| at >= last_plain) {
        Some(at) => first_of_group(&lines[at + 1..], own),
        None => {
            let is_in_thread = lines[..last_plain].last().is_some_and(|line| line.contains("Exception in thread "));
            Some(Failure { is_announced: is_in_thread, ..tracebacks(&lines[last_plain..]).pop()? })
        }
    }
}

/// Each line has a margin of `|`, and a rule with a number starts each member. The first may be a group again.
fn first_of_group(lines: &[&str], own: &Own) -> Option<Failure> {
    let is_rule = |line: &&str| regex!(r"^ +(?:\+-)?\+-{10}").is_match(line);
    let (mut frames, mut count) = (Vec::new(), None);
    for part in lines.split(is_rule) {
        let bare: Vec<&str> = part.iter().filter_map(|line| line.trim_start().strip_prefix("| ")).collect();
        let mut failure =
            tracebacks(&bare).pop().or_else(|| Some(Failure::new("python", bare.first()?, Vec::new())))?;
        if own.innermost(&failure.frames).is_some() {
            frames = std::mem::take(&mut failure.frames);
        }
        match part.iter().find_map(|line| regex!(r"\(([0-9]+) sub-exceptions?\)$").captures(line)) {
            Some(found) => count = count.or(Some(found[1].to_owned())),
            None => {
                failure.facts.extend(count.filter(|count| count != "1").map(|count| ("group", count)));
                return Some(Failure { frames, ..failure });
            }
        }
    }
    None
}

/// A traceback is indented lines, then a message. An error of syntax has no heading.
fn tracebacks(lines: &[&str]) -> Vec<Failure> {
    let place = regex!(r#"^  File "(?<file>.+)", line (?<line>[0-9]+)(?:, in (?:<module>|(?<function>.+)))?$"#);
    let repeats = regex!(r"^  \[Previous line repeated ([0-9]+) more times?\]");
    let (mut failures, mut frames) = (Vec::new(), Vec::<Frame>::new());
    for (at, line) in lines.iter().enumerate() {
        if let Some(found) = place.captures(line) {
            frames.push(Frame { focus: span(&lines[at + 1..]), ..Frame::of(&found) });
        } else if let Some((found, frame)) = repeats.captures(line).zip(frames.last_mut()) {
            frame.times = found[1].parse::<usize>().unwrap_or(0).saturating_add(1);
        } else if !frames.is_empty() && !line.is_empty() && !line.starts_with(' ') {
            let mut failure = Failure::new("python", &headline(&lines[at..]), frames.drain(..).rev().collect());
            if failure.message == "KeyboardInterrupt" {
                failure.kind = Kind::Interrupt;
            }
            failures.push(failure);
        }
    }
    failures
}

/// Since 3.11, the line of source is followed by marks under the expression that failed.
fn span(lines: &[&str]) -> Option<Focus> {
    let [source, marks, ..] = lines else { return None };
    let marks = regex!(r"^ +([~^]+)$").captures(marks)?.get(1)?;
    let indentation = source.len() - source.trim_start().len();
    Some(Focus::Span(marks.start().checked_sub(indentation)?..marks.end() - indentation))
}
