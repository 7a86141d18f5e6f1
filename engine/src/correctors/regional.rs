//! Mauney and Fischer's least-cost repair of the region that the user asks for.

use crate::papers::dion::cheapest::Cheapest;
use crate::papers::regional::{Failure, Input, Region, Stretch};
use crate::papers::step::Step;
use crate::site::Site;
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::{Refusal, State};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::Limit;

/// How many tokens a growing region looks at.
const FURTHEST: usize = 4_000;

/// The steps of a repair, each with the token that it is at: they may lie outside the site.
pub fn propose(site: &mut Site, region: Region) -> Result<Option<Vec<(Token, Step)>>, Limit> {
    let Some(stretch) = stretch(site, region) else { return Ok(None) };
    match stretch.least_cost_repair(&mut site.parser, region) {
        Ok(repair) => Ok(Some(repair.steps.into_iter().map(|step| (stretch.tokens[step.at], step)).collect())),
        Err(Failure::TooLarge) if region != Region::Growing => Err(Limit::Region),
        Err(_) => Ok(None),
    }
}

fn stretch<'a>(site: &mut Site<'a>, region: Region) -> Option<Stretch<'a>> {
    let (language, refused) = (site.language, site.refused?);
    let token = site.tokens[refused];
    let Refusal { state, terminal } = site.parser.try_feed(site.states[refused], token.kind, token.indent).err()?;
    if terminal != token.kind && terminal != Terminal::NEWLINE {
        return None;
    }
    let is_global = region == Region::All && !language.layout.offside;
    let first = refused - usize::from(site.starts_line(refused));
    let (offset, lexer_state, before_tokens, before_inputs) = if is_global {
        let start = site.parser.start();
        (0, LexState::START, start, start)
    } else {
        (site.tokens[first].start, site.lexer_states[first], site.states[first], state)
    };
    let most = match region {
        Region::Growing => FURTHEST,
        Region::Tokens(count) => count.saturating_mul(2).saturating_add(2),
        Region::All => usize::MAX,
    };
    let mut tokens: Vec<Token> = Vec::new();
    let mut whole = site.whole.borrow_mut();
    let mut scanner = language.lexer.scan(whole.source.tail(offset), offset, lexer_state);
    while tokens.len() < most && tokens.last().is_none_or(|last| last.kind != Terminal::END) {
        let next = scanner.next_token();
        // What follows a quote left open is not yet known to be tokens.
        if next.kind == Terminal::OPEN_QUOTE && next.start > token.start {
            break;
        }
        tokens.push(next);
    }
    let inputs = match language.layout.offside {
        true => logical_line(site, &tokens, &before_inputs, refused - first),
        false => free_form(site, &tokens),
    };
    // A line break just before an open quote leaves nothing to repair over.
    inputs.first()?;
    Some(Stretch {
        tokens,
        before_tokens,
        inputs,
        before_inputs,
        cheapest: Cheapest::within_line(language.syntax()),
        replacements: &language.replacements,
        insertion_tables: &language.insertion_tables,
    })
}

/// Every token, and an `AUTO_SEMICOLON` that may be passed over wherever the parser could make one.
fn free_form(site: &Site, tokens: &[Token]) -> Vec<Input> {
    let mut inputs = Vec::new();
    for (at, token) in tokens.iter().enumerate().filter(|(_, token)| !token.is_break()) {
        let may_end = at > 0 && tokens[at - 1].is_break() || site.info(token.kind).class == Class::BlockCloser;
        if site.language.layout.semicolons && may_end {
            inputs.push(Input { at, kind: Terminal::AUTO_SEMICOLON });
        }
        inputs.push(Input { at, kind: token.kind });
    }
    inputs
}

/// Under the offside rule, whether a line break counts depends on the repair itself. So the region is the rest of
/// the statement as its author laid it out, then `NEWLINE`, and `INDENT` if a block follows.
fn logical_line(site: &Site, tokens: &[Token], state: &State, refused: usize) -> Vec<Input> {
    let own = site.parser.open_indents(state)[0];
    let mut depth = i64::from(state.depth);
    let mut inputs = Vec::new();
    let mut last = site.tokens[..site.token_at(tokens[0].start)].last().map_or(Terminal::END, |token| token.kind);
    for (at, token) in tokens.iter().enumerate() {
        if !token.is_break() {
            inputs.push(Input { at, kind: token.kind });
            (depth, last) = (depth + i64::from(site.info(token.kind).nesting()), token.kind);
            continue;
        }
        let Some(next) = tokens.get(at + 1) else { break };
        let goes_back = token.indent.width() <= own.width() && site.info(next.kind).nesting() >= 0;
        let opens_block = site.language.about.indent_after.contains(&site.info(last).name);
        let is_taken = at < refused && depth == 0;
        if !is_taken && (depth <= 0 || goes_back || opens_block) {
            inputs.push(Input { at, kind: Terminal::NEWLINE });
            inputs.extend((token.indent.columns > own.columns).then_some(Input { at: at + 1, kind: Terminal::INDENT }));
            break;
        }
    }
    inputs
}
