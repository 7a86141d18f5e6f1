//! Reading what a compiler says, and where it points.

use regex::{Captures, regex};
use serde_json::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Complaint {
    pub at: Spot,
    pub message: String,
    pub is_warning: bool,
    /// Just past what it is about, if the tool says.
    pub end: Option<Spot>,
    /// What else the tool says of it, a line for each note.
    pub notes: Vec<String>,
    /// The tool's own suggestions. Each is a whole fix, and an alternative to the others.
    pub fixes: Vec<Vec<Change>>,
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
    /// A character outside the Basic Multilingual Plane, such as an emoji, counts twice.
    Utf16(usize),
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
const MOST_NOTES: usize = 6;

fn spot(found: &Captures, unit: fn(usize) -> Column) -> Option<Spot> {
    let column = found.name("column").and_then(|column| column.as_str().parse().ok()).map(unit);
    Some(Spot { file: found["file"].to_owned(), line: found["line"].parse().ok()?, column })
}

impl Complaint {
    /// An error.
    pub fn new(at: Spot, message: &str) -> Complaint {
        let message = message.trim().to_owned();
        Complaint { at, message, is_warning: false, end: None, notes: Vec::new(), fixes: Vec::new(), name: None }
    }
}

/// The errors and warnings in a compiler's `output` about the files that `is_own` accepts.
pub fn of_build(output: &str, is_own: &dyn Fn(&str) -> bool) -> Vec<Complaint> {
    let lines: Vec<&str> = output.lines().collect();
    // A line of these can also fit the form of gcc's. Of two complaints at one place, the first is kept.
    let mut all: Vec<Complaint> = (0..lines.len()).filter_map(|at| from_interpreter(&lines[at..])).collect();
    all.extend((0..lines.len()).filter_map(|at| from_microsoft(&lines[at..])));
    all.extend(diagnostics(&lines, is_own));
    all.extend(lines.iter().filter_map(|line| from_rustc(&serde_json::from_str(line).ok()?, is_own)));
    all.extend(lines.windows(2).filter_map(from_rustc_for_people));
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

/// Lines that start with their place: those of gcc, clang, javac, kotlinc, Go, Free Pascal, Ruby and R.
///
/// An error in a template or a macro has a trail of places that led to it. gcc lists a template's before the error, and
/// all else comes after. The error goes to the innermost place in the user's files, and the outermost gets one too.
fn diagnostics(lines: &[&str], is_own: &dyn Fn(&str) -> bool) -> Vec<Complaint> {
    let gnu = regex!(
        r"^(?:[^ ]*(?:ld|luac): )?(?<file>.+?\.[A-Za-z+]+|/[^:]+):(?<line>[0-9]+):(?:(?<column>[0-9]+):)? +(?:(?<kind>(?:fatal |runtime )?error|[A-Za-z]*[wW]arning|note): )?(?<text>.+)"
    );
    let pascal =
        regex!(r"^(?<file>.+)\((?<line>[0-9]+)(?:,(?<column>[0-9]+))?\) (?<kind>Error|Fatal|Warning): (?<text>.+)");
    let fix_it = regex!(r#"^fix-it:"(.*)":\{([0-9]+):([0-9]+)-([0-9]+):([0-9]+)\}:"(.*)"$"#);
    let is_clang = lines.iter().any(|line| line.ends_with(" generated."));
    let (mut all, mut trail) = (Vec::<Trailed>::new(), Vec::<Spot>::new());
    let mut starts_fix = true;
    for (index, line) in lines.iter().enumerate() {
        if let Some((found, Trailed { complaint, .. })) = fix_it.captures(line).zip(all.last_mut()) {
            if std::mem::take(&mut starts_fix) {
                complaint.fixes.push(Vec::new());
            }
            complaint.fixes.last_mut().into_iter().for_each(|fix| fix.extend(change(&found)));
            continue;
        }
        // What is indented belongs to the message above it.
        let found = gnu.captures(line).or_else(|| pascal.captures(line));
        let Some(found) = found.filter(|_| !line.starts_with([' ', '\t'])) else { continue };
        let kind = found.name("kind").map_or("", |kind| kind.as_str());
        let is_gcc = !is_clang && !kind.is_empty() && kind.starts_with(char::is_lowercase) || line.contains(":   ");
        let unit = match found["file"].rsplit('.').next() {
            Some("kt" | "kts") => Column::Utf16,
            Some("r" | "R") => Column::Cells,
            _ if is_gcc => Column::Cells,
            _ => Column::Bytes,
        };
        let Some(mut at) = spot(&found, unit) else { continue };
        let mut text = found["text"].to_owned();
        starts_fix = true;
        if kind == "note" {
            trail.clear();
            all.last_mut().filter(|_| is_own(&at.file)).into_iter().for_each(|last| last.note(at.clone(), &text));
            continue;
        }
        if kind.is_empty() && ["required ", "recursively required ", "in "].iter().any(|it| text.starts_with(it)) {
            trail.extend(Some(at).filter(|at| is_own(&at.file)));
            continue;
        }
        // Free Pascal ends with a count of its errors. What a running program says in this form is for `crash` to read.
        let is_of_run = kind == "runtime error" || at.file.ends_with(".py") && kind.ends_with("Warning");
        if kind == "Fatal" && text.starts_with("There were ")
            || is_of_run
            || kind.is_empty() && text.contains(": Assertion ")
        {
            continue;
        }
        let mut below = &lines[index + 1..];
        if at.file.ends_with(".java") {
            let caret = below.get(1).and_then(|caret| caret.strip_suffix('^'));
            at.column = caret.map(|it| Column::Characters(it.len() + 1));
            below = below.get(2..).unwrap_or_default();
        }
        if at.file.ends_with(".java") || at.file.ends_with(".go") {
            let details = below.iter().take_while(|line| line.starts_with([' ', '\t'])).copied();
            text = in_one_line([text.as_str()].into_iter().chain(details));
        }
        let is_placed = is_own(&at.file);
        let complaint = Complaint { is_warning: kind.ends_with("arning"), ..Complaint::new(at, &text) };
        all.push(Trailed { complaint, is_placed, outermost: None });
        let last = all.len() - 1;
        trail.drain(..).for_each(|at| all[last].pass(at, TEMPLATE_USED));
    }
    all.into_iter().flat_map(Trailed::complaints).collect()
}

/// An error of syntax from PHP, Lua, bash or Ruby 3.4, on the first of these lines.
fn from_interpreter(lines: &[&str]) -> Option<Complaint> {
    let line = lines[0];
    let found = if line.contains(" on line ") && line.contains(" error: ") {
        regex!(
            r"^(?:PHP )?(?:Parse|Fatal) error: +(?<text>.+) in (?<file>(?:\.?[/\\]|[A-Z]:\\).*) on line (?<line>[0-9]+)$"
        )
    } else if line.contains("lua") {
        regex!(r"^\S*luac?[0-9.]*: (?<file>.+?):(?<line>[0-9]+): (?<text>.+)")
    } else if line.contains("yntax error") || line.contains(": unexpected EOF") {
        regex!(r"^(?<file>.+?): ?(?:line )?(?<line>[0-9]+): (?<text>(?:[Ss]yntax error|unexpected EOF).*)")
    } else {
        return None;
    };
    let found = found.captures(line)?;
    // Since Ruby 3.4 that is only a heading, and the message stands after a caret in the excerpt below it.
    let is_excerpt = |it: &&&str| found["text"].ends_with(" found") && it.starts_with([' ', '>']);
    let is_its_line = |it: &str| it.trim_start_matches(['>', ' ']).split(' ').next() == Some(&found["line"]);
    let mut excerpt = lines[1..].iter().take_while(is_excerpt).skip_while(|it| !is_its_line(it));
    let detail = excerpt.find_map(|line| Some(regex!(r"^ +\| +\^~* (.+)").captures(line)?.get(1)?.as_str()));
    Some(Complaint::new(spot(&found, Column::Bytes)?, detail.unwrap_or(&found["text"])))
}

/// `a.ts(4,5): error TS2322: …` on the first of these lines, as tsc and C#'s compilers write. Details are indented.
fn from_microsoft(lines: &[&str]) -> Option<Complaint> {
    let line = lines.first().filter(|line| line.contains("): "))?;
    let form = regex!(
        r"^(?<file>.+?)\((?<line>[0-9]+),(?<column>[0-9]+)\+?\): (?<kind>error|warning) (?<text>[CT]S[0-9]+: .+)"
    );
    let found = form.captures(line)?;
    let details = lines[1..].iter().take_while(|line| line.starts_with(' ')).copied();
    let text = in_one_line([&found["text"]].into_iter().chain(details));
    Some(Complaint { is_warning: &found["kind"] == "warning", ..Complaint::new(spot(&found, Column::Utf16)?, &text) })
}

pub const TEMPLATE_USED: &str = "required from here";

/// A complaint, while the places that led to it are being read, from the innermost outwards.
struct Trailed {
    complaint: Complaint,
    /// Whether it is in one of the user's files yet.
    is_placed: bool,
    /// With the compiler's words for it, such as "required from here".
    outermost: Option<(Spot, String)>,
}

impl Trailed {
    fn pass(&mut self, at: Spot, how: &str) {
        if std::mem::replace(&mut self.is_placed, true) {
            self.outermost = Some((at, how.to_owned()));
        } else {
            self.complaint.at = at;
        }
    }

    /// For a note in one of the user's files.
    fn note(&mut self, at: Spot, text: &str) {
        if self.complaint.notes.len() < MOST_NOTES {
            self.complaint.notes.push(format!("{}:{}: {text}", at.file.trim_start_matches("./"), at.line));
        }
        if text.ends_with("requested here") {
            self.pass(at, TEMPLATE_USED);
        } else if text.starts_with("in expansion of macro") || !self.is_placed {
            self.pass(at, text);
        }
    }

    fn complaints(self) -> Vec<Complaint> {
        let own = self.complaint;
        let Some((at, how)) = self.outermost.filter(|(at, _)| (&at.file, at.line) != (&own.at.file, own.at.line))
        else {
            return vec![own];
        };
        let outer = Complaint { is_warning: own.is_warning, ..Complaint::new(at, &format!("{how}: {}", own.message)) };
        if how == TEMPLATE_USED { vec![outer, own] } else { vec![own, outer] }
    }
}

/// A message of several lines, such as javac's, with `;` between them.
pub fn in_one_line<'a>(lines: impl Iterator<Item = &'a str>) -> String {
    let squeezed = |line: &str| line.trim_end_matches([';', ':']).split_whitespace().collect::<Vec<_>>().join(" ");
    lines.take(MOST_NOTES).map(squeezed).collect::<Vec<_>>().join("; ")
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

fn from_rustc(diagnostic: &Value, is_own: &dyn Fn(&str) -> bool) -> Option<Complaint> {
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
    let is_new = |label: &&str| !diagnostic["message"].as_str().is_some_and(|message| message.contains(label));
    let label = primary["label"].as_str().filter(is_new).map_or(String::new(), |label| format!(": {label}"));
    // An error in a library's macro is placed where the macro was used.
    let mut trail = std::iter::successors(Some(primary), |span| span["expansion"].get("span"));
    let span = trail.find(|span| span["file_name"].as_str().is_some_and(is_own))?;
    let mut fixes = Vec::new();
    for spans in diagnostic["children"].as_array()?.iter().filter_map(|child| child["spans"].as_array()) {
        let changes: Vec<Change> = spans.iter().filter_map(change).collect();
        // Changes at one place are alternatives.
        if changes.iter().all(|it| it.start == changes[0].start) {
            fixes.extend(changes.into_iter().map(|change| vec![change]));
        } else {
            fixes.push(changes);
        }
    }
    let notes = diagnostic["rendered"].as_str().unwrap_or_default().trim_end().lines().skip(1).map(str::to_owned);
    let complaint = Complaint::new(spot(span, "start")?, &format!("{}{label}", diagnostic["message"].as_str()?));
    let is_warning = diagnostic["level"] == "warning";
    Some(Complaint { is_warning, end: spot(span, "end"), notes: notes.collect(), fixes, ..complaint })
}

/// Without JSON, as under Cargo, rustc gives the place on the line after the error.
fn from_rustc_for_people(lines: &[&str]) -> Option<Complaint> {
    let message = regex!(r"^error(?:\[\w+\])?: (.+)").captures(lines[0])?;
    let place = regex!(r"^ +--> (?<file>.+):(?<line>[0-9]+):(?<column>[0-9]+)$").captures(lines[1])?;
    Some(Complaint::new(spot(&place, Column::Characters)?, &message[1]))
}

/// The line of a compiler's `output` that best says what went wrong.
pub fn gist(output: &str) -> Option<String> {
    let forms = regex!(r"undefined reference to .+|\b(?:(?:fatal )?error(?:\[\w+\])?|Fatal|\w*Error): .*");
    let mut unindented = output.lines().filter(|line| !line.starts_with([' ', '\t', '{']));
    unindented.find_map(|line| Some(forms.find(line)?.as_str().to_owned()))
}

/// A function that the linker misses was most often misspelt, which the compiler has only warned of.
fn blame_warnings_for_the_linker(all: &mut Vec<Complaint>, output: &str) {
    for found in regex!(r"undefined reference to [`'‘](\w+)").captures_iter(output).take(MOST_COMPLAINTS) {
        let is_about_it = |message: &str| message.split(['\'', '`', '‘', '’']).nth(1) == Some(&found[1]);
        if let Some(warning) =
            all.iter_mut().find(|it| it.message.starts_with("implicit decl") && is_about_it(&it.message))
        {
            warning.is_warning = false;
            all.retain(|it| !(it.message.starts_with("undefined reference") && is_about_it(&it.message)));
        }
    }
}

/// A line of a compiler's output as the user is shown it: rustc's JSON as text, and no `fix-it:` line.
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
        let is_own = |file: &str| !file.starts_with("/lib");
        let line = |it: Complaint| {
            let fix: String = it.fixes.iter().flatten().map(|change| format!(" [{}]", change.text)).collect();
            let kind = if it.is_warning { "warning " } else { "" };
            format!("{kind}{}:{} {}{fix}", it.at.file, it.at.line, it.message)
        };
        of_build(output, &is_own).into_iter().map(line).collect::<Vec<_>>().join(" | ")
    }

    #[test]
    fn each_tool_is_understood() {
        for (output, wanted) in [
            (
                "a.c:2:9: warning: implicit declaration of function 'print'\nfix-it:\"a.c\":{2:9-2:14}:\"printf\"\n\
                 /bin/ld: a.c:2: undefined reference to `print'\ncollect2: error: ld returned 1 exit status\n",
                "a.c:2 implicit declaration of function 'print' [printf]",
            ),
            (
                "a.cpp:7:3:   required from here\n/lib/algo.h:90:1: error: no match for 'operator<'\n",
                "a.cpp:7 no match for 'operator<'",
            ),
            (
                "/lib/ops.h:45:23: error: invalid operands\n/lib/algo.h:9:6: note: in instantiation of 'sort' requested here\n\
                 a.cpp:4:37: note: in instantiation of 'sort<P *>' requested here\n\
                 a.cpp:6:2: note: in instantiation of 's<P>' requested here\n1 error generated.\n",
                "a.cpp:6 required from here: invalid operands | a.cpp:4 invalid operands",
            ),
            (
                "a.c:1:13: error: called object is not a function\na.c:5:9: note: in expansion of macro 'MAX'\n",
                "a.c:1 called object is not a function | a.c:5 in expansion of macro 'MAX': called object is not a function",
            ),
            (
                "./a.go:6:6: x redeclared in this block\n\t./a.go:5:6: other declaration of x\n",
                "./a.go:6 x redeclared in this block; ./a.go:5:6: other declaration of x",
            ),
            ("warning: unused\n --> a.rs:1:5\nerror[E0425]: no `y`\n --> a.rs:3:13\n", "a.rs:3 no `y`"),
            (
                "A.java:4: error: cannot find symbol\n  y++;\n  ^\n  symbol:   variable y\n",
                "A.java:4 cannot find symbol; symbol: variable y",
            ),
            (
                "a.pas(2,5) Note: unused\na.pas(6,3) Error: Identifier not found \"y\"\n\
                 a.pas(8) Fatal: There were 1 errors compiling module, stopping\nFatal: Compilation aborted\n",
                "a.pas:6 Identifier not found \"y\"",
            ),
            (
                "a.ts(4,5): error TS2322: Type 'A' is wrong.\n  Because.\n",
                "a.ts:4 TS2322: Type 'A' is wrong.; Because.",
            ),
            ("a.cs(1,9): warning CS0219: Unused\nCompilation succeeded\n", "warning a.cs:1 CS0219: Unused"),
            ("a.kt:2:5: error: unresolved reference 'y'.\n    y++\n    ^\n", "a.kt:2 unresolved reference 'y'."),
            (
                "\nParse error: Unclosed '{' on line 2 in ./a in b.php on line 3\n",
                "./a in b.php:3 Unclosed '{' on line 2",
            ),
            ("luac: ./a.lua:3: 'end' expected near <eof>\n", "./a.lua:3 'end' expected near <eof>"),
            ("./a: line 4: syntax error near `fi'\n./a: line 4: `fi'\n", "./a:4 syntax error near `fi'"),
            (
                "./a.rb:1: syntax error found\n> 1 | puts 2 3\n    |        ^ unexpected integer\n",
                "./a.rb:1 unexpected integer",
            ),
            ("a.pas(3,1) Fatal: Syntax error, \";\" expected\n", "a.pas:3 Syntax error, \";\" expected"),
            ("./a.go:4:2: x declared but not used\n", "./a.go:4 x declared but not used"),
            ("a.c:4:9: runtime error: signed integer overflow\n./a.py:1: SyntaxWarning: invalid escape\n", ""),
        ] {
            assert_eq!(summary(output), wanted);
        }
    }
}
