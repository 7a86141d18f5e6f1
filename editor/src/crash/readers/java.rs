//! Java's stack traces, and the dump of its threads that `SIGQUIT` brings.

use regex::regex;

use super::{Failure, Frame, Kind, Own, headline};

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    if let Some(at) = lines.iter().rposition(|line| line.contains("Full thread dump ")) {
        let mut threads = lines[at..].split(|line| line.is_empty()).map(stack);
        let frames = threads.find(|frames| own.innermost(frames).is_some()).unwrap_or_default();
        return vec![Failure { kind: Kind::Interrupt, ..Failure::new("java", "", frames) }];
    }
    let launcher =
        || lines.iter().find(|line| regex!(r"^Error: (?:Main method|Could not find or load main)").is_match(line));
    uncaught(lines, own).or_else(|| Some(Failure::new("java", launcher()?, Vec::new()))).into_iter().collect()
}

/// Gives the deepest cause that arose in the user's own code.
fn uncaught(lines: &[&str], own: &Own) -> Option<Failure> {
    let heading = regex!(r#"(?:Exception in thread "[^"]*" |^Caused by: )(.+)"#);
    let start = lines.iter().position(|line| line.contains("Exception in thread \""))?;
    let (mut chosen, mut outer) = (None, Vec::new());
    for (at, line) in lines.iter().enumerate().skip(start) {
        let Some(found) = heading.captures(line) else { continue };
        if at > start && !line.starts_with("Caused by: ") {
            break;
        }
        // Further lines of the message come before the calls.
        let mut rest = lines[at + 1..].iter().skip_while(|line| !line.starts_with('\t') && !heading.is_match(line));
        let calls: Vec<&str> = rest.clone().take_while(|line| line.starts_with("\tat ")).copied().collect();
        let shared = rest.nth(calls.len()).and_then(|line| regex!(r"^\t\.\.\. ([0-9]+) more").captures(line));
        let shared = shared.and_then(|found| found[1].parse().ok()).unwrap_or(0);
        outer = [&stack(&calls), &outer[outer.len().saturating_sub(shared)..]].concat();
        if chosen.is_none() || own.innermost(&outer).is_some() {
            let message = headline(&[&[&found[1]], &lines[at + 1..]].concat());
            chosen = Some(Failure { is_announced: true, ..Failure::new("java", &message, outer.clone()) });
        }
    }
    chosen
}

fn stack(lines: &[&str]) -> Vec<Frame> {
    let call = regex!(
        r"^\tat (?:\S*/)?(?<package>(?:[^.(\s]+\.)*)(?<function>[^.(\s]+\.[^.(\s]+)\((?:\S*/)?(?<file>[^:]*)(?::(?<line>[0-9]+))?\)"
    );
    let frame = |line: &&str| {
        let found = call.captures(line)?;
        let (frame, package) = (Frame::of(&found), &found["package"]);
        // The library's calls lose their file's name, as the user may have a `List.java` too.
        let is_javas = ["java.", "javax.", "jdk.", "sun.", "com.sun."].iter().any(|start| package.starts_with(start));
        let file = if is_javas { String::new() } else { package.replace('.', "/") + &frame.file };
        let function = regex!(r"lambda\$(\w+)\$[0-9]+").replace(&frame.function, "$1's lambda");
        Some(Frame { file, function: regex!(r"\$([A-Z])").replace_all(&function, ".$1").into_owned(), ..frame })
    };
    lines.iter().filter_map(frame).collect()
}
