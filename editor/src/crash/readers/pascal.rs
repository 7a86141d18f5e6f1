//! Free Pascal's run-time errors, and the exceptions that `SysUtils` makes of them.

use regex::regex;

use super::{Failure, Frame, Own};

pub fn read(lines: &[&str], _: &Own) -> Vec<Failure> {
    failure(lines).into_iter().collect()
}

fn failure(lines: &[&str]) -> Option<Failure> {
    let heading = regex!(r"(?:(Runtime error [0-9]+)|An unhandled exception occurred) at \$[0-9A-F]+:?$");
    let (at, found) = lines.iter().enumerate().rev().find_map(|(at, line)| Some((at, heading.captures(line)?)))?;
    let message = found.get(1).map(|error| error.as_str()).or(lines.get(at + 1).copied())?;
    // The run-time library's own calls have only an address.
    let call = regex!(r"^ +\$[0-9A-F]+(?: +(?:(?<function>\S+), +)?line (?<line>[0-9]+) of (?<file>.+))?$");
    let frames = lines[at + 1..].iter().filter_map(|line| Some(Frame::of(&call.captures(line)?)));
    Some(Failure::new("pascal", message, frames.collect()))
}
