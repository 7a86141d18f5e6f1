//! Mauney and Fischer's regionally least-cost repair: which region, and when it has grown enough (section 4).
//!
//! A repair that is least for a region stays least for as long as the parser gets on after it, because a longer
//! region can cost no less. So the region has to grow only to where the parser fails again, and only if the repair
//! may be to blame for that.

mod chart;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use chart::{Chart, Failure, Input, Repair};

use super::cheapest::Cheapest;
use super::local;
use crate::lexer::{LexState, Token};
use crate::parser::stacks::Stack;
use crate::parser::{Refusal, State};
use crate::problem::Limit;
use crate::repair::proposal::Step;
use crate::repair::site::Site;
use crate::vocabulary::{Class, Terminal};

/// In entries offered to the chart, for one problem.
const EFFORT_WHILE_GROWING: usize = 2_000_000;
const EFFORT_WHEN_ASKED: usize = 100_000_000;
/// How many tokens a growing region looks at.
const FURTHEST: usize = 4_000;
/// An error within this many tokens of an edit is taken for part of the same slip.
const NEAR: usize = 4;

/// How much text [`Method::Regional`](crate::Method::Regional) repairs at once. Under the offside rule it never
/// reaches beyond the statement's last line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// From the error on, until the choice is settled.
    #[default]
    Growing,
    /// This many tokens, from the error on.
    Tokens(usize),
    /// The whole text, before the error too: the global repair.
    All,
}

impl FromStr for Region {
    type Err = String;

    fn from_str(text: &str) -> Result<Region, String> {
        match text.parse() {
            Ok(count @ 1..) => Ok(Region::Tokens(count)),
            _ if text == "all" => Ok(Region::All),
            _ => Err("a region is a number of tokens, from 1 on, or `all`".to_owned()),
        }
    }
}

/// The steps of a repair, each with the token that it is at: they may lie outside the site.
pub fn propose(site: &mut Site, region: Region) -> Result<Option<Vec<(Token, Step)>>, Limit> {
    let Some(mut stretch) = Stretch::of(site, region) else { return Ok(None) };
    let outcome = match region {
        Region::Growing => stretch.grow(site),
        Region::Tokens(count) => stretch.repair(site, stretch.length_of(count), 0, &mut { EFFORT_WHEN_ASKED }),
        Region::All => stretch.repair(site, stretch.inputs.len(), 0, &mut { EFFORT_WHEN_ASKED }),
    };
    match outcome {
        Ok(repair) => Ok(Some(repair.steps.into_iter().map(|step| (stretch.tokens[step.at], step)).collect())),
        Err(Failure::TooLarge) if region != Region::Growing => Err(Limit::Region),
        Err(_) => Ok(None),
    }
}

/// The text that a region can cover.
struct Stretch {
    /// From the start of the region, or from the line break before it.
    tokens: Vec<Token>,
    before_tokens: State,
    inputs: Vec<Input>,
    before_inputs: State,
    /// Insertions start no new line.
    cheapest: Cheapest,
}

/// Where the parser fails after a repair.
struct Stop {
    at: usize,
    is_near: bool,
    /// Whether the construct of the last edit is still unfinished there.
    is_within: bool,
}

impl Stretch {
    fn of(site: &mut Site, region: Region) -> Option<Stretch> {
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
        Some(Stretch { tokens, before_tokens, inputs, before_inputs, cheapest: Cheapest::within_line(language) })
    }

    /// How many inputs hold `count` tokens.
    fn length_of(&self, count: usize) -> usize {
        let mut written = (1..).zip(&self.inputs).filter(|(_, input)| input.kind != Terminal::AUTO_SEMICOLON);
        written.nth(count.saturating_sub(1)).map_or(self.inputs.len(), |(length, _)| length)
    }

    fn repair(&self, site: &Site, length: usize, floor: u32, effort: &mut usize) -> Result<Repair, Failure> {
        let chart = Chart::new(&site.parser, &self.cheapest, &self.inputs[..length]);
        let mut repair = chart.repair(&self.before_inputs, floor, effort)?;
        self.move_to_line_ends(&mut repair.steps, site.language.layout.offside);
        Ok(repair)
    }

    /// What is missing before a line's first token most often belongs at the end of the line above.
    fn move_to_line_ends(&self, steps: &mut [Step], is_offside: bool) {
        for run in steps.chunk_by_mut(|left, right| left.at == right.at) {
            let at = run[0].at;
            let starts_statement = is_offside && at == 1 && self.before_inputs.depth == 0;
            if at > 0 && self.tokens[at - 1].is_break() && !starts_statement && run.iter().all(|it| it.end() == at) {
                run.iter_mut().for_each(|step| step.at -= 1);
            }
        }
    }

    fn grow(&mut self, site: &mut Site) -> Result<Repair, Failure> {
        let mut effort = EFFORT_WHILE_GROWING;
        let mut length = self.length_of(1);
        let mut repair = self.repair(site, length, 0, &mut effort)?;
        let closing = self.closing(site);
        let closed_to =
            closing.as_ref().map_or(0, |it| self.follow(site, &it.steps).map_or(usize::MAX, |stop| stop.at));
        while let Some(stop) = self.follow(site, &repair.steps) {
            let is_to_blame = stop.is_near || stop.at < closed_to;
            let longer = self.inputs.partition_point(|input| input.at <= stop.at);
            if !is_to_blame && !stop.is_within || longer <= length || self.inputs[longer - 1].at < stop.at {
                break;
            }
            length = longer;
            match self.repair(site, length, repair.cost, &mut effort) {
                // The next error is a slip of its own.
                Ok(next) if !is_to_blame && next.steps.starts_with(&repair.steps) => break,
                Ok(next) => repair = next,
                Err(Failure::TooLarge) => return Ok(closing.filter(|_| stop.at < closed_to).unwrap_or(repair)),
                Err(Failure::NoRepair) => break,
            }
        }
        Ok(repair)
    }

    /// Finishes what is open until the first token fits. An error that this gets past is the fault of a repair that
    /// does not.
    ///
    /// With fifty brackets open, each further statement is cheaper to bend than the brackets are to close, and the
    /// region may outgrow the effort before closing them wins.
    fn closing(&self, site: &mut Site) -> Option<Repair> {
        let next = self.inputs[self.length_of(1) - 1];
        let mut state = self.before_inputs;
        let mut closing = Repair { cost: 0, steps: Vec::new() };
        for terminal in local::correct(&mut site.parser, state, [Terminal::END])?.inserted {
            if site.parser.take(state, next.kind).is_ok() {
                break;
            }
            state = site.parser.take(state, terminal).ok().filter(|_| !terminal.is_layout())?;
            closing.cost += site.info(terminal).insert_cost;
            closing.steps.push(Step::insert(next.at, terminal));
        }
        self.move_to_line_ends(&mut closing.steps, site.language.layout.offside);
        site.parser.take(state, next.kind).is_ok().then_some(closing)
    }

    /// Parses the stretch with `steps` taken.
    fn follow(&self, site: &mut Site, steps: &[Step]) -> Option<Stop> {
        let (mut state, mut steps) = (self.before_tokens, steps.iter().peekable());
        let (mut edited, mut since_edit): (Vec<Stack>, usize) = (Vec::new(), 0);
        for (at, token) in self.tokens.iter().enumerate() {
            let (mut next, mut is_kept) = (Some(state), true);
            while let Some(step) = steps.next_if(|step| step.at == at) {
                next = next.and_then(|state| step.inserted().map_or(Some(state), |kind| site.take(state, kind)));
                edited = next.map_or(Vec::new(), |state| site.parser.arena.each(&state.stacks).to_vec());
                (is_kept, since_edit) = (is_kept && step.end() == at, 0);
            }
            state = next.unwrap_or(state);
            if is_kept {
                next = next.and_then(|state| site.parser.feed(state, token));
            }
            let Some(next) = next else {
                let arena = &site.parser.arena;
                let holds_edit = |&top: &Stack| {
                    let stacks = std::iter::successors(Some(top), |&stack| Some(arena.below(stack)));
                    stacks.take_while(|&stack| stack != Stack::EMPTY).any(|stack| edited.contains(&stack))
                };
                let is_within = arena.each(&state.stacks).iter().any(holds_edit);
                return Some(Stop { at, is_near: since_edit <= NEAR, is_within });
            };
            state = next;
            since_edit += usize::from(is_kept && !token.is_break());
        }
        None
    }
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
