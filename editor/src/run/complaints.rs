//! Reading what a compiler, a traceback or a sanitizer says, and where it points.

use std::sync::{Arc, Mutex, PoisonError};

use regex::{Captures, Regex};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Complaint {
    pub at: Spot,
    pub message: String,
    pub is_warning: bool,
    /// The tool's own suggestion.
    pub fix: Vec<Change>,
    /// The name that it is about, and the one that was meant if that is known.
    pub name: Option<(String, Option<String>)>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Spot {
    /// As the tool wrote it.
    pub file: String,
    pub line: usize,
    pub column: Option<Column>,
}

/// Counted from 1, in the tool's own unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Column {
    Bytes(usize),
    Characters(usize),
    /// With tab stops eight apart.
    Cells(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Change {
    pub start: Spot,
    pub end: Spot,
    pub text: String,
}

const MOST_COMPLAINTS: usize = 100;

/// Each is compiled once.
pub fn pattern(source: &'static str) -> Arc<Regex> {
    static COMPILED: Mutex<Vec<(&str, Arc<Regex>)>> = Mutex::new(Vec::new());
    let mut compiled = COMPILED.lock().unwrap_or_else(PoisonError::into_inner);
    let at = compiled.iter().position(|(own, _)| *own == source).unwrap_or_else(|| {
        compiled.push((source, Arc::new(Regex::new(source).expect("these patterns are valid"))));
        compiled.len() - 1
    });
    compiled[at].1.clone()
}

fn spot(found: &Captures, unit: fn(usize) -> Column) -> Option<Spot> {
    let column = found.name("column").and_then(|column| column.as_str().parse().ok()).map(unit);
    Some(Spot { file: found["file"].to_owned(), line: found["line"].parse().ok()?, column })
}

fn error(at: Spot, message: &str) -> Complaint {
    Complaint { at, message: message.trim().to_owned(), is_warning: false, fix: Vec::new(), name: None }
}

/// All that `output` has against the files that `is_own` accepts. A crash is laid on the innermost call in one of them.
pub fn read(output: &str, is_own: &dyn Fn(&str) -> bool) -> Vec<Complaint> {
    let lines: Vec<&str> = output.lines().collect();
    let mut all = diagnostics(&lines, is_own);
    all.extend(lines.iter().filter_map(|line| from_rustc(&serde_json::from_str(line).ok()?)));
    all.extend(crash(&lines, is_own));
    all.retain(|complaint| is_own(&complaint.at.file));
    blame_warnings_for_the_linker(&mut all, output);
    let mut kept: Vec<Complaint> = Vec::new();
    for complaint in all {
        let is_same = |other: &Complaint| (&other.at, other.is_warning) == (&complaint.at, complaint.is_warning);
        if kept.len() < MOST_COMPLAINTS && !kept.iter().any(is_same) {
            kept.push(complaint);
        }
    }
    kept
}

/// Lines that start with their place: those of gcc, clang, javac, Go and Free Pascal, and Python's warnings.
fn diagnostics(lines: &[&str], is_own: &dyn Fn(&str) -> bool) -> Vec<Complaint> {
    let gnu = pattern(
        r"^(?:\S*ld: )?(?<file>.+?\.[A-Za-z+]+):(?<line>[0-9]+):(?:(?<column>[0-9]+):)? +(?:(?<kind>(?:fatal |runtime )?error|[A-Za-z]*[wW]arning|note): )?(?<text>.+)",
    );
    let pascal =
        pattern(r"^(?<file>.+)\((?<line>[0-9]+)(?:,(?<column>[0-9]+))?\) (?<kind>Error|Fatal|Warning): (?<text>.+)");
    let fix_it = pattern(r#"^fix-it:"(.*)":\{([0-9]+):([0-9]+)-([0-9]+):([0-9]+)\}:"(.*)"$"#);
    let is_gcc = lines.iter().any(|line| line.contains(": In ") || line.contains(": At ") || line.contains('‘'));
    let (mut all, mut takes_fix) = (Vec::<Complaint>::new(), false);
    // An error deep in a library's template is laid on the line that asked for it.
    let mut asker: Option<Spot> = None;
    for (index, line) in lines.iter().enumerate() {
        if let Some((found, last)) = fix_it.captures(line).zip(all.last_mut().filter(|_| takes_fix)) {
            last.fix.extend(change(&found));
        }
        let Some(found) = gnu.captures(line).or_else(|| pascal.captures(line)) else { continue };
        let kind = found.name("kind").map_or("", |kind| kind.as_str());
        let Some(mut at) = spot(&found, if is_gcc { Column::Cells } else { Column::Bytes }) else { continue };
        let mut text = found["text"].to_owned();
        if kind == "note" || text.starts_with("required from") || text.starts_with("in ") {
            asker = Some(at).filter(|at| kind.is_empty() && is_own(&at.file)).or(asker);
            // A note's suggestion serves only if there is none yet: the two would be rivals.
            takes_fix &= all.last().is_some_and(|last| last.fix.is_empty());
            continue;
        }
        // Free Pascal ends with a count of its errors, and an `assert` is read as a crash.
        if kind == "Fatal" && text.starts_with("There were ") || kind.is_empty() && text.contains(": Assertion ") {
            continue;
        }
        if at.file.ends_with(".java") {
            at.column = lines
                .get(index + 2)
                .and_then(|caret| caret.strip_suffix('^'))
                .map(|it| Column::Characters(it.len() + 1));
            let symbol = lines.get(index + 3).and_then(|line| line.trim().strip_prefix("symbol:"));
            text.extend(symbol.map(|symbol| format!(": {}", symbol.trim())));
        }
        if !is_own(&at.file) {
            at = asker.take().unwrap_or(at);
        }
        all.push(Complaint { is_warning: kind.ends_with("arning"), ..error(at, &text) });
        takes_fix = true;
    }
    all
}

fn change(found: &Captures) -> Option<Change> {
    let spot = |line: usize, column: usize| {
        let column = Some(Column::Bytes(found[column].parse().ok()?));
        Some(Spot { file: unescaped(&found[1])?, line: found[line].parse().ok()?, column })
    };
    Some(Change { start: spot(2, 3)?, end: spot(4, 5)?, text: unescaped(&found[6])? })
}

fn unescaped(text: &str) -> Option<String> {
    let (mut bytes, mut rest) = (Vec::new(), text.as_bytes());
    loop {
        let (byte, length) = match rest {
            [] => return String::from_utf8(bytes).ok(),
            [b'\\', high @ b'0'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                ((high & 7) << 6 | (middle & 7) << 3 | low & 7, 4)
            }
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', byte, ..] => (*byte, 2),
            [byte, ..] => (*byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}

fn from_rustc(diagnostic: &Value) -> Option<Complaint> {
    let spot = |span: &Value, end: &str| {
        let number = |name: &str| usize::try_from(span[format!("{name}_{end}")].as_u64()?).ok();
        let column = Some(Column::Characters(number("column")?));
        Some(Spot { file: span["file_name"].as_str()?.to_owned(), line: number("line")?, column })
    };
    let change = |span: &Value| {
        let text =
            span["suggested_replacement"].as_str().filter(|_| span["suggestion_applicability"] != "HasPlaceholders")?;
        Some(Change { start: spot(span, "start")?, end: spot(span, "end")?, text: text.to_owned() })
    };
    let primary = diagnostic["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)?;
    let label = primary["label"].as_str().map_or(String::new(), |label| format!(": {label}"));
    let suggestions = diagnostic["children"].as_array()?.iter().filter_map(|child| child["spans"].as_array());
    let mut fixes = suggestions.map(|spans| spans.iter().filter_map(change).collect::<Vec<_>>());
    let mut fix = fixes.find(|fix| !fix.is_empty()).unwrap_or_default();
    // Changes at one place are rivals.
    fix.dedup_by(|later, first| later.start == first.start);
    let message = format!("{}{label}", diagnostic["message"].as_str()?);
    Some(Complaint { is_warning: diagnostic["level"] == "warning", fix, ..error(spot(primary, "start")?, &message) })
}

/// A call in a list of those under way, in the forms of Python, Java, Node, the sanitizers, Go, Rust and Free Pascal.
/// A failed `assert` names its place too, in the forms of glibc, and of macOS and Windows.
const FRAMES: [&str; 11] = [
    r"^.*: (?<file>[^:]+):(?<line>[0-9]+): .+: Assertion .+ failed\.$",
    r"Assertion failed: .*, file (?<file>.+), line (?<line>[0-9]+)\.?$",
    r#"^ +File "(?<file>.+)", line (?<line>[0-9]+)"#,
    r"^\s+at \S+\((?<file>[^()]+\.java):(?<line>[0-9]+)\)",
    r"^(?:file://)?(?<file>.+\.[cm]?js):(?<line>[0-9]+)$",
    r"^ +at (?:[^(]*\()?(?:file://)?(?<file>.+?):(?<line>[0-9]+):(?<column>[0-9]+)\)?(?: \{)?$",
    r"^ +#[0-9]+ 0x[0-9a-f]+ in (?:[^\s(]+|.*\)(?: const)?) (?<file>.+?):(?<line>[0-9]+)(?::[0-9]+)?$",
    r"^\t(?<file>.+\.go):(?<line>[0-9]+)",
    r"panicked at (?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+):$",
    r"^ --> (?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+)$",
    r"line (?<line>[0-9]+) of (?<file>.+)$",
];

fn crash(lines: &[&str], is_own: &dyn Fn(&str) -> bool) -> Option<Complaint> {
    let forms = FRAMES.map(pattern);
    let frame = |(index, line): (usize, &&str)| {
        // Where rustc writes for people, it gives the place on the line after the verdict.
        let is_aside = line.starts_with(" -->") && !lines[index.saturating_sub(1)].starts_with("error");
        let at = forms.iter().find_map(|form| spot(&form.captures(line)?, Column::Characters))?;
        (!is_aside && is_own(&at.file)).then_some(at)
    };
    let mut frames = lines.iter().enumerate().filter_map(frame);
    // Python lists the innermost call last, and all others first.
    let at = if is_pythons(lines) { frames.next_back() } else { frames.next() }?;
    Some(error(at, &verdict(lines)?))
}

fn is_pythons(lines: &[&str]) -> bool {
    lines.iter().any(|line| line.starts_with("  File \""))
}

/// The line of `output` that best says what went wrong.
pub fn gist(output: &str) -> Option<String> {
    verdict(&output.lines().collect::<Vec<_>>())
}

fn verdict(lines: &[&str]) -> Option<String> {
    let forms = pattern(concat!(
        r#"Exception in thread "[^"]*" (.+)|AddressSanitizer: ([\w-]+)|^((?:panic|fatal error): .+|Runtime error [0-9]+|E[A-Z]\w+: .+)"#,
        r"|(undefined reference to .+)|(\b(?:(?:fatal )?error(?:\[\w+\])?|Fatal|[\w.]*(?:Error|Exception)(?: \[\w+\])?): .*)",
    ));
    let mut unindented = lines.iter().filter(|line| !line.is_empty() && !line.starts_with([' ', '\t', '{']));
    let found = match is_pythons(lines) {
        true => unindented.next_back().copied(),
        false => unindented.find_map(|line| Some(forms.captures(line)?.iter().skip(1).flatten().next()?.as_str())),
    };
    let after = |sign: &str| lines.iter().skip_while(|line| !line.contains(sign)).nth(1).map(|line| line.trim());
    let assertion = pattern(r"Assertion (?:[`'].+' failed\.|failed: .+)$");
    let assertion = lines.iter().find_map(|line| Some(assertion.find(line)?.as_str())).filter(|_| !is_pythons(lines));
    after("terminate called after").or(assertion).or(found).or_else(|| after(" panicked at ")).map(str::to_owned)
}

/// A function that the linker misses was most often misspelt, which the compiler has only warned of.
fn blame_warnings_for_the_linker(all: &mut Vec<Complaint>, output: &str) {
    for found in pattern(r"undefined reference to [`'‘](\w+)").captures_iter(output).take(MOST_COMPLAINTS) {
        let is_about_it = |message: &str| message.split(['\'', '`', '‘', '’']).nth(1) == Some(&found[1]);
        if let Some(warning) =
            all.iter_mut().find(|it| it.message.starts_with("implicit decl") && is_about_it(&it.message))
        {
            warning.is_warning = false;
            all.retain(|it| !(it.message.starts_with("undefined reference") && is_about_it(&it.message)));
        }
    }
}

/// What the user is shown of a line that a compiler wrote: nothing of what is meant for programs.
pub fn for_people(line: &str) -> String {
    match serde_json::from_str::<Value>(line) {
        Ok(diagnostic) if diagnostic.is_object() => diagnostic["rendered"].as_str().unwrap_or_default().to_owned(),
        _ if line.starts_with("fix-it:") => String::new(),
        _ => line.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(output: &str) -> String {
        let is_own =
            |file: &str| !file.starts_with("/lib") && !file.starts_with("Scanner") && !file.starts_with("node:");
        let line = |it: Complaint| {
            let fix: String = it.fix.iter().map(|change| format!(" [{}]", change.text)).collect();
            let kind = if it.is_warning { "warning " } else { "" };
            format!("{kind}{}:{} {}{fix}", it.at.file, it.at.line, it.message)
        };
        read(output, &is_own).into_iter().map(line).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn each_tool_is_understood() {
        for (output, wanted) in [
            (
                "./a b.py:1: SyntaxWarning: \"is\" with a literal\nTraceback (most recent call last):\n  File \"a b.py\", line 9, in <module>\n    \
                 f()\n  File \"a b.py\", line 2, in f\n  File \"/lib/data.py\", line 70\nKeyError: 'b'\n",
                "warning ./a b.py:1 \"is\" with a literal | a b.py:2 KeyError: 'b'",
            ),
            (
                "a.c:2:9: warning: implicit declaration of function 'print'\nfix-it:\"a.c\":{2:9-2:14}:\"printf\"\n\
                 /bin/ld: a.c:2: undefined reference to `print'\ncollect2: error: ld returned 1 exit status\n",
                "a.c:2 implicit declaration of function 'print' [printf]",
            ),
            (
                "a.cpp:7:3:   required from here\n/lib/algo.h:90:1: error: no match for 'operator<'\n",
                "a.cpp:7 no match for 'operator<'",
            ),
            ("warning: unused\n --> a.rs:1:5\nerror[E0425]: no `y`\n --> a.rs:3:13\n", "a.rs:3 error[E0425]: no `y`"),
            ("thread 'main' panicked at a.rs:3:21:\nout of bounds\n", "a.rs:3 out of bounds"),
            (
                "Age? Exception in thread \"main\" java.util.InputMismatchException\n\tat java.base/java.util.Scanner.next(Scanner.java:9)\n\
                 \tat A.main(A.java:3)\n",
                "A.java:3 java.util.InputMismatchException",
            ),
            (
                "A.java:4: error: cannot find symbol\n  y++;\n  ^\n  symbol:   variable y\n",
                "A.java:4 cannot find symbol: variable y",
            ),
            (
                "a.pas(2,5) Note: unused\na.pas(6,3) Error: Identifier not found \"y\"\n\
                 a.pas(8) Fatal: There were 1 errors compiling module, stopping\nFatal: Compilation aborted\n",
                "a.pas:6 Identifier not found \"y\"",
            ),
            ("Runtime error 200 at $40\n  $40  main,  line 5 of a.pas\n", "a.pas:5 Runtime error 200"),
            (
                "An unhandled exception occurred at $4:\nEDivByZero: Division by zero\n  $4  main,  line 6 of a.pas\n",
                "a.pas:6 EDivByZero: Division by zero",
            ),
            (
                "/x/a.js:5\n  y();\n  ^\n\nReferenceError: y is not defined\n    at f (/x/a.js:5:3)\n",
                "/x/a.js:5 ReferenceError: y is not defined",
            ),
            (
                "==7==ERROR: AddressSanitizer: SEGV on unknown address\n    #0 0x5 in put /lib/io.c:3\n    #1 0x6 in main my lab/a.c:8\n",
                "my lab/a.c:8 SEGV",
            ),
            ("a.pas(3,1) Fatal: Syntax error, \";\" expected\n", "a.pas:3 Syntax error, \";\" expected"),
            (
                "Age: program: ./a.c:4: main: Assertion `n > 0' failed.\n==7==ERROR: AddressSanitizer: ABRT on unknown address\n",
                "./a.c:4 Assertion `n > 0' failed.",
            ),
            (
                "Assertion failed: (n > 0), function main, file a.c, line 4.\n",
                "a.c:4 Assertion failed: (n > 0), function main, file a.c, line 4.",
            ),
            ("./a.go:4:2: x declared but not used\n", "./a.go:4 x declared but not used"),
            ("panic: no\n\ngoroutine 1 [running]:\nmain.main()\n\t/x/a.go:7 +0x1d\n", "/x/a.go:7 panic: no"),
        ] {
            assert_eq!(summary(output), wanted);
        }
    }
}
