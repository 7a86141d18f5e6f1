//! When to look at names, and which of their problems to show while the user types.
//!
//! A line that is still being typed would be full of unknown names, so the checker does not run for each key. It runs
//! when a line is ended and when the typing stops; in between, the problems that were found move with the text.

use std::ops::Range;

use darn_engine::{Edit, Find, Options, Problem};

use super::reported::is_reported;
use crate::document::Document;
use crate::settings::Sought;

#[derive(Default)]
pub struct Names {
    pub sought: Sought,
    /// Whether the last check could have missed an unknown name.
    pub are_skipped: bool,
    /// Whether the next analysis is to check names.
    is_due: bool,
    /// The cursor's line, while the user types.
    typed_line: Option<Range<usize>>,
}

impl Names {
    pub fn new(sought: Sought) -> Names {
        Names { sought, is_due: true, ..Names::default() }
    }

    /// Follows a change to the text, and removes from `shown` the problems that the typing may be about to solve.
    pub fn follow(
        &mut self,
        changes: &[Edit],
        document: &Document,
        typing_at: Option<usize>,
        shown: &mut Vec<Problem>,
    ) {
        let ends_line = changes.iter().any(|change| change.text.contains(['\n', '\r']));
        self.is_due |= typing_at.is_none() || ends_line;
        self.typed_line = typing_at.map(|cursor| document.line(cursor));
        shown.retain(|problem| problem.is_syntax || is_reported(problem) || self.may_show(problem, true));
    }

    pub fn fill(&self, options: &mut Options) {
        if self.sought.names && (self.is_due || options.typing_at.is_none()) {
            options.find = Find::All;
            options.ignored_doubts.clone_from(&self.sought.ignored_doubts);
        }
    }

    /// The problems with names to show, given those `found` by the analysis and all that were `shown` before it.
    pub fn choose(&mut self, mut found: Vec<Problem>, are_skipped: bool, shown: &[Problem]) -> Vec<Problem> {
        if !std::mem::take(&mut self.is_due) && self.typed_line.is_some() {
            return shown.iter().filter(|problem| !problem.is_syntax && !is_reported(problem)).cloned().collect();
        }
        self.are_skipped = are_skipped;
        found.retain(|problem| self.may_show(problem, shown.iter().any(|it| it.marks == problem.marks)));
        found
    }

    /// What is being typed may declare any name that is used from its line on, and some that are used above.
    fn may_show(&self, problem: &Problem, was_shown: bool) -> bool {
        self.typed_line.as_ref().is_none_or(|line| {
            !problem.may_settle && (problem.at < line.start || problem.is_doubt && was_shown && problem.at > line.end)
        })
    }
}
