//! Rust's panics.

use regex::regex;

use super::{Failure, Focus, Frame, Own, headline};

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    let overflow = || {
        let line = lines.iter().find(|line| line.ends_with(" has overflowed its stack"))?;
        Some(Failure::new("rust", line, Vec::new()))
    };
    panic(lines, own).or_else(overflow).into_iter().collect()
}

/// The first panic only, since it makes any thread that waits for that one panic too.
fn panic(lines: &[&str], own: &Own) -> Option<Failure> {
    let heading = regex!(r"thread '.*'.* panicked at (?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+):$");
    let (at, found) = lines.iter().enumerate().find_map(|(at, line)| Some((at, heading.captures(line)?)))?;
    let place = Frame::with_column(&found, Focus::Character);
    let mut frames = backtrace(&lines[at..]);
    match own.innermost(&frames) {
        // A backtrace gives the place of the call, and for a macro such as `assert!` that may be another.
        Some(innermost) if own.path(&place.file).is_some() => {
            frames[innermost] = Frame { function: frames[innermost].function.clone(), ..place };
        }
        Some(_) => {}
        None => frames = vec![place],
    }
    frames.retain(|frame| {
        !regex!(r"panic|^__rustc|^rust_begin").is_match(&frame.function) || own.path(&frame.file).is_some()
    });
    let mut failure = Failure::new("rust", &headline(&lines[at + 1..]), frames);
    for side in ["left", "right"] {
        let value = lines[at + 1..].iter().take(3).find_map(|line| line.trim().strip_prefix(side)?.strip_prefix(": "));
        failure.facts.extend(value.map(|value| (if side == "left" { "first" } else { "second" }, value.to_owned())));
    }
    Some(failure)
}

fn backtrace(lines: &[&str]) -> Vec<Frame> {
    let start = lines.iter().position(|line| *line == "stack backtrace:").map_or(lines.len(), |at| at + 1);
    let length = lines[start..].iter().take_while(|line| line.starts_with(' ')).count();
    let frame = |pair: &[&str]| {
        let function = regex!(r"^ +[0-9]+: (?:.*::)?([^:]+?)(?:::\{\{closure\}\})*$").captures(pair[0])?;
        let place = regex!(r"^ +at (?<file>.+):(?<line>[0-9]+):[0-9]+$").captures(pair[1])?;
        Some(Frame { function: function[1].to_owned(), ..Frame::of(&place) })
    };
    lines[start..start + length].windows(2).filter_map(frame).collect()
}
