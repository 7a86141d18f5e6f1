//! Which problems to show, and how loudly: what the user is still typing is not yet a mistake.

use std::ops::Range;

use darn_engine::{Fix, Problem};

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
        problems.iter().map(|problem| edge.unfinished(problem, problems, typing).unwrap_or(plain(problem))).collect();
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
    /// Where its fix begins, or else where the problem is.
    pub fn start(&self) -> usize {
        self.fix.and_then(|fix| fix.edits.first()).map_or(self.problem.at, |edit| edit.start)
    }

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
    /// A quote on this line that is still open at the cursor. No parser can judge the line until it is closed.
    open_quote: Option<usize>,
}

impl Edge<'_> {
    fn at_cursor(document: &Document) -> Edge<'_> {
        let (line, blanks) = (document.line(document.cursor()), document.blanks_around(document.cursor()));
        let mut last_token = document.previous_word_start(blanks.start).max(line.start).min(blanks.start);
        let is_word = document.byte(last_token).is_some_and(|byte| byte.is_ascii_alphabetic());
        if is_word && last_token > line.start && document.byte(last_token - 1) == Some(b'#') {
            last_token -= 1;
        } else if is_word && blanks.start == document.cursor() {
            // A word may yet become a keyword, and what a fix puts before it goes in before these blanks.
            last_token = document.blanks_around(last_token).start.max(line.start);
        }
        let open_quote = (line.start..blanks.start).take(1000).fold(None, |open, at| match document.byte(at) {
            _ if at > 0 && document.byte(at - 1) == Some(b'\\') => open,
            Some(b'"' | b'\'') if open.is_none() => Some(at),
            byte => open.filter(|&quote| byte != document.byte(quote)),
        });
        Edge { document, line, blanks, last_token, open_quote }
    }

    fn unfinished<'a>(&self, problem: &'a Problem, all: &[Problem], typing: &Typing) -> Option<Offer<'a>> {
        let adds_ahead = |fix: &&Fix| fix.edits.iter().all(|it| it.start == it.end && it.start >= self.blanks.start);
        let start = problem.marks.iter().map(|mark| mark.start).fold(problem.at, usize::min);
        let closes_ahead = start < self.blanks.start && problem.at >= self.blanks.start;
        let at_edge = (self.last_token..=self.blanks.end).contains(&problem.at);
        // The best fix for `for x i` may lie anywhere, but nothing is wrong with it before the `i`.
        let is_new = typing.earlier.as_ref().is_some_and(|earlier| !earlier.contains(&problem.at));
        // Coming back to a block that is still open, and typing on in it, is no slip either.
        let is_noticed_ahead = (self.blanks.start..=self.blanks.end).contains(&problem.noticed);
        let is_ours = problem.at <= self.line.end && (problem.at >= self.line.start || is_new || is_noticed_ahead);
        let typed = self.document.line_start(start.min(self.line.start))..self.open_quote.unwrap_or(self.last_token);
        let is_in_quotes = self.open_quote.is_some() && problem.at >= self.line.start;
        let can_be_finished = is_ours && (is_in_quotes || !all.iter().any(|it| typed.contains(&it.noticed)));
        (closes_ahead || ((at_edge || can_be_finished) && !self.closes_too_much(problem))).then(|| Offer {
            problem,
            fix: problem.fixes.iter().find(adds_ahead),
            unfinished: true,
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
