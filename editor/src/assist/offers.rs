//! What to show: what the user is still typing is not yet a mistake.

use std::ops::Range;

use darn_engine::{Analysis, ChangeSet, Edit, Fix, Problem, Side, Unfinished};

use crate::document::{Document, edit};

/// A slip as the user sees it.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    pub problem: &'a Problem,
    /// The fix that is shown in place, and that one key takes.
    pub fix: Option<&'a Fix>,
}

/// The time in which the user is typing. It lasts until the cursor is moved off the line, or the user asks about problems.
pub struct Typing {
    /// Where slips of syntax have been shown, before it began or since.
    shown: Vec<usize>,
}

impl Typing {
    pub fn begin(shown: &[Problem]) -> Typing {
        Typing { shown: shown.iter().filter(|problem| problem.is_syntax).map(|problem| problem.at).collect() }
    }

    pub fn move_through(&mut self, change: &Edit) {
        self.shown.iter_mut().for_each(|at| *at = ChangeSet::single(change).forward(*at, Side::After));
    }

    pub fn has_shown_after(&self, cursor: usize) -> bool {
        self.shown.iter().any(|&at| at > cursor)
    }

    /// Keeps the slips before the cursor. Those after it may go away as the typing goes on, so of them it keeps
    /// only the ones that the user has seen already.
    pub fn keep_slips(&mut self, analysis: &mut Analysis, cursor: usize) {
        let Some(unfinished) = &analysis.unfinished else { return };
        let mut later = analysis.problems.split_off(unfinished.slips);
        let is_ahead = |fix: &Fix| fix.edits.iter().all(|edit| edit.start > cursor);
        later.retain(|problem| self.shown.contains(&problem.at) && problem.fixes.first().is_some_and(is_ahead));
        for problem in &analysis.problems {
            if !self.shown.contains(&problem.at) {
                self.shown.push(problem.at);
            }
        }
        analysis.problems.append(&mut later);
    }
}

/// The grey ghosts: what finishes the cursor's line, and the closers below it. Either may be empty.
pub fn ghosts(unfinished: &Unfinished, document: &Document, cursor: usize) -> [Edit; 2] {
    let end = document.line_end(cursor);
    [edit(cursor..cursor, &unfinished.line), edit(end..end, document.with_line_ending(&unfinished.below))]
}

/// What is likely to be left of the ghosts after a change, until the analysis tells.
pub fn type_over(unfinished: &mut Unfinished, change: &Edit) {
    let is_plain = |text: &str| text.chars().all(|c| c.is_alphanumeric() || " _,.".contains(c));
    match unfinished.line.strip_prefix(&change.text) {
        Some(rest) => unfinished.line = rest.to_owned(),
        None if is_plain(&change.text) => {}
        None => unfinished.line.clear(),
    }
}

/// The offer whose message is shown: the nearest on the cursor's line, or else the first from `top` on.
///
/// A syntax error comes before a name error that the cursor is not on. A doubt counts only on the cursor's line.
pub fn nearest<'a>(offers: &[Offer<'a>], document: &Document, cursor: usize, top: usize) -> Option<Offer<'a>> {
    if offers.is_empty() {
        return None;
    }
    let line = document.line(cursor);
    let on_line = |at: usize| line.start <= at && at <= line.end;
    let rank = |offer: &&Offer| match offer.problem.at {
        at if offer.is_mended_on(&line) => (0, at.abs_diff(cursor)),
        at if offer.problem.marks.iter().any(|mark| on_line(mark.start)) => (1, at),
        at if at >= top => (2, at),
        at => (3, at),
    };
    let speaking = offers.iter().filter(|offer| offer.is_prominent(&line));
    let is_at_cursor = |problem: &Problem| problem.marks.iter().any(|mark| (mark.start..=mark.end).contains(&cursor));
    let order = |offer: &&Offer| match offer.problem.is_syntax {
        true => (usize::from(rank(offer).0 > 0) * 2, rank(offer)),
        false => (if is_at_cursor(offer.problem) { 1 } else { 3 }, rank(offer)),
    };
    speaking.min_by_key(order).copied()
}

impl Offer<'_> {
    /// Where its fix begins, or else where the problem is.
    pub fn start(&self) -> usize {
        self.fix.and_then(|fix| fix.edits.first()).map_or(self.problem.at, |edit| edit.start)
    }

    /// Whether its message and its fix are shown, with the cursor on this line.
    pub fn is_prominent(&self, line: &Range<usize>) -> bool {
        !self.problem.is_doubt || (line.start..=line.end).contains(&self.problem.at)
    }

    pub fn is_mended_on(&self, line: &Range<usize>) -> bool {
        let places = self.fix.iter().flat_map(|fix| &fix.edits).map(|edit| edit.start);
        places.chain([self.problem.at]).any(|at| line.start <= at && at <= line.end)
    }
}
