//! The line that a frame names: its operations, and the values of their parts.

use std::ops::Range;
use std::path::Path;

use darn_engine::lines;
use unicode_width::UnicodeWidthChar;

use super::calls::{Focus, Frame};
use super::outline::{Form, Operation, Outline};
use super::values::Value;
use crate::document::last_byte_of;
use crate::files;

pub const MOST_BYTES: u64 = 1 << 20;

pub struct Source {
    pub language: String,
    pub text: String,
    pub outline: Outline,
}

pub struct Site<'a> {
    pub source: &'a Source,
    pub line: Range<usize>,
    pub values: &'a [Value],
    operations: Vec<Operation>,
    /// Empty if the runtime gave only a column.
    focus: Option<Range<usize>>,
}

/// Without its line end. `number` counts from 1.
pub fn line_of(text: &str, number: usize) -> Option<Range<usize>> {
    let breaks = memchr::memchr_iter(last_byte_of(lines::ending(text)), text.as_bytes());
    let start = std::iter::once(0).chain(breaks.map(|at| at + 1)).nth(number.checked_sub(1)?)?;
    (start < text.len()).then(|| start..lines::end(text, start))
}

impl Source {
    pub fn read(language: &str, path: &Path) -> Option<Source> {
        let text = files::read_unasked(path, MOST_BYTES).ok()?;
        Some(Source { language: language.to_owned(), outline: Outline::of(language, &text), text })
    }

    pub fn code(&self, range: &Range<usize>) -> &str {
        self.text.get(range.clone()).unwrap_or_default()
    }

    /// Counted from 1.
    pub fn line_at(&self, at: usize) -> usize {
        lines::number(&self.text, at)
    }

    pub fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let code = self.code(&range);
        let start = range.start + code.len() - code.trim_start().len();
        start..start + code.trim().len()
    }
}

impl<'a> Site<'a> {
    pub fn new(source: &'a Source, frame: &Frame, values: &'a [Value]) -> Option<Site<'a>> {
        let line = line_of(&source.text, frame.line)?;
        let operations_in = |range: Range<usize>| -> Vec<Operation> {
            let all = source.outline.operations_in(&(0..range.end)).iter();
            all.filter(|it| range.contains(&it.whole.start) || range.contains(&it.name.start)).cloned().collect()
        };
        // A runtime may give only the first line of a statement of several.
        let end = operations_in(line.clone()).iter().map(|it| it.whole.end).fold(line.end, usize::max);
        let focus = frame.focus.as_ref().map(|focus| located(focus, source, &line));
        Some(Site { source, operations: operations_in(line.start..end), line, values, focus })
    }

    pub fn code(&self, range: &Range<usize>) -> &'a str {
        self.source.code(range)
    }

    pub fn value(&self, range: &Range<usize>) -> Option<&'a Value> {
        self.values.iter().find(|value| value.code == self.code(range))
    }

    /// The whole number that a literal or a recorded value stands for.
    pub fn integer(&self, range: &Range<usize>) -> Option<i64> {
        self.code(range).parse().ok().or_else(|| self.value(range)?.integer())
    }

    /// What to mark where no operation is to blame.
    pub fn mark(&self) -> Range<usize> {
        self.focus.clone().filter(|focus| !focus.is_empty()).unwrap_or_else(|| self.source.trimmed(self.line.clone()))
    }

    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// Those of the operations that `fits` which may have failed: just one, if the runtime points at it.
    pub fn suspects(&self, fits: impl Fn(&Operation) -> bool) -> Vec<&Operation> {
        let mut all: Vec<&Operation> = self.operations.iter().filter(|it| fits(it)).collect();
        if let Some(focus) = &self.focus {
            let is_it = |it: &Operation| match focus.is_empty() {
                true => it.name.start == focus.start || it.form == Form::Member && it.left.end == focus.start,
                false => it.whole.start == focus.start && it.whole.end.min(self.line.end) == focus.end,
            };
            let starts_there = |it: &Operation| focus.is_empty() && it.whole.start == focus.start;
            let is_within = |it: &Operation| focus.start <= it.whole.start && it.whole.start < focus.end;
            let tests: [&dyn Fn(&Operation) -> bool; 3] = [&is_it, &starts_there, &is_within];
            if let Some(test) = tests.into_iter().find(|test| all.iter().any(|it| test(it))) {
                all.retain(|it| test(it));
            }
        }
        if all.iter().all(|it| self.code(&it.whole) == self.code(&all[0].whole)) {
            all.truncate(1);
        }
        all
    }
}

fn located(focus: &Focus, source: &Source, line: &Range<usize>) -> Range<usize> {
    let after = |start: usize, count: usize, width: fn(char) -> usize| {
        let mut passed = 0;
        let is_there = |&(_, character): &(usize, char)| {
            passed += width(character);
            passed > count
        };
        source.text[start..line.end].char_indices().find(is_there).map_or(line.end, |(at, _)| start + at)
    };
    let at = match *focus {
        Focus::Byte(count) => after(line.start, count, char::len_utf8),
        Focus::Character(count) => after(line.start, count, |_| 1),
        Focus::Utf16(count) => after(line.start, count, char::len_utf16),
        Focus::Span(ref span) => {
            let start = source.trimmed(line.clone()).start;
            let cells = |character: char| UnicodeWidthChar::width(character).unwrap_or(1).clamp(1, 2);
            return after(start, span.start, cells)..after(start, span.end, cells);
        }
    };
    at..at
}
