//! The reports of the sanitizers of C and C++, and what `assert` and an uncaught exception print before they abort.

use regex::{Captures, regex};

use super::{Failure, Focus, Frame, Kind, Own};

pub fn read(lines: &[&str], own: &Own) -> Vec<Failure> {
    let mut failures = undefined_behaviour(lines, own);
    let start = lines.iter().position(|line| line.contains("ERROR: AddressSanitizer: "));
    let report = start.map(|at| bad_address(&lines[at..], own));
    let fatal = match (report, last_words(lines)) {
        (Some(report), Some(words)) if report.message.starts_with("ABRT") => {
            Some(Failure { frames: report.frames, ..words })
        }
        (report, words) => report.or(words),
    };
    let leads_to = |first: &Failure, fatal: &Failure| {
        let frame = own.innermost(&first.frames).map(|at| &first.frames[at]);
        let place = |frame: &Frame| (own.path(&frame.file), frame.line);
        frame.is_some_and(|frame| fatal.frames.iter().any(|other| place(other) == place(frame)))
    };
    // A method that is called on a null pointer fails again as soon as it uses its object.
    if let [.., call, within] = &failures[..]
        && call.message.starts_with("member call on null")
        && within.message.contains("null pointer")
    {
        failures.pop();
    }
    // These end the program, in a build by darn or else by the signal that follows.
    let is_deadly = |last: &Failure| {
        regex!(r"out of bounds|null pointer|insufficient space|division by zero|without returning")
            .is_match(&last.message)
    };
    match (failures.last_mut().filter(|last| is_deadly(last)), fatal) {
        (Some(last), None) => last.kind = Kind::Crash,
        (Some(last), Some(fatal)) if leads_to(last, &fatal) => last.kind = Kind::Crash,
        (_, fatal) => failures.extend(fatal),
    }
    failures
}

fn undefined_behaviour(lines: &[&str], own: &Own) -> Vec<Failure> {
    let heading = regex!(r"^(?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+): runtime error: (?<message>.+)");
    // The lists of calls were filtered out of the output, so they may not come straight after their messages.
    let starts = (0..lines.len()).filter(|&at| lines[at].starts_with("    #0 0x"));
    let stacks: Vec<Vec<Frame>> = starts.map(|at| stack(&lines[at..])).collect();
    let failure = |found: Captures| {
        let mut place = Frame::with_column(&found, Focus::Byte);
        // A prompt may stand before it on the line.
        let whole = place.file.clone();
        let ends = whole.char_indices().rev().take(300).map(|(at, _)| &whole[at..]);
        if let Some(file) = ends.filter(|file| own.path(file).is_some()).last() {
            place.file = file.to_owned();
        }
        let is_here = |top: &Frame| top.line == place.line && own.path(&top.file) == own.path(&place.file);
        let frames = match stacks.iter().find(|stack| stack.first().is_some_and(is_here)) {
            Some(stack) => [&[Frame { function: stack[0].function.clone(), ..place }], &stack[1..]].concat(),
            None => vec![place],
        };
        Failure { kind: Kind::Warning, is_announced: true, ..Failure::new("c", &found["message"], frames) }
    };
    lines.iter().filter_map(|line| heading.captures(line)).map(failure).collect()
}

fn last_words(lines: &[&str]) -> Option<Failure> {
    let glibc = regex!(r"(?:^|: )(?<file>[^:]+):(?<line>[0-9]+): (?<function>.+): (?<message>Assertion .+ failed\.)$");
    let others = regex!(r"(?<message>Assertion failed: .*), file (?<file>.+), line (?<line>[0-9]+)\.?$");
    let words = |(at, line): (usize, &&str)| {
        if let Some(found) = glibc.captures(line).or_else(|| others.captures(line)) {
            let frame = Frame::of(&found);
            return Some(Failure::new(
                "c",
                &found["message"],
                vec![Frame { function: bare(&frame.function), ..frame }],
            ));
        }
        let thrown = regex!(r"terminate called after throwing an instance of '(.+)'$").captures(line)?;
        let what = lines.get(at + 1).and_then(|line| line.strip_prefix("  what():  "));
        let message = what.map_or(thrown[1].to_owned(), |what| format!("{}: {what}", &thrown[1]));
        Some(Failure { facts: vec![("uncaught", thrown[1].to_owned())], ..Failure::new("c", &message, Vec::new()) })
    };
    lines.iter().enumerate().rev().find_map(words)
}

fn bad_address(lines: &[&str], own: &Own) -> Failure {
    let name = regex!(r"AddressSanitizer: (.+?)(?: on (?:unknown )?(?:address )?0x| \(|: |$)").captures(lines[0]);
    let mut failure = Failure::new("c", name.as_ref().map_or("", |name| &name[1]), stack(lines));
    let find = |pattern: &regex::Regex| lines.iter().find_map(|line| pattern.captures(line));
    let mut note = |name, fact: &str| failure.facts.push((name, fact.to_owned()));
    let number = |text: &str| text.parse::<usize>().unwrap_or(0);
    if let Some(found) = find(regex!(r"^(READ|WRITE) of size|caused by a (READ|WRITE) memory")) {
        note("uses", if found[0].contains("READ") { "reads" } else { "writes" });
    }
    if find(regex!("address points to the zero page")).is_some() {
        note("null", "");
    }
    // The program's constants lie just after its code.
    if let Some(found) = regex!(r"SEGV on unknown address 0x(\w+) \(pc 0x(\w+)").captures(lines[0])
        && let [Ok(address), Ok(code)] = [1, 2].map(|group| u64::from_str_radix(&found[group], 16))
        && address.checked_sub(code).is_some_and(|distance| distance < 1 << 20)
        && find(regex!("caused by a WRITE")).is_some()
    {
        note("constant", "");
    }
    let mut freeing = lines.iter().skip_while(|line| !line.contains("freed by")).take_while(|line| !line.is_empty());
    if freeing.any(|line| line.contains("::_M_realloc")) {
        note("grown", "");
    }
    let local = regex!(
        r"^ +\[(?<start>[0-9]+), (?<end>[0-9]+)\) '(?<name>[^']+)'.* <== .* offset (?<at>[0-9]+) .*(?<side>overflows|underflows|is inside)"
    );
    let other = regex!(
        r"is located (?<gap>[0-9]+) bytes (?<side>to the right of|after|to the left of|before|inside of) (?:(?<region>[0-9]+)-byte region|global variable '(?<name>[^']+)'.* of size (?<global>[0-9]+))"
    );
    let found = find(local).or_else(|| find(other));
    let group = |name: &str| found.as_ref().and_then(|found| found.name(name));
    // A group that the form does not have counts as 0.
    let [start, end, at, gap, region, global] =
        ["start", "end", "at", "gap", "region", "global"].map(|name| group(name).map_or(0, |it| number(it.as_str())));
    let (side, variable, bytes) = (group("side"), group("name"), end.saturating_sub(start) + region + global);
    let offset = match side.map(|side| side.as_str()) {
        Some("overflows") => at.checked_sub(start),
        Some("to the right of" | "after") => bytes.checked_add(gap),
        _ => None,
    };
    if let Some(side) = side {
        let is_before = matches!(side.as_str(), "underflows" | "to the left of" | "before");
        note("side", if is_before { "before the start" } else { "past the end" });
        note("bytes", &bytes.to_string());
    }
    if let Some(variable) = variable.filter(|name| regex!(r"^[\w:]+$").is_match(name.as_str())) {
        note("variable", variable.as_str());
    }
    let size = find(regex!(r"^(?:READ|WRITE) of size ([0-9]+)")).map_or(0, |found| number(&found[1]));
    // A library's function copies many items at once.
    let is_own = own.innermost(&failure.frames) == Some(0);
    if let Some(offset) = offset.filter(|_| is_own && size > 0 && bytes >= size && bytes % size == 0) {
        note("items", &(bytes / size).to_string());
        note("last", &(bytes / size - 1).to_string());
        note("place", &(offset / size).to_string());
    }
    let crashed = own.innermost(&failure.frames).and_then(|at| own.path(&failure.frames[at].file));
    for (name, sign) in [("freed", "freed by thread"), ("allocated", "allocated by thread")] {
        let frames =
            lines.iter().position(|line| line.contains(sign)).map(|at| stack(&lines[at..])).unwrap_or_default();
        let Some(frame) = own.innermost(&frames).map(|at| &frames[at]) else { continue };
        let file = own.path(&frame.file).filter(|path| Some(path) != crashed.as_ref());
        let file = file.map(|path| format!(" of {}", own.short_name(&path))).unwrap_or_default();
        note(name, &format!("line {}{file}", frame.line));
    }
    failure
}

/// The first list of calls in `lines`. Both a function and a path may have spaces in them.
fn stack(lines: &[&str]) -> Vec<Frame> {
    let absolute =
        regex!(r"^ +#[0-9]+ 0x[0-9a-f]+ in (?<function>.+?) (?<file>/.+?):(?<line>[0-9]+)(?::(?<column>[0-9]+))?$");
    let other = regex!(
        r"^ +#[0-9]+ 0x[0-9a-f]+ in (?<function>[^\s(]+|.*\)(?: const)?) (?:(?<file>.+?):(?<line>[0-9]+)(?::[0-9]+)?$|\()"
    );
    let is_call = |line: &&&str| line.starts_with("    #");
    let frame = |line: &&str| {
        let found = absolute.captures(line).or_else(|| other.captures(line));
        let frame =
            found.map_or(Frame { times: 1, ..Frame::default() }, |found| Frame::with_column(&found, Focus::Byte));
        Frame { function: bare(&frame.function), ..frame }
    };
    lines.iter().skip_while(|line| !is_call(line)).take_while(is_call).map(frame).collect()
}

/// A function's name without its types, and without the prefix of the sanitizer's stand-in for it.
fn bare(function: &str) -> String {
    let (mut name, mut depth) = (String::new(), 0usize);
    for character in function.chars() {
        match character {
            '<' | '>' if depth == 0 && name.trim_end_matches(['<', '>', '-']).ends_with("operator") => {
                name.push(character)
            }
            '<' => depth += 1,
            '>' => depth = depth.saturating_sub(1),
            '(' if depth == 0 => break,
            _ if depth == 0 => name.push(character),
            _ => {}
        }
    }
    regex!(r"^.*? (?<kept>\S*::)|^(?:void|int) |__interceptor_|__isoc[0-9]+_|__cxx11::")
        .replace_all(name.trim(), "$kept")
        .into_owned()
}
