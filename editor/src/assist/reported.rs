//! The problems that a compiler or a run has reported in a file. Each mark follows its line until that line is changed.

use std::ops::Range;

use darn_engine::{ChangeSet, Edit, Problem, Side};

use super::move_problem;
pub use crate::compile::placing::offset_of;
use crate::compile::{self, placing};
use crate::document::Document;

#[derive(Default)]
pub struct Reported {
    /// Each with its line.
    marks: Vec<(Range<usize>, Problem)>,
    /// Whether the text has changed since.
    is_outdated: bool,
}

pub fn is_reported(problem: &Problem) -> bool {
    problem.kind == "reported" || problem.kind == compile::KIND
}

/// A compiler's own message for a problem, and its notes, a line for each.
pub fn own_words(problem: &Problem) -> Option<&str> {
    problem.explanation.as_deref().filter(|_| is_reported(problem))
}

impl Reported {
    pub fn of(problems: impl Iterator<Item = Problem>, document: &Document) -> Reported {
        Reported { marks: problems.map(|problem| (document.line(problem.at), problem)).collect(), is_outdated: false }
    }

    pub fn move_through(&mut self, change: &Edit) {
        let changes = ChangeSet::single(change);
        self.is_outdated = true;
        self.marks.retain_mut(|(line, problem)| {
            let is_above = change.end < line.start
                || change.end == line.start && (change.text.is_empty() || change.text.ends_with('\n'));
            let is_below = change.start > line.end || change.start == line.end && change.text.starts_with(['\r', '\n']);
            let start = changes.forward(line.start, Side::After);
            *line = start..start + line.len();
            (is_above || is_below) && move_problem(problem, change)
        });
    }

    /// For when the compiler has checked the text again: the errors of an earlier build may have been mended on any line.
    pub fn forget_outdated_errors(&mut self) {
        let is_of_compiler =
            |it: &Problem| own_words(it).is_some_and(|words| !words.starts_with("undefined reference"));
        self.marks.retain(|(_, problem)| !(self.is_outdated && !problem.is_doubt && is_of_compiler(problem)));
    }

    /// The reported problems, less those on a line where darn's `own` have one that is at least as serious.
    pub fn beside(&self, own: &[Problem]) -> Vec<Problem> {
        let is_new =
            |(line, problem): &&(Range<usize>, Problem)| !own.iter().any(|it| placing::covers(it, line, problem));
        self.marks.iter().filter(is_new).map(|(_, problem)| problem.clone()).collect()
    }
}
