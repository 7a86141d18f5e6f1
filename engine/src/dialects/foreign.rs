//! Text that is not ours to judge: a file in another language, and what a line further down makes valid.

use std::cell::LazyCell;

use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::site::trial::Trials;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::Terminal;
use crate::text::Edit;
use crate::text::history::History;

/// How many tokens at the top of a text are searched for signs of another language, beside those around the error.
const HEAD_TOKENS: usize = 400;
const HEAD_BYTES: usize = 8_000;

/// The parser reads forwards, but a line further down may be what makes this one valid.
pub fn presumption(trials: &mut Trials, history: &History) -> Option<Vec<Edit>> {
    let site = trials.site();
    let presumptions = &site.language.advice.presumptions;
    if presumptions.is_empty() || site.states[site.focus].depth > 0 {
        return None;
    }
    let start = site.tokens[site.line_start(site.focus)].start;
    let below = trials.whole_text().copy(start..trials.whole_text().len());
    let is_shown = |starts: &[String]| below.lines().any(|line| starts.iter().any(|start| line.starts_with(start)));
    let (text, _) = presumptions.iter().find(|(_, starts)| is_shown(starts))?;
    let edits = vec![Edit::new(start..start, format!("{text} "))];
    (history.allows(&edits) && trials.verify(&edits).is_some()).then_some(edits)
}

/// Whether the text shows one of the definition's signs of another language.
pub fn is_foreign(site: &Site) -> bool {
    let (patterns, vocabulary) = (&site.language.advice.foreign, &site.language.vocabulary);
    let near = Tokens::of(site);
    if patterns.iter().any(|pattern| near.has_words_of(pattern) && near.matches_anywhere(pattern)) {
        return true;
    }
    if patterns.is_empty() || site.base == 0 {
        return false;
    }
    let text = &site.head[..site.head.floor_char_boundary(HEAD_BYTES)];
    let head = Tokens { tokens: &[], text, base: 0, vocabulary };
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
