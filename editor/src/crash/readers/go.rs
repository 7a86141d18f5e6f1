//! Go's panics and fatal errors, and the dump of its goroutines that `SIGQUIT` brings.

use regex::regex;

use super::{Failure, Frame, Kind, Own};

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    failure(lines, own).into_iter().collect()
}

fn failure(lines: &[&str], own: &Own) -> Option<Failure> {
    let start = lines.iter().position(|line| regex!(r"^goroutine [0-9]+ .*\]:$").is_match(line))?;
    let heading = regex!(r"(?:panic|fatal error): .*|SIGQUIT: quit");
    let message = lines[..start].iter().rev().find_map(|line| heading.find(line))?.as_str();
    let mut goroutines = lines[start..].split(|line| line.is_empty()).map(stack);
    let frames = goroutines.find(|frames| own.innermost(frames).is_some()).unwrap_or_default();
    let kind = if message.starts_with("SIGQUIT") { Kind::Interrupt } else { Kind::Crash };
    Some(Failure { kind, ..Failure::new("go", message, frames) })
}

/// A call takes two lines: the function with its arguments, and its place.
fn stack(lines: &[&str]) -> Vec<Frame> {
    let frame = |pair: &[&str]| {
        let place = regex!(r"^\t(?<file>.+):(?<line>[0-9]+)(?: |$)").captures(pair[1])?;
        let function = regex!(r"^(?:main\.)?(\S+)\([^()]*\)$").captures(pair[0])?[1].replace(['(', '*', ')'], "");
        Some(Frame { function, ..Frame::of(&place) })
    };
    lines.windows(2).filter_map(frame).collect()
}
