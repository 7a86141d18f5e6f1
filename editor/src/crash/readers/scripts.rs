//! What PHP, Lua, Ruby, R and the shells write when a program fails. Errors of syntax are for `run::complaints`.

use regex::{Captures, regex};

use super::{Failure, Frame, Kind, Own};

pub fn php(lines: &[&str], _: &Own) -> Vec<Failure> {
    let heading = regex!(
        r"(?<kind>Fatal error|Warning): +(?:Uncaught )?(?<message>.+) in (?<file>(?:/|[A-Z]:\\).*)(?::| on line )(?<line>[0-9]+)$"
    );
    let call = regex!(r"^#[0-9]+ (?:(?<file>.+)\((?<line>[0-9]+)\)|\[internal function\]): (?<called>[^(]+)\(");
    let failure = |(at, line): (usize, &&str)| {
        let found = heading.captures(line)?;
        let mut frames = vec![Frame::of(&found)];
        let trace = lines.get(at + 2..).filter(|_| lines.get(at + 1) == Some(&"Stack trace:")).unwrap_or_default();
        // Each line has a place, and the function that was called there. One of PHP's own has its caller's place.
        for found in trace.iter().map_while(|line| call.captures(line)) {
            let (frame, last) = (Frame::of(&found), frames.last_mut()?);
            let is_built_in = (&last.file, last.line) == (&frame.file, frame.line) && found[0].starts_with("#0 ");
            found["called"].clone_into(&mut last.function);
            if is_built_in {
                last.file.clear();
            }
            frames.push(frame);
        }
        let failure = Failure::new("php", &found["message"], frames);
        Some(if &found["kind"] == "Warning" { warning(failure) } else { failure })
    };
    lines.iter().enumerate().filter_map(failure).collect()
}

pub fn lua(lines: &[&str], _: &Own) -> Vec<Failure> {
    let Some(end) = lines.iter().rposition(|line| *line == "stack traceback:") else { return Vec::new() };
    let heading = regex!(r"lua[\w.]*: (?:.+?:[0-9]+: )?(.+)");
    let call = regex!(r"^\t(?<file>.+?)(?::(?<line>[0-9]+))?: in (?:\w+ '(?<function>.+)')?");
    let frames = lines[end + 1..].iter().filter_map(|line| Some(Frame::of(&call.captures(line)?))).collect();
    let Some(found) = lines[..end].iter().rev().find_map(|line| heading.captures(line)) else { return Vec::new() };
    let kind = if &found[1] == "interrupted!" { Kind::Interrupt } else { Kind::Crash };
    vec![Failure { kind, ..Failure::new("lua", &found[1], frames) }]
}

pub fn ruby(lines: &[&str], own: &Own) -> Vec<Failure> {
    let call = regex!(
        r"^(?:\s+from )?(?<file>.+?):(?<line>[0-9]+):in [`'](?:block (?:\(.*?\) )?in )?(?:[^']*[#.])?(?:<[^']*>|(?<function>[^']*))'(?:: (?:(?<message>.*) \((?<class>[\w:]+)\)|(?<bare>\w+))$)?"
    );
    let is_heading = |found: &Captures| found.name("class").or(found.name("bare")).is_some();
    let mut calls = lines.iter().enumerate().filter_map(|(at, line)| Some((at, call.captures(line)?)));
    let Some((at, found)) = calls.find(|(_, found)| is_heading(found)) else { return Vec::new() };
    let message = match found.name("bare") {
        Some(class) => class.as_str().to_owned(),
        None => format!("{}: {}", &found["class"], &found["message"]),
    };
    let callers = calls.map(|(_, found)| found).take_while(|found| !is_heading(found)).map(|found| Frame::of(&found));
    let mut frames: Vec<Frame> = std::iter::once(after_prompt(&found, own)).chain(callers).collect();
    // A method that is written in C has its caller's place.
    if let [first, second, ..] = &mut frames[..]
        && (&first.file, first.line) == (&second.file, second.line)
        && first.function != second.function
    {
        first.file.clear();
    }
    let kind = if message.starts_with("Interrupt") { Kind::Interrupt } else { Kind::Crash };
    let suggested = lines[at..].iter().find_map(|line| line.strip_prefix("Did you mean?  "));
    let facts = suggested.map(|name| ("suggested", name.to_owned())).into_iter().collect();
    vec![Failure { kind, facts, ..Failure::new("ruby", &message, frames) }]
}

/// The calls are listed by `run/profile.R`. R puts a long message on the line after `Error in CALL :`.
pub fn r(lines: &[&str], _: &Own) -> Vec<Failure> {
    let heading = regex!(r"Error(?: in .+? )?: ?(.*)");
    let call = regex!(r"^  at (?<function>\S*) \((?<file>.+):(?<line>[0-9]+)\)$");
    let mut headings = lines.iter().enumerate().filter_map(|(at, line)| Some((at, heading.captures(line)?)));
    let Some((at, found)) = headings.next_back() else { return Vec::new() };
    let message = Some(&found[1]).filter(|it| !it.trim().is_empty()).or(lines.get(at + 1).copied()).unwrap_or_default();
    let frames = lines[at..].iter().filter_map(|line| Some(Frame::of(&call.captures(line)?)));
    vec![Failure::new("r", message, frames.collect())]
}

/// A shell goes on after most errors, so each is a warning. One that the output ends with may have ended the run.
pub fn shell(lines: &[&str], own: &Own) -> Vec<Failure> {
    let error = regex!(r"^(?<file>.+?): (?:line )?(?<line>[0-9]+): (?<message>.+)");
    let failure = |line: &&str| {
        let found = error
            .captures(line)
            .filter(|it| !regex!(r"^(?:[Ss]yntax error|unexpected EOF|`)").is_match(&it["message"]))?;
        let frame = Some(after_prompt(&found, own)).filter(|frame| own.path(&frame.file).is_some())?;
        Some(Failure::new("shell", &found["message"], vec![frame]))
    };
    let last = lines.iter().rfind(|line| !line.is_empty()).and_then(failure);
    last.into_iter().chain(lines.iter().filter_map(failure).map(warning)).collect()
}

fn warning(failure: Failure) -> Failure {
    Failure { kind: Kind::Warning, is_announced: true, ..failure }
}

/// The frame of a message that starts with its file, where the program's prompt may stand before that on the line.
fn after_prompt(found: &Captures, own: &Own) -> Frame {
    const MOST_TRIED: usize = 8;
    let frame = Frame::of(found);
    let starts = regex!(r"\.?/").find_iter(&frame.file).take(MOST_TRIED).map(|it| it.start());
    let file = [0].into_iter().chain(starts).map(|at| &frame.file[at..]).find(|file| own.path(file).is_some());
    Frame { file: file.unwrap_or(&frame.file).to_owned(), ..frame.clone() }
}
