//! Node's report of an uncaught exception, and that of `--trace-sigint`.

use regex::regex;

use super::{Failure, Focus, Frame, Kind, Own, headline};
use crate::uri;

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    if let Some(at) = lines.iter().rposition(|line| line.contains("KEYBOARD_INTERRUPT: Script execution")) {
        return vec![Failure { kind: Kind::Interrupt, ..Failure::new("node", "", stack(&lines[at + 1..])) }];
    }
    uncaught(lines, own).into_iter().collect()
}

/// It starts with the place of the `throw`, that line of source, and a caret.
fn uncaught(lines: &[&str], own: &Own) -> Option<Failure> {
    // A prompt may stand before it on the line.
    let place = regex!(r"(?<file>(?:file://|node:|\b[A-Z]:\\|/).*|undefined|<anonymous_script>):(?<line>[0-9]+)$");
    let is_heading = |three: &[&str]| regex!(r"^\s*\^*$").is_match(three[2]) && place.is_match(three[0]);
    let at = lines.windows(3).rposition(is_heading)?;
    let rest = &lines[at + 3..];
    let message = headline(&rest[rest.iter().position(|line| !line.trim().is_empty())?..]);
    let mut frames = stack(rest);
    // An error of syntax has no calls of the user's, nor has a thrown value that is no `Error`.
    let heading = located(Frame::of(&place.captures(lines[at])?));
    if own.path(&heading.file).is_some() && (own.innermost(&frames).is_none() || message.starts_with("SyntaxError")) {
        frames.insert(0, heading);
    }
    Some(Failure::new("node", &message, frames))
}

fn stack(lines: &[&str]) -> Vec<Frame> {
    let named = regex!(
        r"^ +at (?:async )?(?<function>[^/]+?) \((?<file>.+?)(?::(?<line>[0-9]+):(?<column>[0-9]+))?\)(?: \{)?$"
    );
    let nameless = regex!(r"^ +at (?:async )?(?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+)(?: \{)?$");
    let is_call = |line: &&&str| line.starts_with("    at ");
    let calls = lines.iter().skip_while(|line| !is_call(line)).take_while(is_call);
    let found = calls.filter_map(|line| named.captures(line).or_else(|| nameless.captures(line)));
    found.map(|found| located(Frame::with_column(&found, Focus::Utf16))).collect()
}

/// A module is named by a URL, in which a space is `%20`.
fn located(mut frame: Frame) -> Frame {
    if let Some(path) = uri::path_of(&frame.file) {
        frame.file = path.to_string_lossy().into_owned();
    }
    if frame.function.ends_with("<anonymous>") {
        frame.function.clear();
    }
    frame
}
