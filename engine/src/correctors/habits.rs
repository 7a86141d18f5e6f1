//! Slips that a definition spells out as patterns: mostly habits from another language.

use std::ops::Range;

use crate::language::definition::advice::Element;
use crate::score::proposal::{Proposal, Rewrite};
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::text::Edit;

/// How many tokens before the error a habit may start.
const REGION: usize = 40;

const MOST_MATCHES: usize = 6;

pub fn propose(site: &Site) -> Vec<Proposal> {
    let text = Tokens::of(site);
    // Nothing before the statement's own line and the line above can be what the parser tripped on.
    let line_above = site.line_start(site.line_start(site.statement_start(site.focus)).saturating_sub(2));
    let first = line_above.max(site.focus.saturating_sub(REGION));
    let mut proposals = Vec::new();
    for habit in &site.language.advice.habits {
        let mut count = 0;
        for start in (first..(site.focus + 2).min(site.tokens.len())).rev() {
            text.matches(&habit.pattern, start, &mut |spans| {
                if let Some(rewrite) = rewrite(site, &habit.name, &habit.pattern, spans, habit.cost) {
                    proposals.push(Rewrite { guess: habit.guess, ..rewrite.says(&habit.message) }.into());
                    count += 1;
                }
                count < MOST_MATCHES
            });
            if count >= MOST_MATCHES {
                break;
            }
        }
    }
    proposals
}

fn rewrite(site: &Site, name: &str, pattern: &[Element], spans: &[Range<usize>], cost: u32) -> Option<Rewrite> {
    let mut edits = Vec::new();
    let mut splice: Option<(Range<usize>, Vec<&str>)> = None;
    let mut first = None;
    for (element, span) in pattern.iter().zip(spans).map(Some).chain([None]).map(Option::unzip) {
        if let (Some(Element::Delete(_) | Element::Insert(_)), Some(span)) = (element, span) {
            first.get_or_insert(span.start);
            let (range, words) = splice.get_or_insert((span.clone(), Vec::new()));
            range.end = span.end;
            words.extend(if let Some(Element::Insert(text)) = element { Some(text.as_str()) } else { None });
            continue;
        }
        if let Some((range, words)) = splice.take() {
            edits.extend(site.splice(range, &words));
        }
        if let (Some(Element::Attach(text)), Some(span)) = (element, span) {
            first.get_or_insert(span.start);
            let at = site.tokens.get(span.start)?.start;
            edits.push(Edit::new(at..at, text));
        }
    }
    Some(Rewrite::new(name, first?, edits, cost as f32))
}
