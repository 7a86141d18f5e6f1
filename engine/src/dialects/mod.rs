//! Errors that prove nothing: those that the preprocessor could explain, and those of a file in another language.
//!
//! The parser never sees a macro's expansion. When it stops, the macros that the text defines are expanded; and if the
//! text includes headers that we do not know, names that may be theirs are left out. If that gets past the error, the
//! edits are made in the working text and nothing is reported.

mod c;
pub mod lisp;

use std::cell::LazyCell;

use c::macros::{Headers, Known};
use c::{branches, guesses};

use crate::language::definition::Level;
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::history::History;
use crate::text::problem::Obstacle;

/// How many tokens at the top of a text are searched for signs of another language, beside those around the error.
const HEAD_TOKENS: usize = 400;
const HEAD_BYTES: usize = 8_000;

pub enum Excuse {
    /// The text is complete, and what follows is not read.
    Tail,
    /// Nothing can be said about the rest of the text: stop.
    Unchecked(Obstacle),
    /// With these edits the parser goes on.
    Macro(Vec<Edit>),
}

/// Fails with the excuse for the error, if there is one. Macros are looked for in so many bytes at the top of the text,
/// and as many above the error.
pub fn check(site: &mut Site, history: &History, bytes: usize) -> Result<(), Excuse> {
    find(site, history, bytes).map_or(Ok(()), Err)
}

fn find(site: &mut Site, history: &History, bytes: usize) -> Option<Excuse> {
    let is_tail = site.language.advice.ignores_tail && site.take(site.states[site.focus], Terminal::END).is_some();
    if is_tail {
        return Some(Excuse::Tail);
    } else if is_foreign(site) {
        return Some(Excuse::Unchecked(Obstacle::OtherLanguage));
    } else if branches::follows_directive_comment(site) {
        return Some(Excuse::Unchecked(Obstacle::Directive));
    }
    if site.language.lexer.directives.is_empty() {
        return presumption(site, history).map(Excuse::Macro);
    }
    let (headers, mut readings) = {
        let source = &mut site.whole.borrow_mut().source;
        let known = Known::read(site.language, source.head(site.tokens[site.focus].start), bytes);
        (known.headers, known.expansions(site))
    };
    if site.language.about.level == Level::Grammar {
        if headers == Headers::Unknown {
            readings.extend(guesses::omissions(site));
        } else if headers == Headers::None && site.outline.opener(site.focus).is_none() {
            // A header with no guard leans on the file that includes it.
            readings.extend(guesses::omitted_specifiers(site, true));
            readings.extend(guesses::omitted_attributes(site));
            readings.extend(guesses::supplied_parameters(site));
        }
    }
    readings.retain(|edits| history.allows(edits));
    let outcomes = readings.into_iter().filter_map(|edits| Some((site.verify(&edits)?.progress, edits)));
    let best = outcomes.collect::<Vec<_>>().into_iter().rev().max_by_key(|(progress, _)| *progress);
    // Only a reading that explains more than the next token or two is believed.
    match best.filter(|&(progress, _)| site.index_of(progress) > site.focus + 2 || headers == Headers::Unknown) {
        Some((_, edits)) => Some(Excuse::Macro(edits)),
        None if headers != Headers::Unknown => None,
        None if branches::may_explain(site) => Some(Excuse::Unchecked(Obstacle::Directive)),
        None => guesses::ends_in_macro(site).then_some(Excuse::Unchecked(Obstacle::Macros)),
    }
}

/// The parser reads forwards, but a line further down may be what makes this one valid.
fn presumption(site: &mut Site, history: &History) -> Option<Vec<Edit>> {
    let presumptions = &site.language.advice.presumptions;
    if presumptions.is_empty() || site.states[site.focus].depth > 0 {
        return None;
    }
    let start = site.tokens[site.line_start(site.focus)].start;
    let below = {
        let source = &site.whole.borrow().source;
        source.copy(start..source.len())
    };
    let is_shown = |starts: &[String]| below.lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let (text, _) = presumptions.iter().find(|(_, starts)| is_shown(starts))?;
    let edits = vec![Edit::new(start..start, format!("{text} "))];
    (history.allows(&edits) && site.verify(&edits).is_some()).then_some(edits)
}

fn is_foreign(site: &Site) -> bool {
    let (patterns, vocabulary) = (&site.language.advice.foreign, &site.language.vocabulary);
    let near = Tokens::of(site);
    if patterns.iter().any(|pattern| near.has_words_of(pattern) && near.matches_anywhere(pattern)) {
        return true;
    }
    if patterns.is_empty() || site.base == 0 {
        return false;
    }
    let text = site.whole.borrow().source.copy_from(0, site.base.min(HEAD_BYTES));
    let head = Tokens { tokens: &[], text: &text, base: 0, vocabulary };
    let lexed = LazyCell::new(|| {
        let mut scanner = site.language.lexer.scan(text.as_bytes(), 0, LexState::START);
        // The cut may fall inside a comment, whose words are no tokens.
        let is_sound = |token: &Token| !matches!(token.kind, Terminal::END | Terminal::OPEN_QUOTE);
        std::iter::repeat_with(|| scanner.next_token()).take(HEAD_TOKENS).take_while(is_sound).collect::<Vec<_>>()
    });
    patterns
        .iter()
        .any(|pattern| head.has_words_of(pattern) && Tokens { tokens: &lexed, ..head }.matches_anywhere(pattern))
}
