//! Uses Dion's cheapest insertion to finish a statement or a block at a place that need not be the error.

use super::Gatherer;
use super::local::proposal;
use crate::papers::dion::lr;
use crate::score::bounds::{MARGIN, MOST_LINES, WIDTHS};
use crate::score::proposal::Proposal;
use crate::site::trial::Trials;
use crate::syntax::vocabulary::{Class, Terminal};

/// Finishes the text at the cursor, and a line whose unclosed brackets have made the lines below part of it.
pub fn propose(gatherer: &mut Gatherer) {
    let site = gatherer.site();
    let cursor = gatherer.context.editing.token_at_cursor(&site);
    // The beam search has too few edits to close so many brackets.
    let is_swallowed = site.language.layout.offside && site.states[site.focus].depth as usize >= WIDTHS.len();
    let line_above = site.line_start(site.focus).checked_sub(1).filter(|_| is_swallowed);
    for at in [cursor, line_above].into_iter().flatten() {
        let proposal = finish_before(&mut gatherer.trials, at);
        gatherer.offer_at_any_price(proposal);
        // Ranking prefers what finishes the text at the cursor, so only a cheaper rival matters.
        if Some(at) == cursor {
            gatherer.best -= MARGIN;
        }
    }
}

/// The insertion that finishes the text before the token `at`. At the end of a line it finishes the whole
/// statement, for the next line is most likely another.
pub fn finish_before(trials: &mut Trials, at: usize) -> Option<Proposal> {
    let site = trials.site();
    let state = *site.states.get(at)?;
    let next = match site.tokens[at].kind {
        Terminal::BREAK if site.language.layout.offside => Terminal::NEWLINE,
        Terminal::BREAK => Terminal::END,
        kind => kind,
    };
    let mut inserted = ending_before(trials, at, next)?;
    if next == Terminal::END {
        // Of the cheapest end to the whole text, keep what comes before the closer of the surrounding block.
        let openers = site.outline.openers(at);
        let mut open = openers
            .take_while(|&it| !site.info_at(it).is_block() && (it + 1 == at || !site.tokens[it + 1].is_break()))
            .count() as i32;
        for (count, &terminal) in inserted.iter().enumerate() {
            open += site.info(terminal).nesting();
            if open < 0 {
                inserted.truncate(count);
                break;
            }
        }
        // The last statement of a block may do without its separator, but the next line is no closer.
        let more = needed_before_next_line(trials, at, &inserted);
        inserted.extend(
            more.filter(|it| matches!(it[..], [only] if site.info(only).class == Class::Separator)).unwrap_or_default(),
        );
    }
    proposal(trials, at, state, 0, &inserted).filter(|_| !inserted.is_empty())
}

/// Under the offside rule: the insertion that finishes the statement at the `BREAK` at `at`, and also each block that
/// the next line leaves.
pub fn finish_blocks(trials: &mut Trials, at: usize) -> Option<Proposal> {
    let site = trials.site();
    let (start, next) = (site.states[at], site.tokens.get(at + 1)?.kind);
    let indents = trials.parser.open_indents(&start);
    let staying = indents.iter().filter(|open| open.columns <= site.tokens[at].indent.columns).count();
    let mut open = indents.len();
    let (mut state, mut inserted) = (start, Vec::new());
    let mut part = [ending_before(trials, at, Terminal::NEWLINE)?, vec![Terminal::NEWLINE]].concat();
    for _ in 0..MOST_LINES {
        for &terminal in &part {
            state = trials.parser.take(state, terminal).ok()?;
            open = open + usize::from(terminal == Terminal::INDENT) - usize::from(terminal == Terminal::DEDENT);
        }
        inserted.append(&mut part);
        if open <= staying && trials.parser.take(state, next).is_ok() {
            return proposal(trials, at, start, 0, &inserted);
        }
        part = lr::correct(
            &site.language.insertion_tables,
            &mut trials.parser,
            state,
            [if open > 1 { Terminal::DEDENT } else { Terminal::END }],
        )?
        .inserted;
        part.extend((open > staying).then_some(Terminal::DEDENT));
    }
    None
}

/// The cheapest insertion at the token `at` before `next`, but with a name in brackets that would hold only a sign.
fn ending_before(trials: &mut Trials, at: usize, next: Terminal) -> Option<Vec<Terminal>> {
    let site = trials.site();
    let state = *site.states.get(at)?;
    let mut inserted = lr::correct(&site.language.insertion_tables, &mut trials.parser, state, [next])?.inserted;
    let is_hollow = matches!(inserted[..], [sign, closer, ..] if site.info(sign).class == Class::Separator && site.info(closer).nesting() < 0)
        && at > 0
        && site.info_at(at - 1).nesting() > 0;
    if let Some(name) = site.language.vocabulary.find("NAME", false).filter(|_| is_hollow)
        && trials.parser.insert(state, name).and_then(|state| trials.parser.insert(state, inserted[1])).is_some()
    {
        inserted[0] = name;
    }
    Some(inserted)
}

/// What must follow `inserted`, at the `BREAK` at `at`, for the parser to take the first token of the next line.
pub fn needed_before_next_line(trials: &mut Trials, at: usize, inserted: &[Terminal]) -> Option<Vec<Terminal>> {
    let site = trials.site();
    let next = site.tokens.get(at + 1)?.kind;
    let state = inserted.iter().try_fold(site.states[at], |state, &terminal| trials.parser.insert(state, terminal))?;
    let next_line = trials.parser.feed(state, &site.tokens[at])?;
    if trials.parser.insert(next_line, next).is_some() {
        return Some(Vec::new());
    }
    lr::correct(&site.language.insertion_tables, &mut trials.parser, state, [next])
        .map(|correction| correction.inserted)
}
