//! Which problems to show, and how loudly: what the user is still typing is not yet a mistake.

use std::ops::Range;

use darn_engine::{Fix, Problem};

use super::brackets;
use crate::document::Document;

/// A problem as the user sees it.
#[derive(Clone, Copy)]
pub struct Offer<'a> {
    pub problem: &'a Problem,
    /// The fix that is shown in place, and that one key takes.
    pub fix: Option<&'a Fix>,
    /// The cursor is still finishing this, so it gets a quiet ghost and nothing else.
    pub unfinished: bool,
}

/// A stretch of typing. It lasts until the cursor is moved off the line, or the user asks about problems.
pub struct Typing {
    /// Where the problems were when it began, if that was known.
    pub earlier: Option<Vec<usize>>,
}

pub fn offers<'a>(problems: &'a [Problem], typing: Option<&Typing>, document: &Document) -> Vec<Offer<'a>> {
    let plain = |problem: &'a Problem| Offer { problem, fix: problem.fixes.first(), unfinished: false };
    let Some(typing) = typing.filter(|_| !problems.is_empty()) else { return problems.iter().map(plain).collect() };
    let edge = Edge::at_cursor(document);
    let mut offers: Vec<Offer> =
        problems.iter().map(|problem| edge.unfinished(problem).unwrap_or(plain(problem))).collect();
    let any_unfinished = offers.iter().any(|offer| offer.unfinished);
    // What this typing has upset further down will most likely settle when it is done.
    offers.retain(|offer| {
        let is_new = typing.earlier.as_ref().map_or(any_unfinished, |earlier| !earlier.contains(&offer.problem.at));
        offer.unfinished || offer.problem.at <= edge.line.end || !is_new
    });
    // `if x` lacks a colon and then a block. The ghost at the cursor is only what one Tab would add.
    offers.dedup_by(|later, first| later.unfinished && first.unfinished && later.problem.at <= edge.line.end);
    offers
}

/// The offer that the bar speaks of: the nearest on the cursor's line, or else the first from `top` on.
pub fn nearest<'a>(offers: &[Offer<'a>], document: &Document, top: usize) -> Option<Offer<'a>> {
    if offers.is_empty() {
        return None;
    }
    let (cursor, line) = (document.cursor(), document.line(document.cursor()));
    let on_line = |at: usize| line.start <= at && at <= line.end;
    let rank = |offer: &&Offer| match offer.problem.at {
        at if offer.is_mended_on(&line) => (0, at.abs_diff(cursor)),
        at if offer.unfinished || offer.problem.marks.iter().any(|mark| on_line(mark.start)) => (1, at),
        at if at >= top => (2, at),
        at => (3, at),
    };
    offers.iter().min_by_key(rank).copied()
}

impl Offer<'_> {
    pub fn is_mended_on(&self, line: &Range<usize>) -> bool {
        let places = self.fix.iter().flat_map(|fix| &fix.edits).map(|edit| edit.start);
        places.chain([self.problem.at]).any(|at| line.start <= at && at <= line.end)
    }
}

/// The growing edge of the text.
///
/// ```text
/// total = price +  ▏
///               │└─ blanks ─ … up to the next token
///               └ last_token
/// ```
struct Edge<'a> {
    document: &'a Document,
    line: Range<usize>,
    blanks: Range<usize>,
    last_token: usize,
    /// The word that ends at the cursor and may yet become a keyword, with the blanks before it.
    word: Range<usize>,
}

impl Edge<'_> {
    fn at_cursor(document: &Document) -> Edge<'_> {
        let (line, blanks) = (document.line(document.cursor()), document.blanks_around(document.cursor()));
        let last_token = document.previous_word_start(blanks.start).max(line.start).min(blanks.start);
        let is_word =
            blanks.start == document.cursor() && document.byte(last_token).is_some_and(|it| it.is_ascii_alphabetic());
        let word = if is_word { document.blanks_around(last_token).start..blanks.start } else { 0..0 };
        Edge { document, line, blanks, last_token, word }
    }

    fn unfinished<'a>(&self, problem: &'a Problem) -> Option<Offer<'a>> {
        let adds_ahead = |fix: &&Fix| fix.edits.iter().all(|it| it.start == it.end && it.start >= self.blanks.start);
        let adds_here = |fix: &Fix| adds_ahead(&fix) && fix.edits.iter().any(|edit| edit.start <= self.blanks.end);
        let at_edge = (self.last_token..=self.blanks.end).contains(&problem.at) && !self.closes_too_much(problem);
        let opened_behind = problem.marks.iter().any(|mark| mark.start < self.blanks.start);
        let closes_ahead = opened_behind && (problem.at >= self.blanks.start || self.is_inside_marked_bracket(problem));
        // The `i` of `for x i` is no slip yet, whichever fix the engine likes best.
        let mends_word = |fix: &Fix| fix.edits.first().is_some_and(|edit| self.word.contains(&edit.start));
        (at_edge || closes_ahead || problem.fixes.iter().any(|fix| adds_here(fix) || mends_word(fix))).then(|| Offer {
            problem,
            fix: problem.fixes.iter().find(adds_ahead),
            unfinished: true,
        })
    }

    /// Whether the problem blames a bracket that was opened on this line and is not yet closed.
    fn is_inside_marked_bracket(&self, problem: &Problem) -> bool {
        let mut opened =
            problem.marks.iter().map(|mark| mark.start).filter(|at| (self.line.start..self.blanks.start).contains(at));
        opened.any(|at| {
            matches!(self.document.byte(at), Some(b'(' | b'[' | b'{'))
                && brackets::partner(self.document, &[], at, (self.blanks.start - at).min(1000)).is_none()
        })
    }

    /// No further typing makes up for a closing bracket too many.
    fn closes_too_much(&self, problem: &Problem) -> bool {
        let mut edits = problem.fixes.iter().take(1).flat_map(|fix| &fix.edits);
        edits.any(|edit| {
            edit.start < self.blanks.start
                && edit.start < edit.end
                && matches!(self.document.byte(edit.end - 1), Some(b')' | b']' | b'}'))
        })
    }
}
