//! Words that were meant as a string, or that lost both their quotes.

use std::ops::Range;

use super::{Corrector, Gatherer};
use crate::score::proposal::Rewrite;
use crate::score::slip::Slip;
use crate::score::tuning::slip_cost;
use crate::site::Site;
use crate::syntax::vocabulary::Class;
use crate::text::Edit;

/// How many tokens before and after the error the words may reach, and how many of their ends are tried on each side.
const TOKENS_BEFORE: usize = 30;
const TOKENS_AFTER: usize = 40;
const MOST_ENDS: usize = 3;

pub struct Unquoted;

impl Corrector for Unquoted {
    fn name(&self) -> &'static str {
        "unquoted"
    }

    fn propose(&self, gatherer: &mut Gatherer) {
        gatherer.offer_slips(quotings(&gatherer.site()));
    }
}

fn quotings(site: &Site) -> Vec<Rewrite> {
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
    for first in (line.start..=site.focus).rev().take(TOKENS_BEFORE).filter(may_start).take(MOST_ENDS) {
        for stop in (site.focus.max(first + 1)..=line.end).take(TOKENS_AFTER).filter(may_end).take(MOST_ENDS) {
            let range = site.tokens[first].start..site.tokens[stop - 1].end;
            let words = site.slice(range.clone());
            if !is_balanced(site, first..stop) || quotes.iter().any(|it| words.contains(it)) {
                continue;
            }
            let edits = vec![Edit::new(range.start..range.start, quote), Edit::new(range.end..range.end, quote)];
            let length = ["one", "two", "three"].get(stop - first - 1).unwrap_or(&"more");
            let rewrite = Rewrite::new(Slip::UnquotedText, first, edits, slip_cost::UNQUOTED_TEXT);
            let rewrite = rewrite.detail(length, site.word(stop)).titled("put it in quotes").marking(range);
            rewrites.push(rewrite.says("Text needs quotes around it."));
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
