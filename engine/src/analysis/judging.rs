//! Errors that only a language's [judge](crate::Judge) sees. The definition's own parser then checks no more than brackets and quotes.
//!
//! A judge may lag behind its language, so what it refuses is not certain to be wrong. Its error is a problem only if a
//! likely fix mends the whole line. Otherwise the statement is left out, and reported as not checked.

use std::ops::Range;

use super::repair::{Error, Judged};
use super::words;
use crate::language::Language;
use crate::language::judge::LONGEST_TEXT;
use crate::papers::step::{Change, Step};
use crate::score::bounds::{ADJACENT, FEW, MARGIN, REGION};
use crate::score::proposal::Proposal;
use crate::score::rank::{Candidate, Candidates, Ranked};
use crate::score::slip::Slip;
use crate::site::Site;
use crate::site::hearing::{Hearing, Ruling};
use crate::site::misfits::Misfits;
use crate::site::statements::Statements;
use crate::syntax::checkpoints::Checkpoints;
use crate::syntax::lexer::Token;
use crate::syntax::vocabulary::{Class, Colour, Terminal, TerminalInfo};
use crate::text::Edit;

/// The judge reads the text anew after each error, until it has read this much.
pub const MOST_BYTES: usize = 6 * LONGEST_TEXT;
/// A byte of a trial counts as so many, as it takes that much longer to tell where a text fails than that it is valid.
pub const COST_OF_TRIALS: usize = 4;
/// How far below its error a statement may end and still be left out, and how much after it must then parse.
const LONGEST_STATEMENT: usize = 48_000;
const BYTES_AFTER_STATEMENT: usize = 300;
/// How far above the cursor the start of its line is looked for.
const LONGEST_LINE: usize = 2_000;

/// The first error by the judge, or else the `parsed` one, at which the last parse ended. The judge reads only up to `end`
/// if that is given, and the text need not be complete there.
pub fn first_error(
    language: &Language,
    text: &mut Checkpoints,
    parsed: Option<Error>,
    end: Option<usize>,
) -> Option<Error> {
    let Some(judge) = language.judge else { return parsed };
    let read = text.source.head(end.unwrap_or(text.source.len()));
    let refusal = judge.refusal(read).filter(|&refusal| end.is_none_or(|end| refusal < end));
    let earlier = refusal.filter(|&refusal| parsed.is_none_or(|parsed| refusal < parsed.token.start));
    if let Some(refusal) = earlier {
        let (token, depth) = token_at(language, text, refusal);
        if parsed.is_none_or(|parsed| token.start < parsed.token.start) {
            let parsed = parsed.map(|error| (error.token, error.depth));
            return Some(Error { token, depth, horizon: end, judged: Judged::Alone { refusal, parsed } });
        }
    }
    let is_read = |error: &Error| end.is_none_or(|end| error.token.start < end);
    parsed.map(|error| if is_read(&error) { Error { judged: Judged::Agrees, ..error } } else { error })
}

/// The first token that ends after an offset, and how many brackets are open before it.
fn token_at(language: &Language, text: &mut Checkpoints, offset: usize) -> (Token, u32) {
    let checkpoint = text.before(offset);
    let mut scanner = language.lexer.scan(text.source.tail(checkpoint.offset), checkpoint.offset, checkpoint.lexer);
    let mut depth = checkpoint.parser.depth;
    loop {
        let token = scanner.next_token();
        if token.kind == Terminal::END || token.end > offset && !token.is_break() {
            return (token, depth);
        }
        depth = depth.saturating_add_signed(language.vocabulary[token.kind].nesting());
    }
}

/// Where the text ends that typing at the cursor cannot change. That is above the cursor's line, or after the line's first
/// word once that is whole, since a `;` that the line above lacks is noticed there.
pub fn settled_end(language: &Language, text: &mut Checkpoints, cursor: usize) -> usize {
    let checkpoint = text.before(cursor.saturating_sub(LONGEST_LINE));
    let typed = text.source.head(cursor);
    let mut scanner = language.lexer.scan(&typed[checkpoint.offset..], checkpoint.offset, checkpoint.lexer);
    let (mut end, mut starts_line) = (0, false);
    loop {
        let (is_nested, token) = (scanner.state.is_nested(), scanner.next_token());
        let info = &language.vocabulary[token.kind];
        let is_word = matches!(info.class, Class::Name | Class::Keyword | Class::Value) || info.is_bracket();
        let is_whole = token.end < cursor || info.name == "{";
        if matches!(token.kind, Terminal::END | Terminal::OPEN_QUOTE) {
            return end;
        } else if starts_line && is_word && is_whole && !scanner.state.is_nested() {
            end = token.end;
        }
        starts_line = token.is_break() && !is_nested && typed[token.range()].iter().any(|byte| b"\r\n".contains(byte));
        if starts_line {
            end = token.start;
        }
    }
}

/// Whether the best fix shows that an error of the judge's alone is a slip: it is likely, it loses and invents no word, and
/// the judge then takes the rest of the line. It need not be likely if it also mends the parser's own error, at `parsed`.
pub fn is_slip(candidates: &Candidates, ranked: &[Ranked], parsed: Option<Token>) -> bool {
    let Some(first) = ranked.first() else { return false };
    let fix = &candidates.all[first.candidate];
    let site = candidates.site(fix.site);
    // What the line above lacks is noticed on this one, which may have a slip of its own.
    let is_above = site.starts_line(site.focus) && fix.edits.iter().all(|it| it.end < site.tokens[site.focus].start);
    let mended = site.line_stop(site.focus).min(site.focus + if is_above { ADJACENT } else { REGION });
    let has_open_quote = || site.tokens.iter().any(|token| token.kind == Terminal::OPEN_QUOTE);
    let is_guess = match &fix.proposal {
        Proposal::Rewrite(rewrite) if rewrite.guess => true,
        // A closing quote turns the lines below back into code, and an opener parts two words that had run together.
        Proposal::Rewrite(rewrite) if rewrite.slip == Slip::UnclosedString => !has_open_quote(),
        Proposal::Rewrite(rewrite) if rewrite.slip == Slip::UnopenedBracket => false,
        _ => !words::are_kept(site, fix),
    };
    // Where the definition's rules do not pair the brackets, nothing else stops a fix from parting a pair.
    let unbalances = fix.verified.misfits(site).unmatched > Misfits::of(site, &site.tokens).unmatched;
    let leeway = if is_commonplace(site, fix) { MARGIN } else { 0.0 };
    let is_certain = parsed.is_some_and(|token| fix.verified.progress.offset() > token.start);
    let is_likely = is_certain || first.cost < candidates.cost_of_none() + leeway;
    site.index_of(fix.verified.progress) > mended && is_likely && !is_guess && !unbalances
}

/// Whether a fix only puts in a separator, a bracket or a closing quote, or mends a slip that is known by name.
fn is_commonplace(site: &Site, fix: &Candidate) -> bool {
    match &fix.proposal {
        Proposal::Rewrite(rewrite) => {
            matches!(rewrite.slip, Slip::Habit(_) | Slip::MisspeltKeyword | Slip::LookAlike | Slip::UnclosedString)
        }
        Proposal::Steps(steps) => steps.iter().all(|step| match step.change {
            Change::Insert(kind) => site.info(kind).class == Class::Separator || site.info(kind).is_bracket(),
            Change::Delete | Change::Replace(_) => false,
        }),
    }
}

/// Whether syntax that is newer than the judge could look like this slip. It often is a word or an operator where none
/// could stand before, so a separator that goes after an operator or between two words is never sure.
pub fn may_be_new_syntax(site: &Site, fix: &Candidate) -> bool {
    let is_word = |at: usize| site.is_name(at) || site.info_at(at).colour == Colour::Keyword;
    let is_doubtful = |step: &Step| {
        site.token_before(step.at).is_none_or(|before| {
            site.info_at(before).class == Class::Operator
                || before + 1 == step.at && is_word(before) && (is_word(step.at) || site.info_at(step.at).opens != 0)
        })
    };
    !is_commonplace(site, fix) || fix.proposal.steps().iter().any(is_doubtful)
}

/// The shortest statement without which the judge gets past its `refusal`. Its blocks must be whole, or leaving it out
/// would cause errors of its own.
pub fn statement_to_skip(language: &Language, text: &mut Checkpoints, refusal: usize) -> Option<Range<usize>> {
    let statements = Statements::of(language, text.source.tail(0), refusal + LONGEST_STATEMENT);
    let mut hearing = Hearing::new(language.judge?, statements, Some(refusal));
    let source = &text.source;
    let has_whole_blocks = |range: &Range<usize>| {
        let code = source.copy_from(range.start, range.len());
        let infos = language.lexer.tokens_of(&code).map(|token| &language.vocabulary[token.kind]);
        let mut blocks = infos.filter(|info| info.is_block());
        let deeper = |depth: i32, info: &TerminalInfo| (depth > 0 || info.closes == 0).then(|| depth + info.nesting());
        blocks.try_fold(0, deeper) == Some(0)
    };
    hearing.statements.around(refusal).into_iter().filter(has_whole_blocks).take(FEW).find(|range| {
        let end = range.end + text.source.copy_from(range.end, BYTES_AFTER_STATEMENT).len();
        match hearing.try_edits(&text.source, &[Edit::new(range.clone(), "")], Some(end)) {
            Ruling::Rejected => false,
            Ruling::Refused(offset) => offset > range.end,
            Ruling::Accepted => true,
        }
    })
}
