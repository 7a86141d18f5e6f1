//! Words that were meant as a string, or that lost both their quotes.

use std::ops::Range;

use crate::score::bounds::{FEW, REGION};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::site::Site;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

pub fn slips(site: &Site) -> Vec<Rewrite> {
    let quotes = &site.language.lexer.quotes;
    let Some(quote) = quotes.first() else { return Vec::new() };
    let line = site.line_start(site.focus)..site.line_stop(site.focus);
    let is_edge = |at: usize| site.tokens[at].is_break() || site.info_at(at).class == Class::Separator;
    let may_start = |&at: &usize| {
        at > 0
            && !(site.starts_line(at) && site.outline.opener(at).is_none())
            && (is_edge(at - 1) || site.info_at(at - 1).opens != 0 || site.text_at(at - 1).ends_with('='))
    };
    let may_end = |&at: &usize| is_edge(at) || site.info_at(at).closes != 0;
    let mut rewrites = Vec::new();
    for first in (line.start..=site.focus).rev().take(REGION).filter(may_start).take(FEW) {
        for stop in (site.focus.max(first + 1)..=line.end).take(REGION).filter(may_end).take(FEW) {
            let range = site.tokens[first].start..site.tokens[stop - 1].end;
            let words = site.slice(range.clone());
            if !is_balanced(site, first..stop) || quotes.iter().any(|it| words.contains(it)) {
                continue;
            }
            let length = ["one", "two", "three"].get(stop - first - 1).unwrap_or(&"more");
            let is_character = |quote: &&String| {
                let kind = site.single_token(&format!("{quote}{words}{quote}"));
                words.trim_start_matches('\\').len() == 1 && kind.is_some_and(|it| site.info(it).name == "CHARACTER")
            };
            for (quote, note) in
                [(quote, "string")].into_iter().chain(quotes.iter().find(is_character).zip(Some("character")))
            {
                let edits = [range.start, range.end].map(|at| Edit::new(at..at, quote)).to_vec();
                let rewrite = Rewrite::new(Slip::UnquotedText, first, edits).detail(length, site.word(stop)).note(note);
                rewrites.push(
                    rewrite.titled("put it in quotes").marking(range.clone()).says("Text needs quotes around it."),
                );
            }
        }
    }
    rewrites
}

fn is_balanced(site: &Site, tokens: Range<usize>) -> bool {
    let mut depth = 0;
    for at in tokens {
        depth += site.info_at(at).nesting();
        if depth < 0 {
            return false;
        }
    }
    depth == 0
}
