//! Errors that are not reported: those in a file of another language, and those that a later line makes valid.

use std::cell::LazyCell;

use crate::language::definition::advice::Foreign;
use crate::site::Site;
use crate::site::patterns::Tokens;
use crate::site::trial::Trials;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::Edit;
use crate::text::history::History;

/// How many tokens at the top of a text are searched for signs of another language, beside those around the error.
const HEAD_TOKENS: usize = 400;
const HEAD_BYTES: usize = 8_000;

/// Inserts the text of a `presume` line before the error's line, if a later line shows that it is implied.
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

/// The lexer takes the `/` of `if (s) /a/.test(s)` for a division, as it follows a `)`. In brackets it is read rightly.
pub fn operand_after_heading(trials: &mut Trials, history: &History) -> Option<Vec<Edit>> {
    let site = trials.site();
    let opener = site.outline.partner(site.token_before(site.focus)?)?;
    let refused = site.tokens[site.focus];
    let operand = site.language.lexer.tokens_of(site.slice(refused.start..site.line_end(refused.start))).next()?;
    if !site.is_heading(site.text_at(site.token_before(opener)?)) || operand.end <= refused.end - refused.start {
        return None;
    }
    let end = refused.start + operand.end;
    let edits = vec![Edit::new(refused.start..refused.start, "("), Edit::new(end..end, ")")];
    let progress = history.allows(&edits).then(|| trials.verify(&edits))??.progress;
    (site.index_of(progress) > site.line_stop(site.focus)).then_some(edits)
}

/// Whether a comment at the top of the text says that it is in another language, as `// @flow` does.
pub fn is_declared_by_comment(site: &Site) -> bool {
    let (marks, top) = (&site.language.advice.foreign_comments, if site.base == 0 { &site.text } else { &site.head });
    if marks.is_empty() {
        return false;
    }
    let first_token = site.language.lexer.tokens_of(top).next().map_or(top.len(), |token| token.start);
    marks.iter().any(|mark| top[..first_token].contains(mark))
}

/// Whether the text around the error shows a dialect whose rules the grammar lacks.
pub fn shows_dialect(site: &Site) -> bool {
    let text = Tokens::of(site);
    site.language.advice.dialects.iter().any(|pattern| text.has_words_of(pattern) && text.matches_anywhere(pattern))
        || sign_at_error(site).is_some()
}

/// Whether a dialect shows on the error's line or one next to it, or on a line that opens a bracket around the error.
pub fn is_in_dialect(site: &Site) -> bool {
    let line = |at: usize| site.line_start(at).saturating_sub(1)..site.line_stop(at) + 1;
    let above = line(site.token_before(site.line_start(site.focus)).unwrap_or(site.focus));
    let openers = site.outline.openers(site.focus).filter(|&at| !site.starts_line(at)).map(line);
    let below = line(line(site.focus).end.min(site.tokens.len() - 1));
    let mut stretches = std::iter::once(above.start..below.end).chain(openers);
    stretches.any(|tokens| {
        let text = Tokens { tokens: &site.tokens[tokens], ..Tokens::of(site) };
        site.language.advice.dialects.iter().any(|pattern| text.matches_anywhere(pattern))
    })
}

/// The `foreign` pattern that the error's statement matches, if there is one.
pub fn sign_at_error<'a>(site: &Site<'a>) -> Option<&'a Foreign> {
    let start = site.line_start(site.statement_start(site.token_before(site.focus).unwrap_or(site.focus)));
    let is_new_line =
        site.starts_line(site.focus) && site.info_at(site.focus - 2.min(site.focus)).class == Class::Separator;
    let line = if is_new_line { site.focus } else { start }..site.line_stop(site.focus) + 1;
    first_shown(site, &Tokens { tokens: &site.tokens[line], ..Tokens::of(site) }, |_| true)
}

fn first_shown<'a>(site: &Site<'a>, text: &Tokens, is_wanted: fn(&Foreign) -> bool) -> Option<&'a Foreign> {
    let mut signs = site.language.advice.foreign.iter().filter(|sign| is_wanted(sign));
    signs.find(|sign| text.has_words_of(&sign.pattern) && text.matches_anywhere(&sign.pattern))
}

/// The first of the definition's `foreign` patterns that the text matches, if it can explain the error.
pub fn sign<'a>(site: &Site<'a>) -> Option<&'a Foreign> {
    let (patterns, vocabulary) = (&site.language.advice.foreign, &site.language.vocabulary);
    if patterns.is_empty() {
        return None;
    }
    // An embedded language shows itself in the error's own top-level item, at the latest on the line after the error.
    let is_at_margin = |&at: &usize| {
        site.starts_line(at)
            && site.tokens[at - 1].indent.width() == 0
            && site.states[at].depth == 0
            && site.text_at(at).starts_with(char::is_alphabetic)
    };
    let item =
        (0..site.focus).rev().find(is_at_margin).unwrap_or(0)..site.line_stop(site.line_stop(site.focus) + 1) + 1;
    let own = first_shown(site, &Tokens { tokens: &site.tokens[item], ..Tokens::of(site) }, |sign| sign.is_embedded);
    if let Some(sign) = first_shown(site, &Tokens::of(site), |sign| !sign.is_embedded).or(own) {
        return Some(sign);
    }
    if site.base == 0 {
        return None;
    }
    let text = &site.head[..site.head.floor_char_boundary(HEAD_BYTES)];
    let head = Tokens { tokens: &[], text, base: 0, vocabulary };
    let lexed = LazyCell::new(|| {
        let mut scanner = site.language.lexer.scan(text.as_bytes(), 0, LexState::START);
        // The kept start of the text may end inside a comment, whose words must not count as tokens.
        let is_sound = |token: &Token| !matches!(token.kind, Terminal::END | Terminal::OPEN_QUOTE);
        std::iter::repeat_with(|| scanner.next_token()).take(HEAD_TOKENS).take_while(is_sound).collect::<Vec<_>>()
    });
    patterns.iter().filter(|sign| !sign.is_embedded).find(|Foreign { pattern, .. }| {
        head.has_words_of(pattern) && Tokens { tokens: &lexed, ..head }.matches_anywhere(pattern)
    })
}
