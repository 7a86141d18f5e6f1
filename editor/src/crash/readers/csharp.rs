//! An exception that nothing caught, as Mono and .NET report it.

use regex::regex;

use super::{Failure, Frame, Own};

pub fn read(lines: &[&str], _: &Own) -> Vec<Failure> {
    failure(lines).into_iter().collect()
}

/// The innermost exception comes last in the heading, after ` ---> `, and its calls come first.
fn failure(lines: &[&str]) -> Option<Failure> {
    let heading = regex!(r"(?:FATAL UNHANDLED EXCEPTION:|Unhandled exception\.) (.+)|(Stack overflow)\.$");
    let (at, found) = lines.iter().enumerate().rev().find_map(|(at, line)| Some((at, heading.captures(line)?)))?;
    let is_call = |line: &&&str| line.trim_start().starts_with("at ");
    let inner = lines[at + 1..].iter().take_while(|line| !is_call(line)).filter(|line| line.contains(" ---> ")).last();
    let message = inner.copied().or(found.get(1).or(found.get(2)).map(|it| it.as_str()))?.rsplit(" ---> ").next()?;
    let call =
        regex!(r"^ +at (?:[^ (]*\.)?(?<function>[^ .(]+) ?\(.*?\).*? in (?<file>.+):(?:line )?(?<line>[0-9]+) *$");
    let calls = lines[at + 1..].iter().skip_while(|line| !is_call(line)).take_while(is_call);
    let frames = calls.filter_map(|line| Some(Frame::of(&call.captures(line)?))).collect();
    Some(Failure::new("csharp", message, frames))
}
