//! Indentation as Lisp has it: a line stands to the right of the bracket that holds it, either just inside that bracket
//! or under one of its earlier items. That tells much more than the indentation of the bracket's line does.
//!
//! ```text
//! (if (ready? pot)
//!     (pour pot      <- under an item of the `if`
//!           cup))    <- under an item of `pour`
//! ```

use crate::papers::step::Step;
use crate::site::Site;
use crate::site::trial::Verified;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// How far inside its bracket a line may start without standing under an item.
const STEPS: [usize; 3] = [1, 2, 4];
/// How many misaligned lines are looked at, and how many tokens above each.
const MOST_LINES: usize = 5;
const REGION: usize = 30;

#[derive(Clone, Copy, PartialEq)]
pub enum Misfit {
    /// The line starts no further right than its bracket.
    Outside,
    /// The line starts further right, but under no earlier item.
    Adrift,
}

/// The lines that do not fit, each by the number of the `BREAK` before it.
fn misfits(vocabulary: &Vocabulary, tokens: impl Iterator<Item = Token>) -> Vec<(usize, Misfit)> {
    // The columns of each open bracket and of the items in it.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut found = Vec::new();
    let mut line: Option<Token> = None;
    // A site may start inside brackets; then it cannot judge lines that are outside all of its own.
    let mut has_seen_margin = false;
    for (at, token) in tokens.enumerate() {
        if token.is_break() {
            line = Some(token);
            continue;
        }
        let Some(line) = line.filter(|_| token.kind != Terminal::END) else { continue };
        let column = usize::from(line.indent.columns) + token.start.saturating_sub(line.end);
        let nesting = vocabulary[token.kind].nesting();
        if token.start == line.end && nesting >= 0 {
            has_seen_margin |= column == 0;
            let misfit = match open.last() {
                None => (column > 0 && has_seen_margin).then_some(Misfit::Adrift),
                Some(columns) if column <= columns[0] => Some(Misfit::Outside),
                Some(columns) => {
                    (!columns.contains(&column) && !STEPS.contains(&(column - columns[0]))).then_some(Misfit::Adrift)
                }
            };
            found.extend(misfit.map(|misfit| (at - 1, misfit)));
        }
        if nesting < 0 {
            open.pop();
        } else if let Some(columns) = open.last_mut().filter(|columns| columns.len() < REGION) {
            columns.push(column);
        }
        open.extend((nesting > 0).then(|| vec![column]));
    }
    found
}

/// How a fix changes the number of misaligned lines of each kind.
pub fn change(site: &Site, verified: &Verified) -> [(Misfit, i32); 2] {
    let vocabulary = &site.language.vocabulary;
    let (head, tail) = (&site.tokens[..verified.old.start], &site.tokens[verified.old.end..]);
    let ends = verified.new.last().zip(site.tokens[verified.old.clone()].last());
    let growth = ends.map_or(0, |(new, old)| new.end as isize - old.end as isize);
    let moved = |token: &Token| Token {
        start: token.start.saturating_add_signed(growth),
        end: token.end.saturating_add_signed(growth),
        ..*token
    };
    let before = misfits(vocabulary, site.tokens.iter().copied());
    let after = misfits(vocabulary, head.iter().chain(&verified.new).copied().chain(tail.iter().map(moved)));
    let count = |lines: &[(usize, Misfit)], kind| lines.iter().filter(|&&(_, misfit)| misfit == kind).count() as i32;
    [Misfit::Outside, Misfit::Adrift].map(|kind| (kind, count(&after, kind) - count(&before, kind)))
}

/// Steps that insert or delete a bracket just above the first few misaligned lines.
pub fn aligning_steps(site: &Site) -> Vec<Step> {
    let vocabulary = &site.language.vocabulary;
    let Some(mark) = site.outline.marks.last() else { return Vec::new() };
    let Some(partner) = vocabulary.partners(site.tokens[mark.token].kind).next() else { return Vec::new() };
    let is_unclosed = mark.opens != 0;
    let mut lines = misfits(vocabulary, site.tokens.iter().copied());
    lines.retain(|&(line, _)| line < site.states.len() && (!is_unclosed || line > mark.token));
    if !is_unclosed {
        // An extra closer misaligns only lines before it, in the same top-level form.
        let start = (0..mark.token).rev().find(|&at| site.tokens[at].is_break() && site.tokens[at].indent.columns == 0);
        lines.retain(|&(line, _)| line > start.unwrap_or(0));
    }
    let mut steps: Vec<Step> = Vec::new();
    for (line, _) in lines.into_iter().take(MOST_LINES) {
        for at in line.saturating_sub(REGION).max(1)..=line {
            let (last, next) = (site.info_at(at - 1), site.info_at(at));
            let step = match is_unclosed {
                true if site.tokens[at - 1].is_break() || last.opens != 0 || next.closes != 0 => continue,
                false if site.tokens[at].is_break() && last.closes != 0 => Step::delete(at - 1),
                false if site.tokens[at].is_break() || next.closes != 0 => continue,
                _ => Step::insert(at, partner),
            };
            if !steps.contains(&step) {
                steps.push(step);
            }
        }
    }
    steps
}
