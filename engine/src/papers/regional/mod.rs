//! Mauney and Fischer's regionally least-cost repair: which region, and when it has grown enough (section 4).
//!
//! A repair that is least for a region stays least for as long as the parser accepts what follows it, because a longer
//! region can cost no less. So the region has to grow only to where the parser fails again, and only if the repair
//! may be to blame for that.

mod chart;
pub mod replacements;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use chart::{Chart, Repair};
pub use chart::{Failure, Input};
use replacements::Replacements;

use super::dion::cheapest::Cheapest;
use super::dion::lr::{self, InsertionTables};
use super::step::Step;
use crate::syntax::lexer::Token;
use crate::syntax::parser::stacks::Stack;
use crate::syntax::parser::{Parser, State};
use crate::syntax::vocabulary::Terminal;

/// The most entries that are offered to the chart for one problem.
const EFFORT_WHILE_GROWING: usize = 2_000_000;
const EFFORT_WHEN_ASKED: usize = 100_000_000;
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

/// The text that a region can cover.
pub struct Stretch<'a> {
    /// From the start of the region, or from the line break before it.
    pub tokens: Vec<Token>,
    pub before_tokens: State,
    pub inputs: Vec<Input>,
    pub before_inputs: State,
    /// The costs of insertions, none of which starts a new line.
    pub cheapest: Cheapest,
    pub replacements: &'a Replacements,
    pub insertion_tables: &'a InsertionTables,
}

/// Where the parser fails after a repair.
struct Stop {
    at: usize,
    is_near: bool,
    /// Whether the construct of the last edit is still unfinished there.
    is_within: bool,
}

impl Stretch<'_> {
    /// The least-cost repair of the region. Its steps are at [`Stretch::tokens`].
    pub fn least_cost_repair(&self, parser: &mut Parser, region: Region) -> Result<Repair, Failure> {
        let length = match region {
            Region::Growing => return self.grow(parser),
            Region::Tokens(count) => self.length_of(count),
            Region::All => self.inputs.len(),
        };
        self.repair(parser, length, 0, &mut { EFFORT_WHEN_ASKED })
    }

    /// How many inputs hold `count` tokens.
    fn length_of(&self, count: usize) -> usize {
        let mut written = (1..).zip(&self.inputs).filter(|(_, input)| input.kind != Terminal::AUTO_SEMICOLON);
        written.nth(count.saturating_sub(1)).map_or(self.inputs.len(), |(length, _)| length)
    }

    fn repair(&self, parser: &Parser, length: usize, floor: u32, effort: &mut usize) -> Result<Repair, Failure> {
        let chart = Chart::new(parser, &self.cheapest, self.replacements, &self.inputs[..length]);
        let mut repair = chart.repair(&self.before_inputs, floor, effort)?;
        self.move_to_line_ends(&mut repair.steps, parser.syntax.layout.offside);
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

    fn grow(&self, parser: &mut Parser) -> Result<Repair, Failure> {
        let mut effort = EFFORT_WHILE_GROWING;
        let mut length = self.length_of(1);
        let mut repair = self.repair(parser, length, 0, &mut effort)?;
        let closing = self.closing(parser);
        let closed_to =
            closing.as_ref().map_or(0, |it| self.follow(parser, &it.steps).map_or(usize::MAX, |stop| stop.at));
        while let Some(stop) = self.follow(parser, &repair.steps) {
            let is_to_blame = stop.is_near || stop.at < closed_to;
            let longer = self.inputs.partition_point(|input| input.at <= stop.at);
            if !is_to_blame && !stop.is_within || longer <= length || self.inputs[longer - 1].at < stop.at {
                break;
            }
            length = longer;
            match self.repair(parser, length, repair.cost, &mut effort) {
                // The next error is a slip of its own.
                Ok(next) if !is_to_blame && next.steps.starts_with(&repair.steps) => break,
                Ok(next) => repair = next,
                Err(Failure::TooLarge) => return Ok(closing.filter(|_| stop.at < closed_to).unwrap_or(repair)),
                Err(Failure::NoRepair) => break,
            }
        }
        Ok(repair)
    }

    /// The repair that closes open constructs until the first token fits. If it gets past a later error and another
    /// repair does not, that repair has caused the error.
    ///
    /// With fifty brackets open, each further statement is cheaper to edit than the brackets are to close, and the
    /// region may outgrow the effort before closing them wins.
    fn closing(&self, parser: &mut Parser) -> Option<Repair> {
        let next = self.inputs[self.length_of(1) - 1];
        let mut state = self.before_inputs;
        let mut closing = Repair { cost: 0, steps: Vec::new() };
        for terminal in lr::correct(self.insertion_tables, parser, state, [Terminal::END])?.inserted {
            if parser.take(state, next.kind).is_ok() {
                break;
            }
            state = parser.take(state, terminal).ok().filter(|_| !terminal.is_layout())?;
            closing.cost += parser.syntax.vocabulary[terminal].insert_cost;
            closing.steps.push(Step::insert(next.at, terminal));
        }
        self.move_to_line_ends(&mut closing.steps, parser.syntax.layout.offside);
        parser.take(state, next.kind).is_ok().then_some(closing)
    }

    /// Parses the stretch with `steps` taken.
    fn follow(&self, parser: &mut Parser, steps: &[Step]) -> Option<Stop> {
        let (mut state, mut steps) = (self.before_tokens, steps.iter().peekable());
        let (mut edited, mut since_edit): (Vec<Stack>, usize) = (Vec::new(), 0);
        for (at, token) in self.tokens.iter().enumerate() {
            let (mut next, mut is_kept) = (Some(state), true);
            while let Some(step) = steps.next_if(|step| step.at == at) {
                next = next.and_then(|state| step.inserted().map_or(Some(state), |kind| parser.insert(state, kind)));
                edited = next.map_or(Vec::new(), |state| parser.arena.each(&state.stacks).to_vec());
                (is_kept, since_edit) = (is_kept && step.end() == at, 0);
            }
            state = next.unwrap_or(state);
            if is_kept {
                next = next.and_then(|state| parser.feed(state, token));
            }
            let Some(next) = next else {
                let arena = &parser.arena;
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
