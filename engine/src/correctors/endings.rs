//! Uses the cheapest insertion to finish a statement or a block at a place that need not be the error.

use super::local::proposal;
use crate::papers::dion::lr;
use crate::score::proposal::Proposal;
use crate::site::Site;
use crate::syntax::vocabulary::{Class, Terminal};

/// How many blocks one fix finishes.
const MOST_BLOCKS: usize = 40;

/// The insertion that finishes the text before the token `at`. At the end of a line it finishes the whole
/// statement, for the next line is most likely another.
pub fn finish_before(site: &mut Site, at: usize) -> Option<Proposal> {
    let state = *site.states.get(at)?;
    let next = match site.tokens[at].kind {
        Terminal::BREAK if site.language.layout.offside => Terminal::NEWLINE,
        Terminal::BREAK => Terminal::END,
        kind => kind,
    };
    let mut inserted = ending_before(site, at, next)?;
    if next == Terminal::END {
        // Of the cheapest end to the whole text, keep what comes before the closer of the surrounding block.
        let openers = site.outline.openers(at);
        let mut open = openers
            .take_while(|&it| !site.info_at(it).is_block() && (it + 1 == at || !site.tokens[it + 1].is_break()))
            .count() as i32;
        let is_within = |&&terminal: &&Terminal| {
            open += site.info(terminal).nesting();
            open >= 0
        };
        inserted.truncate(inserted.iter().take_while(is_within).count());
        // The last statement of a block may do without its separator, but the next line is no closer.

        let more = needed_before_next_line(site, at, &inserted);
        inserted.extend(
            more.filter(|it| matches!(it[..], [only] if site.info(only).class == Class::Separator)).unwrap_or_default(),
        );
    }
    proposal(site, at, state, 0, &inserted).filter(|_| !inserted.is_empty())
}

/// Under the offside rule: the insertion that finishes the statement at the `BREAK` at `at`, and also each block that
/// the next line leaves.
pub fn finish_blocks(site: &mut Site, at: usize) -> Option<Proposal> {
    let (start, next) = (site.states[at], site.tokens.get(at + 1)?.kind);
    let indents = site.parser.open_indents(&start);
    let staying = indents.iter().filter(|open| open.columns <= site.tokens[at].indent.columns).count();
    let mut open = indents.len();
    let (mut state, mut inserted) = (start, Vec::new());
    let mut part = [ending_before(site, at, Terminal::NEWLINE)?, vec![Terminal::NEWLINE]].concat();
    for _ in 0..MOST_BLOCKS {
        for &terminal in &part {
            state = site.parser.take(state, terminal).ok()?;
            open = open + usize::from(terminal == Terminal::INDENT) - usize::from(terminal == Terminal::DEDENT);
        }
        inserted.append(&mut part);
        if open <= staying && site.parser.take(state, next).is_ok() {
            return proposal(site, at, start, 0, &inserted);
        }
        part = lr::correct(
            &site.language.insertion_tables,
            &mut site.parser,
            state,
            [if open > 1 { Terminal::DEDENT } else { Terminal::END }],
        )?
        .inserted;
        part.extend((open > staying).then_some(Terminal::DEDENT));
    }
    None
}

/// The cheapest insertion at the token `at` before `next`, but with a name in brackets that would hold only a sign.
fn ending_before(site: &mut Site, at: usize, next: Terminal) -> Option<Vec<Terminal>> {
    let state = *site.states.get(at)?;
    let mut inserted = lr::correct(&site.language.insertion_tables, &mut site.parser, state, [next])?.inserted;
    let is_hollow = matches!(inserted[..], [sign, closer, ..] if site.info(sign).class == Class::Separator && site.info(closer).nesting() < 0)
        && at > 0
        && site.info_at(at - 1).nesting() > 0;
    if let Some(name) = site.language.vocabulary.find("NAME", false).filter(|_| is_hollow)
        && site.take(state, name).and_then(|state| site.take(state, inserted[1])).is_some()
    {
        inserted[0] = name;
    }
    Some(inserted)
}

/// What must follow `inserted`, at the `BREAK` at `at`, for the parser to take the first token of the next line.
pub fn needed_before_next_line(site: &mut Site, at: usize, inserted: &[Terminal]) -> Option<Vec<Terminal>> {
    let next = site.tokens.get(at + 1)?.kind;
    let state = inserted.iter().try_fold(site.states[at], |state, &terminal| site.take(state, terminal))?;
    let next_line = site.parser.feed(state, &site.tokens[at])?;
    if site.take(next_line, next).is_some() {
        return Some(Vec::new());
    }
    lr::correct(&site.language.insertion_tables, &mut site.parser, state, [next]).map(|correction| correction.inserted)
}
