//! Mauney and Fischer's least-cost repair of the region that the user asks for.

use super::Gatherer;
use crate::papers::dion::cheapest::Cheapest;
use crate::papers::regional::{Failure, Input, Region, Stretch};
use crate::papers::step::Step;
use crate::score::bounds::LONGEST_REGION;
use crate::score::proposal::Proposal;
use crate::site::progress::Progress;
use crate::site::trial::Trials;
use crate::site::{Reach, Site};
use crate::syntax::lexer::{LexState, Token};
use crate::syntax::parser::{Refusal, State};
use crate::syntax::vocabulary::{Class, Terminal};
use crate::text::problem::Limit;

pub fn propose(gatherer: &mut Gatherer) {
    let region = gatherer.context.region;
    gatherer.settle_by(|trials| repair(trials, region));
}

fn repair(trials: &mut Trials, region: Region) -> Result<Option<Proposal>, Limit> {
    let Some(stretch) = stretch(trials, region) else { return Ok(None) };
    match stretch.least_cost_repair(&mut trials.parser, region) {
        Ok(repair) => Ok(Some(in_site(trials, &stretch.tokens, &repair.steps))),
        Err(Failure::TooLarge) if region != Region::Growing => Err(Limit::Region),
        Err(_) => Ok(None),
    }
}

/// Makes the site cover all the steps, which count in `tokens`, and places them in it.
fn in_site(trials: &mut Trials, tokens: &[Token], steps: &[Step]) -> Proposal {
    let place = |step: &Step| Progress::at(&tokens[step.at], 0).without_depth();
    let site = trials.site();
    if let (Some(first), Some(last)) = (steps.first(), steps.last()) {
        let (start, end) = (tokens[first.at].start, tokens[last.at].end);
        if start <= site.base && site.base > 0 || end >= site.base + site.text.len() {
            let focus = place(last).max(site.error);
            let behind = focus.offset() - start.min(site.error.offset()) + Reach::USUAL.behind;
            trials.move_to(focus, Reach { behind, ..Reach::USUAL });
        }
    }
    let site = trials.site();
    Proposal::Steps(steps.iter().map(|step| Step { at: site.index_of(place(step)), ..*step }).collect())
}

fn stretch<'a>(trials: &mut Trials<'_, 'a>, region: Region) -> Option<Stretch<'a>> {
    let site = &*trials.site();
    let (language, refused) = (site.language, site.refused?);
    let token = site.tokens[refused];
    let Refusal { state, terminal } = trials.parser.try_feed(site.states[refused], token.kind, token.indent).err()?;
    if terminal != token.kind && terminal != Terminal::NEWLINE {
        return None;
    }
    let is_global = region == Region::All && !language.layout.offside;
    let first = refused - usize::from(site.starts_line(refused));
    let (offset, lexer_state, before_tokens, before_inputs) = if is_global {
        let start = trials.parser.start();
        (0, LexState::START, start, start)
    } else {
        (site.tokens[first].start, site.lexer_states[first], site.states[first], state)
    };
    let most = match region {
        Region::Growing => LONGEST_REGION,
        Region::Tokens(count) => count.saturating_mul(2).saturating_add(2),
        Region::All => usize::MAX,
    };
    let mut tokens: Vec<Token> = Vec::new();
    let mut scanner = language.lexer.scan(trials.text_from(offset), offset, lexer_state);
    while tokens.len() < most && tokens.last().is_none_or(|last| last.kind != Terminal::END) {
        let next = scanner.next_token();
        // What follows a quote left open is not yet known to be tokens.
        if next.kind == Terminal::OPEN_QUOTE && next.start > token.start {
            break;
        }
        tokens.push(next);
    }
    let inputs = match language.layout.offside {
        true => logical_line(trials, &tokens, &before_inputs, refused - first),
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
fn logical_line(trials: &Trials, tokens: &[Token], state: &State, refused: usize) -> Vec<Input> {
    let site = trials.site();
    let own = trials.parser.open_indents(state)[0];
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
