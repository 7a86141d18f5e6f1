//! A problem as a person reads it.
//!
//! ```text
//! marks.py:2:34: This `(` is never closed.
//!    2 |     mean = sum(marks) / len(marks
//!      |                            ^
//!   Fix: insert `)`
//!    2 |     mean = sum(marks) / len(marks)
//!      |                                  +
//! ```

use std::ops::Range;

use anstyle::Style;
use darn_engine::{Fix, Problem};

use super::console::{DOUBTFUL, MENDED, Palette, STRONG, WRONG};
use super::excerpt::{Excerpt, REACH, clip};
use super::lines::Lines;
use crate::files::Refusal;
use crate::printable;

/// How many fixes are named after the first.
const MOST_OTHER_FIXES: usize = 2;

/// The compiler's own message and its notes, for a problem that it has found.
pub fn compilers_words(problem: &Problem) -> Option<&str> {
    problem.explanation.as_deref().filter(|_| problem.kind == crate::compile::KIND).map(str::trim_end)
}

/// Describes the problems of one file.
pub struct Report<'a> {
    pub name: &'a str,
    pub lines: &'a Lines<'a>,
    pub palette: Palette,
}

impl Report<'_> {
    /// One line, in the shape of a compiler's, which editors know how to follow.
    pub fn short(&self, problem: &Problem) -> String {
        match problem.fixes.first() {
            Some(fix) => format!("{} [{}]\n", self.headline(problem), printable::text(&fix.title)),
            None => format!("{}\n", self.headline(problem)),
        }
    }

    /// The message, the lines to blame, and those lines as the first fix leaves them.
    pub fn annotated(&self, problem: &Problem) -> String {
        let (gutter, style) = (self.gutter(), if problem.is_doubt { DOUBTFUL } else { WRONG });
        let mut out = format!("{}\n{}", self.headline(problem), self.blamed(problem.at, &problem.marks, style));
        if let Some(words) =
            compilers_words(problem).and_then(|it| it.lines().next()).filter(|it| *it != problem.message)
        {
            out += &format!("  The compiler says: {words}\n");
        }

        if let Some((first, others)) = problem.fixes.split_first() {
            let label = self.palette.paint(MENDED, if problem.sure { "Fix:" } else { "Perhaps:" });
            out += &format!("  {label} {}\n{}", printable::text(&first.title), self.mended(first, gutter));
            for other in others.iter().take(if problem.sure { 0 } else { MOST_OTHER_FIXES }) {
                let place = other.edits.first().map(|edit| self.lines.place(edit.start));
                let place = place.map(|place| format!(" (at {place})")).unwrap_or_default();
                out += &format!("  Or: {}{place}\n", printable::text(&other.title));
            }
        }
        out + "\n"
    }

    /// As [`Report::short`], for a problem with the encoding.
    pub fn short_refusal(&self, refusal: &Refusal) -> String {
        self.placed(refusal.at, &refusal.message()) + "\n"
    }

    /// As [`Report::annotated`], for a problem with the encoding.
    pub fn annotated_refusal(&self, refusal: &Refusal) -> String {
        self.short_refusal(refusal) + &self.blamed(refusal.at, &[], WRONG) + "\n"
    }

    fn gutter(&self) -> usize {
        (self.lines.line_of(self.lines.text.len()) + 2).to_string().len().max(4)
    }

    fn blamed(&self, at: usize, marks: &[Range<usize>], style: Style) -> String {
        let here = at..at;
        let marks = if marks.is_empty() { std::slice::from_ref(&here) } else { marks };
        let excerpt = Excerpt { lines: self.lines, first_number: 1, gutter: self.gutter(), sign: '^', style };
        excerpt.draw(marks, self.palette)
    }

    fn headline(&self, problem: &Problem) -> String {
        self.placed(problem.at, &format!("{}{}", if problem.is_doubt { "Doubt: " } else { "" }, problem.message))
    }

    fn placed(&self, at: usize, message: &str) -> String {
        let place = self.palette.paint(STRONG, format_args!("{}:{}:", self.name, self.lines.place(at)));
        format!("{place} {}", printable::text(message))
    }

    /// Applies the fix only to the text around it, so that the cost does not grow with the file.
    fn mended(&self, fix: &Fix, gutter: usize) -> String {
        let (Some(first), Some(last)) = (fix.edits.first(), fix.edits.last()) else { return String::new() };
        let text = self.lines.text;
        let around = clip(text, first.start.saturating_sub(2 * REACH)..last.end + 2 * REACH);
        let (mut mended, mut changes, mut copied) = (String::new(), Vec::new(), around.start);
        for edit in &fix.edits {
            mended.push_str(&text[copied..edit.start]);
            // Point at the new token, not at the line end and the indentation that come with it.
            let shown = if edit.text.trim().is_empty() { &edit.text } else { edit.text.trim_start() };
            let start = mended.len() + edit.text.len() - shown.len();
            changes.push(start..start + if shown.trim().is_empty() { shown.len() } else { shown.trim_end().len() });
            mended.push_str(&edit.text);
            copied = edit.end;
        }
        mended.push_str(&text[copied..around.end]);

        let first_number = self.lines.line_of(around.start) + 1;
        let sign = if fix.edits.iter().all(|edit| edit.text.is_empty()) { ' ' } else { '+' };
        Excerpt { lines: &Lines::new(&mended), first_number, gutter, sign, style: MENDED }.draw(&changes, self.palette)
    }
}
