//! An `#if` with no `#endif`, and the reverse. The lexer keeps no state, so it cannot count them.

use std::ops::Range;

use crate::language::Language;
use crate::syntax::lexer::preprocessor::{line_length, split};
use crate::text::Edit;
use crate::text::gap::GapBuffer;
use crate::text::problem::{Fix, Problem};

/// A longer text is not searched.
const MOST_BYTES: usize = 1 << 20;
const NAME_BYTES: usize = 40;

pub fn problem(language: &Language, source: &mut GapBuffer) -> Option<Problem> {
    if language.lexer.directives.is_empty() || source.len() > MOST_BYTES {
        return None;
    }
    let bytes = source.tail(0);
    let steps = memchr::memchr_iter(b'#', bytes).map(|at| step(&bytes[at..]));
    if steps.sum::<isize>() == 0 {
        return None;
    }
    let text = std::str::from_utf8(bytes).ok()?;
    let (mut open, lines) = (Vec::new(), directives(language, text));
    for line in &lines {
        match step(&bytes[line.clone()]) {
            1 => open.push(line),
            -1 if open.pop().is_none() => return Some(stray(text, line.clone())),
            _ => {}
        }
    }
    let is_guard = lines.first() == open.last().copied() && lines.get(1).is_some_and(|it| name(text, it) == "define");
    let is_plain = is_guard && lines.iter().all(|line| step(&bytes[line.clone()]) >= 0);
    Some(Problem { sure: is_plain, ..unclosed(text, open.pop()?.clone()) })
}

/// How a directive changes the number of open conditionals.
fn step(line: &[u8]) -> isize {
    match split(&line[..line.len().min(NAME_BYTES)]).0 {
        b"if" | b"ifdef" | b"ifndef" => 1,
        b"endif" => -1,
        _ => 0,
    }
}

fn name<'t>(text: &'t str, line: &Range<usize>) -> &'t str {
    std::str::from_utf8(split(text[line.clone()].as_bytes()).0).unwrap_or_default()
}

/// The lines that start with `#`, outside comments and raw strings.
fn directives(language: &Language, text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut at) = (Vec::new(), 0);
    while at < text.len() {
        at = text.len() - text[at..].trim_start_matches(|it: char| it.is_whitespace() || it == '\u{feff}').len();
        if let Some(comment) = text[at..].strip_prefix("/*") {
            at += comment.find("*/").map_or(comment.len(), |end| end + 2) + 2;
            continue;
        }
        let line = at..text.ceil_char_boundary(at + line_length(&text.as_bytes()[at..]));
        at = line.end;
        if text[line.clone()].starts_with('#') {
            lines.push(line);
        } else if let Some(raw) = text[line.clone()].find("R\"").map(|offset| line.start + offset) {
            at = at.max(language.lexer.tokens_of(&text[raw..]).next().map_or(0, |token| raw + token.end));
        }
    }
    lines
}

fn unclosed(text: &str, line: Range<usize>) -> Problem {
    let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let edit = match text.ends_with(['\n', '\r']) {
        true => Edit::new(text.len()..text.len(), format!("#endif{ending}")),
        false => Edit::new(text.len()..text.len(), format!("{ending}#endif")),
    };
    let message = format!("This `#{}` has no `#endif`.", name(text, &line));
    Problem { at: text.len(), noticed: text.len(), ..with_fix(line, message, "add `#endif`", edit) }
}

fn stray(text: &str, line: Range<usize>) -> Problem {
    let ending = ["\r\n", "\n", "\r"].iter().find(|it| text[line.end..].starts_with(**it)).map_or(0, |it| it.len());
    let edit = Edit::new(line.start..line.end + ending, "");
    with_fix(line, "This `#endif` has no `#if` or `#ifndef` above it.".into(), "delete `#endif`", edit)
}

fn with_fix(line: Range<usize>, message: String, title: &str, edit: Edit) -> Problem {
    let (at, fix) = (line.start, Fix { title: title.into(), edits: vec![edit], placeholder: None });
    Problem { marks: vec![line], fixes: vec![fix], ..Problem::of_syntax("unmatched-conditional", at, message) }
}
