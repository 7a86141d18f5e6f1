//! Slips that a definition spells out as patterns: mostly habits from another language.

use std::borrow::Borrow;
use std::ops::Range;

use crate::definition::advice::{Element, Matcher};
use crate::lexer::Token;
use crate::problem::Edit;
use crate::repair::proposal::{Proposal, Rewrite};
use crate::repair::site::Site;
use crate::vocabulary::{Terminal, Vocabulary};

/// How many tokens before the error a habit may start, and how many a `...` may stand for.
const REGION: usize = 40;
const LONGEST_RUN: usize = 120;
const MOST_MATCHES: usize = 6;

pub fn propose(site: &Site) -> Vec<Proposal> {
    let text =
        Tokens { tokens: &site.tokens, text: &site.text, base: site.base, vocabulary: &site.language.vocabulary };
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

/// Tokens with their text, to match patterns against.
pub struct Tokens<'a> {
    pub tokens: &'a [Token],
    pub text: &'a str,
    pub base: usize,
    pub vocabulary: &'a Vocabulary,
}

impl Tokens<'_> {
    /// Calls `found` with the tokens of each element, for each way that the pattern matches from `start`, until it
    /// returns `false`.
    pub fn matches(&self, pattern: &[Element], start: usize, found: &mut dyn FnMut(&[Range<usize>]) -> bool) {
        self.match_rest(pattern, start, &mut Vec::new(), &mut 2_000, found);
    }

    /// A quick test that can spare a search: `false` only if the pattern needs a spelling that the text lacks.
    pub fn has_words_of(&self, pattern: &[Element]) -> bool {
        pattern.iter().all(|element| match element {
            Element::Keep(matcher) | Element::Delete(matcher) => self.may_hold(matcher),
            _ => true,
        })
    }

    fn may_hold(&self, matcher: &Matcher) -> bool {
        match matcher {
            // A token of the language may be spelt in other ways too.
            Matcher::Text(word) => self.text.contains(word) || self.vocabulary.find(word, true).is_some(),
            Matcher::OneOf(choices) => choices.iter().any(|choice| self.may_hold(choice)),
            _ => true,
        }
    }

    pub fn matches_anywhere(&self, pattern: &[impl Borrow<Element>]) -> bool {
        let may_start = |&start: &usize| match pattern.first().map(Borrow::borrow) {
            Some(Element::LineStart) => start == 0 || self.tokens[start - 1].is_break(),
            Some(Element::Keep(matcher)) if *matcher != Matcher::Run => self.end_of(matcher, start).is_some(),
            _ => true,
        };
        (0..self.tokens.len())
            .filter(may_start)
            .any(|start| !self.match_rest(pattern, start, &mut Vec::new(), &mut 2_000, &mut |_| false))
    }

    /// Whether to go on looking.
    fn match_rest(
        &self,
        pattern: &[impl Borrow<Element>],
        at: usize,
        spans: &mut Vec<Range<usize>>,
        steps: &mut usize,
        found: &mut dyn FnMut(&[Range<usize>]) -> bool,
    ) -> bool {
        let Some((element, rest)) = pattern.split_first() else { return found(spans) };
        if *steps == 0 {
            return true;
        }
        *steps -= 1;
        let mut then = |end: usize| {
            spans.push(at..end);
            let go_on = self.match_rest(rest, end, spans, steps, found);
            spans.pop();
            go_on
        };
        let is_break = |at: usize| self.tokens.get(at).is_none_or(Token::is_break);
        match element.borrow() {
            Element::LineStart => !is_break(at.wrapping_sub(1)) || is_break(at) || then(at),
            Element::LineEnd => !is_break(at) || then(at),
            Element::Insert(_) | Element::Attach(_) => at >= self.tokens.len() || then(at),
            Element::Keep(Matcher::Run) | Element::Delete(Matcher::Run) => {
                let mut depth = 0;
                for (end, token) in (at + 1..).zip(&self.tokens[at.min(self.tokens.len())..]).take(LONGEST_RUN) {
                    depth += self.vocabulary[token.kind].nesting();
                    if depth < 0 || depth == 0 && token.is_break() || token.kind == Terminal::END {
                        break;
                    }
                    if depth == 0 && !then(end) {
                        return false;
                    }
                }
                true
            }
            Element::Keep(matcher) | Element::Delete(matcher) => self.end_of(matcher, at).is_none_or(then),
        }
    }

    fn end_of(&self, matcher: &Matcher, at: usize) -> Option<usize> {
        let token = self.tokens.get(at).filter(|token| token.kind > Terminal::BREAK)?;
        let first = self.text.as_bytes()[token.start - self.base];
        match matcher {
            Matcher::Text(text) if !text.as_bytes()[0].eq_ignore_ascii_case(&first) => None,
            Matcher::AnyToken | Matcher::Run => Some(at + 1),
            Matcher::Terminal(kind) => {
                (*kind == token.kind || *kind == self.vocabulary[token.kind].counts_as).then_some(at + 1)
            }
            Matcher::OneOf(choices) => choices.iter().find_map(|choice| self.end_of(choice, at)),
            Matcher::Text(text) if self.vocabulary[token.kind].literal && self.vocabulary[token.kind].name == *text => {
                Some(at + 1)
            }
            Matcher::Text(text) if self.text[token.start - self.base..].starts_with(text) => {
                let end = token.start + text.len();
                let last = self.tokens[at..].iter().position(|token| token.end >= end)?;
                (self.tokens[at + last].end == end).then_some(at + last + 1)
            }
            Matcher::Text(_) => None,
        }
    }
}
