//! Comments that are never closed. One runs to the end of the text, or else swallows the code up to the next comment.

use std::ops::Range;

use super::unclosed::line_ends;
use crate::score::bounds::FEW;
use crate::score::clue;
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::{Site, render};
use crate::text::Edit;

/// Fixes for the token `opener`, which is `open` with no `close` after it.
pub fn never_ending(site: &Site, opener: usize, open: &str, close: &str) -> Vec<Rewrite> {
    let mut rewrites = closings(site, opener, site.tokens[opener].range(), close, usize::MAX);
    let deletion = render::splice(site, opener..opener + 1, &[]);
    let rewrite = Rewrite::new(Slip::UnclosedComment, opener, deletion);
    rewrites.push(rewrite.detail("delete", "").says(format!("This `{open}` starts a comment that never ends.")));
    rewrites
}

/// Fixes for comments before the error that contain the start of another comment.
pub fn running_on(site: &Site) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    for (open, close) in &site.language.lexer.comments {
        if !site.slice(site.base..site.tokens[site.focus].end).contains(open) {
            continue;
        }
        let gap_before = |at: usize| match site.tokens[at] {
            token if token.is_break() => token.range(),
            token => at.checked_sub(1).map_or(token.start, |last| site.tokens[last].end)..token.start,
        };
        let runaways = (0..=site.focus).rev().flat_map(|at| runaways(site, gap_before(at), open, close));
        for (start, next) in runaways.take(FEW) {
            let closings = closings(site, site.focus, start..start + open.len(), close, next).into_iter();
            rewrites.extend(closings.map(|it| it.note("holds-a-comment")));
        }
    }
    rewrites
}

/// In a gap between tokens, where each comment starts that holds `open` again, and where that stands.
fn runaways(site: &Site, gap: Range<usize>, open: &str, close: &str) -> Vec<(usize, usize)> {
    let (mut found, mut from) = (Vec::new(), gap.start);
    while let Some(start) = site.slice(from..gap.end).find(open).map(|at| from + at) {
        let inside = start + open.len();
        let Some(end) = site.slice(inside..gap.end).find(close).map(|at| inside + at) else { break };
        found.extend(site.slice(inside..end).find(open).map(|at| (start, inside + at)));
        from = end + close.len();
    }
    found
}

/// Closes the comment at the end of each of its lines up to the offset `limit`. The clues are those of the token `at`.
fn closings(site: &Site, at: usize, opener: Range<usize>, close: &str, limit: usize) -> Vec<Rewrite> {
    let message = format!("This comment is never closed with `{close}`.");
    let mut rewrites = Vec::new();
    for (rank, end) in line_ends(site, opener.start).into_iter().take_while(|&end| end <= limit).enumerate() {
        let before = site.slice(opener.end..end.max(opener.end));
        // The closer may be there in part, backwards, or with a space in it.
        let botched = before.len() - before.trim_end_matches(|c| c == ' ' || c == '\\' || close.contains(c)).len();
        let (edit, place) = match botched {
            1..=FEW if !close.contains(char::is_alphabetic) => {
                let signs = site.slice(end - botched..end).trim_start().len();
                (Edit::new(end - signs..end, close), "botched")
            }
            _ => (Edit::new(end..end, format!(" {close}")), clue::count(rank, FEW)),
        };
        rewrites.push(Rewrite::new(Slip::UnclosedComment, at, vec![edit]).detail(place, ""));
    }
    // Code may follow a closer that has a space in it.
    let spaced = close.chars().map(String::from).collect::<Vec<_>>().join(" ");
    let line = site.slice(opener.end..site.line_end(opener.end).min(limit).max(opener.end));
    if let Some(start) = line.find(&spaced).filter(|_| spaced != close).map(|at| opener.end + at) {
        let edit = Edit::new(start..start + spaced.len(), close);
        rewrites.push(Rewrite::new(Slip::UnclosedComment, at, vec![edit]).detail("botched", ""));
    }
    rewrites.into_iter().map(|rewrite| rewrite.marking(opener.clone()).says(&message)).collect()
}
