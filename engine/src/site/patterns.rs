//! Matches the patterns of a definition, which describe habits, declarations and other languages, against tokens.

use std::borrow::Borrow;
use std::ops::Range;

use super::Site;
use crate::language::definition::advice::{Element, Matcher};
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Terminal, Vocabulary};

/// How many tokens a `...` may stand for.
const LONGEST_RUN: usize = 120;
/// Several `...` in one pattern multiply the ways to match, so the search from one token is bounded.
const MOST_STEPS: usize = 2_000;

/// Tokens with their text, to match patterns against.
pub struct Tokens<'a> {
    pub tokens: &'a [Token],
    pub text: &'a str,
    pub base: usize,
    pub vocabulary: &'a Vocabulary,
}

impl<'a> Tokens<'a> {
    pub fn of(site: &'a Site) -> Tokens<'a> {
        Tokens { tokens: &site.tokens, text: &site.text, base: site.base, vocabulary: &site.language.vocabulary }
    }

    /// Calls `found` with the tokens of each element, for each way that the pattern matches from `start`, until it
    /// returns `false`.
    pub fn matches(&self, pattern: &[Element], start: usize, found: &mut dyn FnMut(&[Range<usize>]) -> bool) {
        self.match_rest(pattern, start, &mut Vec::new(), &mut { MOST_STEPS }, found);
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
        self.starts_of(pattern).next().is_some()
    }

    /// The tokens from which the pattern matches.
    pub fn starts_of(&self, pattern: &[impl Borrow<Element>]) -> impl Iterator<Item = usize> {
        let may_start = |&start: &usize| match pattern.first().map(Borrow::borrow) {
            Some(Element::LineStart) => start == 0 || self.tokens[start - 1].is_break(),
            Some(Element::Keep(matcher)) if *matcher != Matcher::Run => self.end_of(matcher, start).is_some(),
            _ => true,
        };
        (0..self.tokens.len())
            .filter(may_start)
            .filter(|&start| !self.match_rest(pattern, start, &mut Vec::new(), &mut { MOST_STEPS }, &mut |_| false))
    }

    /// Matches the rest of a pattern from the token `at`. Returns whether to go on looking for more matches.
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
            Element::LineEnd => {
                let goes_on_below = matches!(rest.first().map(Borrow::borrow), Some(Element::LineStart));
                !is_break(at) || then(at + usize::from(goes_on_below))
            }
            Element::Join => at + 1 >= self.tokens.len() || !is_break(at) || then(at + 1),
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
